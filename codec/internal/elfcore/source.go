package elfcore

import (
	"math"
	"os"
)

// A source is where bytes come from: a file, or a process's address space.
type source interface {
	// read returns the n bytes at offset, or as many of the first as can be read.
	// They stay valid until close.
	read(offset uint64, n int) []byte
	close() error
}

// plain is a file held in memory.
type plain []byte

func (p plain) read(offset uint64, n int) []byte {
	if offset >= uint64(len(p)) {
		return nil
	}
	rest := p[offset:]
	n = min(n, len(rest))
	return rest[:n:n]
}

func (plain) close() error { return nil }

const (
	pageSize  = 16 << 10
	pageSlots = 4096
)

// paged reads through a cache of fixed size. It serves processes, and files that cannot be mapped.
type paged struct {
	file  *os.File
	size  uint64
	pages [pageSlots]struct {
		number uint64
		data   []byte // short where the rest cannot be read
	}
}

func newPaged(file *os.File, size uint64) *paged {
	return &paged{file: file, size: min(size, math.MaxInt64)}
}

func (p *paged) read(offset uint64, n int) []byte {
	if offset >= p.size {
		return nil
	}
	number, skip := offset/pageSize, offset%pageSize
	if skip+uint64(n) > pageSize {
		return p.fetch(offset, n)
	}
	page := &p.pages[number%pageSlots]
	if page.data == nil || page.number != number {
		page.number, page.data = number, p.fetch(number*pageSize, pageSize)
	}
	if skip+uint64(n) > uint64(len(page.data)) {
		// A mapping can start in the middle of one of these pages.
		return p.fetch(offset, n)
	}
	return plain(page.data).read(skip, n)
}

func (p *paged) fetch(offset uint64, n int) []byte {
	data := make([]byte, min(uint64(n), p.size-offset))
	got, _ := p.file.ReadAt(data, int64(offset)) // what could not be read is reported by its absence
	return data[:got:got]
}

func (p *paged) close() error { return p.file.Close() }
