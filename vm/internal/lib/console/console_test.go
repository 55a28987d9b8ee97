package console_test

import (
	"errors"
	"io"
	"os"
	"strings"
	"testing"

	"github.com/rebdump/rebdump/vm"
	"github.com/rebdump/rebdump/vm/internal/lib/libtest"
)

func TestInput(t *testing.T) {
	for _, c := range []struct{ stdin, source, want, output string }{
		{"a\r\n\nlast", "reduce [input input input input]", `["a" "" "last" none]`, ""},
		{"\uFEFFé\n", "input", `"é"`, ""},
		{"secret\n", "input/hide", `"secret"`, ""},
		{"Ann\n", `ask "Name? "`, `"Ann"`, "Name? "},
		{"éx\n", `reduce [ask/char ["Key" 1 + 1] input]`, `[#"é" "x"]`, "Key 2"},
		{"a\nb\nc", "input read/lines %/dev/stdin", `["b" "c"]`, ""},
	} {
		var out strings.Builder
		libtest.Expect(t, vm.New(vm.Config{Stdin: strings.NewReader(c.stdin), Stdout: &out}), c.source, c.want)
		if out.String() != c.output {
			t.Errorf("%s printed %q, want %q", c.source, &out, c.output)
		}
	}
}

// answerer gives a line only once it has been asked.
type answerer struct{ asked strings.Builder }

func (a *answerer) Read(p []byte) (int, error) { return copy(p, a.asked.String()+"\n"), nil }

func TestQuestionShowsBeforeTheRead(t *testing.T) {
	var a answerer
	libtest.Expect(t, vm.New(vm.Config{Stdin: &a, Stdout: &a.asked}), `ask "Well?"`, `"Well?"`)
}

func TestCancelledInputLosesNoLine(t *testing.T) {
	stdin, keys := io.Pipe()
	r := vm.New(vm.Config{Stdin: stdin})
	libtest.ExpectCancelled(t, r, "input")
	libtest.ExpectCancelled(t, r, "try [input]")
	go io.WriteString(keys, "late\n")
	libtest.Expect(t, r, "input", `"late"`)
}

func TestWait(t *testing.T) {
	r := vm.New(vm.Config{})
	libtest.ExpectCancelled(t, r, "wait 1000")
	libtest.ExpectCancelled(t, r, "wait 1.#INF")
	libtest.Expect(t, r, "0:00:00.02 <= dt [wait 0.02]", "true")
}

type closedPipe struct{}

func (closedPipe) Write([]byte) (int, error) { return 0, io.ErrClosedPipe }

func TestPrintingToNobodyFails(t *testing.T) {
	_, err := vm.New(vm.Config{Stdout: closedPipe{}}).Eval(t.Context(), "forever [print 1]")
	if e, ok := errors.AsType[*vm.Error](err); !ok || e.ID() != "write-error" {
		t.Errorf("got %v, want write-error", err)
	}
}

func TestEnvironmentIsTheRuntimesOwn(t *testing.T) {
	t.Setenv("REBDUMP_TEST", "outer")
	libtest.Expect(t, vm.New(vm.Config{}), `set-env 'REBDUMP_TEST "inner" select list-env "REBDUMP_TEST"`, `"inner"`)
	libtest.Expect(t, vm.New(vm.Config{}), `get-env "REBDUMP_TEST"`, `"outer"`)
	if got := os.Getenv("REBDUMP_TEST"); got != "outer" {
		t.Errorf("the process's variable became %q", got)
	}
}
