package codec

import (
	"math/bits"

	"github.com/rebdump/rebdump/layout"
	"github.com/rebdump/rebdump/vm/value"
)

// placements says where the encoder put the contents of each value.
//
// It mirrors the pages of the host's heap that hold contents, at a quarter of
// their size or so. Values are mostly met in the order in which they were made,
// so nearly every look-up is in the processor's cache; in a hash table hardly any is.
//
// It keeps nothing alive, and an identity's number is unique only while its
// contents live. That is up to the encoder.
type placements struct {
	pages addressTable[uintptr, *placedPage]
}

const (
	placedPageSize = 4096

	// leastContents is a size, four words, that all contents have at least. So
	// no two of them start within one such stretch.
	leastContents = 4 * bits.UintSize / 8
)

type placedPage [placedPageSize / leastContents]layout.Address

// of returns the place for the address of v's contents, which holds 0 until they have one.
func (p *placements) of(v value.Value) *layout.Address {
	number := v.Identity().Number()
	page := p.pages.slot((number/placedPageSize + 1) << tableStepBits)
	if *page == nil {
		*page = new(placedPage)
	}
	return &(*page)[number%placedPageSize/leastContents]
}
