package codec

import (
	"math"

	"github.com/rebdump/rebdump/vm/value"
)

// hostCell decodes a gob!, event!, handle!, library! or utype!.
func (d *Decoder) hostCell(c cellAt) value.Value {
	at := &d.p.at
	switch c.kind {
	case value.KindGob:
		v, index := d.gob(d.pointer(c, at.gobCell.gob, "gob")), d.uint32(c, at.gobCell.index)
		if index > math.MaxInt32 {
			d.fault(c.spot(at.gobCell.index, "index"), "is %d, which no pane can reach", index)
			return v
		}
		return v.At(int(index))
	case value.KindEvent:
		return d.event(c)
	case value.KindHandle:
		return d.handle(c)
	case value.KindLibrary:
		handle, name, id := d.pointer(c, at.library.handle, "handle"), d.pointer(c, at.library.name, "name"), d.uint32(c, at.library.id)
		return d.shared(payloadKey{c.kind, uint64(handle.to), uint64(name.to), uint64(id)}, func() value.Value {
			return (&value.Library{Handle: uint64(handle.to), Name: d.contents(name, value.KindString), ID: id}).Value()
		})
	}
	funcs, data := d.pointer(c, at.utype.funcs, "func"), d.pointer(c, at.utype.data, "data")
	return d.shared(payloadKey{c.kind, uint64(funcs.to), uint64(data.to), 0}, func() value.Value {
		return (&value.Utype{Func: d.contents(funcs, value.KindObject), Data: d.contents(data, value.KindObject)}).Value()
	})
}

// shared returns one value for all cells with the same payload.
func (d *Decoder) shared(key payloadKey, decode func() value.Value) value.Value {
	v, ok := d.payloads[key]
	if !ok {
		v = decode()
		d.payloads[key] = v
	}
	return v
}

// contents follows a bare pointer to a series, frame or gob of kind k. Null gives none.
func (d *Decoder) contents(ptr pointerAt, k value.Kind) value.Value {
	switch {
	case ptr.to == 0 || k == value.KindNone:
		return value.None()
	case k == value.KindGob:
		return d.gob(ptr)
	case value.AnyObject.Has(k):
		return d.context(ptr, k, k.String())
	}
	return d.series(ptr, k)
}

// eventTarget returns the datatype that an event of this model points to, or
// none! if it points outside the heap.
func eventTarget(model uint8) value.Kind {
	switch model {
	case value.EventModelPort:
		return value.KindPort
	case value.EventModelObject:
		return value.KindObject
	case value.EventModelGUI:
		return value.KindGob
	}
	return value.KindNone
}

func (d *Decoder) event(c cellAt) value.Value {
	at := &d.p.at.event
	e := value.Event{
		Type: c.bytes[at.typ], Flags: c.bytes[at.flags], Window: c.bytes[at.win], Model: c.bytes[at.model],
		Data: d.uint32(c, at.data),
	}
	if int(e.Type) >= d.p.facts.eventTypes {
		d.fault(c.spot(at.typ, "type"), "is %d; the event types of release %v are 0 to %d", e.Type, d.p.release, d.p.facts.eventTypes-1)
		return faultyHole(c.kind)
	}
	if int(e.Model) >= len(eventModelNames) {
		d.fault(c.spot(at.model, "model"), "is %d; it must be 0 to %d", e.Model, len(eventModelNames)-1)
	}
	ser := d.pointer(c, at.ser, "ser")
	if e.Target = d.contents(ser, eventTarget(e.Model)); isHole(e.Target) || e.Target.Kind() == value.KindNone {
		e.Target, e.Address = value.None(), uint64(ser.to)
	}
	return e.Value()
}

func (d *Decoder) handle(c cellAt) value.Value {
	at := &d.p.at.handle
	ptr, sym, flags := d.pointer(c, at.ptr, "ptr"), d.uint32(c, at.sym), d.uint32(c, at.flags)
	return d.shared(payloadKey{c.kind, uint64(ptr.to), uint64(sym), uint64(flags)}, func() value.Value {
		h := &value.Handle{Name: d.symbol(sym, c.spot(at.sym, "sym")), Flags: flags, Series: value.None()}
		switch {
		case ptr.to == 0:
		case flags&value.HandleContext != 0:
			h.Record = d.handleRecord(ptr)
		case flags&value.HandleSeries != 0:
			h.Series = d.heldSeries(ptr)
		}
		if h.Record == nil && !h.Series.Is(value.AnySeries) {
			h.Address = uint64(ptr.to)
		}
		return h.Value()
	})
}

// heldSeries reads the series that a handle keeps, whose width alone says what it is.
func (d *Decoder) heldSeries(ptr pointerAt) value.Value {
	switch h, _ := d.peek(ptr.to); int(h.Width) {
	case d.p.at.cell:
		return d.contents(ptr, value.KindBlock)
	case 2:
		return d.contents(ptr, value.KindString)
	}
	return d.contents(ptr, value.KindBinary)
}

func (d *Decoder) handleRecord(ptr pointerAt) *value.HandleRecord {
	t, at := d.p.target, &d.p.at.hob
	bytes, got := d.recordAt(ptr, at.size, "REBHOB")
	if got != whole {
		return nil
	}
	if d.explainer != nil {
		d.explainer.addStruct(ptr.to, bytes, "REBHOB", "handle!")
	}
	return &value.HandleRecord{
		Data:   uint64(t.Pointer(bytes[at.data:])),
		Name:   d.symbol(t.Uint32(bytes[at.sym:]), spot{ptr.to, at.sym, "REBHOB", "sym"}),
		Flags:  t.Uint16(bytes[at.flags:]),
		Index:  t.Uint16(bytes[at.index:]),
		Series: d.heldSeries(d.member(bytes, spot{ptr.to, at.series, "REBHOB", "series"})),
	}
}

// member returns the pointer at a spot of the record that has these bytes.
func (d *Decoder) member(record []byte, where spot) pointerAt {
	return pointerAt{where, d.p.target.Pointer(record[where.offset:])}
}

func (d *Decoder) gob(ptr pointerAt) value.Value {
	v, ok := d.known(useGob, ptr.to)
	if ok {
		return v
	}
	bytes, got := d.recordAt(ptr, d.p.at.gob.size, "REBGOB")
	if got != whole {
		v = got.hole(value.KindGob, ptr.to)
	} else {
		v = value.NewGob().Value()
		d.later(v, bytes, ptr.to)
		if d.explainer != nil {
			d.explainer.addStruct(ptr.to, bytes, "REBGOB", "gob!")
		}
	}
	d.seen[useGob].put(ptr.to, v)
	return v
}

// gobContentKinds gives the datatype for each ctype.
var gobContentKinds = [...]value.Kind{
	value.GobNone: value.KindNone, value.GobColor: value.KindTuple, value.GobImage: value.KindImage,
	value.GobWidget: value.KindBlock, value.GobString: value.KindString, value.GobDraw: value.KindBlock,
	value.GobText: value.KindBlock, value.GobEffect: value.KindBlock,
}

func (d *Decoder) readGob(g *value.Gob, job readJob) {
	t, at, bytes := d.p.target, &d.p.at.gob, job.data
	where := func(offset int, name string) spot { return spot{job.address, offset, "REBGOB", name} }
	g.Flags, g.State, g.Alpha = t.Uint32(bytes[at.flags:]), t.Uint32(bytes[at.state:]), bytes[at.alpha]
	for i, pair := range [...]*value.Value{&g.Offset, &g.Size, &g.OldOffset, &g.OldSize} {
		*pair = value.PairBits(t.Uint32(bytes[at.pairs[2*i]:]), t.Uint32(bytes[at.pairs[2*i+1]:]))
	}
	if pane := d.member(bytes, where(at.pane, "pane")); pane.to != 0 {
		g.Pane = d.pane(pane)
	}
	g.Parent = d.contents(d.member(bytes, where(at.parent, "parent")), value.KindGob).Gob()
	g.Owner = d.contents(d.member(bytes, where(at.owner, "owner")), value.KindGob).Gob()

	switch ctype := bytes[at.ctype]; {
	case int(ctype) >= len(gobContentKinds):
		d.fault(where(at.ctype, "ctype"), "is %d; it must be 0 to %d", ctype, len(gobContentKinds)-1)
	case gobContentKinds[ctype] == value.KindTuple:
		g.Shows, g.Content = value.GobColor, value.PixelTuple(t.Uint32(bytes[at.content:]))
	default:
		g.Shows, g.Content = value.GobContent(ctype), d.contents(d.member(bytes, where(at.content, "content")), gobContentKinds[ctype])
	}
	switch dtype := bytes[at.dtype]; {
	case int(dtype) >= len(gobDataKinds):
		d.fault(where(at.dtype, "dtype"), "is %d; it must be 0 to %d", dtype, len(gobDataKinds)-1)
	case dtype == gobDataInteger:
		g.Data = value.Integer(int64(int32(t.Uint32(bytes[at.data:]))))
	default:
		g.Data = d.contents(d.member(bytes, where(at.data, "data")), gobDataKinds[dtype])
	}
}

// pane returns those of a gob's children that can be read.
func (d *Decoder) pane(ptr pointerAt) []*value.Gob {
	if _, taken := d.known(usePane, ptr.to); taken {
		d.fault(ptr.spot, "is %v, which is the pane of another gob", ptr.to)
		return nil
	}
	d.seen[usePane].put(ptr.to, value.None())
	var s openSeries
	d.open(&s, ptr, usePane, "gob's pane")
	children := []*value.Gob{}
	for i := 0; i < len(s.data); i += int(s.Width) {
		child := d.gob(pointerAt{spot{s.Data, i, "pane", "gob"}, d.p.target.Pointer(s.data[i:])})
		if !isHole(child) {
			children = append(children, child.Gob())
		}
	}
	return children
}
