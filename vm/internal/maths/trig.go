package maths

import (
	"math"
	"math/big"
	"sync"
)

const (
	// With math.Pi/2, these make π/2 to 160 bits.
	halfPiMiddle = 6.123233995736766e-17
	halfPiLow    = -1.4973849048591698e-33

	// negligible is a size below which sin x, tan x and their inverses round to x.
	negligible = 0x1p-28

	// hugeAngle is where 160 bits of π/2 are too few, and piBits are used.
	hugeAngle = 0x1p30
	piBits    = 1280
)

func halfPi() wide { return wide{math.Pi / 2, halfPiMiddle} }

// Sin returns the sine of x radians.
func Sin(x float64) float64 {
	if math.Abs(x) < negligible {
		return x
	}
	return sine(reduce(x)).hi
}

// Cos returns the cosine of x radians.
func Cos(x float64) float64 {
	r, quarters := reduce(x)
	return sine(r, quarters+1).hi
}

// Tan returns the tangent of x radians.
func Tan(x float64) float64 {
	if math.Abs(x) < negligible {
		return x
	}
	r, quarters := reduce(x)
	return sine(r, quarters).div(sine(r, quarters+1)).hi
}

// sine returns the sine of r, which is within π/4 of zero, plus quarter turns.
// As in exp, the series is scaled to have whole coefficients; 22! is exact.
func sine(r wide, quarters int) wide {
	z, s, factorial := r.mul(r).neg(), widen(1), 1.0
	for n := 21 + quarters&1; n > 1; n -= 2 {
		factorial = float64(factorial * float64(n*(n-1)))
		s = s.mulAdd(z, widen(factorial))
	}
	s = s.div(widen(factorial))
	if quarters&1 == 0 {
		s = s.mul(r)
	}
	if quarters&2 != 0 {
		return s.neg()
	}
	return s
}

// reduce splits an angle into the nearest number of quarter turns and the rest.
func reduce(x float64) (rest wide, quarters int) {
	switch {
	case x != x || math.IsInf(x, 0):
		return widen(math.NaN()), 0
	case x <= -hugeAngle:
		rest, quarters = reduceHuge(-x)
		return rest.neg(), -quarters
	case x >= hugeAngle:
		return reduceHuge(x)
	}
	k := math.Round(x / (math.Pi / 2))
	return widen(x).sub(product(k, math.Pi/2)).sub(product(k, halfPiMiddle)).sub(product(k, halfPiLow)), int(k)
}

func reduceHuge(x float64) (rest wide, quarters int) {
	quarter := scaledHalfPi()
	n, _ := new(big.Float).SetMantExp(big.NewFloat(x), piBits).Int(nil)
	eighth := new(big.Int).Rsh(quarter, 1)
	k, r := n.QuoRem(n.Add(n, eighth), quarter, new(big.Int))
	exact := new(big.Float).SetInt(r.Sub(r, eighth))
	rest.hi, _ = exact.SetMantExp(exact, -piBits).Float64()
	rest.lo, _ = exact.Sub(exact, big.NewFloat(rest.hi)).Float64()
	return rest, int(k.Bit(1)<<1 | k.Bit(0))
}

// scaledHalfPi returns π/2 × 2^piBits, as 8 atan(1/5) - 2 atan(1/239).
var scaledHalfPi = sync.OnceValue(func() *big.Int {
	total := new(big.Int)
	for _, part := range [...]struct{ factor, divisor int64 }{{8, 5}, {-2, 239}} {
		term := new(big.Int).Lsh(big.NewInt(part.factor), piBits)
		term.Quo(term, big.NewInt(part.divisor))
		for n := int64(1); term.Sign() != 0; n += 2 {
			total.Add(total, new(big.Int).Quo(term, big.NewInt(n)))
			term.Quo(term, big.NewInt(-part.divisor*part.divisor))
		}
	}
	return total
})

// Asin returns the angle whose sine is x.
func Asin(x float64) float64 {
	if math.Abs(x) < negligible {
		return x
	}
	return math.Copysign(angle(widen(math.Abs(x)), otherSide(x)).hi, x)
}

// Acos returns the angle whose cosine is x.
func Acos(x float64) float64 { return angle(otherSide(x), widen(x)).hi }

// otherSide returns the square root of 1 - x².
func otherSide(x float64) wide { return sum(1, -x).mul(sum(1, x)).sqrt() }

// Atan returns the angle whose tangent is x.
func Atan(x float64) float64 { return Atan2(x, 1) }

// Atan2 returns the angle of the point (x, y), with the special cases of math.Atan2.
func Atan2(y, x float64) float64 {
	switch {
	case x != x || y != y:
		return math.NaN()
	case x == 0 || y == 0 || math.IsInf(x, 0) || math.IsInf(y, 0):
		return math.Atan2(y, x) // a constant
	case x > 0 && math.Abs(y/x) < negligible*negligible:
		return y / x
	}
	_, e := math.Frexp(max(math.Abs(x), math.Abs(y)))
	return math.Copysign(angle(widen(math.Ldexp(math.Abs(y), -e)), widen(math.Ldexp(x, -e))).hi, y)
}

// angle is Atan2 for a y that is not negative, with the larger part near 1.
func angle(y, x wide) wide {
	switch {
	case x.hi < 0:
		return halfPi().times(2).sub(angle(y, x.neg()))
	case y.hi > x.hi:
		return halfPi().sub(angle(x, y))
	}
	t, one := y.div(x), widen(1)
	for range 2 { // each pass halves the angle
		t = t.div(one.add(one.add(t.mul(t)).sqrt()))
	}
	return oddSeries(t, t.mul(t).neg()).times(4)
}
