package codec

import (
	"fmt"

	"github.com/rebdump/rebdump/layout"
	"github.com/rebdump/rebdump/vm/value"
)

// hostCell writes the payload of a datatype that belongs to the interpreter's
// host: gob!, event!, handle!, library! or utype!.
func (e *encoder) hostCell(offset int, v value.Value) {
	at := &e.p.at
	switch v.Kind() {
	case value.KindGob:
		e.putPointer(offset+at.gobCell.gob, e.gob(v.Gob(), ""))
		e.put32(offset+at.gobCell.index, uint32(v.Index()))
	case value.KindEvent:
		e.event(offset, v.Event())
	case value.KindHandle:
		e.handle(offset, v.Handle())
	case value.KindLibrary:
		l := v.Library()
		e.putForeign(offset+at.library.handle, l.Handle)
		e.putPointer(offset+at.library.name, e.contents(l.Name, "name"))
		e.put32(offset+at.library.id, l.ID)
	case value.KindUtype:
		u := v.Utype()
		e.putPointer(offset+at.utype.funcs, e.contents(u.Func, "func"))
		e.putPointer(offset+at.utype.data, e.contents(u.Data, "data"))
	}
}

// contents returns the address of the series, frame or gob of v, for a record
// that keeps a bare pointer and no cell. It is null for none.
func (e *encoder) contents(v value.Value, via string) layout.Address {
	switch {
	case v.Is(value.AnySeries):
		return e.series(v, via)
	case v.Is(value.AnyObject):
		return e.frame(v.Context(), via)
	case v.Kind() == value.KindGob:
		return e.gob(v.Gob(), via)
	case v.Kind() == value.KindUnreadable:
		e.refuse(fmt.Sprintf("its %s could not be read: %s", via, v.Hole().Text))
	}
	return 0
}

func (e *encoder) event(offset int, ev value.Event) {
	at, facts := &e.p.at.event, &e.p.facts
	isKey := ev.Type == value.EventKey || ev.Type == value.EventKeyUp
	switch names := value.EventTypeNames; {
	case int(ev.Type) >= facts.eventTypes && int(ev.Type) < len(names()):
		e.refuseMissing("event type " + names()[ev.Type])
	case isKey && facts.keyShift == 0 && holdsNamedKey(ev):
		e.refuseMissing("key event that holds a named key, but control events for those")
	case isKey && facts.keyShift != 0 && !holdsNamedKey(ev) && ev.Data>>facts.keyShift != 0 && ev.Data <= maxCodePoint && ev.Flags&value.EventHasXY == 0:
		e.refuseChar(rune(ev.Data))
	}
	e.buf[offset+at.typ], e.buf[offset+at.flags] = ev.Type, ev.Flags
	e.buf[offset+at.win], e.buf[offset+at.model] = ev.Window, ev.Model
	e.put32(offset+at.data, ev.Data)
	if target := e.contents(ev.Target, "port"); target != 0 {
		e.putPointer(offset+at.ser, target)
	} else {
		e.putForeign(offset+at.ser, ev.Address)
	}
}

const maxCodePoint = 0x10FFFF

// holdsNamedKey reports whether the data of a key event is a named key in the
// form of 3.10. A character with the same bits has the flag HAS_CODE.
func holdsNamedKey(ev value.Event) bool {
	old := Rebol310.facts()
	key := int(ev.Data >> old.keyShift)
	return key >= 1 && key <= old.namedKeys && uint32(key)<<old.keyShift == ev.Data &&
		(ev.Flags&value.EventHasCode == 0 || ev.Data > maxCodePoint)
}

func (e *encoder) handle(offset int, h *value.Handle) {
	at := &e.p.at
	e.put32(offset+at.handle.sym, e.symbol(h.Name))
	e.put32(offset+at.handle.flags, h.Flags)
	switch {
	case h.Flags&value.HandleContext != 0 && h.Record != nil:
		e.putPointer(offset+at.handle.ptr, e.handleRecord(h))
	case h.Flags&value.HandleSeries != 0 && h.Series.Is(value.AnySeries):
		e.putPointer(offset+at.handle.ptr, e.series(h.Series, "series"))
	default:
		e.putForeign(offset+at.handle.ptr, h.Address)
	}
}

func (e *encoder) handleRecord(h *value.Handle) layout.Address {
	place := e.placed.of(h.Value())
	if *place != 0 {
		return *place
	}
	at, r := &e.p.at.hob, h.Record
	offset := e.allocate(at.size)
	*place = e.address(offset)
	e.putForeign(offset+at.data, r.Data)
	e.put32(offset+at.sym, e.symbol(r.Name))
	e.put16(offset+at.flags, r.Flags)
	e.put16(offset+at.index, r.Index)
	e.putPointer(offset+at.series, e.contents(r.Series, "series"))
	return e.address(offset)
}

// The values of a gob's dtype.
const (
	gobDataNone = iota
	gobDataObject
	gobDataBlock
	gobDataString
	gobDataBinary
	gobDataReserved
	gobDataInteger
)

// gobDataKinds gives the datatype for each dtype.
var gobDataKinds = [...]value.Kind{
	gobDataNone: value.KindNone, gobDataObject: value.KindObject, gobDataBlock: value.KindBlock,
	gobDataString: value.KindString, gobDataBinary: value.KindBinary, gobDataReserved: value.KindNone,
	gobDataInteger: value.KindInteger,
}

// gobInUse is the resv of every live gob.
const gobInUse = 2

func (e *encoder) gob(g *value.Gob, via string) layout.Address {
	if g == nil {
		return 0
	}
	place := e.placed.of(g.Value())
	if *place == 0 {
		offset := e.allocate(e.p.at.gob.size)
		e.later(g.Value(), offset, via)
		*place = e.address(offset)
	}
	return *place
}

func (e *encoder) fillGob(offset int, g *value.Gob) {
	at := &e.p.at.gob
	e.put32(offset+at.flags, g.Flags)
	e.put32(offset+at.state, g.State)
	e.buf[offset+at.alpha], e.buf[offset+at.ctype], e.buf[offset+at.resv] = g.Alpha, uint8(g.Shows), gobInUse
	for i, pair := range [...]value.Value{g.Offset, g.Size, g.OldOffset, g.OldSize} {
		x, y := pair.PairBits()
		e.put32(offset+at.pairs[2*i], x)
		e.put32(offset+at.pairs[2*i+1], y)
	}
	if g.Pane != nil {
		width := e.p.target.PtrSize()
		header, data := e.newSeries(width, len(g.Pane), 0)
		e.putPointer(offset+at.pane, e.address(header))
		for i, child := range g.Pane {
			e.putPointer(data+i*width, e.gob(child, fmt.Sprint(i+1)))
		}
	}
	e.putPointer(offset+at.parent, e.gob(g.Parent, "parent"))
	e.putPointer(offset+at.owner, e.gob(g.Owner, "owner"))
	if g.Content.Kind() == value.KindTuple {
		e.put32(offset+at.content, g.Content.Tuple().Pixel())
	} else {
		e.putPointer(offset+at.content, e.contents(g.Content, "content"))
	}
	for dtype, kind := range gobDataKinds {
		if kind == g.Data.Kind() && kind != value.KindNone {
			e.buf[offset+at.dtype] = uint8(dtype)
		}
	}
	if n := g.Data.Integer(); g.Data.Kind() != value.KindInteger {
		e.putPointer(offset+at.data, e.contents(g.Data, "data"))
	} else if n == int64(int32(n)) {
		e.put32(offset+at.data, uint32(n))
	} else {
		e.refuse(fmt.Sprintf("a gob's data holds an integer of 32 bits, which %d is not", n))
	}
}
