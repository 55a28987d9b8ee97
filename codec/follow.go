package codec

import (
	"fmt"
	"math"

	"github.com/rebdump/rebdump/layout"
	"github.com/rebdump/rebdump/vm/value"
)

// A use is what a series or record is read as.
type use uint8

const (
	useText use = iota
	useBinary
	useBitset
	useImage
	useVector
	useBlock
	useMap
	useFrame
	useFrameCell // the word list of a lone frame! value
	useBinding   // a frame or args list that a word is bound to
	useArgs      // the frame of a function, by its args list
	useGob
	usePane
	useHash
	useCount // those above have a table in Decoder.seen

	useUnknown // a header that was given by itself
	useWords
	useSpec // a struct's spec that has its fields behind it
	useFields
	useStructData
	useStructBytes
)

// holds names the data of a series, as a Record does.
func (u use) holds() string {
	switch u {
	case useBlock, useMap, useFrame, useSpec:
		return "cells"
	case useWords:
		return "word list"
	case useHash:
		return "hash slots"
	case usePane:
		return "gob pointers"
	case useFields:
		return "struct fields"
	case useStructData:
		return "struct data record"
	}
	return "units"
}

func (u use) holdsValues() bool { return u.holds() == "cells" }

// width returns the width that a series must have, or 0 where it can vary.
func (p *Profile) width(u use) int {
	switch u {
	case useText:
		if p.facts.utf8 {
			return 1
		}
		return 0
	case useVector, useUnknown:
		return 0
	case useBinary, useBitset, useStructBytes:
		return 1
	case useImage:
		return pixelSize
	case useHash:
		return hashSlotSize
	case usePane:
		return p.target.PtrSize()
	case useFields:
		return p.at.field.size
	case useStructData:
		return p.at.structData.size
	}
	return p.at.cell
}

// recordAt follows a pointer to a record of a fixed size, such as a "REBSER".
func (d *Decoder) recordAt(ptr pointerAt, size int, holds string) ([]byte, outcome) {
	switch {
	case ptr.to == 0:
		d.fault(ptr.spot, "is null; it must point to a %s", holds)
		return nil, broken
	case ptr.to%4 != 0:
		d.fault(ptr.spot, "is %v, which is not aligned; it must point to a %s", ptr.to, holds)
		return nil, broken
	}
	bytes := d.Memory.Bytes(ptr.to, size)
	if len(bytes) < size {
		if d.explainer != nil && len(bytes) > 0 {
			d.explainer.addStruct(ptr.to, bytes, holds, "")
		}
		return nil, d.unreadable(ptr, len(bytes), size, "a "+holds)
	}
	return bytes, whole
}

// unreadable reports that only got of the size bytes behind a pointer can be read.
func (d *Decoder) unreadable(ptr pointerAt, got, size int, what string) outcome {
	if full, ok := d.lostUpperHalf(ptr); ok && got == 0 {
		d.fault(ptr.spot, "is %v, which has lost its upper half: there is memory at %v", ptr.to, full)
		return broken
	}
	dangling := d.Dangling != nil && d.Dangling(ptr.to.Add(got))
	switch {
	case dangling && got == 0:
		d.fault(ptr.spot, "is %v, which dangles: there is no memory there for %s", ptr.to, what)
	case dangling:
		d.fault(ptr.spot, "points to %s at %v, but memory ends after %d of its %d bytes", what, ptr.to, got, size)
	case got == 0:
		d.warn(ptr.spot, "points to %s at %v, which was not supplied", what, ptr.to)
	default:
		d.warn(ptr.spot, "points to %s at %v, but only %d of its %d bytes were supplied", what, ptr.to, got, size)
	}
	if dangling {
		return broken
	}
	return missing
}

// lostUpperHalf reports whether a 64-bit pointer below 4 GB would be readable
// with the upper half of other memory: its own record's, or a supplied chunk's.
func (d *Decoder) lostUpperHalf(ptr pointerAt) (layout.Address, bool) {
	const lowerHalf, chunksTried = math.MaxUint32, 8
	if d.p.target.PtrSize() < 8 || ptr.to > lowerHalf {
		return 0, false
	}
	near := []layout.Address{ptr.base}
	if sparse, ok := d.Memory.(*layout.Sparse); ok {
		chunks := sparse.Chunks()
		for i := 0; i < len(chunks); i += len(chunks)/chunksTried + 1 {
			near = append(near, chunks[i].Address, chunks[len(chunks)-1-i].Address)
		}
	}
	for _, a := range near {
		if full := a&^lowerHalf | ptr.to; full != ptr.to && len(d.Memory.Bytes(full, 1)) == 1 {
			return full, true
		}
	}
	return 0, false
}

// An openSeries is a series whose header has been checked.
type openSeries struct {
	SeriesHeader
	address layout.Address
	count   int    // units wanted: the tail, unless that is impossible or over a limit
	data    []byte // those of them that can be read
	cut     bool   // by a limit of the options
}

func (s *openSeries) spot(offset int, name string) spot {
	return spot{s.address, offset, "REBSER", name}
}

func (s *openSeries) partial() bool { return len(s.data) < s.count*int(s.Width) }

// open reads the header and the data behind a pointer to a series. The label
// says what the series is to the value. If only part of the data can be read,
// the outcome is not whole, but the series is there as far as it goes.
func (d *Decoder) open(s *openSeries, ptr pointerAt, u use, label string) outcome {
	bytes, got := d.recordAt(ptr, d.p.at.series.size, "REBSER")
	if got != whole {
		return got
	}
	s.SeriesHeader, s.address = d.p.Series(bytes), ptr.to
	if d.explainer != nil {
		d.explainer.addHeader(ptr.to, bytes, u, label)
	}
	if !d.checkHeader(s, ptr, u, label) {
		return broken
	}
	d.limit(s, u)

	// One more unit than is in use: the terminator, if it is there.
	width, data := int(s.Width), pointerAt{s.spot(d.p.at.series.data, "data"), s.Data}
	size := s.count * width
	var all []byte
	if s.Data != 0 {
		all = d.Memory.Bytes(s.Data, size+width)
	} else if size > 0 {
		d.fault(data.spot, "is null, but the series has %s", plural(s.count, "unit"))
		return broken
	}
	hasRoom := !s.cut && uint32(s.count) < s.Rest
	if !hasRoom || len(all) < size+width {
		all = all[:min(len(all), size)]
	}
	if s.Flags&SeriesExt == 0 && !d.claims.claim(s.address, s.Data, len(all)) {
		d.fault(data.spot, "is %v, where the data overlaps that of another series", s.Data)
		return broken
	}
	s.data = all[:min(len(all), size)/width*width]
	if d.explainer != nil {
		d.explainer.addData(s, all, u, label)
	}
	if s.partial() {
		return d.unreadable(data, len(all), size, plural(s.count, "unit"))
	}
	if u.holdsValues() && len(all) > size && s.Flags&SeriesBare == 0 {
		if number := d.p.Header(all[size:]).Type; d.p.kinds[number] != value.KindEnd {
			d.fault(spot{s.Data.Add(size), 0, "header", "type"},
				"is %d, but the cell after the last of the series at %v must be an end!", number, s.address)
		}
	}
	return whole
}

// checkHeader sets s.count, and reports whether the data is worth reading.
func (d *Decoder) checkHeader(s *openSeries, ptr pointerAt, u use, label string) bool {
	at, width := &d.p.at.series, int(s.Width)
	switch want := d.p.width(u); {
	case width == 0:
		d.fault(ptr.spot, "points to a freed series: the header at %v has width 0", ptr.to)
		return false
	case want != 0 && width != want, u == useText && width > 2:
		allowed := "1 or 2"
		if want != 0 {
			allowed = fmt.Sprint(want)
		}
		d.fault(s.spot(at.width.offset, "width"), "is %d; the series of a %s must have width %s", width, label, allowed)
		return false
	}
	count := s.Tail
	switch {
	case s.Tail > s.Rest:
		d.fault(s.spot(at.tail, "tail"), "is %d, beyond rest, which is %d", s.Tail, s.Rest)
		count = s.Rest
	case s.Tail == s.Rest && u.holdsValues() && s.Flags&SeriesBare == 0:
		d.fault(s.spot(at.tail, "tail"), "is %d and so is rest, which leaves no room for the end! cell", s.Tail)
	case u == useStructData: // a struct that is a field of another has its record past the tail
		count = 1
	}
	s.count = int(min(uint64(count), uint64(math.MaxInt/width-1)))
	return true
}

// limit cuts a series of values or plain units to what the options allow.
func (d *Decoder) limit(s *openSeries, u use) {
	if u > useFrame {
		return
	}
	count := s.count
	if d.MaxUnits > 0 {
		count = min(count, d.MaxUnits)
	}
	if d.MaxCells > 0 && u.holdsValues() {
		count = min(count, d.cells)
		d.cells -= count
	}
	if u == useFrame {
		count = max(count, min(s.count, 1))
	}
	if count < s.count {
		s.count, s.cut, d.cut = count, true, true
	}
}

// claims remembers which pages of memory long series have taken. In a healthy
// heap no two series overlap. Without this check, many headers that point to
// the same data would cost the square of the input's size.
type claims struct {
	owners map[layout.Address]bool   // the headers
	pages  map[layout.Address]uint64 // a bit for each page, by the page number's upper bits
}

const claimedPage = 512

// claim reports whether the size bytes at data were free, or this owner's already.
func (c *claims) claim(owner, data layout.Address, size int) bool {
	if size < 2*claimedPage || c.owners[owner] {
		return true
	}
	if c.owners == nil {
		c.owners, c.pages = map[layout.Address]bool{}, map[layout.Address]uint64{}
	}
	for page, end := data/claimedPage+1, data.Add(size)/claimedPage; page < end; {
		run := min(64-page%64, end-page)
		bits := (uint64(1)<<run - 1) << (page % 64)
		if c.pages[page/64]&bits != 0 {
			return false
		}
		c.pages[page/64] |= bits
		page += run
	}
	c.owners[owner] = true
	return true
}
