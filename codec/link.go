package codec

import (
	"github.com/rebdump/rebdump/layout"
	"github.com/rebdump/rebdump/vm/value"
)

// A Linker is a runtime that takes in decoded values. A *vm.Runtime is one.
type Linker interface {
	// Rebind returns a word bound by its name to the user context, or for
	// value.RoleLib to the library. It adds the word if need be.
	Rebind(word value.Value, role value.Role) value.Value

	// Builtin returns the built-in function of a name.
	Builtin(name string) (value.Value, bool)
}

// Link sets Globals and keeps the linker, so that the frames at user and lib
// are not read: words bound to them, and built-ins, become the linker's own of
// the same names. Either address may be 0.
//
// A nil linker gives new, empty contexts in those roles, and leaves built-ins as
// they are in memory. Such a value can be encoded again, but not run.
func (o *DecodeOptions) Link(linker Linker, user, lib layout.Address) {
	o.Globals, o.linker = map[layout.Address]*value.Context{}, linker
	stop := func(frame layout.Address, role value.Role) {
		switch {
		case frame == 0:
		case linker == nil:
			o.Globals[frame] = value.NewObject(0)
			o.Globals[frame].Role = role
		default:
			o.Globals[frame], _ = linker.Rebind(value.NewWord("self"), role).Binding()
		}
	}
	stop(user, value.RoleUser)
	stop(lib, value.RoleLib)
}
