package value

import (
	"iter"
	"math/bits"
	"strings"
)

// A Typeset is a set of datatypes: bit k stands for Kind k.
type Typeset uint64

// The named typesets. Those that hold the block types also hold hash!.
const (
	AnyType     Typeset = 1<<(KindUtype+1) - 1<<KindUnset
	AnyWord     Typeset = 1<<(KindIssue+1) - 1<<KindWord
	AnyPath     Typeset = 1<<(KindLitPath+1) - 1<<KindPath
	AnyFunction Typeset = 1<<(KindFunction+1) - 1<<KindNative
	AnyString   Typeset = 1<<(KindTag+1) - 1<<KindString
	AnyObject   Typeset = 1<<(KindPort+1) - 1<<KindObject
	AnyBlock    Typeset = 1<<(KindHash+1) - 1<<KindBlock
	AnyNumber   Typeset = 1<<(KindPercent+1) - 1<<KindInteger
	AnyScalar   Typeset = 1<<(KindDate+1) - 1<<KindInteger
	AnySeries           = 1<<KindBinary | AnyString | 1<<KindImage | 1<<KindVector | AnyBlock

	// AnyValue is what a parameter without a type block takes: all but unset.
	AnyValue = AnyType &^ (1 << KindUnset)

	anyContext = AnyObject | 1<<KindFrame
)

// NamedTypesets yields the typesets that the language has words for.
func NamedTypesets() iter.Seq2[string, Typeset] {
	return func(yield func(string, Typeset) bool) {
		for _, t := range &namedTypesets {
			if !yield(t.name, t.set) {
				return
			}
		}
	}
}

var namedTypesets = [...]struct {
	name string
	set  Typeset
}{
	{"any-type!", AnyType}, {"any-word!", AnyWord}, {"any-path!", AnyPath}, {"any-function!", AnyFunction},
	{"number!", AnyNumber}, {"scalar!", AnyScalar}, {"series!", AnySeries}, {"any-string!", AnyString},
	{"any-object!", AnyObject}, {"any-block!", AnyBlock},
	{"internal!", 1<<KindEnd | 1<<KindUnset | 1<<KindFrame | 1<<KindHandle},
	{"immediate!", 1<<KindNone | 1<<KindLogic | AnyScalar | 1<<KindDatatype | 1<<KindTypeset | AnyWord | 1<<KindEvent},
	{"copyable!", AnySeries | 1<<KindBitset | 1<<KindMap | AnyFunction | 1<<KindObject | 1<<KindError | 1<<KindPort},
}

// TypesetNamed returns the set that a datatype's or typeset's name stands for.
func TypesetNamed(name string) (Typeset, bool) {
	if k, ok := KindNamed(name); ok {
		return 1 << k, true
	}
	for n, set := range NamedTypesets() {
		if strings.EqualFold(n, name) {
			return set, true
		}
	}
	return 0, false
}

// Has reports whether k is a member.
func (t Typeset) Has(k Kind) bool { return t>>k&1 != 0 }

// Kinds yields the members in order.
func (t Typeset) Kinds() iter.Seq[Kind] {
	return func(yield func(Kind) bool) {
		for rest := uint64(t & (AnyType | 1)); rest != 0; rest &= rest - 1 {
			if !yield(Kind(bits.TrailingZeros64(rest))) {
				return
			}
		}
	}
}

// Value returns the set as a typeset! value.
func (t Typeset) Value() Value { return Value{head: uint32(KindTypeset), n: int64(t)} }

// Typeset returns the members of a typeset!, or the one member of a datatype!.
func (v Value) Typeset() Typeset {
	if v.Kind() == KindDatatype {
		return 1 << v.Datatype()
	}
	return Typeset(v.n)
}
