package codec

import (
	"fmt"

	"github.com/rebdump/rebdump/layout"
)

// offsets holds what the codec needs of a profile's structs, ready for the
// bulk path. A payload's offsets count from the start of the cell.
type offsets struct {
	cell    int // size
	payload int

	header struct{ typ, opts, exts, resv uint8 } // lowest bits

	logic, integer, decimal int
	char, charSize          int
	money                   struct {
		m0, m1             int
		m2, sign, exponent bitField
	}
	pair  struct{ x, y int }
	tuple struct{ parts, size int }
	time  int
	date  struct{ zone, day, month, year bitField }

	position struct{ series, index int }
	datatype struct{ typ, spec int }
	typeset  int
	word     struct{ sym, index, frame int }
	entry    struct{ sym, typeset int }
	function struct{ spec, args, code int }
	frame    struct{ words, spec int }
	object   struct{ frame, body int }
	error    struct{ object, num, sym int }
	gobCell  struct{ gob, index int }
	event    struct{ typ, flags, win, model, data, ser int }
	handle   struct{ ptr, sym, flags int }
	library  struct{ handle, name, id int }
	utype    struct{ funcs, data int }

	// A struct's cell has fields or offset, depending on the release.
	structCell struct{ spec, fields, data, offset int }

	series struct {
		size, data, tail, rest, union int
		width, bias, flags            bitField
	}
	image  struct{ wide, high int } // within the union
	vector struct{ kind, dims bitField }
	gob    struct {
		size, flags, state, pane, parent, alpha, ctype, dtype, resv int
		owner, content, data                                        int
		pairs                                                       [8]int // x and y of offset, size, old offset, old size
	}
	hob   struct{ size, data, sym, flags, index, series int }
	field struct {
		name                                                   string // of the struct
		size, spec, fields, sym, typ, offset, dimension, width int
		array, done                                            bitField
	}
	structData struct{ size, data, offset, length int }
	structInfo struct{ id, size, count, name, flags, hash int }
}

// A bitField is a range of bits in the word at an offset. It is layout.Bits in
// the form that costs least to apply.
type bitField struct {
	offset int
	low    uint8
	mask   uint32 // before the shift
}

func (b bitField) get(word uint32) uint32 { return word >> (b.low & 31) & b.mask }

// signed is get for a two's complement number.
func (b bitField) signed(word uint32) int {
	sign := b.mask>>1 + 1
	return int(b.get(word)^sign) - int(sign)
}

// of returns the word that has n in this field, and zero in the others.
func (b bitField) of(n uint32) uint32 { return n & b.mask << (b.low & 31) }

// A ruler measures one struct that starts at base.
type ruler struct {
	*layout.Struct
	base int
}

func (r ruler) member(path string) layout.Member {
	m, ok := r.Member(path)
	if !ok {
		panic(fmt.Sprintf("codec: %s has no member %s", r.Name, path))
	}
	return m
}

func (r ruler) offset(path string) int { return r.base + r.member(path).Offset }

// bits finds a bit-field in whichever member has it.
func (r ruler) bits(name string) bitField {
	for _, m := range r.Members {
		if b, ok := m.BitField(name); ok {
			return bitField{r.base + m.Offset, uint8(b.Bits.Low), uint32(uint64(1)<<b.Bits.Width - 1)}
		}
	}
	panic(fmt.Sprintf("codec: %s has no bit-field %s", r.Name, name))
}

// measure fills p.at from p.structs.
func (p *Profile) measure() {
	at := &p.at
	r := ruler{p.structs["REBVAL"], 0}
	at.cell, at.payload = r.Size, r.offset("data")
	r = ruler{p.structs["REBHED"], 0}
	low := func(name string) uint8 { return r.bits(name).low }
	at.header.typ, at.header.opts, at.header.exts, at.header.resv = low("type"), low("opts"), low("exts"), low("resv")
	p.measureScalars()
	p.measurePayloads()
	p.measureRecords()
	p.measureStructs()
}

func (p *Profile) payloadRuler(name string) ruler { return ruler{p.structs[name], p.at.payload} }

func (p *Profile) measureScalars() {
	at := &p.at
	at.logic = p.payloadRuler("logic").offset("logic")
	at.integer = p.payloadRuler("integer").offset("integer")
	at.decimal = p.payloadRuler("decimal").offset("decimal")
	r := p.payloadRuler("char")
	at.char, at.charSize = r.offset("char"), r.Size
	r = p.payloadRuler("REBDCI")
	at.money.m0, at.money.m1 = r.offset("m0"), r.offset("m1")
	at.money.m2, at.money.sign, at.money.exponent = r.bits("m2"), r.bits("sign"), r.bits("exponent")
	r = p.payloadRuler("REBXYF")
	at.pair.x, at.pair.y = r.offset("x"), r.offset("y")
	r = p.payloadRuler("REBTUP")
	at.tuple.parts, at.tuple.size = r.offset("tuple"), r.Size
	r = p.payloadRuler("REBTIM")
	at.time = r.offset("time")
	r = ruler{p.structs["REBYMD"], r.offset("date")}
	at.date.zone, at.date.day, at.date.month, at.date.year = r.bits("zone"), r.bits("day"), r.bits("month"), r.bits("year")
}

func (p *Profile) measurePayloads() {
	at := &p.at
	r := p.payloadRuler("REBSRI")
	at.position.series, at.position.index = r.offset("series"), r.offset("index")
	r = p.payloadRuler("REBTYP")
	at.datatype.typ, at.datatype.spec = r.offset("type"), r.offset("spec")
	at.typeset = p.payloadRuler("REBTYS").offset("bits")
	r = p.payloadRuler("REBWRD")
	at.word.sym, at.word.index, at.word.frame = r.offset("sym"), r.offset("index"), r.offset("frame")
	r = p.payloadRuler("REBWRS")
	at.entry.sym, at.entry.typeset = r.offset("sym"), r.offset("typeset")
	r = p.payloadRuler("REBFCN")
	at.function.spec, at.function.args, at.function.code = r.offset("spec"), r.offset("args"), r.offset("func")
	r = p.payloadRuler("REBFRM")
	at.frame.words, at.frame.spec = r.offset("words"), r.offset("spec")
	r = p.payloadRuler("REBOBJ")
	at.object.frame, at.object.body = r.offset("frame"), r.offset("body")
	r = p.payloadRuler("REBERR")
	at.error.object, at.error.num, at.error.sym = r.offset("object"), r.offset("num"), r.offset("sym")
	r = p.payloadRuler("REBGBO")
	at.gobCell.gob, at.gobCell.index = r.offset("gob"), r.offset("index")
	r = p.payloadRuler("REBEVT")
	at.event.typ, at.event.flags, at.event.win = r.offset("type"), r.offset("flags"), r.offset("win")
	at.event.model, at.event.data, at.event.ser = r.offset("model"), r.offset("data"), r.offset("ser")
	r = p.payloadRuler("REBHAN")
	at.handle.ptr, at.handle.sym, at.handle.flags = r.offset("ptr"), r.offset("sym"), r.offset("flags")
	r = p.payloadRuler("REBLIB")
	at.library.handle, at.library.name, at.library.id = r.offset("handle"), r.offset("name"), r.offset("id")
	r = p.payloadRuler("REBUDT")
	at.utype.funcs, at.utype.data = r.offset("func"), r.offset("data")
}

func (p *Profile) measureRecords() {
	at := &p.at
	r, s := ruler{p.structs["REBSER"], 0}, &at.series
	s.size, s.data, s.tail, s.rest, s.union = r.Size, r.offset("data"), r.offset("tail"), r.offset("rest"), r.offset("union")
	s.width, s.bias, s.flags = r.bits("width"), r.bits("bias"), r.bits("flags")
	r = ruler{p.structs["image"], 0}
	at.image.wide, at.image.high = r.offset("wide"), r.offset("high")
	r = ruler{p.structs["vector"], 0}
	at.vector.kind, at.vector.dims = r.bits("kind"), r.bits("dims")

	r, g := ruler{p.structs["REBGOB"], 0}, &at.gob
	g.size, g.flags, g.state, g.pane, g.parent = r.Size, r.offset("flags"), r.offset("state"), r.offset("pane"), r.offset("parent")
	g.alpha, g.ctype, g.dtype, g.resv = r.offset("alpha"), r.offset("ctype"), r.offset("dtype"), r.offset("resv")
	g.owner, g.content, g.data = r.offset("owner"), r.offset("content"), r.offset("data")
	for i, name := range [...]string{"offset", "size", "old_offset", "old_size"} {
		g.pairs[2*i], g.pairs[2*i+1] = r.offset(name+".x"), r.offset(name+".y")
	}

	r, h := ruler{p.structs["REBHOB"], 0}, &at.hob
	h.size, h.data, h.sym = r.Size, r.offset("data"), r.offset("sym")
	h.flags, h.index, h.series = r.offset("flags"), r.offset("index"), r.offset("series")
}

func (p *Profile) measureStructs() {
	at, f := &p.at, &p.at.field
	cell := p.payloadRuler("REBSTU")
	at.structCell.spec, at.structCell.data = cell.offset("spec"), cell.offset("data")
	if p.facts.sharedSpecs {
		f.name, at.structCell.offset = "REBSTF", cell.offset("offset")
		r, info := ruler{p.structs["REBSTI"], 0}, &at.structInfo
		info.id, info.size, info.count = r.offset("id"), r.offset("size"), r.offset("count")
		info.name, info.flags, info.hash = r.offset("name"), r.offset("flags"), r.offset("hash")
	} else {
		f.name, at.structCell.fields = "Struct_Field", cell.offset("fields")
		f.fields = ruler{p.structs[f.name], 0}.offset("fields")
		r, data := ruler{p.structs["Struct_Data"], 0}, &at.structData
		data.size, data.data, data.offset, data.length = r.Size, r.offset("data"), r.offset("offset"), r.offset("len")
	}
	r := ruler{p.structs[f.name], 0}
	f.size, f.spec, f.sym, f.typ = r.Size, r.offset("spec"), r.offset("sym"), r.offset("type")
	f.offset, f.dimension, f.width = r.offset("offset"), r.offset("dimension"), r.offset("size")
	f.array, f.done = r.bits("array"), r.bits("done")
}
