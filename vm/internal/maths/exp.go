package maths

import "math"

func ln2() wide  { return wide{math.Ln2, 2.3190468138462996e-17} }
func ln10() wide { return wide{math.Ln10, -2.1707562233822494e-16} }

// maxExp is past every x whose exponential is finite and not zero.
const maxExp = 750

// Exp returns e to the power of x.
func Exp(x float64) float64 { return exp(widen(x)) }

func exp(x wide) float64 {
	switch {
	case x.hi != x.hi:
		return x.hi
	case x.hi > maxExp:
		return math.Inf(1)
	case x.hi < -maxExp:
		return 0
	}
	k := math.Round(x.hi / math.Ln2)
	r := x.sub(ln2().mul(widen(k)))

	// Multiplied by 18!, the series has whole coefficients, which are exact.
	s, factorial := widen(1), 1.0
	for n := 18.0; n > 0; n-- {
		factorial = float64(factorial * n)
		s = s.mulAdd(r, widen(factorial))
	}
	return math.Ldexp(s.div(widen(factorial)).hi, int(k))
}

// Log returns the natural logarithm.
func Log(x float64) float64 { return logarithm(x, widen(1)) }

// Log2 returns the logarithm to base 2.
func Log2(x float64) float64 { return logarithm(x, ln2()) }

// Log10 returns the logarithm to base 10.
func Log10(x float64) float64 { return logarithm(x, ln10()) }

func logarithm(x float64, ofBase wide) float64 {
	switch {
	case x == 0:
		return math.Inf(-1)
	case !(x > 0):
		return math.NaN()
	case math.IsInf(x, 1):
		return x
	}
	return log(x).div(ofBase).hi
}

// log is for a finite, positive x.
func log(x float64) wide {
	m, e := math.Frexp(x)
	if m < math.Sqrt2/2 {
		m, e = m+m, e-1
	}
	s := widen(m - 1).div(sum(m, 1))
	return ln2().mul(widen(float64(e))).add(oddSeries(s, s.mul(s)).times(2))
}

// Pow returns x to the power of y, with the special cases of math.Pow.
func Pow(x, y float64) float64 {
	size, whole := math.Abs(x), y == math.Trunc(y)
	switch {
	case y == 2:
		return x * x
	case y == 0 || x == 0 || size == 1 || x != x || y != y || math.IsInf(x, 0) || math.IsInf(y, 0):
		return math.Pow(x, y) // 0, 1, an infinity or NaN
	case x < 0 && !whole:
		return math.NaN()
	case y == 0.5:
		return math.Sqrt(x)
	case whole && math.Abs(y) <= 64 && size > 1e-4 && size < 1e4:
		return smallPower(x, int(y))
	}
	exponent := log(size)
	if rough := exponent.hi * y; math.Abs(rough) > maxExp {
		exponent = widen(rough)
	} else {
		exponent = exponent.mul(widen(y))
	}
	if x < 0 && math.Mod(y, 2) != 0 {
		return -exp(exponent)
	}
	return exp(exponent)
}

// smallPower multiplies, which is quicker and gets exact ties right.
func smallPower(x float64, n int) float64 {
	result, square := widen(1), widen(x)
	for rest := max(n, -n); rest > 0; rest >>= 1 {
		if rest&1 != 0 {
			result = result.mul(square)
		}
		square = square.mul(square)
	}
	if n < 0 {
		return widen(1).div(result).hi
	}
	return result.hi
}
