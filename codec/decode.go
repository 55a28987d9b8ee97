package codec

import (
	"fmt"

	"github.com/rebdump/rebdump/layout"
	"github.com/rebdump/rebdump/vm/value"
)

// DecodeOptions say what a Decoder may know besides the cell. All are optional.
type DecodeOptions struct {
	Memory layout.Memory

	// Symbol spells a symbol number. One that is neither spelled here nor
	// fixed becomes a word spelled "#[symbol 685]", with a warning.
	Symbol func(number uint32) (spelling string, ok bool)

	// Dangling reports whether an address that cannot be read is outside the
	// process, which is a fault. Otherwise it was merely not supplied.
	Dangling func(layout.Address) bool

	// Globals maps frames that are not to be read, such as those of the user
	// and library contexts, to the contexts that take their place. A word bound
	// to such a frame is bound to the context by name.
	Globals map[layout.Address]*value.Context

	// Builtins names built-ins by the address of their args list, or of their
	// C code. An action's number names it too.
	Builtins map[layout.Address]string

	Bindings Bindings

	// WidenTypesets is for values that move to a later release: a typeset that
	// has all of this release's any-block! gains hash!.
	WidenTypesets bool

	// KeepPartial keeps the readable start of a text, binary, bitset, image or
	// vector whose data ends early. By default such a value is a hole.
	KeepPartial bool

	// For previews: MaxUnits cuts each series, and MaxCells bounds the cells
	// that one call of Decode reads. A block that was cut ends in a hole whose
	// text is "...". Zero means no limit.
	MaxUnits, MaxCells int

	linker Linker // set by Link; it declares the Globals' variables and replaces built-ins
}

// Bindings says what to do with the frame that a word points to.
type Bindings uint8

// The ways to treat bindings. A word whose frame is not taken is left unbound.
const (
	// CheckBindings reads the frame. One that is broken is a fault.
	CheckBindings Bindings = iota

	// TryBindings makes that a warning. A real collector does not follow
	// words, so their frames can dangle in a healthy heap.
	TryBindings

	// SkipBindings binds words to the Globals only.
	SkipBindings
)

// A Decoder turns cells into values. What two cells share in memory, their
// values share, also between calls. It evaluates nothing, and reads damaged
// memory as far as it goes: a value that it cannot read becomes a value.Hole,
// and is explained in Warnings or Faults.
//
// It reads breadth first, so depth costs no stack. A Decoder is for one
// goroutine at a time.
type Decoder struct {
	p *Profile
	DecodeOptions

	jobs  []readJob
	depth int // of the record being read; 0 in the root cell
	cells int // how many more may be read in this call

	seen      [useCount]addressTable[layout.Address, value.Value]
	payloads  map[payloadKey]value.Value
	wordLists map[layout.Address]*value.Keys // nil for one that failed
	symbols   map[uint32]value.Symbol
	positions map[*value.Text][]uint32
	claims    claims
	structs   *structDecoder // made on first use

	texts    slab[value.Text]
	blocks   slab[value.Block]
	runes    slab[rune]
	elements slab[value.Value]

	problems
	explainer *explainer // only while a report is wanted
}

// NewDecoder returns a Decoder for the profile.
func (p *Profile) NewDecoder(options DecodeOptions) *Decoder {
	d := &Decoder{
		p: p, DecodeOptions: options,
		payloads:  map[payloadKey]value.Value{},
		wordLists: map[layout.Address]*value.Keys{},
		symbols:   map[uint32]value.Symbol{},
		positions: map[*value.Text][]uint32{},
	}
	if d.Memory == nil {
		d.Memory = layout.Chunk{}
	}
	return d
}

// Decode returns the value in a cell, and all that it reaches. The address is
// the cell's own, or 0, and serves only to say where problems are.
func (d *Decoder) Decode(cell []byte, address layout.Address) value.Value {
	if address == 0 {
		address = nowhere
	}
	if size := d.p.at.cell; len(cell) != size {
		d.fault(spot{address, min(len(cell), size), "", ""},
			"a cell of %v has %d bytes, but here are %d", d.p.target, size, len(cell))
		if len(cell) < size {
			return (&value.Hole{Claimed: value.KindUnreadable, Text: "#[incomplete cell]"}).Value()
		}
	}
	d.depth, d.cells = 0, d.MaxCells
	v := d.widened(d.cell(cell[:d.p.at.cell], address))
	for i := 0; i < len(d.jobs); i++ {
		d.read(d.jobs[i])
	}
	clear(d.jobs)
	d.jobs = d.jobs[:0]
	return v
}

// known returns what the record at an address was read as before, for one use.
func (d *Decoder) known(u use, a layout.Address) (value.Value, bool) {
	v := d.seen[u].get(a)
	return v, v.Kind() != value.KindEnd
}

// A readJob is a block, map, context or gob that exists but is not filled in yet.
type readJob struct {
	into    value.Value
	data    []byte
	address layout.Address // of data
	depth   int
}

func (d *Decoder) later(into value.Value, data []byte, address layout.Address) {
	d.jobs = append(grown(d.jobs), readJob{into, data, address, d.depth + 1})
}

func (d *Decoder) read(job readJob) {
	d.depth = job.depth
	switch v := job.into; {
	case v.Is(value.AnyBlock):
		d.readCells(v.Block().Items, job.data, job.address)
	case v.Kind() == value.KindMap:
		d.readMap(v.Map(), job)
	case v.Kind() == value.KindGob:
		d.readGob(v.Gob(), job)
	case v.Kind() == value.KindStruct:
		d.readRebval(v.Struct(), job)
	default:
		d.readFrame(v.Context(), job)
	}
}

// readCells decodes the cells of data into the start of items.
func (d *Decoder) readCells(items []value.Value, data []byte, address layout.Address) {
	size := d.p.at.cell
	items = items[:len(data)/size]
	for i := 0; i < len(items); i++ {
		if i += d.p.DecodeScalars(items[i:], data[i*size:]); i == len(items) {
			break
		}
		at := address.Add(i * size)
		if items[i] = d.cell(data[i*size:][:size], at); items[i].Kind() == value.KindEnd {
			d.fault(spot{at, 0, "header", "type"}, "is end!, but the cell stands before the tail of its series")
			items[i] = faultyHole(value.KindEnd)
		}
	}
	for i := 0; i < len(items) && d.WidenTypesets; i++ {
		items[i] = d.widened(items[i])
	}
}

// widened applies the option WidenTypesets to any value.
func (d *Decoder) widened(v value.Value) value.Value {
	if d.WidenTypesets && v.Kind() == value.KindTypeset {
		return d.p.widened(v.Typeset()).Value().WithOptions(v.Options())
	}
	return v
}

// A cellAt is a cell that is being decoded.
type cellAt struct {
	bytes   []byte
	address layout.Address
	kind    value.Kind
}

func (c cellAt) spot(offset int, name string) spot {
	owner := c.kind.String()
	return spot{c.address, offset, owner[:len(owner)-1], name}
}

func (c cellAt) headerSpot(name string) spot { return spot{c.address, 0, "header", name} }

// pointer returns the pointer at an offset of a cell.
func (d *Decoder) pointer(c cellAt, offset int, name string) pointerAt {
	return pointerAt{c.spot(offset, name), d.p.target.Pointer(c.bytes[offset:])}
}

func (d *Decoder) uint32(c cellAt, offset int) uint32 { return d.p.target.Uint32(c.bytes[offset:]) }

// cell decodes one cell. What it reaches may be left for jobs to fill in.
func (d *Decoder) cell(bytes []byte, address layout.Address) value.Value {
	h := d.p.Header(bytes)
	c := cellAt{bytes, address, d.p.kinds[h.Type]}
	var v value.Value
	switch kind := c.kind; {
	case (value.AnySeries | 1<<value.KindBitset).Has(kind):
		v = d.position(c)
	case value.AnyWord.Has(kind):
		v = d.word(c, h.Opts&OptUnword != 0)
		h.Opts &^= OptUnword
	case inlineKinds.Has(kind):
		var ok bool
		if v, ok = d.p.scalar(bytes); !ok {
			v = d.oddScalar(c)
		}
	case kind == value.KindEnd:
		return value.Bare(kind) // the rest of its header is leftovers
	case kind == value.KindUnreadable:
		d.fault(c.headerSpot("type"), "is %d; %s", h.Type, d.p.typeRange())
		v = (&value.Hole{Claimed: kind, Text: fmt.Sprintf("#[type %d]", h.Type)}).Value()
	case kind == value.KindMap:
		v = d.series(d.pointer(c, d.p.at.position.series, "series"), kind)
	case value.AnyFunction.Has(kind):
		v = d.function(c, h.Exts)
	case value.AnyObject.Has(kind) || kind == value.KindFrame:
		v = d.object(c)
	case kind == value.KindStruct:
		v = d.structCell(c)
	default:
		v = d.hostCell(c)
	}
	return v.WithOptions(value.Options(h.Opts))
}

// A payloadKey identifies contents that the runtime shares but a cell holds
// inline, such as a function's three pointers.
type payloadKey struct {
	kind    value.Kind
	a, b, c uint64
}

// symbol returns the symbol with a number, which is 0 for the zero Symbol.
func (d *Decoder) symbol(number uint32, where spot) value.Symbol {
	s, ok := d.symbols[number]
	if ok || number == 0 {
		return s
	}
	spelling, ok := d.spell(number)
	if !ok {
		d.warn(where, "is symbol %d, whose spelling is not fixed and was not supplied", number)
	}
	s = value.Intern(spelling)
	d.symbols[number] = s
	return s
}

// spell returns the spelling of a symbol number, or a placeholder.
func (d *Decoder) spell(number uint32) (string, bool) {
	if d.Symbol != nil {
		if spelling, ok := d.Symbol(number); ok && spelling != "" {
			return spelling, true
		}
	}
	if spelling, ok := d.p.FixedSymbol(number); ok {
		return spelling, true
	}
	return fmt.Sprintf("#[symbol %d]", number), false
}

// grown returns s with room for one more, doubling where append would crawl.
func grown[T any](s []T) []T {
	if len(s) < cap(s) {
		return s
	}
	return append(make([]T, 0, 2*len(s)+4), s...)
}

// A slab hands out short slices from few allocations.
type slab[T any] struct {
	free []T
	size int // of the last allocation
}

const largestSlab = 1024

func (s *slab[T]) take(n int) []T {
	if n > len(s.free) {
		if n > largestSlab/8 {
			return make([]T, n)
		}
		s.size = min(max(2*s.size, n), largestSlab)
		s.free = make([]T, s.size)
	}
	taken := s.free[:n:n]
	s.free = s.free[n:]
	return taken
}
