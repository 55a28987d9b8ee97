package heap

import (
	"math"
	"strings"

	"github.com/rebdump/rebdump/codec"
	"github.com/rebdump/rebdump/layout"
	"github.com/rebdump/rebdump/vm/value"
)

// On 64-bit systems the oldest segment of headers, which has all the landmarks,
// is mapped above the rest of the heap. So it is the first thing that a truncated
// dump loses, while the symbols' data and the user's own series often remain.

// maxSalvageTries bounds the look-alikes of the symbol table that are read.
const maxSalvageTries = 64

// salvage reports whether the profile in h.shapes fits a dump that lacks some
// landmarks, by finding the data of the symbol table without its headers.
func (h *Heap) salvage() bool {
	if h.fits(true); !h.hasWidths(h.table, h.poolWidths()) || h.headers.nodes == 0 {
		return false
	}
	types := h.profile.TypeNames()
	text := strings.Join(types, "\x00") + "\x00"
	h.names, h.symbols = series{}, series{}
	for at := range h.search("finding the symbols", []byte(text)) {
		h.names = headless(at, 1, math.MaxInt32)
		break
	}
	if !h.names.live() {
		return false
	}

	// The entry of the last datatype has a known offset of its name.
	pattern, tries := make([]byte, 4), 0
	h.target.PutUint32(pattern, uint32(len(text)-len(types[len(types)-1])-1))
	for at := range h.search("finding the symbols", pattern) {
		last := at.Add(-h.at.name)
		if h.kind(h.memory.Bytes(last, h.cellSize)) != value.KindHandle {
			continue
		}
		if h.symbols = headless(last.Add(-len(types)*h.cellSize), h.cellSize, math.MaxInt32); h.spellsTypes() {
			h.measureSymbols()
			return true
		}
		if tries++; tries == maxSalvageTries {
			break
		}
	}
	return false
}

// headless returns a series for data whose header is lost. It has no address.
func headless(data layout.Address, width int, length uint32) series {
	return series{SeriesHeader: codec.SeriesHeader{Data: data, Width: uint32(width), Tail: length, Rest: length}}
}

// measureSymbols ends a headless symbol table after its last entry, unless the
// dump ends first. A few damaged entries in a row do not end it.
func (h *Heap) measureSymbols() {
	const longestGap = 8
	end := uint32(1)
	for number, cell := range h.eachCell(&h.symbols, 1, h.symbols.Tail) {
		canon := h.u32(cell, h.at.canon)
		if h.kind(cell) == value.KindHandle && (number == end || canon > 0 && canon <= number) {
			end = number + 1
		} else if number-end == longestGap {
			h.symbols.Tail = end
			return
		}
	}
}

// findUser finds the user context without the system object: it is the frame
// that starts with the word REBOL, and then has itself as lib-local.
func (h *Heap) findUser() series {
	for s := range h.eachHeader("finding the user context", h.headers.segments) {
		if !h.holdsCells(s) || s.has(codec.SeriesBare) || !h.isFrame(s) {
			continue
		}
		words := h.wordList(s)
		if name, _ := h.spell(h.key(&words, 1)); !strings.EqualFold(name, "rebol") {
			continue
		}
		if self, _ := h.frameAddress(h.field(s, "lib-local")); self == s.address {
			return *s
		}
	}
	return series{}
}

// seemsFromLib stands in for the comparison with lib, where that is lost. The
// library's functions are natives, or have their headers in what was lost with it.
func (h *Heap) seemsFromLib(name string, cell []byte, kind value.Kind) bool {
	switch kind {
	case value.KindDatatype, value.KindTypeset:
		_, isStandard := value.TypesetNamed(name)
		return isStandard
	case value.KindFunction, value.KindClosure:
		return h.missing(h.pointer(cell, h.at.args), h.headerSize) || h.missing(h.pointer(cell, h.at.body), h.headerSize)
	}
	return value.AnyFunction.Has(kind)
}
