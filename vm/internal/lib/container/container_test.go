package container_test

import (
	"testing"

	"github.com/rebdump/rebdump/vm"
	"github.com/rebdump/rebdump/vm/syntax"
)

// These are the rules that no recorded case covers. An error shows as its id.
func TestRules(t *testing.T) {
	const (
		image = `i: make image! [2x2 #{010101020202030303040404}] `
		gobs  = `p: make gob! [] a: make gob! 1x1 b: make gob! 2x2 c: make gob! 3x3 append p [a b] sizes: does [map-each g p/pane [g/size]] `
		point = `s: make struct! [n [uint8!] p [struct! [x [int16!] w [word!]]] c [int8! [2]]] `
	)
	for _, c := range [][2]string{
		{`make vector! -1`, `out-of-range`},
		{`make vector! [unsigned decimal! 32]`, `bad-make-arg`},
		{`make vector! [u8! 1 [1 2] 9]`, `make vector! [unsigned integer! 8 0 []]`},
		{`make vector! 2000000000`, `no-memory`},
		{`v: #[u8! [1]] v/2: 1`, `out-of-range`},
		{`query #[f32! 3]`, `make object! [signed: true type: 'decimal! size: 32 length: 3]`},
		{`#[f64! [1]] / 0.5`, `make vector! [decimal! 64 1 [2.0]]`},
		{`#[i8! [1]] / 0.5`, `zero-divide`},
		{`to block! #[i8! [-7]] / 2`, `[-3]`},
		{`to block! #[u64! [-2]] / 2`, `[9223372036854775807]`},
		{`to block! head (next #[i8! [1 2]]) * 3`, `[1 6]`},
		{`(protect #[i8! [1]]) + 1`, `protected`},

		{image + `i/1/2: 200 i/1`, `1.200.1.255`},
		{image + `poke i 2x1 9.9.9 i/(2x1)`, `9.9.9.255`},
		{image + `i/opacity: 5 i/alpha`, `#{FAFAFAFA}`},
		{image + `i/orgb: 7.8.9 i/1`, `7.8.9.255`},
		{image + `i/alpha: 256`, `out-of-range`},
		{image + `append i i i/size`, `2x4`},
		{image + `append i [5.5.5 6.6.6] last i`, `6.6.6.255`},
		{image + `append i 1.1.1 reduce [i/size length? i]`, `[2x2 5]`},
		{image + `index? insert i #{0102030405060708}`, `3`},
		{image + `change/dup next i 7 9 i/alpha`, `#{FF070707}`},
		{image + `change at i 2x2 i reduce [i/size last i]`, `[2x2 1.1.1.255]`},
		{image + `clear skip i 3 i/size`, `2x1`},
		{image + `reduce [copy/part i 1 copy/part i 3]`, `[make image! [1x1 #{010101}] make image! [2x1 #{010101020202}]]`},
		{image + `reduce [find/match i 2.2.2 index? find/tail i 2.2.2 find i 2.2.2.0 index? find i 255]`, `[none 3 none 1]`},
		{image + `protect i i/rgb: 0`, `protected`},
		{image + `append/dup i 0.0.0 200000`, `size-limit`},

		{point + `s/c/2: -9 s/p/x: -2 reduce [s/c s/p/x length? s]`, `[[0 -9] -2 9]`},
		{point + `q: s/p q/w: 'here t: make s [] q/w: 'there reduce [s/p/w t/p/w]`, `[there here]`},
		{point + `s/p/w: 'here t: make s [] t/p: s/p t/n: 1 mold/flat do mold t/p`, `"make struct! [x: [int16!] 0 w: [word!] here]"`},
		{point + `s/p/x: 3 (mold s) = mold do mold s`, `true`},
		{point + `s/c: 1`, `bad-path-set`},
		{point + `s/z`, `invalid-path`},
		{point + `s/p: make struct! [x [int8!]]`, `invalid-type`},
		{`make struct! [a: [int8! [2]] 1000]`, `invalid-arg`},
		{`make struct! [f: [float!] -1]`, `make struct! [f: [float!] -1.0]`},
		{`make struct! [v [rebval!]]`, `invalid-type`},
		{`spec-of make struct! [a: [pointer] 1]`, `[a: [pointer] 1]`},

		{gobs + `change p c reduce [sizes a/parent]`, `[[3x3 2x2] none]`},
		{gobs + `poke p 2 c sizes`, `[1x1 3x3]`},
		{gobs + `append p a sizes`, `[2x2 1x1]`},
		{gobs + `append c b reduce [sizes same? c b/parent]`, `[[1x1] true]`},
		{gobs + `reverse p sizes`, `[2x2 1x1]`},
		{gobs + `length? take/part p 5`, `2`},
		{gobs + `append a p`, `invalid-arg`},
		{gobs + `append p 1`, `expect-val`},
		{gobs + `append/dup p c 2`, `not-done`},
		{gobs + `p/parent: c`, `bad-path-set`},
		{gobs + `length? make p []`, `0`},
		{gobs + `b/offset: 5x5 r: map-gob-offset p 6x6 reduce [same? b r/1 r/2]`, `[true 1x1]`},
		{gobs + `b/offset: 5x5 r: map-gob-offset/reverse b 1x1 reduce [same? p r/1 r/2]`, `[true 6x6]`},
		{`i: make image! 2x1 g: make gob! [image: i alpha: 9] reduce [g/size same? i g/image g/alpha]`, `[2x1 true 9]`},
		{`g: make gob! [flags: popup] g/flags`, `bad-field-set`},
		{`g: make gob! [flags: 'popup] g/flags: [modal resize] g/flags`, `[resize modal]`},
		{`make gob! [size:]`, `need-value`},

		{`make event! [key: 'f12]`, `make event! [type: 'key key: 'f12]`},
		{`e: make event! [type: 'down key: #"a"] reduce [e/key e/code]`, `[none 97]`},
		{`e: make event! [offset: -1x-2] f: e f/offset/x: 5 reduce [e/offset f/offset]`, `[-1x-2 5x-2]`},
		{`g: make gob! [] e: make event! [window: g] same? g e/gob`, `true`},
		{`e: make event! [] e/flags: []`, `bad-path-set`},
		{`make event! [type: 'control]`, `invalid-arg`},

		{`h: #[handle! codec] reduce [h/type words-of h query h]`, `[codec [type] make object! [type: 'codec]]`},
	} {
		v, err := vm.New(vm.Config{}).Eval(t.Context(), "r: try ["+c[0]+"] either error? :r [r/id] [:r]")
		if got := syntax.Mold(v, syntax.Style{Flat: true}); err != nil || got != c[1] {
			t.Errorf("%s: got %s, %v; want %s", c[0], got, err, c[1])
		}
	}
}
