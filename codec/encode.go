package codec

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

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

// A Refusal says that a release or a target cannot hold a value.
type Refusal struct {
	Path   string // from the value that was given, as in "2/name"; "" for that value itself
	Reason string
}

func (r *Refusal) Error() string {
	if r.Path == "" {
		return r.Reason
	}
	return "at " + r.Path + ": " + r.Reason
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
	e.cell(0, v)
	for e.current = 0; e.current < len(e.jobs) && e.refusal == nil; e.current++ {
		e.fill(e.jobs[e.current])
	}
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
	buf  []byte // the root cell, then the memory from base on
	out  *Encoding

	jobs    []fillJob
	current int // the job being done; -1 for the root cell
	slot    int // the item of it being written
	refusal *Refusal

	placed     addressTable[uintptr, placement]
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
	for i := 0; i < len(items) && e.refusal == nil; i++ {
		if i += e.p.EncodeScalars(e.buf[offset+i*size:], items[i:]); i == len(items) {
			break
		}
		e.slot = i
		if items[i].Kind() == value.KindEnd {
			e.refuse("end! marks the end of a block, and cannot stand before its tail")
		}
		e.cell(offset+i*size, items[i])
	}
}

// cell writes v into the zeroed cell at offset.
func (e *encoder) cell(offset int, v value.Value) {
	p, kind := e.p, v.Kind()
	if p.putScalar(e.buf[offset:][:p.at.cell], v) {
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
	if layout.Address(end-e.p.at.cell) > e.p.target.MaxAddress()-e.base {
		e.refuse(fmt.Sprintf("the value does not fit between the base address %v and the highest address of %v", e.base, e.p.target))
	}
	e.reserve(end - len(e.buf))
	e.buf = e.buf[:end]
	return offset
}

// reserve makes room for size more bytes, all zero.
func (e *encoder) reserve(size int) {
	if need := len(e.buf) + size; need > cap(e.buf) {
		e.buf = append(make([]byte, 0, max(need, 2*len(e.buf))), e.buf...)
	}
}

// A placement is where the contents of a value were put.
type placement struct {
	id      value.Identity // keeps them alive, and so their number unique
	address layout.Address
}

func (e *encoder) place(v value.Value, a layout.Address) {
	e.placed.put(v.Identity().Number(), placement{v.Identity(), a})
}

func (e *encoder) placedAt(v value.Value) (layout.Address, bool) {
	a := e.placed.get(v.Identity().Number()).address
	return a, a != 0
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
	e.p.putSeries(e.buf[header:], SeriesHeader{
		Data: e.address(data), Tail: uint32(tail), Rest: uint32(rest), Width: uint32(width), Flags: flags,
	})
	return data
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

// refuse gives up on the value being written. The first reason stands.
func (e *encoder) refuse(reason string) {
	if e.refusal == nil {
		e.refusal = &Refusal{Path: e.path(), Reason: reason}
	}
}

// refuseMissing refuses something that only another release has.
func (e *encoder) refuseMissing(what string) {
	e.refuse(fmt.Sprintf("release %v has no %s; try --profile=%v", e.p.release, what, e.p.release.other()))
}

func (e *encoder) refuseChar(r rune) {
	if r > e.p.facts.maxChar {
		e.refuseMissing(fmt.Sprintf("character above U+%X, such as this U+%X", e.p.facts.maxChar, r))
	} else {
		e.refuseMissing(fmt.Sprintf("surrogate characters (U+D800 to U+DFFF), such as this U+%X", r))
	}
}

// pathEnds is how many steps are kept at each end of a long path.
const pathEnds = 8

// path returns the way from the root to the value being written.
func (e *encoder) path() string {
	var steps []string
	for at, slot := e.current, e.slot; at >= 0; {
		job := e.jobs[at]
		steps = append(steps, stepInto(job.of, slot), job.via)
		at, slot = int(job.parent), int(job.slot)
	}
	steps = slices.DeleteFunc(steps, func(s string) bool { return s == "" })
	slices.Reverse(steps)
	if skipped := len(steps) - 2*pathEnds; skipped > 1 {
		steps = slices.Replace(steps, pathEnds, pathEnds+skipped, fmt.Sprintf("(%d more)", skipped))
	}
	return strings.Join(steps, "/")
}

// stepInto names a slot of a container as a Rebol path would.
func stepInto(container value.Value, slot int) string {
	switch {
	case container.Is(value.AnyBlock):
		return strconv.Itoa(slot - container.Index() + 1)
	case container.Kind() == value.KindMap:
		if key := container.Map().Pairs()[slot&^1]; key.Is(value.AnyWord) {
			return key.Symbol().String()
		}
		return fmt.Sprintf("(%s %d)", [...]string{"key", "value"}[slot&1], slot/2+1)
	case container.Context() != nil && slot > 0:
		return container.Context().Key(slot).Symbol.String()
	}
	return ""
}
