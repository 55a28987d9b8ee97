package codec

import (
	"fmt"
	"slices"

	"github.com/rebdump/rebdump/layout"
	"github.com/rebdump/rebdump/vm/value"
)

// This file says which of the encoder's bytes are not those of a real process,
// beyond addresses and symbol numbers. Reports on real bytes have no such marks.

// invent marks fields whose bytes a real process would choose for itself.
func (x *explainer) invent(fields ...*layout.Field) {
	for _, f := range fields {
		if x.madeUp {
			f.Role |= layout.MadeUp
		}
	}
}

// inventSeries says that the length and contents of the series at a are made up.
func (x *explainer) inventSeries(a layout.Address) {
	if x.madeUp {
		x.invented[a] = true
	}
}

// nativeWithLocals is the one real native whose args go on past those of its interface.
const nativeWithLocals = "forskip"

// addBuiltin takes note of a built-in, whose spec is the runtime's own. So are
// its args, unless it is a real one's equal.
func (x *explainer) addBuiltin(f *value.Function, spec, args layout.Address) {
	if x.inventSeries(spec); isSubstitute(f) || f.Name == nativeWithLocals {
		x.inventSeries(args)
	}
}

// isSubstitute reports whether a built-in has another type or other arguments
// than the real one.
func isSubstitute(f *value.Function) bool {
	return f.Kind == value.KindNative && (isWrittenInRebol(f.Name) || isLeftOut(f.Name))
}

// inventType marks the type of a cell that holds a substitute.
func (x *explainer) inventType(fields tree) {
	if name := x.d.Builtins[fields.find("args").Target]; isWrittenInRebol(name) || isLeftOut(name) {
		x.invent(fields.find("type"))
	}
}

// inventBinding marks the binding of a cell if it holds an unbound word.
func (x *explainer) inventBinding(cell *layout.Field) {
	fields := tree(cell.Fields)
	if frame := fields.find("frame"); fields.find("sym").Size > 0 && frame.Target == 0 {
		x.invent(frame, fields.find("index"))
	}
}

// inventInFrame marks what the interpreter itself puts in a field of an error
// or of a module's header: words that it has bound, and parts of its stack.
func (v *dataView) inventInFrame(cell *layout.Field, name string, item value.Value) {
	isError := v.Label == value.KindError.String()
	switch {
	case (isError || v.Label == headerLabel) && (name == "type" || name == "id"):
		v.inventBinding(cell)
	case isError && (name == "near" || name == "where") && item.Is(value.AnyBlock):
		v.invent(cell)
	}
}

// madeUpNotes explains the marks on v that its table leaves unclear.
func (x *explainer) madeUpNotes(v value.Value) []string {
	var note string
	switch f := v.Function(); {
	case !x.madeUp:
	case f != nil && isWrittenInRebol(f.Name):
		note = fmt.Sprintf("The real %s is written in Rebol, so it is no native! and has a body. This cell shows Rebdump's substitute.", f.Name)
	case f != nil && isSubstitute(f):
		note = fmt.Sprintf("Rebdump lacks %s. This cell shows the stub that says so, not the real value.", f.Name)
	case f != nil && f.Name == nativeWithLocals:
		note = "A built-in's spec is in Rebdump's own words. The real args of this one go on with /local orig result."
	case f != nil && f.Name != "":
		note = "A built-in's spec is in Rebdump's own words. Its args are those of the real one in 3.10."
	case v.Kind() == value.KindError:
		note = "A real error has its type and id bound to system/catalog/errors, and takes near and where from its own stack."
	case v.Kind() == value.KindPort:
		note = "A port's fields are Rebdump's own. A real one also has an actor, and more in its spec and scheme."
	case v.Kind() == value.KindMap && slices.ContainsFunc(firstItems(v), isUnboundWord):
		note = "Words in a map literal are left unbound here. A real interpreter may bind them, as 3.22 does."
	}
	if note == "" {
		return nil
	}
	return []string{note}
}

func isUnboundWord(v value.Value) bool {
	context, _ := v.Binding()
	return v.Is(value.AnyWord) && context == nil
}

const historyNote = "A real series' bias and its flags MARK and MON depend on its history. Here they are zero."
