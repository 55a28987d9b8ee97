package vm

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/rebdump/rebdump/vm/internal/bind"
	"github.com/rebdump/rebdump/vm/internal/eval"
	"github.com/rebdump/rebdump/vm/internal/fault"
	"github.com/rebdump/rebdump/vm/syntax"
	"github.com/rebdump/rebdump/vm/value"
)

// A Func is a Go function that scripts can call. It gets one argument for each
// entry of its spec, with none for an unused refinement and its arguments, and
// may not keep the slice. An error becomes a Rebol error that the script can catch.
type Func func(ctx context.Context, args []value.Value) (value.Value, error)

// Define adds a native! to the library, before any script mentions its name.
// The spec is written as for func, without the brackets:
//
//	"Doubles a number." n [integer!] /quiet
//
// It is read when the word is first used; a bad one raises an error there.
func (r *Runtime) Define(name, spec string, f Func) {
	r.in.Library.Later(eval.Native{Name: name, Spec: spec, Run: func(in *eval.Interp, a []value.Value) value.Value {
		v, err := f(in.Context(), a)
		if err == nil {
			return v
		}
		in.Poll()
		if e, ok := errors.AsType[*Error](err); ok {
			panic(fault.Of(e.Value))
		}
		if q, ok := errors.AsType[*Quit](err); ok {
			in.Quit(q.Value, q.Halt)
		}
		panic(fault.New(fault.Message, value.NewString(err.Error())))
	}})
}

// Stdout returns the stream that print writes to. A [Func] that prints should
// use it, so that output stays in order.
func (r *Runtime) Stdout() io.Writer { return r.in.Out }

// Dir returns the runtime's current directory, which a script may have changed.
func (r *Runtime) Dir() string { return r.in.WorkDir() }

// Get returns what a word holds for scripts, or unset.
func (r *Runtime) Get(name string) value.Value {
	return *r.in.InternWord(value.NewWord(name)).Variable()
}

// Set gives a word of the user context a value.
func (r *Runtime) Set(name string, v value.Value) { r.in.User().Put(name, v) }

// Words returns the names of the built-ins and of the user's words that have
// a value, sorted.
func (r *Runtime) Words() []string {
	names := r.in.Library.Names()
	user := r.in.User()
	for slot, key := range user.Fields() {
		if user.Values[slot].Kind() != value.KindUnset {
			names = append(names, key.Symbol.String())
		}
	}
	slices.Sort(names)
	return slices.Compact(names)
}

// Rebind returns a word bound by its name to this runtime's user context, or
// for [value.RoleLib] to its library. It is for words read from memory.
func (r *Runtime) Rebind(word value.Value, role value.Role) value.Value {
	if role == value.RoleLib {
		return bind.Add(word, r.in.Lib(), value.Unset())
	}
	return r.in.InternWord(word)
}

// Builtin returns the built-in function of this name, whatever scripts have
// done to the word.
func (r *Runtime) Builtin(name string) (value.Value, bool) {
	v := r.in.Library.Builtin(value.Intern(name).Lower())
	return v, v.Is(value.AnyFunction)
}

// Load scans text without evaluating or binding it, and returns a block. Unlike
// [syntax.Scan], it can build a rebcode! from construction syntax.
func (r *Runtime) Load(ctx context.Context, text string) (value.Value, error) {
	var scanErr error
	block, err := r.run(ctx, func() (block value.Value) {
		block, scanErr = syntax.Scan(text, r.in.SyntaxOptions(""))
		return block
	})
	if err != nil {
		return block, fmt.Errorf("loading: %w", err)
	}
	return block, scanErr
}
