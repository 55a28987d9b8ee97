package codec

import (
	"math"
	"slices"
	"unicode/utf8"

	"github.com/rebdump/rebdump/layout"
	"github.com/rebdump/rebdump/vm/value"
)

// position decodes a cell that holds a series and an index.
func (d *Decoder) position(c cellAt) value.Value {
	at := &d.p.at.position
	v := d.series(d.pointer(c, at.series, "series"), c.kind)
	index := d.uint32(c, at.index)
	switch {
	case index == 0 || isHole(v):
		return v
	case index > math.MaxInt32:
		d.fault(c.spot(at.index, "index"), "is %d, which no series can reach", index)
		return v.At(v.Tail())
	case d.p.facts.utf8 && v.Is(value.AnyString):
		chars, exact := d.charIndex(v.Text(), index)
		if !exact {
			d.warn(c.spot(at.index, "index"), "is %d, inside a character; the text is shown from the next whole one", index)
		}
		return v.At(chars)
	}
	return v.At(int(index))
}

// charIndex turns a position in bytes of UTF-8 into one in characters.
func (d *Decoder) charIndex(s *value.Text, index uint32) (chars int, exact bool) {
	starts := charStarts(d.positions, s)
	if tail := starts[len(s.Items)]; index > tail {
		return len(s.Items) + int(index-tail), true
	}
	return slices.BinarySearch(starts, index)
}

func useOf(k value.Kind) use {
	switch {
	case value.AnyString.Has(k):
		return useText
	case value.AnyBlock.Has(k):
		return useBlock
	}
	switch k {
	case value.KindBitset:
		return useBitset
	case value.KindImage:
		return useImage
	case value.KindVector:
		return useVector
	case value.KindMap:
		return useMap
	}
	return useBinary
}

// series returns the value of kind k at the head of a series, or a hole.
func (d *Decoder) series(ptr pointerAt, k value.Kind) value.Value {
	return d.labelledSeries(ptr, k, useOf(k), k.String())
}

func (d *Decoder) labelledSeries(ptr pointerAt, k value.Kind, u use, label string) value.Value {
	v, ok := d.known(useOf(k), ptr.to)
	if !ok {
		v = d.newSeries(ptr, k, u, label)
		d.seen[useOf(k)].put(ptr.to, v)
	}
	if v.Kind() != k && !isHole(v) {
		return v.As(k)
	}
	return v
}

func (d *Decoder) newSeries(ptr pointerAt, k value.Kind, u use, label string) value.Value {
	var s openSeries
	got := d.open(&s, ptr, u, label)
	if got != whole && d.KeepPartial && !u.holdsValues() && len(s.data) > 0 {
		got, s.count, s.cut, d.cut = whole, len(s.data)/int(s.Width), true, true
	}
	if got != whole && (!u.holdsValues() || len(s.data) == 0) {
		if s.partial() {
			return got.hole(k, s.Data.Add(len(s.data)))
		}
		return got.hole(k, ptr.to)
	}
	var v value.Value
	switch u {
	case useText:
		v = d.text(&s, k)
	case useBinary:
		v = value.NewBinary(slices.Clone(s.data))
	case useBitset:
		v = value.NewBitset(slices.Clone(s.data), d.p.target.Uint32(s.Union) != 0)
	case useImage:
		v = d.image(&s)
	case useVector:
		v = d.vector(&s)
	case useMap:
		v = d.hashMap(&s)
	default:
		v = d.block(&s, k)
	}
	if !isHole(v) {
		v.Header().Flags |= runtimeFlags(s.Flags)
	}
	return v
}

// rest returns the hole for the cells of s after those in its data, if there are any.
func (s *openSeries) rest() (value.Value, bool) {
	switch {
	case s.partial():
		return unreadHole(s.count-len(s.data)/int(s.Width), s.Data.Add(len(s.data))), true
	case s.cut:
		return cutHole(), true
	}
	return value.Value{}, false
}

func (d *Decoder) block(s *openSeries, k value.Kind) value.Value {
	b := &d.blocks.take(1)[0]
	b.Items = d.elements.take(len(s.data) / d.p.at.cell)
	if hole, ok := s.rest(); ok {
		b.Items = append(b.Items, hole)
	}
	v := value.BlockValue(k, b)
	if len(s.data) > 0 {
		d.later(v, s.data, s.Data)
	}
	return v
}

func (d *Decoder) text(s *openSeries, k value.Kind) value.Value {
	text := &d.texts.take(1)[0]
	if s.Width == 2 {
		text.Flags, text.Items = value.FlagWide, d.runes.take(s.count)
		for i := range text.Items {
			text.Items[i] = rune(d.p.target.Uint16(s.data[2*i:]))
		}
		return value.TextValue(k, text)
	}
	var highBits byte
	text.Items = d.runes.take(s.count)
	for i, b := range s.data {
		text.Items[i], highBits = rune(b), highBits|b
	}
	if d.p.facts.utf8 && highBits >= utf8.RuneSelf && !d.readUTF8(s, text) {
		return faultyHole(k)
	}
	return value.TextValue(k, text)
}

// readUTF8 replaces the bytes in text by the characters that they encode.
func (d *Decoder) readUTF8(s *openSeries, text *value.Text) bool {
	text.Flags, text.Items = value.FlagWide, text.Items[:0]
	for i := 0; i < len(s.data); {
		r, size := utf8.DecodeRune(s.data[i:])
		if r == utf8.RuneError && size == 1 {
			if s.cut && !utf8.FullRune(s.data[i:]) {
				break
			}
			d.fault(spot{s.Data, i, "units", "text"}, "has the byte %02X, which is not UTF-8 there", s.data[i])
			return false
		}
		text.Items, i = append(text.Items, r), i+size
	}
	if s.Flags&SeriesUTF8 == 0 {
		d.warn(s.spot(d.p.at.series.flags.offset, "flags"), "lacks UTF8, though the text has bytes of 0x80 and above; it is read as UTF-8")
	}
	return true
}

func (d *Decoder) image(s *openSeries) value.Value {
	t, at := d.p.target, &d.p.at
	pixels := make([]uint32, s.count)
	for i := range pixels {
		pixels[i] = t.Uint32(s.data[pixelSize*i:])
	}
	wide, high := int(t.Uint16(s.Union[at.image.wide:])), int(t.Uint16(s.Union[at.image.high:]))
	if uint64(wide)*uint64(high) > uint64(len(pixels)) {
		if !s.cut {
			d.fault(s.spot(at.series.union+at.image.high, "high"), "makes the image %dx%d, but it has %s", wide, high, plural(len(pixels), "pixel"))
		}
		high = len(pixels) / wide
	}
	return value.NewImage(wide, high, pixels)
}

// element reads the element type from the union of a vector's header.
func (p *Profile) element(union []byte) (e value.Element, ok bool) {
	e = value.Element(p.at.vector.kind.get(p.target.Uint32(union)))
	return e, e <= value.Uint64 || e == value.Float32 || e == value.Float64
}

func (d *Decoder) vector(s *openSeries) value.Value {
	at := &d.p.at.series
	e, ok := d.p.element(s.Union)
	switch {
	case !ok:
		d.fault(s.spot(at.union, "kind"), "is %d; a vector's elements are of kind 0 to 7, 10 or 11", e)
	case e.Size() != int(s.Width):
		d.fault(s.spot(at.width.offset, "width"), "is %d; a vector of %v must have width %d", s.Width, e, e.Size())
	default:
		if dims := d.p.at.vector.dims.get(d.p.target.Uint32(s.Union)); dims != 1 {
			d.warn(s.spot(at.union, "dims"), "is %d, though a vector has one dimension", dims)
		}
		items := make([]uint64, s.count)
		for i := range items {
			items[i] = d.p.target.Uint(s.data[i*e.Size():][:e.Size()])
		}
		return value.NewVector(e, items)
	}
	return faultyHole(value.KindVector)
}

func (d *Decoder) hashMap(s *openSeries) value.Value {
	at := &d.p.at
	if s.Tail%2 != 0 && s.Tail <= s.Rest {
		d.fault(s.spot(at.series.tail, "tail"), "is %d; a map has a key and a value for each entry", s.Tail)
	}
	count := len(s.data) / at.cell &^ 1
	data := s.data[:count*at.cell]
	pairs := make([]value.Value, count)
	if hole, ok := s.rest(); ok {
		pairs = append(pairs, hole, hole)
	}
	m := value.NewMap(0)
	m.SetPairs(pairs)
	d.later(m.Value(), data, s.Data)

	slots := pointerAt{s.spot(at.series.union, "series"), d.p.target.Pointer(s.Union)}
	if slots.to != 0 || d.p.facts.hashedPairs == 0 {
		d.hashSlots(slots, s.Tail/2)
	}
	return m.Value()
}

// hashSlots checks the hash slots of a map with so many pairs. The value does not need them.
func (d *Decoder) hashSlots(ptr pointerAt, pairs uint32) {
	if _, checked := d.known(useHash, ptr.to); checked {
		return
	}
	d.seen[useHash].put(ptr.to, value.None())
	var s openSeries
	d.open(&s, ptr, useHash, "map's hash slots")
	for i := 0; i < len(s.data) && d.MaxUnits == 0; i += hashSlotSize {
		if n := d.p.target.Uint32(s.data[i:]); n > pairs {
			d.warn(spot{s.Data, i, "hash", "slot"}, "is %d, but the map has %s", n, plural(pairs, "pair"))
			return
		}
	}
}

func (d *Decoder) readMap(m *value.Map, job readJob) {
	pairs := m.Pairs()
	d.readCells(pairs, job.data, job.address)
	m.SetPairs(pairs)
	for i := 0; i < len(pairs) && d.p.facts.protectKeys; i += 2 {
		if pairs[i].Is(protectedKeys) && pairs[i].Header().Flags&value.FlagPermanent == 0 {
			pairs[i].Header().Flags &^= value.FlagProtected
		}
	}
}

// peek returns the header at a and the first unit of its data, if both can be
// read. It reports no problem.
func (d *Decoder) peek(a layout.Address) (h SeriesHeader, first []byte) {
	if bytes := d.Memory.Bytes(a, d.p.at.series.size); a != 0 && a%4 == 0 && len(bytes) == d.p.at.series.size {
		h = d.p.Series(bytes)
		if first = d.Memory.Bytes(h.Data, int(h.Width)); len(first) < int(h.Width) {
			first = nil
		}
	}
	return h, first
}
