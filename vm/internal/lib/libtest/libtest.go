// Package libtest runs scripts for those tests of the library that need more
// than a case file gives: input, prepared files, limits or cancellation.
package libtest

import (
	"context"
	"errors"
	"testing"
	"time"

	"github.com/rebdump/rebdump/vm"
	"github.com/rebdump/rebdump/vm/syntax"
)

// Outcome returns the flat mold of a script's result, or "** " and the id of its
// error. Any other end, such as a panic, fails the test.
func Outcome(t testing.TB, r *vm.Runtime, source string) string {
	t.Helper()
	v, err := r.Eval(t.Context(), source)
	if e, ok := errors.AsType[*vm.Error](err); ok {
		return "** " + e.ID()
	} else if err != nil {
		t.Fatalf("%s: %v", source, err)
	}
	return syntax.Mold(v, syntax.Style{Flat: true, Limit: 1 << 16})
}

// Expect checks a script's Outcome.
func Expect(t testing.TB, r *vm.Runtime, source, want string) {
	t.Helper()
	if got := Outcome(t, r, source); got != want {
		t.Errorf("%s\n got %s\nwant %s", source, got, want)
	}
}

// ExpectCancelled checks that a script which waits for ever stops at a deadline.
func ExpectCancelled(t testing.TB, r *vm.Runtime, source string) {
	t.Helper()
	ctx, cancel := context.WithTimeout(t.Context(), 50*time.Millisecond)
	defer cancel()
	if _, err := r.Eval(ctx, source); !errors.Is(err, context.DeadlineExceeded) {
		t.Errorf("%s: got %v, want it to stop at the deadline", source, err)
	}
}
