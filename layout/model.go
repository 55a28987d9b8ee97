package layout

// A Model is one way to lay values out in memory. V is the type of a Rebol
// value, value.Value, which this package does not import.
//
// Bytes that break a rule are no error: they give a Report with Faults, so that
// all that can be shown is shown.
type Model[V any] interface {
	// Name returns the model's name in lower case: "rebol", "nib".
	Name() string

	// CellSize returns the size of a value itself, without what it points to.
	CellSize(t Target) int

	// Parse encodes text in the model's own notation. No Rebol code runs.
	Parse(source string, at Placement) (*Report, error)

	// Convert encodes a Rebol value. Where the model cannot hold it, the
	// report has no Cell and its Loss says why.
	Convert(v V, at Placement) (*Report, error)

	// Decode reads one value. It fails only if there is nothing to show.
	Decode(in Input) (*Report, error)

	// Structs describes the model's records.
	Structs(t Target) []*Struct
}

// A Placement says for which target to encode, and where.
type Placement struct {
	Target Target
	Base   Address // the lowest address that a record may have; 0 means DefaultBase
}

// Start returns Base, or DefaultBase in place of 0.
func (p Placement) Start() Address {
	if p.Base == 0 {
		return DefaultBase
	}
	return p.Base
}

// An Input is one value's bytes and all that is known around them.
type Input struct {
	Target  Target
	Cell    []byte
	Address Address // of Cell; 0 if unknown
	Memory  Memory  // what pointers lead to; may be nil

	// Symbol spells a symbol number that is not fixed. It may be nil.
	Symbol func(number uint32) (spelling string, ok bool)
}

// Bytes reads from in.Memory, which may be nil. It makes an Input a Memory.
func (in Input) Bytes(a Address, n int) []byte {
	if in.Memory == nil {
		return nil
	}
	return in.Memory.Bytes(a, n)
}
