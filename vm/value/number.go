package value

import "math"

// nanBits is Rebol's 1.#NaN, which math.NaN is not.
const nanBits = 0x7FF8000000000000

// Logic returns true or false.
func Logic(b bool) Value {
	var n int64
	if b {
		n = 1
	}
	return Value{head: uint32(KindLogic), n: n}
}

// Logic returns the truth of a logic!.
func (v Value) Logic() bool { return v.n != 0 }

// Integer returns an integer!.
func Integer(n int64) Value { return Value{head: uint32(KindInteger), n: n} }

// Integer returns the number in an integer!.
func (v Value) Integer() int64 { return v.n }

// Char returns a char!.
func Char(r rune) Value { return Value{head: uint32(KindChar), n: int64(r)} }

// Char returns the code point of a char!.
func (v Value) Char() rune { return rune(v.n) }

// Decimal returns a decimal!. Every NaN becomes 1.#NaN, so that a computed
// result has the same bytes on every host.
func Decimal(f float64) Value {
	if f != f {
		return DecimalBits(nanBits)
	}
	return DecimalBits(math.Float64bits(f))
}

// DecimalBits returns the decimal! with exactly these IEEE 754 bits.
func DecimalBits(bits uint64) Value { return Value{head: uint32(KindDecimal), n: int64(bits)} }

// Percent returns a percent! from its fraction: 0.5 is 50%.
func Percent(f float64) Value { return Value{head: uint32(KindPercent), n: Decimal(f).n} }

// Decimal returns the number in a decimal!, or the fraction of a percent!.
func (v Value) Decimal() float64 { return math.Float64frombits(uint64(v.n)) }

// DecimalBits returns the IEEE 754 bits of a decimal! or percent!.
func (v Value) DecimalBits() uint64 { return uint64(v.n) }

// Number returns an integer!, decimal! or percent! as a float.
func (v Value) Number() float64 {
	if v.Kind() == KindInteger {
		return float64(v.n)
	}
	return v.Decimal()
}

// Pair returns a pair!. As in Decimal, every NaN gets the same bits.
func Pair(x, y float32) Value { return PairBits(float32Bits(x), float32Bits(y)) }

func float32Bits(f float32) uint32 {
	if f != f {
		return 0x7FC00000
	}
	return math.Float32bits(f)
}

// PairBits returns the pair! whose parts have exactly these IEEE 754 bits.
func PairBits(x, y uint32) Value {
	return Value{head: uint32(KindPair), n: int64(uint64(y)<<32 | uint64(x))}
}

// Pair returns the parts of a pair!.
func (v Value) Pair() (x, y float32) {
	xBits, yBits := v.PairBits()
	return math.Float32frombits(xBits), math.Float32frombits(yBits)
}

// PairBits returns the IEEE 754 bits of the parts of a pair!.
func (v Value) PairBits() (x, y uint32) { return uint32(v.n), uint32(v.n >> 32) }
