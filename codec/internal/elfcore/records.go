package elfcore

import "encoding/binary"

// The on-disk records. debug/elf declares them too, but refuses a file that was
// cut short and brings a DWARF reader with it.

const (
	magic = "\x7fELF"

	identSize    = 16
	identClass   = 4 // 1 for 32 bits, 2 for 64
	identData    = 5 // 1 for little-endian, 2 for big-endian
	identVersion = 6

	typeCore = 4 // ET_CORE

	programLoad = 1 // PT_LOAD
	programNote = 4 // PT_NOTE

	flagWrite = 2 // PF_W
	flagRead  = 4 // PF_R

	manySegments = 0xFFFF // PN_XNUM: the count is in sh_info of section 0

	noteHeaderSize = 12
)

// fileHeader is Elf32_Ehdr or Elf64_Ehdr, after e_ident.
type fileHeader struct {
	kind, machine             uint16
	version                   uint32
	entry, programs, sections uint64
	flags                     uint32
	size                      uint16
	programSize, programCount uint16
	sectionSize, sectionCount uint16
	names                     uint16
}

// programHeader is Elf32_Phdr or Elf64_Phdr.
type programHeader struct {
	kind, flags                                         uint32
	offset, address, physical, fileSize, memSize, align uint64
}

func (h *fileHeader) fields(c *cursor) {
	c.u16(&h.kind, &h.machine)
	c.u32(&h.version)
	c.word(&h.entry, &h.programs, &h.sections)
	c.u32(&h.flags)
	c.u16(&h.size, &h.programSize, &h.programCount, &h.sectionSize, &h.sectionCount, &h.names)
}

func (p *programHeader) fields(c *cursor) {
	c.u32(&p.kind)
	if c.Bits == 64 {
		c.u32(&p.flags)
	}
	c.word(&p.offset, &p.address, &p.physical, &p.fileSize, &p.memSize)
	if c.Bits == 32 {
		c.u32(&p.flags)
	}
	c.word(&p.align)
}

func (f Format) headerSize() int  { return 40 + 3*f.Bits/8 }
func (f Format) programSize() int { return 8 + 6*f.Bits/8 }
func (f Format) sectionInfo() int { return 12 + 4*f.Bits/8 } // the offset of sh_info

// formatOf reads the class and byte order from e_ident.
func formatOf(ident []byte) (Format, bool) {
	class, data := ident[identClass], ident[identData]
	if class < 1 || class > 2 || data < 1 || data > 2 {
		return Format{}, false
	}
	if data == 1 {
		return Format{Bits: 32 * int(class), Order: binary.LittleEndian}, true
	}
	return Format{Bits: 32 * int(class), Order: binary.BigEndian}, true
}

// A cursor moves fields out of a record, or into it, so that one list of fields
// serves the reader and the writer. The record must be whole.
type cursor struct {
	Format
	rest    []byte
	writing bool
}

func (c *cursor) u16(fields ...*uint16) {
	for _, field := range fields {
		if c.writing {
			c.Order.PutUint16(c.rest, *field)
		}
		*field, c.rest = c.Order.Uint16(c.rest), c.rest[2:]
	}
}

func (c *cursor) u32(fields ...*uint32) {
	for _, field := range fields {
		if c.writing {
			c.Order.PutUint32(c.rest, *field)
		}
		*field, c.rest = c.Order.Uint32(c.rest), c.rest[4:]
	}
}

// word moves fields that are as wide as a pointer.
func (c *cursor) word(fields ...*uint64) {
	for _, field := range fields {
		if c.Bits == 32 {
			narrow := uint32(*field)
			c.u32(&narrow)
			*field = uint64(narrow)
			continue
		}
		if c.writing {
			c.Order.PutUint64(c.rest, *field)
		}
		*field, c.rest = c.Order.Uint64(c.rest), c.rest[8:]
	}
}

func padTo4(n uint64) uint64 { return (n + 3) &^ 3 }
