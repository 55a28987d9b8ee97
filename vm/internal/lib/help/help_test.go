package help_test

import (
	"strings"
	"testing"

	"github.com/rebdump/rebdump/vm"
	"github.com/rebdump/rebdump/vm/internal/lib/libtest"
)

func TestEveryWordOfLibCanBeShown(t *testing.T) {
	libtest.Expect(t, vm.New(vm.Config{}), "foreach word words-of lib [help (word) source (word)] true", "true")
}

func TestEveryBuiltinSaysWhatItDoes(t *testing.T) {
	libtest.Expect(t, vm.New(vm.Config{}), "collect [foreach [word v] lib [if all [any-function? :v not title-of :v] [keep word]]]", "[]")
}

func TestEveryRefinementSaysWhatItDoes(t *testing.T) {
	libtest.Expect(t, vm.New(vm.Config{}), `collect [foreach [word v] lib [
		if any-function? :v [parse spec-of :v [any [refinement! [string! | (keep word)] | skip]]]
	]]`, "[]")
}

func TestPages(t *testing.T) {
	for source, want := range map[string]string{
		"help":                                   "help append ",
		"help +":                                 "value1 + value2\n",
		"help lib/split/at":                      "lib/split series dlm\n",
		"help char!":                             "    newline    char!  #\"^/\"\n",
		`help "sha-1 or no such"`:                "No word has",
		"help 42":                                "This is an integer!: 42\n",
		"source join":                            "join: native [",
		"mine: does [] what":                     "\n    mine ",
		"c: clos [a] [a] source c":               "c: clos [a][a]\n",
		"b: [] loop 99 [b: reduce [b b]] help b": "...\n",
	} {
		var out strings.Builder
		libtest.Expect(t, vm.New(vm.Config{Stdout: &out}), source, "#[unset]")
		if !strings.Contains(out.String(), want) {
			t.Errorf("%s printed\n%s\nwhich lacks %q", source, &out, want)
		}
	}
}
