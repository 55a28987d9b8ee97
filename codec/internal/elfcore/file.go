// Package elfcore reads the memory of a process, from an ELF core file or from
// the running process, and writes core files. It knows nothing of what the
// memory holds.
//
// Memory is a sorted list of segments. Each address is in one of three states:
//
//   - held: its byte can be read;
//   - missing: the process had it, but the dump left it out or was cut short;
//   - unmapped: the process did not have it.
//
// Nothing stands in for a byte that is not held.
package elfcore

import (
	"encoding/binary"
	"io"
	"slices"

	"github.com/rebdump/rebdump/layout"
)

// Format is what an ELF header says of the machine.
type Format struct {
	Bits    int // 32 or 64
	Order   binary.ByteOrder
	Machine uint16 // e_machine
}

// A Segment is one mapping of the process.
type Segment struct {
	Address  layout.Address
	Size     uint64 // bytes in the process
	Held     uint64 // how many of them, from the start, can be read
	Writable bool

	offset uint64 // of the first byte, in the source
}

// A Note is one record of a PT_NOTE segment.
type Note struct {
	Name   string
	Type   uint32
	Data   []byte
	Offset uint64 // of Data, in the file
}

// A File is an open dump or process. It is not safe for concurrent use, and the
// bytes it returns must be neither changed nor used after Close.
type File struct {
	Format
	Segments  []Segment // in order of address, none empty, none overlapping
	Notes     []Note
	Truncated bool     // the file ends before its headers say it should
	Size      uint64   // of the file, unpacked; 0 for a process
	Claimed   uint64   // the size that its headers call for
	Warnings  []string // what was wrong with the file, though it could be opened

	source source
	runs   []Segment // the held bytes, with neighbours joined where the source allows
	recent [2]int    // the runs last read: a walk alternates between records and their data
}

// A Progress function hears how much of a long job is done.
type Progress func(done, total uint64)

// Close releases the file, and with it any temporary copy.
func (f *File) Close() error {
	f.runs = nil
	return f.source.close()
}

// joinRuns derives runs from Segments.
func (f *File) joinRuns() {
	for _, s := range f.Segments {
		if s.Held == 0 {
			continue
		}
		if n := len(f.runs); n > 0 {
			last := &f.runs[n-1]
			if last.Address+layout.Address(last.Held) == s.Address && last.offset+last.Held == s.offset {
				last.Held += s.Held
				last.Size = last.Held
				continue
			}
		}
		s.Size = s.Held
		f.runs = append(f.runs, s)
	}
}

// search returns the index of the segment that contains addr, or -1.
func search(segments []Segment, addr layout.Address) int {
	low, high := 0, len(segments)
	for low < high {
		if middle := int(uint(low+high) >> 1); segments[middle].Address <= addr {
			low = middle + 1
		} else {
			high = middle
		}
	}
	if low == 0 || uint64(addr-segments[low-1].Address) >= segments[low-1].Size {
		return -1
	}
	return low - 1
}

// run returns the run that holds addr, or nil.
func (f *File) run(addr layout.Address) *Segment {
	for _, i := range f.recent {
		if i < len(f.runs) && uint64(addr-f.runs[i].Address) < f.runs[i].Size {
			return &f.runs[i]
		}
	}
	i := search(f.runs, addr)
	if i < 0 {
		return nil
	}
	f.recent = [2]int{i, f.recent[0]}
	return &f.runs[i]
}

// Mapped reports whether the process had addr, be its byte held or missing.
func (f *File) Mapped(addr layout.Address) bool { return search(f.Segments, addr) >= 0 }

// Held returns how many of the n bytes from addr come before the first that is not held.
func (f *File) Held(addr layout.Address, n uint64) uint64 {
	var held uint64
	for held < n {
		at := addr + layout.Address(held)
		r := f.run(at)
		if r == nil {
			break
		}
		held += min(n-held, r.Size-uint64(at-r.Address))
	}
	return held
}

// Bytes returns the n bytes at addr, or as many of them as come before the first
// that cannot be read. It copies only when they lie in several parts of the file.
func (f *File) Bytes(addr layout.Address, n int) []byte {
	first := f.readRun(addr, n)
	if len(first) == n || len(first) == 0 {
		return first
	}
	n = int(f.Held(addr, uint64(n)))
	if n == len(first) {
		return first
	}
	joined := append(make([]byte, 0, n), first...)
	for len(joined) < n {
		next := f.readRun(addr+layout.Address(len(joined)), n-len(joined))
		if len(next) == 0 {
			break
		}
		joined = append(joined, next...)
	}
	return slices.Clip(joined)
}

func (f *File) readRun(addr layout.Address, n int) []byte {
	r := f.run(addr)
	if r == nil || n <= 0 {
		return nil
	}
	skip := uint64(addr - r.Address)
	return f.source.read(r.offset+skip, int(min(uint64(n), r.Size-skip)))
}

// WriteRange copies the file's own bytes from start up to end to w.
func (f *File) WriteRange(w io.Writer, start, end uint64) error {
	const step = 1 << 20
	for start < end {
		piece := f.source.read(start, int(min(end-start, step)))
		if len(piece) == 0 {
			return io.ErrUnexpectedEOF
		}
		if _, err := w.Write(piece); err != nil {
			return err
		}
		start += uint64(len(piece))
	}
	return nil
}

// Signal returns the signal that stopped the process, if the dump records one.
func (f *File) Signal() (int, bool) {
	const prStatus, currentSignal = 1, 12 // NT_PRSTATUS, and pr_cursig within it
	for _, note := range f.Notes {
		if note.Type == prStatus && note.Name == "CORE" && len(note.Data) >= currentSignal+2 {
			signal := int(int16(f.Order.Uint16(note.Data[currentSignal:])))
			return signal, signal != 0
		}
	}
	return 0, false
}
