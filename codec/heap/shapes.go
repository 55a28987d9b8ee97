package heap

import (
	"github.com/rebdump/rebdump/codec"
	"github.com/rebdump/rebdump/layout"
	"github.com/rebdump/rebdump/vm/value"
)

// shapes holds the sizes and offsets that a walk needs, all taken from a
// profile's structs. Those of a payload count from the start of the cell.
type shapes struct {
	profile *codec.Profile
	target  layout.Target

	cellSize, headerSize, pointerSize int
	kinds                             [256]value.Kind // by type number; KindUnreadable past the last

	at struct {
		integer, tuple            int
		series, index, side       int
		typeSpec                  int
		sym, wordIndex, wordFrame int
		canon, name               int
		spec, args, body          int
		words, frameSpec          int
		frame, moduleBody         int
		errorFrame, errorNum      int
		eventModel, eventTarget   int
		handle, handleFlags       int
		gob                       int
		structPointers            []int

		header struct {
			data, tail, rest   int
			width, bias, flags bitField // the first two in one word
		}
		pool    struct{ size, wide, units, free, segs, first, has int }
		segment struct{ size, next, bytes int }
		gobs    struct{ size, pane, ctype, dtype, content, data int }
		hob     struct{ size, series int }
	}
}

func newShapes(p *codec.Profile) *shapes {
	s := &shapes{
		profile: p, target: p.Target(),
		cellSize: p.CellSize(), headerSize: p.SeriesSize(), pointerSize: p.Target().PtrSize(),
	}
	for i := range s.kinds {
		s.kinds[i] = value.KindUnreadable
	}
	for number, name := range p.TypeNames() {
		s.kinds[number], _ = value.KindNamed(name)
	}

	at, payload := &s.at, s.offset("REBVAL", "data")
	in := func(name, member string) int { return payload + s.offset(name, member) }
	at.integer, at.tuple = payload, in("REBTUP", "tuple")
	at.series, at.index, at.side = in("REBSRI", "series"), in("REBSRI", "index"), in("REBSRI", "side")
	at.typeSpec = in("REBTYP", "spec")
	at.sym, at.wordIndex, at.wordFrame = in("REBWRD", "sym"), in("REBWRD", "index"), in("REBWRD", "frame")
	at.canon, at.name = in("REBSYM", "canon"), in("REBSYM", "name")
	at.spec, at.args, at.body = in("REBFCN", "spec"), in("REBFCN", "args"), in("REBFCN", "func")
	at.words, at.frameSpec = in("REBFRM", "words"), in("REBFRM", "spec")
	at.frame, at.moduleBody = in("REBOBJ", "frame"), in("REBOBJ", "body")
	at.errorFrame, at.errorNum = in("REBERR", "object"), in("REBERR", "num")
	at.eventModel, at.eventTarget = in("REBEVT", "model"), in("REBEVT", "ser")
	at.handle, at.handleFlags = in("REBHAN", "ptr"), in("REBHAN", "flags")
	at.gob = in("REBGBO", "gob")
	for _, m := range s.describe("REBSTU").Members {
		if m.Kind == layout.KindPointer {
			at.structPointers = append(at.structPointers, payload+m.Offset)
		}
	}

	header, pool, gobs := &at.header, &at.pool, &at.gobs
	header.data, header.tail, header.rest = s.offset("REBSER", "data"), s.offset("REBSER", "tail"), s.offset("REBSER", "rest")
	header.width, header.bias, header.flags = s.bitField("REBSER", "width"), s.bitField("REBSER", "bias"), s.bitField("REBSER", "flags")
	pool.size, pool.wide, pool.units = s.describe("REBPOL").Size, s.offset("REBPOL", "wide"), s.offset("REBPOL", "units")
	pool.free, pool.has = s.offset("REBPOL", "free"), s.offset("REBPOL", "has")
	pool.segs, pool.first = s.offset("REBPOL", "segs"), s.offset("REBPOL", "first")
	at.segment.size, at.segment.next, at.segment.bytes = s.describe("REBSEG").Size, s.offset("REBSEG", "next"), s.offset("REBSEG", "size")
	gobs.size, gobs.pane = s.describe("REBGOB").Size, s.offset("REBGOB", "pane")
	gobs.ctype, gobs.content = s.offset("REBGOB", "ctype"), s.offset("REBGOB", "content")
	gobs.dtype, gobs.data = s.offset("REBGOB", "dtype"), s.offset("REBGOB", "data")
	at.hob.size, at.hob.series = s.describe("REBHOB").Size, s.offset("REBHOB", "series")
	return s
}

// describe returns a struct that every profile has.
func (s *shapes) describe(name string) *layout.Struct {
	found, ok := s.profile.Struct(name)
	if !ok {
		panic("heap: no struct " + name)
	}
	return found
}

func (s *shapes) offset(name, member string) int {
	m, ok := s.describe(name).Member(member)
	if !ok {
		panic("heap: " + name + " has no member " + member)
	}
	return m.Offset
}

// A bitField is some bits of the u32 at an offset.
type bitField struct {
	offset      int
	shift, mask uint32
}

func (b *bitField) of(word uint32) uint32 { return word >> (b.shift % 32) & b.mask }

func (s *shapes) bitField(name, field string) bitField {
	for _, m := range s.describe(name).Members {
		if b, ok := m.BitField(field); ok {
			return bitField{m.Offset, uint32(b.Bits.Low), uint32(b.Bits.Get(^uint64(0)))}
		}
	}
	panic("heap: " + name + " has no bit-field " + field)
}

// kind returns the datatype of a cell, or KindUnreadable for no cell or an unknown type.
func (s *shapes) kind(cell []byte) value.Kind {
	if len(cell) < s.cellSize {
		return value.KindUnreadable
	}
	return s.kinds[s.profile.Header(cell).Type]
}

func (s *shapes) u32(record []byte, offset int) uint32 { return s.target.Uint32(record[offset:]) }

func (s *shapes) pointer(record []byte, offset int) layout.Address {
	return s.target.Pointer(record[offset:])
}
