package bincode

import "math"

// An IEEE 754 half-precision number has a sign, five bits of exponent and ten
// of fraction.
const (
	halfSign     = 0x8000
	halfInfinity = 0x7C00
	halfNaN      = 0x7E00
	halfOne      = 0x400 // the leading bit of the significand
	halfLeast    = -24   // the power of two of the smallest step
)

func fromHalf(h uint16) float64 {
	var f float64
	switch magnitude := h &^ halfSign; {
	case magnitude > halfInfinity:
		return math.NaN()
	case magnitude == halfInfinity:
		f = math.Inf(1)
	case magnitude < halfOne:
		f = math.Ldexp(float64(magnitude), halfLeast)
	default:
		f = math.Ldexp(float64(halfOne+magnitude%halfOne), halfLeast-1+int(magnitude/halfOne))
	}
	if h&halfSign != 0 {
		return -f
	}
	return f
}

// toHalf rounds to the nearest half, and to infinity beyond the largest.
func toHalf(f float64) uint16 {
	if math.IsNaN(f) {
		return halfNaN
	}
	var sign uint16
	if math.Signbit(f) {
		sign, f = halfSign, -f
	}
	if f >= 1<<16 {
		return sign | halfInfinity
	}
	step := halfLeast
	for math.Ldexp(f, -step) >= 2*halfOne {
		step++
	}
	// A significand that rounds up to the next power of two carries into the exponent.
	return sign | uint16((step-halfLeast)*halfOne+int(math.RoundToEven(math.Ldexp(f, -step))))
}
