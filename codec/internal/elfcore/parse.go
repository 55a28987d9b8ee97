package elfcore

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/rebdump/rebdump/layout"
)

// maxNotes bounds the notes that are kept. A process has a few for each thread.
const maxNotes = 1 << 16

// ErrNotELF is the cause of the error for a file of some other format.
var ErrNotELF = errors.New("not an ELF file")

// A FormatError says why an ELF file cannot be read as a core file.
type FormatError struct {
	Offset  uint64
	Problem string
}

func (e *FormatError) Error() string { return fmt.Sprintf("%s (at byte %d)", e.Problem, e.Offset) }

// Parse reads a core file that is already in memory. The File refers to data.
func Parse(data []byte) (*File, error) { return parse(plain(data), uint64(len(data))) }

func parse(src source, size uint64) (*File, error) {
	f := &File{source: src, Size: size}
	header, err := f.parseHeader()
	if err != nil {
		return nil, err
	}
	count, err := f.programCount(header)
	if err != nil {
		return nil, err
	}
	f.claim(header.programs, count*uint64(header.programSize))
	for i := range count {
		offset := header.programs + i*uint64(header.programSize)
		record := src.read(offset, f.programSize())
		if len(record) < f.programSize() {
			return nil, &FormatError{size, fmt.Sprintf(
				"the file is truncated inside its table of segments: it has %d of %d entries, and no memory", i, count)}
		}
		var p programHeader
		p.fields(&cursor{Format: f.Format, rest: record})
		f.addProgram(p, offset)
	}
	f.orderSegments()
	f.joinRuns()
	f.Truncated = f.Claimed > size
	return f, nil
}

func (f *File) parseHeader() (fileHeader, error) {
	var header fileHeader
	start := f.source.read(0, 64)
	if err := identify(start); err != nil {
		return header, err
	}
	cut := &FormatError{f.Size, "the file is truncated inside its ELF header"}
	if len(start) < identSize {
		return header, cut
	}
	format, ok := formatOf(start)
	if !ok {
		return header, &FormatError{identClass, fmt.Sprintf(
			"the ELF header is damaged: class %d and byte order %d should each be 1 or 2", start[identClass], start[identData])}
	}
	if len(start) < format.headerSize() {
		return header, cut
	}
	header.fields(&cursor{Format: format, rest: start[identSize:]})
	format.Machine = header.machine
	f.Format = format
	switch {
	case header.kind != typeCore:
		return header, &FormatError{identSize, fmt.Sprintf("this ELF file is %s, not a core file", describeKind(header.kind))}
	case int(header.programSize) < format.programSize():
		return header, &FormatError{identSize, fmt.Sprintf(
			"the ELF header is damaged: a segment's entry is said to have %d bytes, but needs %d", header.programSize, format.programSize())}
	}
	return header, nil
}

func describeKind(kind uint16) string {
	switch kind {
	case 1:
		return "an object file"
	case 2:
		return "a program"
	case 3:
		return "a program or a library"
	}
	return fmt.Sprintf("of type %d", kind)
}

func (f *File) programCount(header fileHeader) (uint64, error) {
	if header.programCount != manySegments {
		return uint64(header.programCount), nil
	}
	if header.sections != 0 && header.sections < f.Size {
		if info := f.source.read(header.sections+uint64(f.sectionInfo()), 4); len(info) == 4 {
			return uint64(f.Order.Uint32(info)), nil
		}
	}
	// The kernel puts that section last, so a cut file has lost it. The table
	// then ends where the contents of its first entry begin.
	if record := f.source.read(header.programs, f.programSize()); len(record) == f.programSize() {
		var first programHeader
		first.fields(&cursor{Format: f.Format, rest: record})
		if first.offset > header.programs && first.offset <= f.Size {
			f.claim(header.sections, uint64(header.sectionSize))
			return (first.offset - header.programs) / uint64(header.programSize), nil
		}
	}
	return 0, &FormatError{header.sections, "the file is truncated before the record that counts its segments"}
}

// claim notes that the headers call for size bytes at offset, and returns how many the file has.
func (f *File) claim(offset, size uint64) uint64 {
	if size == 0 {
		return 0
	}
	f.Claimed = max(f.Claimed, offset+min(size, math.MaxUint64-offset))
	return min(size, f.Size-min(offset, f.Size))
}

func (f *File) addProgram(p programHeader, at uint64) {
	switch p.kind {
	case programNote:
		f.parseNotes(p.offset, f.claim(p.offset, p.fileSize))
	case programLoad:
		// The last address is left out, so that the end of a segment is never 0.
		room := math.MaxUint64>>(64-f.Bits) - p.address
		if p.memSize > room && p.memSize-room > 1 {
			f.warn(fmt.Sprintf("the segment described at byte %d runs past the last address, and is cut there", at))
		}
		if size := min(p.memSize, room); size > 0 {
			f.Segments = append(f.Segments, Segment{
				Address:  layout.Address(p.address),
				Size:     size,
				Held:     min(size, f.claim(p.offset, p.fileSize)),
				Writable: p.flags&flagWrite != 0,
				offset:   p.offset,
			})
		}
	}
}

// orderSegments sorts the segments, and drops what would let a small file pose as a large memory.
func (f *File) orderSegments() {
	slices.SortStableFunc(f.Segments, func(a, b Segment) int { return cmp.Compare(a.Address, b.Address) })
	kept, unclaimed := f.Segments[:0], f.Size
	for _, s := range f.Segments {
		if n := len(kept); n > 0 && uint64(s.Address-kept[n-1].Address) < kept[n-1].Size {
			f.warn(fmt.Sprintf("the segment at %v overlaps the one before it, and is ignored", s.Address))
			continue
		}
		if s.Held > unclaimed {
			f.warn(fmt.Sprintf("the segment at %v shares bytes of the file with others, and is taken as missing", s.Address))
			s.Held = 0
		}
		unclaimed -= s.Held
		kept = append(kept, s)
	}
	f.Segments = kept
}

func (f *File) parseNotes(offset, size uint64) {
	const maxName = 64
	for end := offset + size; offset+noteHeaderSize <= end && len(f.Notes) < maxNotes; {
		head := f.source.read(offset, noteHeaderSize)
		if len(head) < noteHeaderSize {
			return
		}
		nameSize, dataSize := uint64(f.Order.Uint32(head)), uint64(f.Order.Uint32(head[4:]))
		data := offset + noteHeaderSize + padTo4(nameSize)
		if data > end || nameSize > maxName {
			return
		}
		f.Notes = append(f.Notes, Note{
			Name:   string(bytes.TrimRight(f.source.read(offset+noteHeaderSize, int(nameSize)), "\x00")),
			Type:   f.Order.Uint32(head[8:]),
			Data:   f.source.read(data, int(min(dataSize, end-data, math.MaxInt32))),
			Offset: data,
		})
		offset = data + padTo4(dataSize)
	}
}

func (f *File) warn(message string) {
	const most = 10
	if len(f.Warnings) < most {
		f.Warnings = append(f.Warnings, message)
	}
}
