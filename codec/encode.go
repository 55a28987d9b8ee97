package codec

import (
	"fmt"
	"math"
	"runtime"
	"slices"

	"github.com/rebdump/rebdump/layout"
	"github.com/rebdump/rebdump/vm/value"
)

// An Encoding is a value as a process would hold it. The same graph of values
// always gives the same Encoding, with zero in every unused byte.
type Encoding struct {
	Cell    []byte
	Memory  layout.Chunk      // all that the cell reaches
	Symbols map[uint32]string // the spelling of each symbol number used

	// User and Lib are the frames that stand in for those contexts, or 0. They
	// list the words in use, and every value in them is unset.
	User, Lib layout.Address

	// Builtins names each built-in by the address of its args list, which
	// unlike a code address or an action number is the built-in's alone.
	Builtins map[layout.Address]string
}

const (
	// recordAlign is the alignment of every made-up address.
	recordAlign = 8

	// firstMadeUpSymbol lies clear of every release's fixed symbols.
	firstMadeUpSymbol = 1000
)

// Encode lays v out from the address base on; 0 means layout.DefaultBase.
// Time and memory are linear in the size of the graph, however deep it is.
// The error is a *Refusal.
func (p *Profile) Encode(v value.Value, base layout.Address) (*Encoding, error) {
	base = layout.Placement{Base: base}.Start()
	if base > p.target.MaxAddress()-recordAlign {
		return nil, &Refusal{Reason: fmt.Sprintf("the base address %v is too high for %v", base, p.target)}
	}
	e := &encoder{
		p: p, base: base.Align(recordAlign), buf: make([]byte, p.at.cell, 256), current: -1,
		out:        &Encoding{Symbols: map[uint32]string{}, Builtins: map[layout.Address]string{}},
		symbols:    map[value.Symbol]uint32{},
		wordLists:  map[*value.Keys]layout.Address{},
		argLists:   map[*value.Context]layout.Address{},
		positions:  map[*value.Text][]uint32{},
		nextSymbol: firstMadeUpSymbol,
	}
	e.room = p.target.MaxAddress() - e.base
	e.cell(0, v)
	for e.current = 0; e.current < len(e.jobs) && e.refusal == nil; e.current++ {
		e.fill(e.jobs[e.current])
	}
	runtime.KeepAlive(v)
	e.current = -1
	e.out.User, e.out.Lib = e.finishStandIn(&e.user), e.finishStandIn(&e.lib)
	if e.refusal != nil {
		return nil, e.refusal
	}
	e.out.Cell = slices.Clip(e.buf[:p.at.cell])
	e.out.Memory = layout.Chunk{Address: e.base, Data: e.buf[p.at.cell:]}
	return e.out, nil
}

// An encoder writes one graph breadth first. A record gets its address when it
// is first met; if it holds cells, a job fills them in later.
//
// Since buf moves as it grows, places in it are offsets and never slices.
type encoder struct {
	p    *Profile
	base layout.Address
	room layout.Address // bytes from base to the highest address
	buf  []byte         // the root cell, then the memory from base on
	out  *Encoding

	jobs    []fillJob
	current int // the job being done; -1 for the root cell
	slot    int // the item of it being written
	refusal *Refusal

	placed placements
	kept   []*value.Block // the encoder's own blocks; the root keeps all other contents alive

	symbols    map[value.Symbol]uint32
	nextSymbol uint32
	wordLists  map[*value.Keys]layout.Address
	argLists   map[*value.Context]layout.Address
	positions  map[*value.Text][]uint32
	user, lib  standIn
	structs    *structEncoder // made on first use
}

// A fillJob is a block, map, context or gob whose room is still empty. Jobs are
// kept to the end, because they give the path to a value that is refused.
type fillJob struct {
	of           value.Value
	offset       int
	parent, slot int32  // where it was first met
	via          string // the step from that value to it, if they differ: "body"
}

func (e *encoder) later(of value.Value, offset int, via string) {
	e.jobs = append(grown(e.jobs), fillJob{of, offset, int32(e.current), int32(e.slot), via})
}

func (e *encoder) fill(job fillJob) {
	switch v := job.of; {
	case v.Is(value.AnyBlock):
		e.cells(job.offset, v.Block().Items)
	case v.Kind() == value.KindMap:
		e.fillMap(job.offset, v.Map())
	case v.Kind() == value.KindGob:
		e.fillGob(job.offset, v.Gob())
	default:
		e.fillFrame(job.offset, v.Context())
	}
}

// cells writes the items of the current job from offset on.
func (e *encoder) cells(offset int, items []value.Value) {
	size := e.p.at.cell
	for i := 0; i < len(items) && e.refusal == nil; i, offset = i+1, offset+size {
		v := items[i]
		if e.p.isInline(v) {
			e.p.putScalar(e.buf[offset:], v)
			continue
		}
		if e.slot = i; v.Kind() == value.KindEnd {
			e.refuse("end! marks the end of a block, and cannot stand before its tail")
		}
		e.cell(offset, v)
	}
}

// cell writes v into the zeroed cell at offset.
func (e *encoder) cell(offset int, v value.Value) {
	p, kind := e.p, v.Kind()
	if p.isInline(v) {
		p.putScalar(e.buf[offset:], v)
		return
	}
	h := Header{Type: p.numbers[kind], Opts: uint8(v.Options())}
	switch {
	case kind == value.KindUnreadable:
		e.refuse("this value could not be read: " + v.Hole().Text)
	case h.Type == noType:
		e.refuseMissing(kind.String())
	case kind == value.KindDatatype:
		e.refuseMissing(v.Datatype().String())
	case kind == value.KindChar:
		e.refuseChar(v.Char())
	case v.Is(value.AnyWord):
		h.Opts &^= OptUnword
		e.word(offset, v)
	case v.Is(value.AnySeries | 1<<value.KindBitset):
		e.putPointer(offset+p.at.position.series, e.series(v, ""))
		e.put32(offset+p.at.position.index, e.index(v))
	case kind == value.KindMap:
		e.putPointer(offset+p.at.position.series, e.hashMap(v))
	case v.Is(value.AnyFunction):
		if kind == value.KindOp {
			h.Exts = p.numbers[v.Function().Kind]
		}
		e.function(offset, v.Function())
	case v.Is(value.AnyObject | 1<<value.KindFrame):
		e.object(offset, v)
	case kind == value.KindStruct:
		e.structCell(offset, v.Struct())
	default:
		e.hostCell(offset, v)
	}
	p.putHeader(e.buf[offset:], h)
}

// allocate makes room for a zeroed record, and returns its offset.
func (e *encoder) allocate(size int) int {
	offset := (len(e.buf) + recordAlign - 1) &^ (recordAlign - 1)
	end := offset + size
	if end > cap(e.buf) {
		e.reserve(end - len(e.buf))
	}
	if e.buf = e.buf[:end]; layout.Address(end-e.p.at.cell) > e.room {
		e.refuseSize()
	}
	return offset
}

// reserve makes room for size more bytes, all zero.
func (e *encoder) reserve(size int) {
	if need := len(e.buf) + size; need > cap(e.buf) {
		e.buf = append(make([]byte, 0, max(need, 2*len(e.buf))), e.buf...)
	}
}

func (e *encoder) address(offset int) layout.Address { return e.base.Add(offset - e.p.at.cell) }
func (e *encoder) offset(a layout.Address) int       { return int(a-e.base) + e.p.at.cell }

func (e *encoder) put16(offset int, n uint16) { e.p.target.PutUint16(e.buf[offset:], n) }
func (e *encoder) put32(offset int, n uint32) { e.p.target.PutUint32(e.buf[offset:], n) }

func (e *encoder) putPointer(offset int, a layout.Address) {
	e.p.target.PutPointer(e.buf[offset:], a)
}

// putForeign writes a pointer that is not ours to choose, and so may not fit.
func (e *encoder) putForeign(offset int, pointer uint64) {
	a := layout.Address(pointer)
	if a > e.p.target.MaxAddress() {
		e.refuse(fmt.Sprintf("the pointer %v does not fit the 32 bits of %v", a, e.p.target))
	}
	e.putPointer(offset, a)
}

// newSeries makes a header and, after it, room for tail units and a terminator.
// It returns the offsets of both.
func (e *encoder) newSeries(width, tail int, flags uint32) (header, data int) {
	header = e.allocate(e.p.at.series.size)
	return header, e.newData(header, width, tail, tail+1, flags)
}

// newData makes room for rest units, and writes the header that has them.
func (e *encoder) newData(header, width, tail, rest int, flags uint32) int {
	if uint64(rest) > math.MaxUint32 {
		e.refuse(fmt.Sprintf("a series of %d units is too long for the 32 bits of its tail", tail))
	}
	data := e.allocate(rest * width)
	t, at, bytes := e.p.target, &e.p.at.series, e.buf[header:]
	t.PutPointer(bytes[at.data:], e.address(data))
	t.PutUint32(bytes[at.tail:], uint32(tail))
	t.PutUint32(bytes[at.rest:], uint32(rest))
	t.PutUint32(bytes[at.width.offset:], at.width.of(uint32(width)))
	if flags != 0 {
		e.addFlags(header, flags)
	}
	return data
}

// addFlags sets flags in a header. They may share their word with the width.
func (e *encoder) addFlags(header int, flags uint32) {
	at := e.p.at.series.flags
	e.put32(header+at.offset, e.p.target.Uint32(e.buf[header+at.offset:])|at.of(flags))
}

// symbol returns the number of s: its fixed one, or the next that is free.
func (e *encoder) symbol(s value.Symbol) uint32 {
	number, ok := e.symbols[s]
	if ok || s == (value.Symbol{}) {
		return number
	}
	if number, ok = e.p.symbolNumbers()[s.String()]; !ok {
		number = e.nextSymbol
		e.nextSymbol++
	}
	e.symbols[s], e.out.Symbols[number] = number, s.String()
	return number
}
