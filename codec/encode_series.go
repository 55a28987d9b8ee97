package codec

import (
	"math/big"
	"slices"
	"unicode/utf8"

	"github.com/rebdump/rebdump/layout"
	"github.com/rebdump/rebdump/vm/value"
)

// storedFlags are the series flags that the runtime and the interpreter share.
const storedFlags = value.FlagWide - 1

// permanentFlags are those of a series that protect/lock has protected for good.
const permanentFlags = SeriesLock | SeriesProt

func wireFlags(f value.SeriesFlags) uint32 {
	if f&value.FlagPermanent != 0 {
		return uint32(f&storedFlags) | permanentFlags
	}
	return uint32(f & storedFlags)
}

// runtimeFlags is the inverse of wireFlags.
func runtimeFlags(wire uint32) value.SeriesFlags {
	f := value.SeriesFlags(wire) & storedFlags
	if wire&permanentFlags == permanentFlags {
		return f&^value.FlagLock | value.FlagPermanent
	}
	return f
}

// series returns the address of the header of a series or bitset.
func (e *encoder) series(v value.Value, via string) layout.Address {
	place := e.placed.of(v)
	if *place != 0 {
		return *place
	}
	var header, data int
	t, at, flags := e.p.target, &e.p.at, wireFlags(v.Header().Flags)
	switch kind := v.Kind(); {
	case v.Is(value.AnyBlock):
		e.expect(v.Block().Items)
		header, data = e.newSeries(at.cell, v.Tail(), flags)
		if v.Tail() > 0 {
			e.later(v, data, via)
		}
	case v.Is(value.AnyString) && e.p.facts.utf8:
		header = e.utf8Text(v.Text())
	case v.Is(value.AnyString):
		header = e.fixedText(v.Text())
	case kind == value.KindImage:
		header, data = e.newSeries(pixelSize, v.Tail(), flags)
		for i, pixel := range v.Pixels().Items {
			e.put32(data+pixelSize*i, pixel)
		}
		wide, high := v.ImageSize()
		e.put16(header+at.series.union+at.image.wide, uint16(wide))
		e.put16(header+at.series.union+at.image.high, uint16(high))
	case kind == value.KindVector:
		width := v.Element().Size()
		header, data = e.newSeries(width, v.Tail(), flags)
		for i, bits := range v.Vector().Items {
			t.PutUint(e.buf[data+width*i:][:width], bits)
		}
		e.put32(header+at.series.union, at.vector.dims.of(1)|at.vector.kind.of(uint32(v.Element())))
	default:
		header, data = e.newSeries(1, v.Tail(), flags)
		copy(e.buf[data:], v.Binary().Items)
		if v.Complemented() {
			e.put32(header+at.series.union, 1)
		}
	}
	*place = e.address(header)
	return *place
}

// block is series for a block that no value stands for. A nil one is empty.
func (e *encoder) block(b *value.Block, via string) layout.Address {
	if b == nil {
		b = new(value.Block)
		e.kept = append(e.kept, b)
	}
	return e.series(value.BlockValue(value.KindBlock, b), via)
}

// fixedText writes text as Latin-1 or UCS-2, and returns its header's offset.
func (e *encoder) fixedText(s *value.Text) int {
	var bits rune
	for _, r := range s.Items {
		bits |= r
	}
	if bits > e.p.facts.maxChar {
		e.refuseChar(slices.Max(s.Items))
	}
	if bits > 0xFF || s.Flags&value.FlagWide != 0 {
		header, data := e.newSeries(2, len(s.Items), wireFlags(s.Flags))
		for i, r := range s.Items {
			e.put16(data+2*i, uint16(r))
		}
		return header
	}
	header, data := e.newSeries(1, len(s.Items), wireFlags(s.Flags))
	units := e.buf[data:][:len(s.Items)]
	for i, r := range s.Items {
		units[i] = byte(r)
	}
	return header
}

// utf8Text writes text as UTF-8, and returns its header's offset.
func (e *encoder) utf8Text(s *value.Text) int {
	size := 0
	for _, r := range s.Items {
		if !e.p.holdsChar(r) {
			e.refuseChar(r)
			return e.allocate(e.p.at.series.size)
		}
		size += utf8.RuneLen(r)
	}
	flags := wireFlags(s.Flags)
	if size > len(s.Items) {
		flags |= SeriesUTF8
	}
	header, data := e.newSeries(1, size, flags)
	for _, r := range s.Items {
		data += utf8.EncodeRune(e.buf[data:], r)
	}
	return header
}

// index returns a series value's position in units.
func (e *encoder) index(v value.Value) uint32 {
	if v.Index() == 0 || !e.p.facts.utf8 || !v.Is(value.AnyString) {
		return uint32(v.Index())
	}
	starts := charStarts(e.positions, v.Text())
	within := min(v.Index(), v.Tail())
	return starts[within] + uint32(v.Index()-within)
}

// charStarts returns the offset in UTF-8 of each character and of the tail.
// The cache keeps many positions in one long text from costing its square.
func charStarts(cache map[*value.Text][]uint32, s *value.Text) []uint32 {
	starts, ok := cache[s]
	if !ok {
		starts = make([]uint32, len(s.Items)+1)
		for i, r := range s.Items {
			starts[i+1] = starts[i] + uint32(max(utf8.RuneLen(r), 1))
		}
		cache[s] = starts
	}
	return starts
}

// Sizes of the units of series that hold plain numbers.
const (
	pixelSize    = 4
	hashSlotSize = 4
)

// hashMap returns the address of a map's header. The hash slots are made up:
// they hold the pairs' numbers in order.
func (e *encoder) hashMap(v value.Value) layout.Address {
	place := e.placed.of(v)
	if *place != 0 {
		return *place
	}
	pairs := len(v.Map().Pairs()) / 2
	header, data := e.newSeries(e.p.at.cell, 2*pairs, wireFlags(v.Header().Flags))
	e.later(v, data, "")
	if pairs >= e.p.facts.hashedPairs {
		slotsHeader, slots := e.newSeries(hashSlotSize, hashSlots(pairs), 0)
		for i := range pairs {
			e.put32(slots+hashSlotSize*i, uint32(i+1))
		}
		e.putPointer(header+e.p.at.series.union, e.address(slotsHeader))
	}
	*place = e.address(header)
	return *place
}

// hashSlots returns a size for a table that is at most half full: the largest
// prime below a power of two, from 251.
func hashSlots(pairs int) int {
	const fewest = 251
	slots := fewest
	for power := 512; slots < 2*pairs; power *= 2 {
		for slots = power - 1; !big.NewInt(int64(slots)).ProbablyPrime(0); {
			slots -= 2
		}
	}
	return slots
}

// protectedKeys are the keys of a map that have PROT, in a release that does so.
const protectedKeys = value.AnyString | 1<<value.KindBinary

func (e *encoder) fillMap(offset int, m *value.Map) {
	pairs := m.Pairs()
	e.cells(offset, pairs)
	for i := 0; i < len(pairs) && e.p.facts.protectKeys && e.refusal == nil; i += 2 {
		if pairs[i].Is(protectedKeys) {
			e.addFlags(e.offset(*e.placed.of(pairs[i])), SeriesProt)
		}
	}
}
