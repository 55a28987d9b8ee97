package codec

import (
	"fmt"

	"github.com/rebdump/rebdump/layout"
	"github.com/rebdump/rebdump/vm/value"
)

// word decodes a cell of a word type. An entry of a word list has no binding.
func (d *Decoder) word(c cellAt, isEntry bool) value.Value {
	at := &d.p.at.word
	number := d.uint32(c, at.sym)
	if number == 0 && !isEntry {
		d.fault(c.spot(at.sym, "sym"), "is 0, which is no symbol")
		return faultyHole(c.kind)
	}
	name, ok := d.symbols[number]
	if !ok {
		name = d.symbol(number, c.spot(at.sym, "sym"))
	}
	w := value.Word(c.kind, name)
	frame, index := d.p.target.Pointer(c.bytes[at.frame:]), int(int32(d.uint32(c, at.index)))
	if frame == 0 || isEntry {
		return w
	}
	if global := d.Globals[frame]; global != nil {
		return w.Bound(global, d.globalSlot(global, name, index))
	}
	if d.Bindings == SkipBindings {
		return w
	}
	d.lenient = d.Bindings == TryBindings
	w = d.bind(w, c, index)
	d.lenient = false
	return w
}

// globalSlot returns the slot of a name in one of the Globals, adding it if need be.
func (d *Decoder) globalSlot(c *value.Context, name value.Symbol, index int) int {
	switch slot := c.Keys().Slot(name.Canon()); {
	case slot >= 0:
		return slot
	case index == 0:
		return 0
	case d.linker != nil:
		_, slot = d.linker.Rebind(value.Word(value.KindWord, name), c.Role).Binding()
		return slot
	}
	return c.Add(value.AddedField(name), value.Unset())
}

// bind returns w bound to the slot that its cell names, or as it is.
func (d *Decoder) bind(w value.Value, c cellAt, index int) value.Value {
	at := &d.p.at.word
	context := d.boundContext(d.pointer(c, at.frame, "frame"), index < 0)
	if context == nil {
		return w
	}
	slot := max(index, -index)
	if slot < 0 || slot >= len(context.Values) {
		if !d.cut {
			d.fault(c.spot(at.index, "index"), "is %d, beyond its frame, which has %s", index, plural(len(context.Values)-1, "word"))
		}
		return w
	}
	if key := context.Key(slot).Symbol; slot > 0 && key.Canon() != w.Symbol().Canon() {
		d.warn(c.spot(at.index, "index"), "is %d, but that slot of its frame is %v, not %v", index, key, w.Symbol())
		if d.Bindings == TryBindings {
			return w
		}
	}
	return w.Bound(context, slot)
}

// boundContext returns the context of a word, or nil. A failure is remembered
// for words alone, since an object with the same frame has a fault of its own.
func (d *Decoder) boundContext(frame pointerAt, isFunction bool) *value.Context {
	if _, failed := d.known(useBinding, frame.to); failed {
		return nil
	}
	var context *value.Context
	_, known := d.known(useFrame, frame.to)
	if isFunction {
		context = d.callFrame(frame)
	} else {
		context = d.context(frame, value.KindFrame, "word's frame").Context()
	}
	if context == nil {
		d.seen[useBinding].put(frame.to, value.None())
		if !known && d.lenient {
			d.seen[useFrame].put(frame.to, value.Value{})
		}
	}
	return context
}

// object decodes a cell of any object type, or a frame!.
func (d *Decoder) object(c cellAt) value.Value {
	at := &d.p.at
	switch c.kind {
	case value.KindFrame:
		return d.loneFrame(c)
	case value.KindError:
		object, num := d.pointer(c, at.error.object, "object"), d.uint32(c, at.error.num)
		d.symbol(d.uint32(c, at.error.sym), c.spot(at.error.sym, "sym"))
		if num < firstErrorCode && !d.isFrame(object.to) {
			d.warn(c.spot(at.error.num, "num"), "is %d: a return, break or throw in flight, which has no error object", num)
			return (&value.Hole{Claimed: c.kind, Text: fmt.Sprintf("#[error! %d in flight]", num)}).Value()
		}
		return d.context(object, c.kind, c.kind.String())
	}
	v := d.context(d.pointer(c, at.object.frame, "frame"), c.kind, c.kind.String())
	if body := d.pointer(c, at.object.body, "body"); body.to != 0 && (c.kind == value.KindModule || c.kind == value.KindTask) {
		block := d.code(body, useBlock, "body")
		if context := v.Context(); context != nil && context.Role == value.RoleObject {
			extra(context).Body = block
		}
	}
	return v
}

func extra(c *value.Context) *value.Extra {
	if c.Extra == nil {
		c.Extra = new(value.Extra)
	}
	return c.Extra
}

// isFrame reports whether a is the address of a series that starts with a frame!.
func (d *Decoder) isFrame(a layout.Address) bool {
	h, first := d.peek(a)
	return h.Tail > 0 && len(first) == d.p.at.cell && d.p.kinds[d.p.Header(first).Type] == value.KindFrame
}

// context returns the context whose frame ptr points to as a value of kind k, or a hole.
func (d *Decoder) context(ptr pointerAt, k value.Kind, label string) value.Value {
	if global := d.Globals[ptr.to]; global != nil {
		return global.Value(k)
	}
	v, ok := d.known(useFrame, ptr.to)
	if !ok {
		v = d.newContext(ptr, k, label)
		d.seen[useFrame].put(ptr.to, v)
	}
	if isHole(v) {
		return v
	}
	return v.As(k)
}

func (d *Decoder) newContext(ptr pointerAt, k value.Kind, label string) value.Value {
	var s openSeries
	size := d.p.at.cell
	got := d.open(&s, ptr, useFrame, label)
	if len(s.data) == 0 {
		if got == whole {
			d.fault(s.spot(d.p.at.series.tail, "tail"), "is 0, but a frame starts with a frame! cell")
			got = broken
		}
		return got.hole(k, ptr.to)
	}
	number := d.p.Header(s.data).Type
	first := cellAt{s.data[:size], s.Data, d.p.kinds[number]}
	if first.kind != value.KindFrame {
		d.fault(first.headerSpot("type"), "is %d, but the series at %v is used as a frame, and must start with a frame! cell", number, ptr.to)
		return faultyHole(k)
	}
	words := d.pointer(first, d.p.at.frame.words, "words")
	keys := d.wordList(words, "word list")
	if keys == nil {
		return d.failure(words.to).hole(k, words.to)
	}
	list := keys.List()
	if s.count > len(list) {
		d.fault(s.spot(d.p.at.series.tail, "tail"), "is %d, but the frame's word list has only %d entries", s.Tail, len(list))
		s.count, s.data = len(list), s.data[:min(len(s.data), len(list)*size)]
	}

	// A word list may be longer than its frame. After the last cell that was
	// read, one more field stands for all the rest.
	count := len(s.data) / size
	hole, incomplete := s.rest()
	if incomplete {
		count = min(count+1, len(list))
	}
	if count < len(list) {
		keys = value.NewKeys(list[:count:count])
	}
	context := value.NewContext(keys)
	context.Flags = runtimeFlags(s.Flags)
	if count > len(s.data)/size {
		context.Values[count-1], d.cut = hole, true
	}
	d.later(context.Value(k), s.data, s.Data)
	return context.Value(k)
}

// failure says why the series at a could not be read.
func (d *Decoder) failure(a layout.Address) outcome {
	if h, first := d.peek(a); a != 0 && first == nil && (h.Width != 0 || h.Union == nil) {
		return missing
	}
	return broken
}

func (d *Decoder) readFrame(context *value.Context, job readJob) {
	size := d.p.at.cell
	d.frameSpec(context, cellAt{job.data[:size], job.address, value.KindFrame})
	d.readCells(context.Values[1:], job.data[size:], job.address.Add(size))
}

// headerLabel labels the records of a module's header.
const headerLabel = "header"

// frameSpec reads the header object that a frame! cell may point to.
func (d *Decoder) frameSpec(context *value.Context, c cellAt) {
	spec := d.pointer(c, d.p.at.frame.spec, "spec")
	if _, first := d.peek(spec.to); spec.to == 0 {
		return
	} else if len(first) == d.p.at.cell && !d.isFrame(spec.to) {
		d.code(spec, useBlock, "frame's spec")
	} else if header := d.context(spec, value.KindObject, headerLabel).Context(); header != nil {
		extra(context).Header = header
	}
}

// loneFrame decodes a frame! apart from its series, so its variables are unset.
func (d *Decoder) loneFrame(c cellAt) value.Value {
	words := d.pointer(c, d.p.at.frame.words, "words")
	v, ok := d.known(useFrameCell, words.to)
	if ok {
		return v
	}
	keys := d.wordList(words, "word list")
	if keys == nil {
		return d.failure(words.to).hole(c.kind, words.to)
	}
	context := value.NewContext(keys)
	for slot := 1; slot < len(context.Values); slot++ {
		context.Values[slot] = value.Unset()
	}
	d.frameSpec(context, c)
	d.seen[useFrameCell].put(words.to, context.Value(c.kind))
	return context.Value(c.kind)
}

// wordList returns the keys in a word list, at least one, or nil.
func (d *Decoder) wordList(ptr pointerAt, label string) *value.Keys {
	keys, ok := d.wordLists[ptr.to]
	if ok {
		return keys
	}
	var s openSeries
	if d.open(&s, ptr, useWords, label) == whole {
		keys = d.readKeys(&s)
	}
	if ptr.to != 0 {
		d.wordLists[ptr.to] = keys
	}
	return keys
}

func (d *Decoder) readKeys(s *openSeries) *value.Keys {
	at := &d.p.at
	if s.count == 0 {
		d.fault(s.spot(at.series.tail, "tail"), "is 0, but a word list starts with the slot of self")
		return nil
	}
	list := make([]value.Key, s.count)
	for slot := range list {
		cell, address := s.data[slot*at.cell:], s.Data.Add(slot*at.cell)
		h := d.p.Header(cell)
		kind := d.p.kinds[h.Type]
		if slot == 0 && kind == value.KindNone { // the args of a port's actor are a plain block
			continue
		}
		if !value.AnyWord.Has(kind) {
			d.fault(spot{address, 0, "header", "type"}, "is %d, but an entry of a word list must be of a word type", h.Type)
			return nil
		}
		list[slot] = value.Key{
			Symbol: d.symbol(d.p.target.Uint32(cell[at.entry.sym:]), spot{address, at.entry.sym, "REBWRS", "sym"}),
			Types:  d.p.keyTypes(d.p.target.Uint64(cell[at.entry.typeset:])),
			Kind:   kind,
			Locked: h.Opts&OptLock != 0,
			Hidden: h.Opts&OptHide != 0,
		}
		if h.Opts&OptUnword == 0 && d.p.keyBits(list[slot]) != selfBits { // a plain word has a binding there, unless it is a loop's
			list[slot].Types = value.AnyValue
		}
		if slot > 0 && list[slot].Symbol == (value.Symbol{}) {
			d.fault(spot{address, at.entry.sym, "REBWRS", "sym"}, "is 0, which only the slot of self may be")
			return nil
		}
		list[slot].Types = d.widened(list[slot].Types.Value()).Typeset()
	}
	return value.NewKeys(list)
}
