package layout

import (
	"bytes"
	"cmp"
	"fmt"
	"slices"
	"sort"
	"strconv"
	"strings"
)

// An Address is a place in the target's memory. It is only ever a number.
type Address uint64

// DefaultBase is where an encoder starts to place records unless told otherwise.
const DefaultBase Address = 0x1000

// ParseAddress reads a hexadecimal address, with or without 0x.
func ParseAddress(text string) (Address, error) {
	n, err := strconv.ParseUint(strings.TrimPrefix(strings.ToLower(text), "0x"), 16, 64)
	if err != nil {
		return 0, fmt.Errorf("%q is not an address: write up to 16 hex digits, as in 0x1000", text)
	}
	return Address(n), nil
}

// Add returns the address n bytes after a.
func (a Address) Add(n int) Address { return a + Address(n) }

// Align rounds a up to a multiple of n, a power of two.
func (a Address) Align(n int) Address { return (a + Address(n-1)) &^ Address(n-1) }

// String returns the address in lower-case hex, as in "0x55d0c0a8".
func (a Address) String() string { return "0x" + strconv.FormatUint(uint64(a), 16) }

// Memory is what decoders read through. Pasted hex, images, core files and
// live processes all stand behind it.
type Memory interface {
	// Bytes returns the n bytes at a. Where memory ends or has a hole, it
	// returns those before that point, possibly none. Since n comes from the
	// input, an implementation allocates no more than it can really read.
	// The result stays valid, and the caller does not change it.
	Bytes(a Address, n int) []byte
}

// A Chunk is a run of bytes at an address. It is the simplest Memory.
type Chunk struct {
	Address Address
	Data    []byte
}

// End returns the address after the chunk's last byte.
func (c Chunk) End() Address { return c.Address.Add(len(c.Data)) }

// Bytes implements Memory.
func (c Chunk) Bytes(a Address, n int) []byte {
	if n <= 0 || a < c.Address || a-c.Address >= Address(len(c.Data)) {
		return nil
	}
	rest := c.Data[a-c.Address:]
	n = min(n, len(rest))
	return rest[:n:n]
}

// Sparse is a Memory made of separate chunks. A nil *Sparse is empty.
type Sparse struct {
	chunks []Chunk // ascending; no two touch
}

// NewSparse returns the memory that holds chunks, given in any order. Chunks
// that touch are joined, and they may overlap where their bytes agree. It
// copies only those that it joins, and never changes the caller's bytes.
func NewSparse(chunks ...Chunk) (*Sparse, error) {
	sorted := slices.Clone(chunks)
	slices.SortStableFunc(sorted, func(a, b Chunk) int { return cmp.Compare(a.Address, b.Address) })
	joined := sorted[:0]
	for _, c := range sorted {
		if len(c.Data) == 0 {
			continue
		}
		if c.End() < c.Address {
			return nil, fmt.Errorf("the %d bytes at %v run past the highest address", len(c.Data), c.Address)
		}
		if len(joined) == 0 || c.Address > joined[len(joined)-1].End() {
			joined = append(joined, Chunk{c.Address, slices.Clip(c.Data)})
			continue
		}
		last := &joined[len(joined)-1]
		common := last.Bytes(c.Address, len(c.Data))
		if !bytes.Equal(common, c.Data[:len(common)]) {
			return nil, fmt.Errorf("the memory at %v is given twice, with different bytes", c.Address)
		}
		last.Data = append(last.Data, c.Data[len(common):]...)
	}
	return &Sparse{joined}, nil
}

// Chunks returns the memory's runs of bytes in ascending order.
func (s *Sparse) Chunks() []Chunk {
	if s == nil {
		return nil
	}
	return s.chunks
}

// Bytes implements Memory.
func (s *Sparse) Bytes(a Address, n int) []byte {
	chunks := s.Chunks()
	i := sort.Search(len(chunks), func(i int) bool { return chunks[i].End() > a })
	if i == len(chunks) {
		return nil
	}
	return chunks[i].Bytes(a, n)
}
