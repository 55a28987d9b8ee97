package vm

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/rebdump/rebdump/vm/syntax"
	"github.com/rebdump/rebdump/vm/value"
)

func evalMold(t *testing.T, r *Runtime, source string) string {
	t.Helper()
	v, err := r.Eval(t.Context(), source)
	if err != nil {
		t.Fatalf("%s: %v", source, err)
	}
	return syntax.Mold(v, syntax.Style{Flat: true})
}

var endless = []string{
	`forever []`,
	`forever [try [forever []]]`,
	`while [true] [attempt [catch/quit [loop 1000 []]]]`,
	`b: [] loop 60 [b: reduce ['do b 'do b]] do b`,
	`s: append/dup copy "" "a" 10000 (append/dup copy [] s 200000) = append/dup copy [] copy s 200000`,
	`s: append/dup copy "" "a" 10000 find append/dup copy [] join s "b" 200000 join s "c"`,
	`parse "a" [while [none]]`,
	`do rebcode [] [label a  bra a]`,
	`do rebcode [] [until [sett false]]`,
	`do rebcode [/local k] [set k 0  label a  brab [a] k]`,
	`do rebcode [/local k] [set k -3  brab 0 k]`,
	`do rebcode [] [loop 9223372036854775807 []]`,
}

func TestCancelStopsAnyLoop(t *testing.T) {
	for _, source := range append([]string{`wait 1000`}, endless...) {
		r := New(Config{})
		ctx, cancel := context.WithTimeout(t.Context(), 20*time.Millisecond)
		if _, err := r.Eval(ctx, source); !errors.Is(err, context.DeadlineExceeded) {
			t.Errorf("%s: got %v", source, err)
		}
		cancel()
		if got := evalMold(t, r, `loop 100 [1 + 1]`); got != "2" {
			t.Errorf("after %s the runtime gives %s", source, got)
		}
	}
}

func TestStepLimitStopsAnyLoop(t *testing.T) {
	for _, source := range endless {
		if _, err := New(Config{MaxSteps: 10_000}).Eval(t.Context(), source); !errors.Is(err, ErrSteps) {
			t.Errorf("%s: got %v", source, err)
		}
	}
}

func TestMemoryLimit(t *testing.T) {
	for _, source := range []string{
		`make string! 2000000000`,
		`make block! 2000000000`,
		`append/dup copy "" "abc" 2000000000`,
		`s: copy "x" forever [append s s]`,
		`b: [] loop 60 [b: reduce [b b]] copy/deep b`,
		`b: [] loop 60 [b: reduce [b b]] mold b`,
		`s: append/dup copy "" "a" 1000000 make map! collect [repeat i 2000 [keep skip s i]]`,
		`b: none forever [b: object [next: b]]`,
		`b: none forever [try [b: reduce [b 1 2 3]]]`,
		`b: copy [1] do rebcode [] [until [insert b b -1  sett false]]`,
	} {
		_, err := New(Config{MaxMemory: 96 << 20}).Eval(t.Context(), source)
		if e, ok := errors.AsType[*Error](err); !errors.Is(err, ErrMemory) && (!ok || e.ID() != "no-memory") {
			t.Errorf("%s: got %v", source, err)
		}
	}
}

func TestErrorNamesFileAndLine(t *testing.T) {
	dir := t.TempDir()
	script := "#!/usr/bin/env rebdump\nRebol []\naverage: func [total count] [\n\ttotal / count\n]\n\nprint average 1 0\n"
	if err := os.WriteFile(filepath.Join(dir, "a.reb"), []byte(script), 0o666); err != nil {
		t.Fatal(err)
	}
	_, err := New(Config{Dir: dir}).RunFile(t.Context(), "a.reb")
	want := "** Math error: division by zero\n** Where: / average\n** Near: total / count\n** At: a.reb, line 4"
	if err == nil || err.Error() != want {
		t.Errorf("got:\n%v\nwant:\n%s", err, want)
	}
}

func TestQuit(t *testing.T) {
	var out strings.Builder
	_, err := New(Config{Stdout: &out}).Eval(t.Context(), `prin "bye" try [quit/return 3] prin "!"`)
	if q, ok := errors.AsType[*Quit](err); !ok || q.Status() != 3 || out.String() != "bye" {
		t.Errorf("got %v and %q", err, out.String())
	}
}

func TestRuntimesShareNothing(t *testing.T) {
	var group sync.WaitGroup
	for n := range 4 {
		dir := t.TempDir()
		group.Go(func() {
			r := New(Config{Dir: dir})
			r.Set("n", value.Integer(int64(n)))
			v, err := r.Eval(t.Context(), `
				make-dir %sub change-dir %sub write %n form n
				set-env "WHO" form n  append crlf n  system/options/decimal-digits: n + 1
				lib/negate: n
				loop 2000 [square: n * n]
				reduce [load %n get-env "WHO" length? crlf lib/negate square system/options/decimal-digits]`)
			want := fmt.Sprintf(`[%d "%[1]d" 3 %[1]d %d %d]`, n, n*n, n+1)
			if got := syntax.Mold(v, syntax.Style{Flat: true}); got != want || err != nil {
				t.Errorf("runtime %d gives %s, %v", n, got, err)
			}
		})
	}
	group.Wait()
}

func TestGoFunctionMayCallBack(t *testing.T) {
	r := New(Config{})
	r.Define("twice", `f [any-function!] x`, func(ctx context.Context, a []value.Value) (value.Value, error) {
		v, err := r.Call(ctx, a[0], a[1])
		if err != nil {
			return v, err
		}
		return r.Call(ctx, a[0], v)
	})
	if got := evalMold(t, r, `e: try [twice func [n] [1 / n] 0] reduce [twice func [n] [n * 3] 2 e/id]`); got != "[18 zero-divide]" {
		t.Errorf("got %s", got)
	}
}

func TestRebcode32(t *testing.T) {
	got := evalMold(t, New(Config{Rebcode32: true}), `f: rebcode [n] [lsl n 31 return n] reduce [f 1 spec-of :f system/options/rebcode-bits]`)
	if got != "[-2147483648 [[int32] n] 32]" {
		t.Errorf("got %s", got)
	}
}
