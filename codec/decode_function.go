package codec

import (
	"github.com/rebdump/rebdump/layout"
	"github.com/rebdump/rebdump/vm/value"
)

// callFrame returns the context of the function with this args list, or nil.
func (d *Decoder) callFrame(args pointerAt) *value.Context {
	if v, ok := d.known(useArgs, args.to); ok {
		return v.Context()
	}
	keys := d.wordList(args, "args")
	if keys == nil {
		return nil
	}
	frame := value.NewContext(keys)
	frame.Role = value.RoleCall
	d.seen[useArgs].put(args.to, frame.Value(value.KindFrame))
	return frame
}

// code returns the block behind a bare pointer. In place of one that cannot be
// read, it returns a block that holds the hole.
func (d *Decoder) code(ptr pointerAt, u use, label string) *value.Block {
	v := d.labelledSeries(ptr, value.KindBlock, u, label)
	if isHole(v) {
		v = value.NewBlock(v)
	}
	return v.Block()
}

// function decodes a cell of a function type.
func (d *Decoder) function(c cellAt, exts uint8) value.Value {
	at, kind := &d.p.at.function, c.kind
	if c.kind == value.KindOp {
		if kind = d.p.kinds[exts]; !value.AnyFunction.Has(kind) || kind == value.KindOp {
			d.fault(c.headerSpot("exts"), "is %d; in an op! it must be the type of the function behind it", exts)
			return faultyHole(c.kind)
		}
	}
	spec, args, code := d.pointer(c, at.spec, "spec"), d.pointer(c, at.args, "args"), d.pointer(c, at.code, "body")
	if kind == value.KindAction {
		code.to = layout.Address(d.uint32(c, at.code))
	}
	key := payloadKey{kind, uint64(spec.to), uint64(args.to), uint64(code.to)}
	v, ok := d.payloads[key]
	if !ok {
		v = d.newFunction(c, kind, spec, args, code).Value()
		d.payloads[key] = v
	}
	if c.kind == value.KindOp {
		return v.Function().Op()
	}
	return v
}

func (d *Decoder) newFunction(c cellAt, kind value.Kind, spec, args, code pointerAt) *value.Function {
	name := d.builtinName(kind, args.to, code.to)
	if name != "" && d.linker != nil {
		if v, ok := d.linker.Builtin(name); ok && v.Function() != nil && v.Function().Kind == kind {
			return v.Function()
		}
	}
	var block *value.Block
	isActor := kind == value.KindNative && spec.to == args.to && spec.to != 0
	if !isActor {
		block = d.code(spec, useBlock, "spec")
	}
	frame := d.callFrame(args)
	if frame == nil {
		frame = value.NewSelfless(0)
		frame.Role = value.RoleCall
	}
	if isActor {
		block = actorSpec(frame.Keys())
	}
	f := value.FunctionOn(frame, kind, block)
	if f.Name = name; name != "" && d.explainer != nil {
		d.explainer.addBuiltin(f, spec.to, args.to)
	}
	switch kind {
	case value.KindNative:
		f.Address = uint64(code.to)
	case value.KindAction:
		if f.Address = uint64(code.to); f.Address >= uint64(len(actionNames)) {
			d.fault(c.spot(code.offset, "act"), "is %d; the action numbers are 0 to %d", f.Address, len(actionNames)-1)
		}
	case value.KindCommand:
		if _, first := d.peek(code.to); len(first) != d.p.at.cell { // no real one was measured, so allow a mere number
			f.Address = uint64(code.to)
			break
		}
		fallthrough
	default:
		f.Body = d.code(code, useBlock, "body")
	}
	return f
}

// actorSpec returns the spec of a port's actor. The real one is its args list
// itself, whose words have leftovers in place of a binding.
func actorSpec(args *value.Keys) *value.Block {
	spec := &value.Block{Items: []value.Value{value.None()}}
	for _, key := range args.List()[1:] {
		spec.Items = append(spec.Items, value.Word(key.Kind, key.Symbol))
	}
	return spec
}

// builtinName returns the name of a function, if it is known to be a built-in.
func (d *Decoder) builtinName(kind value.Kind, args, code layout.Address) string {
	switch name, ok := d.Builtins[args]; {
	case ok:
		return name
	case kind == value.KindAction:
		return actionName(uint32(code))
	}
	return d.Builtins[code]
}
