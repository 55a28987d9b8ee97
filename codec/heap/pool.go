package heap

import (
	"cmp"
	"fmt"
	"iter"
	"slices"
	"sort"

	"github.com/rebdump/rebdump/layout"
)

// The pools that do not hold series data, by their place in the table.
const (
	headerPool = 25
	gobPool    = 26
	handlePool = 27
	systemPool = 28 // has no nodes: it counts what comes straight from malloc
)

// poolWidths returns the table's column of node widths.
func (s *shapes) poolWidths() []int {
	widths := []int{8}
	for cells := 1; cells <= 16; cells++ {
		widths = append(widths, cells*s.cellSize)
	}
	largest := 32
	if largest*s.cellSize >= 1024 {
		largest = 30 // 32 cells would be as wide as the next pool
	}
	return append(widths, 20*s.cellSize, 24*s.cellSize, 28*s.cellSize, largest*s.cellSize,
		1024, 2048, 3072, 4096, s.headerSize, s.at.gobs.size, s.at.hob.size, 1)
}

// A pool is a record of the table, with the segments that it lists.
type pool struct {
	record                 layout.Address
	wide, units, free, has uint32
	newest, firstFree      layout.Address

	segments []segment // in order of address; they never overlap
	oldest   layout.Address
	nodes    int // that can be read, over all segments
	recent   int // the segment last found

	broken  string         // how the list of segments breaks the rules, if it does
	lacking layout.Address // where the list leaves the memory that the dump has, if it does
	partial bool           // some segments are unknown, for either reason
}

// A segment is a run of a pool's nodes.
type segment struct {
	nodes layout.Address
	held  int // how many can be read
	first int // the number of its first node
}

func (p *pool) span() uint64 { return uint64(p.units) * uint64(p.wide) }

// readRecord reads a pool's record, but not its segments. The table must be readable.
func (h *Heap) readRecord(number int) pool {
	at := &h.at.pool
	p := pool{record: h.table.Add(number * at.size)}
	if record := h.memory.Bytes(p.record, at.size); len(record) == at.size {
		p.wide, p.units = h.u32(record, at.wide), h.u32(record, at.units)
		p.free, p.has = h.u32(record, at.free), h.u32(record, at.has)
		p.newest, p.firstFree = h.pointer(record, at.segs), h.pointer(record, at.first)
		if wide := uint32(h.poolWidths()[number]); p.wide != wide {
			p.broken, p.wide = fmt.Sprintf("its record gives the width %d in place of %d", p.wide, wide), wide
		}
	}
	return p
}

// readPool reads a pool's record and follows its list of segments as far as it goes.
func (h *Heap) readPool(number int) pool {
	p := h.readRecord(number)
	if h.damaged && p.wide != 0 {
		h.mendUnits(&p)
	}
	seen := map[layout.Address]bool{}
	for at := p.newest; at != 0 && !p.partial; {
		record := h.memory.Bytes(at, h.at.segment.size)
		switch {
		case h.missing(at, h.at.segment.size):
			p.lacking = at
		case len(record) < h.at.segment.size:
			p.broken = fmt.Sprintf("its list of segments leads to %v, which is unmapped", at)
		case seen[at]:
			p.broken = fmt.Sprintf("its list of segments loops back to %v", at)
		case !h.fitsPool(&p, record):
			p.broken = fmt.Sprintf("its segment at %v has the size %d, which is not that of %d nodes of %d bytes",
				at, h.u32(record, h.at.segment.bytes), p.units, p.wide)
			// Its nodes can still vouch for it, once the release is not in question.
			vouched := number == headerPool && (h.damaged || len(p.segments) > 0) && h.looksLikeHeaders(at.Add(h.at.segment.size), p.units)
			if !vouched || p.has%p.units != 0 {
				break
			}
			fallthrough
		default:
			seen[at] = true
			p.oldest = h.addSegment(&p, at)
			at = h.pointer(record, h.at.segment.next)
			continue
		}
		p.partial = true
	}
	p.index()
	return p
}

func (h *Heap) fitsPool(p *pool, segmentRecord []byte) bool {
	return p.span() > 0 && uint64(h.u32(segmentRecord, h.at.segment.bytes)) == uint64(h.at.segment.size)+p.span()
}

// addSegment adds the segment whose record is at an address, and returns where its nodes start.
func (h *Heap) addSegment(p *pool, at layout.Address) layout.Address {
	nodes := at.Add(h.at.segment.size)
	p.segments = append(p.segments, segment{nodes: nodes, held: int(h.memory.Held(nodes, p.span()) / uint64(p.wide))})
	return nodes
}

// index sorts the segments and numbers their nodes.
func (p *pool) index() {
	slices.SortFunc(p.segments, func(a, b segment) int { return cmp.Compare(a.nodes, b.nodes) })
	kept := p.segments[:0]
	p.nodes, p.recent = 0, 0
	for _, s := range p.segments {
		if n := len(kept); n > 0 && uint64(s.nodes-kept[n-1].nodes) < p.span() {
			p.broken, p.partial = fmt.Sprintf("its nodes at %v and at %v overlap", kept[n-1].nodes, s.nodes), true
			continue
		}
		s.first = p.nodes
		p.nodes += s.held
		kept = append(kept, s)
	}
	p.segments = kept
}

// around returns the segment that an address lies in, or nil.
func (p *pool) around(at layout.Address) *segment {
	if len(p.segments) == 0 {
		return nil
	}
	if uint64(at-p.segments[p.recent].nodes) >= p.span() {
		i := sort.Search(len(p.segments), func(i int) bool { return p.segments[i].nodes > at }) - 1
		if i < 0 || uint64(at-p.segments[i].nodes) >= p.span() {
			return nil
		}
		p.recent = i
	}
	return &p.segments[p.recent]
}

// find reports whether a node starts at an address, and gives its number, or -1 if it cannot be read.
func (p *pool) find(at layout.Address) (number int, isNode bool) {
	s := p.around(at)
	if s == nil {
		return -1, false
	}
	offset := uint32(at - s.nodes)
	if offset%p.wide != 0 {
		return -1, false
	}
	if i := offset / p.wide; uint64(i) < uint64(s.held) {
		return s.first + int(i), true
	}
	return -1, true
}

// address returns where the node with a number is.
func (p *pool) address(number int) layout.Address {
	s := p.segments[sort.Search(len(p.segments), func(i int) bool { return p.segments[i].first > number })-1]
	return s.nodes + layout.Address(number-s.first)*layout.Address(p.wide)
}

// findTables yields each address that has the column of widths, but for at most spare of them.
func (h *Heap) findTables(spare int) iter.Seq[layout.Address] {
	widths, at := h.poolWidths()[:headerPool], &h.at.pool // the rest depend on the release
	return func(yield func(layout.Address) bool) {
		// The search is for the widest data pools, since zeros and small numbers are everywhere.
		for searched := range min(spare+1, anchors) {
			anchor := len(widths) - 1 - searched
			pattern := make([]byte, 4)
			h.target.PutUint32(pattern, uint32(widths[anchor]))
			for found := range h.search("finding the pools", pattern) {
				table := found - layout.Address(anchor*at.size+at.wide)
				if table.Align(h.pointerSize) != table {
					continue
				}
				// A table is new only if it has none of the widths that were sought before.
				wrong, ok := h.wrongWidths(table, widths, spare)
				if ok && (searched == 0 || len(wrong) >= searched && wrong[len(wrong)-searched] == anchor+1) && !yield(table) {
					return
				}
			}
		}
	}
}

func (h *Heap) hasWidths(table layout.Address, widths []int) bool {
	_, ok := h.wrongWidths(table, widths, 0)
	return ok
}

// wrongWidths returns the pools whose width is not the one given, and reports
// whether the table is readable and they are at most spare.
func (h *Heap) wrongWidths(table layout.Address, widths []int, spare int) (wrong []int, ok bool) {
	for i, width := range widths {
		record := h.memory.Bytes(table.Add(i*h.at.pool.size), h.at.pool.size)
		if len(record) < h.at.pool.size {
			return nil, false
		}
		if h.u32(record, h.at.pool.wide) != uint32(width) {
			if len(wrong) == spare {
				return nil, false
			}
			wrong = append(wrong, i)
		}
	}
	return wrong, true
}

// recoverSegments finds by their shape the segments of headers that a broken or
// cut list no longer leads to.
func (h *Heap) recoverSegments() {
	p := &h.headers
	size := uint64(h.at.segment.size) + p.span()
	if p.span() == 0 || size>>32 != 0 {
		return
	}
	pattern := make([]byte, 4)
	h.target.PutUint32(pattern, uint32(size))
	var found []layout.Address
	var next layout.Address
	attempts := 4*h.writableBytes()/size + 16 // each costs a segment's worth of reading
	for at := range h.search("finding segments", pattern) {
		at -= layout.Address(h.at.segment.bytes)
		nodes := at.Add(h.at.segment.size)
		if at < next || at.Align(h.pointerSize) != at || p.around(nodes) != nil || p.around(at+layout.Address(size-1)) != nil {
			continue
		}
		if attempts--; attempts == 0 {
			break
		}
		if h.looksLikeHeaders(nodes, p.units) {
			found, next = append(found, at), at+layout.Address(size)
		}
	}
	for _, at := range found {
		h.addSegment(p, at)
	}
	p.index()
	p.partial = uint64(len(p.segments))*uint64(p.units) != uint64(p.has)
}

func (h *Heap) looksLikeHeaders(nodes layout.Address, units uint32) bool {
	sound, unsound := 0, 0
	for i := range units {
		record := h.memory.Bytes(nodes+layout.Address(i)*layout.Address(h.headerSize), h.headerSize)
		if len(record) < h.headerSize {
			break
		}
		switch s := h.profile.Series(record); {
		case s.Width == 0:
		case s.Tail <= s.Rest && s.Rest > 0 && h.memory.Mapped(s.Data):
			sound++
		default:
			unsound++
		}
	}
	return sound > 16*unsound
}
