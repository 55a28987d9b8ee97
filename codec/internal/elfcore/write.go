package elfcore

import (
	"encoding/binary"
	"fmt"
	"math"

	"github.com/rebdump/rebdump/layout"
)

// A Load is a writable segment of a core file that is being made.
type Load struct {
	Address layout.Address
	Data    []byte
	Missing uint64 // bytes after Data that the process had, but the file leaves out
}

// Head returns the start of a core file: its header, its table of segments and
// its notes. The Data of each load follows, in order and without gaps, to
// complete the file. The Offset of each note is filled in.
func Head(format Format, notes []Note, loads []Load) ([]byte, error) {
	count := 1 + len(loads)
	if count >= manySegments {
		return nil, fmt.Errorf("%d segments are more than the %d that can be written", len(loads), manySegments-2)
	}
	head := make([]byte, format.headerSize()+count*format.programSize())
	notesAt := len(head)
	for i := range notes {
		if uint64(len(notes[i].Data)) > math.MaxInt32 {
			return nil, fmt.Errorf("the %s note has %d bytes, more than a note can hold", notes[i].Name, len(notes[i].Data))
		}
		head = appendNote(head, format, &notes[i])
	}

	copy(head, magic)
	head[identClass], head[identData], head[identVersion] = byte(format.Bits/32), 1, 1
	if format.Order == binary.BigEndian {
		head[identData] = 2
	}
	c := &cursor{Format: format, rest: head[identSize:], writing: true}
	header := fileHeader{
		kind: typeCore, machine: format.Machine, version: 1,
		programs: uint64(format.headerSize()), size: uint16(format.headerSize()),
		programSize: uint16(format.programSize()), programCount: uint16(count),
	}
	header.fields(c)
	entry := programHeader{kind: programNote, flags: flagRead, offset: uint64(notesAt), fileSize: uint64(len(head) - notesAt), align: 4}
	entry.fields(c)

	offset, last := uint64(len(head)), uint64(math.MaxUint64)>>(64-format.Bits)
	for _, load := range loads {
		size := uint64(len(load.Data))
		if uint64(load.Address) > last || size+load.Missing > last-uint64(load.Address) || size > last-offset {
			return nil, fmt.Errorf("%d bytes at %v do not fit a %d-bit file", size, load.Address, format.Bits)
		}
		entry := programHeader{
			kind: programLoad, flags: flagRead | flagWrite, offset: offset,
			address: uint64(load.Address), fileSize: size, memSize: size + load.Missing, align: 1,
		}
		entry.fields(c)
		offset += size
	}
	return head, nil
}

func appendNote(head []byte, format Format, note *Note) []byte {
	pad := func(b []byte) []byte { return append(b, make([]byte, -len(b)&3)...) }
	var record [noteHeaderSize]byte
	format.Order.PutUint32(record[0:], uint32(len(note.Name)+1))
	format.Order.PutUint32(record[4:], uint32(len(note.Data)))
	format.Order.PutUint32(record[8:], note.Type)
	head = pad(append(append(head, record[:]...), note.Name+"\x00"...))
	note.Offset = uint64(len(head))
	return pad(append(head, note.Data...))
}
