package scalar

import (
	"math"

	"github.com/rebdump/rebdump/vm/internal/compare"
	"github.com/rebdump/rebdump/vm/internal/eval"
	"github.com/rebdump/rebdump/vm/internal/money"
	"github.com/rebdump/rebdump/vm/value"
)

// noiseULPs is how far apart two decimals may lie for round, modulo and tangent
// to put the difference down to rounding.
const noiseULPs = 10

var moduloWords = []eval.Native{
	{
		Name: "mod",
		Spec: `"Gives what a division leaves, with the sign of the divisor." a [number! money! char! time!] b [number! money! char! time!]`,
		Run:  func(in *eval.Interp, a []value.Value) value.Value { return modulus(in, a[0], a[1], false) },
	},
	{
		Name: "modulo",
		Spec: `"Is mod, but with decimals the result is never negative, and a mere rounding error counts as zero."
			a [number! money! char! time!] b [number! money! char! time!]`,
		Run: func(in *eval.Interp, a []value.Value) value.Value { return modulus(in, a[0], a[1], true) },
	},
}

func modulus(in *eval.Interp, a, b value.Value, tidy bool) value.Value {
	if a.Is(integers) && b.Is(integers) {
		y := b.Integer()
		remainder.checkDivisor(y == 0)
		rest := a.Integer() % y
		if rest != 0 && (rest < 0) != (y < 0) {
			rest += y
		}
		return value.Integer(rest)
	}
	x, y := toFloat(a), toFloat(b)
	remainder.checkDivisor(y == 0)
	if tidy {
		y = math.Abs(y)
	}
	rest := math.Mod(math.Mod(x, y)+y, y)
	if tidy && (compare.Near(x, x-rest, noiseULPs) || compare.Near(y, y+rest, noiseULPs)) {
		rest = 0
	}
	switch a.Kind() {
	case value.KindChar:
		return newChar(in, truncate(rest))
	case value.KindTime:
		return newTime(int64(nanoseconds(math.Round(rest*1e9))), true)
	}
	return numberOfKind(a.Kind(), rest)
}

// numberOfKind returns a float as an integer!, decimal!, percent! or money!.
func numberOfKind(k value.Kind, f float64) value.Value {
	switch k {
	case value.KindInteger:
		return value.Integer(truncate(f))
	case value.KindMoney:
		return money.Of(value.Decimal(f)).Value()
	}
	return value.Decimal(f).As(k)
}
