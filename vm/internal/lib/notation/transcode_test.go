package notation_test

import (
	"testing"

	"github.com/rebdump/rebdump/vm"
	"github.com/rebdump/rebdump/vm/syntax"
)

func TestTranscode(t *testing.T) {
	for _, c := range [][2]string{
		{`transcode/next "é€ x"`, `[é€ " x"]`},
		{`transcode/next to binary! "é x"`, `[é #{2078}]`},
		{`transcode/only "([a/b c] d)"`, `[([a/b]) " c] d)"]`},
		{`transcode/only "[#[none] c]"`, `[[none] " c]"]`},
		{`r: transcode/error/line "1 [2^/3a] 4" 7 reduce [r/1 r/2/id r/3 r/4]`, `[1 invalid "] 4" 8]`},
		{`type? transcode/one/error "1a"`, `error!`},

		// Stepping looks at a window of the source. No token may be cut by its edge.
		{`s: {a/b: 12345 "é x" [1 [2]] <t u> #{00 11} 1-Jan-2000/1:00 ; c^/}
			repeat n 200 [
				source: append/dup append/dup copy "" " " n s 5
				whole: transcode source
				foreach rest reduce [source to binary! source] [
					foreach v whole [set [w rest] transcode/next rest assert [:v == :w]]
				]
			]
			length? whole`, `35`},
	} {
		v, err := vm.New(vm.Config{}).Eval(t.Context(), c[0])
		if got := syntax.Mold(v, syntax.Style{Flat: true}); err != nil || got != c[1] {
			t.Errorf("%s: got %s, %v; want %s", c[0], got, err, c[1])
		}
	}
}
