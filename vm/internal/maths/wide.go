// Package maths has elementary functions that give the same bits on every host.
//
// Those of package math do not: some are in assembly, and the compiler fuses
// their products and sums on some processors. Here each function works with
// about 75 good bits and rounds once, so its result is almost always the
// nearest float to the true one, which is also what a C library aims for.
//
// Every product that feeds a sum is either an explicit math.FMA, which is exact
// everywhere, or wrapped in float64(), which forbids fusing.
package maths

import "math"

// A wide is the unevaluated sum of two floats, of which hi is the rounded whole.
type wide struct{ hi, lo float64 }

func widen(x float64) wide { return wide{x, 0} }

// sum returns a + b exactly.
func sum(a, b float64) wide {
	s := a + b
	t := s - a
	return wide{s, (a - (s - t)) + (b - t)}
}

// orderedSum is sum for an a that is no smaller in size than b.
func orderedSum(a, b float64) wide {
	s := a + b
	return wide{s, b - (s - a)}
}

// product returns a × b exactly.
func product(a, b float64) wide {
	p := float64(a * b)
	return wide{p, math.FMA(a, b, -p)}
}

// reciprocal returns 1/n.
func reciprocal(n float64) wide {
	q := 1 / n
	return wide{q, math.FMA(-q, n, 1) / n}
}

func (a wide) neg() wide { return wide{-a.hi, -a.lo} }

// times multiplies by a power of two.
func (a wide) times(factor float64) wide { return wide{float64(a.hi * factor), float64(a.lo * factor)} }

func (a wide) add(b wide) wide {
	s, t := sum(a.hi, b.hi), sum(a.lo, b.lo)
	s = orderedSum(s.hi, s.lo+t.hi)
	return orderedSum(s.hi, s.lo+t.lo)
}

func (a wide) sub(b wide) wide { return a.add(b.neg()) }

func (a wide) mul(b wide) wide {
	p := product(a.hi, b.hi)
	return orderedSum(p.hi, math.FMA(a.hi, b.lo, math.FMA(a.lo, b.hi, p.lo)))
}

// mulAdd returns a × b + c, for a c that is larger in size than the product.
// It is the step of a series.
func (a wide) mulAdd(b, c wide) wide {
	p := product(a.hi, b.hi)
	s := orderedSum(c.hi, p.hi)
	return wide{s.hi, math.FMA(a.lo, b.hi, math.FMA(a.hi, b.lo, p.lo+s.lo+c.lo))}
}

func (a wide) div(b wide) wide {
	q := a.hi / b.hi
	return orderedSum(q, a.sub(b.mul(widen(q))).hi/b.hi)
}

func (a wide) sqrt() wide {
	if a.hi == 0 {
		return a
	}
	r := math.Sqrt(a.hi)
	return orderedSum(r, a.sub(product(r, r)).hi/(r+r))
}

// oddSeries returns x(1 + z/3 + z²/5 + ...) for a z within 0.04 of zero. That is
// atanh x if z is x², and atan x if z is -x².
func oddSeries(x, z wide) wide {
	var s wide
	for n := 33.0; n > 0; n -= 2 {
		s = s.mulAdd(z, reciprocal(n))
	}
	return x.mul(s)
}
