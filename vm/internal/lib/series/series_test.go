package series_test

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/rebdump/rebdump/vm"
	"github.com/rebdump/rebdump/vm/internal/lib/series"
	"github.com/rebdump/rebdump/vm/syntax"
	"github.com/rebdump/rebdump/vm/value"
)

func evaluate(t testing.TB, r *vm.Runtime, source string) value.Value {
	t.Helper()
	v, err := r.Eval(context.Background(), source)
	if err != nil {
		t.Fatalf("%s: %v", source, err)
	}
	return v
}

// No script can see a string's width, so it has no cases in the language.
func TestWidth(t *testing.T) {
	const latin = `also x: "a" poke x 1 #"é"`
	for source, wide := range map[string]bool{
		`append "a" "b"`:                      false,
		`append "a" #"é"`:                     true,
		`append "a" "é"`:                      true,
		`append "a" [é]`:                      true,
		`append "a" <é>`:                      true,
		`append "a" next "éb"`:                false,
		`append/part "a" "bé" 1`:              false,
		`append/dup "a" #"é" 0`:               false,
		`insert "a" #"é"`:                     true,
		`change "a" #"é"`:                     true,
		`append "a" ` + latin:                 false,
		`s: "a" poke s 1 255 s`:               false,
		`s: "a" poke s 1 256 s`:               true,
		`s: "a" s/1: "é" s`:                   false,
		`s: "a" s/1: #"č" s`:                  true,
		`swap "a" "é"`:                        false,
		`swap "a" "č"`:                        true,
		`s: "a" swap "č" s s`:                 true,
		`to string! #"é"`:                     false,
		`to string! #"č"`:                     true,
		`to string! #{C3A9}`:                  true,
		`to string! 'é`:                       true,
		`to file! next "éa"`:                  false,
		`remove "éa"`:                         true,
		`clear "é"`:                           true,
		`trim/with "éa" "é"`:                  true,
		`deduplicate "éÉ"`:                    true,
		`copy "é"`:                            true,
		`copy next "éa"`:                      false,
		`copy ` + latin:                       false,
		`take/part "aé" 1`:                    false,
		`take/part "aé" 2`:                    true,
		`make string! 10`:                     false,
		`f: %a f/é`:                           true,
		`parse "aé" [copy x skip] x`:          false,
		`parse s: "a" [change skip #"é"] s`:   true,
		`first copy/deep reduce [remove "é"]`: true,
	} {
		v := evaluate(t, vm.New(vm.Config{}), source)
		if got := v.Text().Flags&value.FlagWide != 0; got != wide {
			t.Errorf("%s: wide is %v, want %v", source, got, wide)
		}
	}
}

// Random edits, many of them with the series as its own value, must agree with
// the same edits on a Go slice.
func TestEditsAgainstModel(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	r := vm.New(vm.Config{})
	evaluate(t, r, `s: copy #{}`)
	var model []byte
	for range 3000 {
		at, from, n, copies := random.IntN(len(model)+1), random.IntN(len(model)+1), random.IntN(12), random.IntN(3)
		v, text := slices.Clone(model[from:]), fmt.Sprintf("skip s %d", from)
		if random.IntN(2) == 0 {
			v = []byte{byte(random.Uint32()), byte(random.Uint32())}
			text = fmt.Sprintf("#{%X}", v)
		}
		added, end := bytes.Repeat(v, copies), min(at+n, len(model))
		var source string
		switch op := random.IntN(5); {
		case op == 0 || len(model) > 60:
			source, model = fmt.Sprintf("remove/part skip s %d %d", at, n), slices.Delete(model, at, end)
		case op == 1:
			source, model = fmt.Sprintf("insert/dup skip s %d %s %d", at, text, copies), slices.Insert(model, at, added...)
		case op == 2:
			source, model = fmt.Sprintf("append/dup s %s %d", text, copies), append(model, added...)
		case op == 3:
			source, model = fmt.Sprintf("change/part/dup skip s %d %s %d %d", at, text, n, copies), slices.Replace(model, at, end, added...)
		default:
			source, model = fmt.Sprintf("change/dup skip s %d %s %d", at, text, copies), slices.Replace(model, at, min(at+len(added), len(model)), added...)
		}
		if got := evaluate(t, r, source+" s").Bytes(); !bytes.Equal(got, model) {
			t.Fatalf("%s gave %X, want %X", source, got, model)
		}
	}
}

func TestIndexAgainstStrings(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	word := func(n int) string {
		letters := make([]byte, n)
		for i := range letters {
			letters[i] = "aaaaaaAb"[random.IntN(8)]
		}
		return string(letters)
	}
	for range 5000 {
		text, pattern := word(random.IntN(200)), word(1+random.IntN(24))
		if got, want := series.Index([]rune(text), []byte(pattern), true), strings.Index(text, pattern); got != want {
			t.Fatalf("%q in %q: got %d, want %d", pattern, text, got, want)
		}
		if got, want := series.Index([]byte(text), []rune(pattern), false), strings.Index(strings.ToLower(text), strings.ToLower(pattern)); got != want {
			t.Fatalf("%q in %q, in any case: got %d, want %d", pattern, text, got, want)
		}
	}
}

// BenchmarkScaling runs each job at two sizes. Linear cost shows as about the
// same time for each element.
func BenchmarkScaling(b *testing.B) {
	for _, job := range []struct{ name, source string }{
		{"append", `s: copy [] repeat i n [append s i]`},
		{"queue", `s: append/dup copy [] 0 n repeat i n [append s take s]`},
		{"union", `s: copy [] repeat i n [append s form i] union s copy s`},
		{"map", `m: make map! [] repeat i n [put m i i] repeat i n [select m i]`},
		{"sort", `s: copy [] repeat i n [append s i * 7919 // n] sort s`},
	} {
		for _, n := range []int{10_000, 100_000} {
			b.Run(fmt.Sprintf("%s/%d", job.name, n), func(b *testing.B) {
				r := vm.New(vm.Config{})
				for b.Loop() {
					evaluate(b, r, fmt.Sprintf("n: %d %s", n, job.source))
				}
				b.ReportMetric(float64(b.Elapsed())/float64(b.N*n), "ns/element")
			})
		}
	}
}

// Calls with random refinements and awkward arguments must give a value or a
// Rebol error.
func TestRandomCalls(t *testing.T) {
	const setup = `b: [a 1 "x" [2] a 3] s: "ab é^/ *" d: #{00610062} m: #(a: 1) c: charset "a" v: make vector! 3 i: make image! 2x2
		pb: tail [1 2 3] clear next head pb ps: tail "abc" clear next head ps cycle: [] append/only cycle cycle `
	words := strings.Fields(`insert append change remove take clear copy find select sort trim reverse swap random put poke pick
		pickz pokez truncate union intersect exclude difference unique deduplicate skip at new-line last charset and~ make to`)
	subjects := strings.Fields(`b s d m c v i pb ps cycle (next/b) (next/s) (tail/s) (tail/d) (next/i) [] "" #{}`)
	others := append(strings.Fields(`0 1 2 -1 -9 300 2147483647 -9223372036854775807 1.5 1e300 1.#NaN 1x1 #"a" #"č" 'a none true
		"*a?" <t> %f string! :lesser? [1] 1-Jan-2000`), subjects...)
	random, r := rand.New(rand.NewPCG(7, 8)), vm.New(vm.Config{MaxMemory: 64 << 20})
	for range 10000 {
		word := words[random.IntN(len(words))]
		function := evaluate(t, r, setup+":"+word)
		args, used := make([]value.Value, len(function.Function().Params())), true
		for n, param := range function.Function().Params() {
			if args[n] = value.None(); param.Kind == value.KindRefinement {
				used = random.IntN(4) == 0
				args[n] = value.Logic(used)
			}
			for try := 0; used && param.Kind != value.KindRefinement && try < 20 && (try == 0 || !args[n].Is(param.Types)); try++ {
				pool := others
				if n == 0 {
					pool = subjects
				}
				args[n] = evaluate(t, r, strings.Replace(pool[random.IntN(len(pool))], "/", " ", 1))
			}
		}
		_, err := r.Call(context.Background(), function, args...)
		if _, raised := errors.AsType[*vm.Error](err); err != nil && !raised {
			t.Fatalf("apply :%s %s: %v", word, syntax.Mold(value.NewBlock(args...), syntax.Style{All: true}), err)
		}
	}
}
