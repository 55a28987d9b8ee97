package codec

import (
	"fmt"
	"strings"

	"github.com/rebdump/rebdump/vm/value"
)

// typeTables maps the runtime's kinds to a release's type numbers and back.
type typeTables struct {
	kinds   [256]value.Kind // KindUnreadable where there is no such type
	numbers [256]uint8      // noType where the release lacks the kind
}

const noType = 0xFF

func (p *Profile) mapTypes() {
	for i := range p.kinds {
		p.kinds[i], p.numbers[i] = value.KindUnreadable, noType
	}
	for number, name := range p.symbols[:p.facts.types] {
		kind, _ := value.KindNamed(name)
		p.kinds[number], p.numbers[kind] = kind, uint8(number)
	}
}

// Type returns the datatype that a type number stands for.
func (p *Profile) Type(number uint8) (value.Kind, bool) {
	return p.kinds[number], p.kinds[number] != value.KindUnreadable
}

// Typesets of word lists that are the same number in every release.
const (
	selfBits       = ^uint64(0)
	anyValueBits   = selfBits &^ 3 // all but end! and unset!
	refinementBits = 0x0C          // none! and logic!
)

// spareBits are the bits of a runtime typeset past its last datatype.
// Complementing a typeset sets them.
const spareBits = ^value.Typeset(0) &^ (value.AnyType | 1)

// typesetBits returns a typeset as the release numbers it, without the
// datatypes that the release lacks.
func (p *Profile) typesetBits(set value.Typeset) uint64 {
	bits := uint64(set & spareBits)
	if set&spareBits == spareBits {
		bits = selfBits << p.facts.types
	}
	for k := range set.Kinds() {
		if number := p.numbers[k]; number != noType {
			bits |= 1 << number
		}
	}
	return bits
}

// typeset is the inverse of typesetBits.
func (p *Profile) typeset(bits uint64) value.Typeset {
	set := value.Typeset(bits) & spareBits
	for number, kind := range p.kinds[:p.facts.types] {
		set |= value.Typeset(bits>>number&1) << kind
	}
	return set
}

// widened returns set with the block types that the release lacks, if it has
// all the others.
func (p *Profile) widened(set value.Typeset) value.Typeset {
	if blocks := p.typeset(p.typesetBits(value.AnyBlock)); set&blocks == blocks {
		return set | value.AnyBlock
	}
	return set
}

// keyBits returns the typeset of a word list's entry.
func (p *Profile) keyBits(key value.Key) uint64 {
	switch {
	case key.Kind == value.KindRefinement:
		return refinementBits
	case key.Types == value.AnyValue:
		return anyValueBits
	}
	return p.typesetBits(key.Types)
}

// keyTypes is the inverse of keyBits.
func (p *Profile) keyTypes(bits uint64) value.Typeset {
	if bits == anyValueBits {
		return value.AnyValue
	}
	return p.typeset(bits)
}

// typesetNames lists a typeset's members, briefly where it has nearly all.
func (p *Profile) typesetNames(bits uint64) string {
	var has, lacks []string
	for number, name := range p.symbols[:p.facts.types] {
		if bits>>number&1 != 0 {
			has = append(has, name)
		} else {
			lacks = append(lacks, name)
		}
	}
	switch {
	case len(has) == 0:
		return "no type"
	case len(lacks) == 0:
		return "every type"
	case len(lacks) < len(has):
		return "all but " + strings.Join(lacks, " ")
	}
	return strings.Join(has, " ")
}

// typeRange says which type numbers there are.
func (p *Profile) typeRange() string {
	return fmt.Sprintf("the type numbers of release %v are 0 to %d", p.release, p.facts.types-1)
}
