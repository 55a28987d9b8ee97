package codec

import (
	"slices"
	"strings"
	"sync"

	"github.com/rebdump/rebdump/layout"
)

// A Profile is a release on a target: its structs, its type and symbol
// numbers, and the offsets that follow from them. It never changes, and
// goroutines may share it.
type Profile struct {
	release Release
	target  layout.Target
	facts   releaseFacts

	structs map[string]*layout.Struct
	listed  []*layout.Struct // those that are structs in C
	at      offsets
	symbols []string // the fixed ones; symbols[0] is symbol 1

	typeTables
	symbolNumbers func() map[string]uint32
}

// profiles holds each profile once it has been asked for.
var profiles [releaseCount][4]struct {
	once    sync.Once
	profile *Profile
}

// On returns the profile of the release on a target.
func (r Release) On(t layout.Target) *Profile {
	slot := &profiles[r][t]
	slot.once.Do(func() { slot.profile = newProfile(r, t) })
	return slot.profile
}

func newProfile(r Release, t layout.Target) *Profile {
	p := &Profile{release: r, target: t, facts: r.facts()}
	p.symbols = strings.Fields(p.facts.symbols)
	p.symbolNumbers = sync.OnceValue(func() map[string]uint32 {
		numbers := make(map[string]uint32, len(p.symbols))
		for i, spelling := range p.symbols {
			numbers[spelling] = uint32(i + 1)
		}
		return numbers
	})
	p.describeStructs()
	p.measure()
	p.mapTypes()
	return p
}

// Release returns the profile's release.
func (p *Profile) Release() Release { return p.release }

// Target returns the profile's target.
func (p *Profile) Target() layout.Target { return p.target }

// String returns the release and the target, as in "3.10 on amd64".
func (p *Profile) String() string { return p.facts.name + " on " + p.target.String() }

// CellSize returns the size of a REBVAL.
func (p *Profile) CellSize() int { return p.at.cell }

// SeriesSize returns the size of a REBSER.
func (p *Profile) SeriesSize() int { return p.at.series.size }

// HashesEveryMap reports whether even the smallest map has hash slots, so that
// the union of a map's header is never null.
func (p *Profile) HashesEveryMap() bool { return p.facts.hashedPairs == 0 }

// TypeNames returns the names of the datatypes, such as "end!", by type number.
func (p *Profile) TypeNames() []string { return slices.Clone(p.symbols[:p.facts.types]) }

// FixedSymbol spells a symbol whose number is the same in every process.
func (p *Profile) FixedSymbol(number uint32) (spelling string, ok bool) {
	if number == 0 || number > uint32(len(p.symbols)) {
		return "", false
	}
	return p.symbols[number-1], true
}

// Structs describes the release's C structs.
func (p *Profile) Structs() []*layout.Struct { return slices.Clone(p.listed) }

// Struct describes the C struct of that name, or the whole cell of a datatype.
// Case does not matter, and a datatype may lack its "!".
func (p *Profile) Struct(name string) (*layout.Struct, bool) {
	for _, s := range p.listed {
		if strings.EqualFold(s.Name, name) {
			return s, true
		}
	}
	name = strings.TrimSuffix(strings.ToLower(name), "!") + "!"
	if !slices.Contains(p.symbols[:p.facts.types], name) {
		return nil, false
	}
	return p.describeCell(name), true
}

// A Header is the four parts of a REBHED.
type Header struct {
	Type uint8 // the release's number for the datatype
	Opts uint8
	Exts uint8
	Resv uint8
}

// The bits of Header.Opts.
const (
	OptLine   = 1 << iota // a new line precedes the value
	OptLock               // a word list's entry is protected
	OptReval              // the evaluator must evaluate a result again
	OptUnword             // the cell is a word list's entry
	OptTemp               // for a moment's use by the interpreter
	OptHide               // a hidden field, or a map's removed key
)

// Header reads the header that a cell starts with.
func (p *Profile) Header(cell []byte) Header {
	word, at := p.target.Uint32(cell), &p.at.header
	return Header{uint8(word >> (at.typ & 31)), uint8(word >> (at.opts & 31)), uint8(word >> (at.exts & 31)), uint8(word >> (at.resv & 31))}
}

// putHeader leaves resv zero.
func (p *Profile) putHeader(cell []byte, h Header) {
	at := &p.at.header
	p.target.PutUint32(cell, uint32(h.Type)<<(at.typ&31)|uint32(h.Opts)<<(at.opts&31)|uint32(h.Exts)<<(at.exts&31))
}

// A SeriesHeader is a REBSER of any release and target.
type SeriesHeader struct {
	Data  layout.Address
	Tail  uint32
	Rest  uint32
	Width uint32 // 0 in a freed header
	Bias  uint32
	Flags uint32
	Union []byte // the last pointer's worth of the bytes that were read
}

// The bits of SeriesHeader.Flags. The last two exist from 3.22.
const (
	SeriesMark = 1 << iota // the collector has reached it
	SeriesKeep             // never collected
	SeriesLock             // may not grow
	SeriesExt              // the data is not the allocator's
	SeriesFree             // marked as free
	SeriesBare             // holds nothing for the collector to follow
	SeriesProt             // protected from change
	SeriesMon              // monitored
	SeriesInt              // a loop's private frame
	SeriesUTF8             // text with a byte of 0x80 or above
)

// Series reads the REBSER that header starts with. It does not allocate.
func (p *Profile) Series(header []byte) SeriesHeader {
	t, at := p.target, &p.at.series
	sizes := t.Uint32(header[at.width.offset:])
	return SeriesHeader{
		Data:  t.Pointer(header[at.data:]),
		Tail:  t.Uint32(header[at.tail:]),
		Rest:  t.Uint32(header[at.rest:]),
		Width: at.width.get(sizes),
		Bias:  at.bias.get(sizes),
		Flags: at.flags.get(t.Uint32(header[at.flags.offset:])),
		Union: header[at.union:at.size],
	}
}
