package value

import (
	"math"
	"strconv"
)

// An Element is the type of a vector's elements. Each item of a [Vector] holds
// the element's own bits, zero-extended: an Int8 of -1 is 0xFF.
type Element uint8

// The element types, numbered as the interpreter numbers them.
const (
	Int8 Element = iota
	Int16
	Int32
	Int64
	Uint8
	Uint16
	Uint32
	Uint64
	Float32 Element = 10
	Float64 Element = 11
)

// Size returns the bytes in one element.
func (e Element) Size() int { return 1 << (e & 3) }

// IsFloat reports whether the elements are decimals.
func (e Element) IsFloat() bool { return e >= Float32 }

// IsUnsigned reports whether the elements are unsigned integers.
func (e Element) IsUnsigned() bool { return e >= Uint8 && e <= Uint64 }

// String returns the short name, such as "u16!".
func (e Element) String() string {
	bits := strconv.Itoa(8*e.Size()) + "!"
	switch {
	case e <= Int64:
		return "i" + bits
	case e <= Uint64:
		return "u" + bits
	case e == Float32 || e == Float64:
		return "f" + bits
	}
	return "element " + strconv.Itoa(int(e))
}

// Load returns the integer! or decimal! that an element's bits stand for.
func (e Element) Load(bits uint64) Value {
	switch unused := 64 - 8*e.Size(); {
	case e == Float32:
		return Decimal(float64(math.Float32frombits(uint32(bits))))
	case e == Float64:
		return DecimalBits(bits)
	case e.IsUnsigned():
		return Integer(int64(bits))
	default:
		return Integer(int64(bits) << unused >> unused)
	}
}

// Store returns the bits for a number: an integer wraps, and a decimal is
// truncated or rounded to the element type.
func (e Element) Store(number Value) uint64 {
	switch {
	case e == Float32:
		return uint64(float32Bits(float32(number.Number())))
	case e == Float64 && number.Kind() == KindInteger:
		return math.Float64bits(number.Number())
	case e == Float64:
		return number.DecimalBits()
	}
	n := number.n
	if number.Kind() == KindDecimal || number.Kind() == KindPercent {
		n = math.MinInt64 // what x86 makes of NaN and of a number out of range
		if f := number.Decimal(); math.Abs(f) < 1<<63 {
			n = int64(f)
		}
	}
	return uint64(n) & (math.MaxUint64 >> (64 - 8*e.Size()))
}

// NewVector returns a vector! that owns the items.
func NewVector(e Element, items []uint64) Value {
	return VectorValue(&Vector{Header: Header{union: uint32(e)}, Items: items})
}

// VectorValue returns a vector! at the head of s.
func VectorValue(s *Vector) Value { return pointing(KindVector, 1<<KindVector, s) }

// Vector returns the series of a vector!.
func (v Value) Vector() *Vector { return pointer[Vector](v, 1<<KindVector) }

// Element returns the element type of a vector!.
func (v Value) Element() Element { return Element(v.Vector().union) }
