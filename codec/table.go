package codec

import "math/bits"

// An addressTable maps addresses, of the target or of the host, to values.
// The zero table is empty, and the address 0 is never kept.
//
// A graph's records are mostly met in the order of their addresses. Go's map
// scatters neighbours, and its cache misses then take a third of all the time.
// This table is open-addressed too, but keeps neighbours together.
type addressTable[A ~uint64 | ~uintptr, V any] struct {
	entries []tableEntry[A, V] // a power of two of them, at most half in use
	used    int
}

type tableEntry[A, V any] struct {
	address A
	value   V
}

// Addresses in one run of 512 bytes share a run of 16 entries.
const (
	tableRunBits  = 9
	tableStepBits = 5
)

// find returns the entry that has the address, or the empty one that would.
func (t *addressTable[A, V]) find(address A) *tableEntry[A, V] {
	const golden = 0x9E3779B97F4A7C15
	mask := uint64(len(t.entries) - 1)
	i := uint64(address)>>tableRunBits*golden>>bits.LeadingZeros64(mask) + uint64(address)%(1<<tableRunBits)>>tableStepBits
	for ; ; i++ {
		if e := &t.entries[i&mask]; e.address == address || e.address == 0 {
			return e
		}
	}
}

// get returns the value for an address, or the zero value.
func (t *addressTable[A, V]) get(address A) (v V) {
	if t.used == 0 {
		return v
	}
	return t.find(address).value
}

func (t *addressTable[A, V]) put(address A, v V) {
	if address != 0 {
		*t.slot(address) = v
	}
}

// slot returns the place of the value for an address other than 0, adding it if
// need be. The pointer is good until the table grows.
func (t *addressTable[A, V]) slot(address A) *V {
	if 2*t.used >= len(t.entries) {
		t.grow()
	}
	e := t.find(address)
	if e.address == 0 {
		e.address = address
		t.used++
	}
	return &e.value
}

func (t *addressTable[A, V]) grow() {
	old := t.entries
	t.entries = make([]tableEntry[A, V], max(2*len(old), 8))
	for _, e := range old {
		if e.address != 0 {
			*t.find(e.address) = e
		}
	}
}
