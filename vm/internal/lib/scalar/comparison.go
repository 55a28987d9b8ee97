package scalar

import (
	"github.com/rebdump/rebdump/vm/internal/compare"
	"github.com/rebdump/rebdump/vm/internal/eval"
	"github.com/rebdump/rebdump/vm/internal/fault"
	"github.com/rebdump/rebdump/vm/value"
)

const (
	anyTwo     = ` value1 [any-type!] value2 [any-type!]`
	orderedTwo = ` value1 [scalar! date! series!] value2 [scalar! date! series!]`
)

var comparisonWords = []eval.Native{
	{Name: "equal?", Spec: `"Tests for equal values, ignoring case, binding and rounding errors."` + anyTwo, Run: isEqual},
	{Name: "not-equal?", Spec: `"Is the opposite of equal?."` + anyTwo, Run: notEqual},
	{Name: "equiv?", Spec: `"Is equal?, but two words must have the same binding."` + anyTwo, Run: isEquiv},
	{Name: "not-equiv?", Spec: `"Is the opposite of equiv?."` + anyTwo, Run: notEquiv},
	{Name: "strict-equal?", Spec: `"Tests for equal values of one datatype, heeding case and binding."` + anyTwo, Run: isStrictEqual},
	{Name: "strict-not-equal?", Spec: `"Is the opposite of strict-equal?."` + anyTwo, Run: notStrictEqual},
	{Name: "same?", Spec: `"Tests for the very same value: the same bits, or the same series and position."` + anyTwo, Run: isSame},
	{Name: "lesser?", Spec: `"Tests whether the first value comes before the second." value1 value2`, Run: isLesser},
	{Name: "lesser-or-equal?", Spec: `"Tests whether the first value comes no later than the second." value1 value2`, Run: isLesserOrEqual},
	{Name: "greater?", Spec: `"Tests whether the first value comes after the second." value1 value2`, Run: isGreater},
	{Name: "greater-or-equal?", Spec: `"Tests whether the first value comes no earlier than the second." value1 value2`, Run: isGreaterOrEqual},
	{Name: "minimum", Spec: `"Gives the lesser value; with a pair, part by part."` + orderedTwo, Run: minimum},
	{Name: "maximum", Spec: `"Gives the greater value; with a pair, part by part."` + orderedTwo, Run: maximum},
}

func equality(a []value.Value, m compare.Mode, want bool) value.Value {
	return value.Logic(compare.Equal(a[0], a[1], m) == want)
}

func isEqual(_ *eval.Interp, a []value.Value) value.Value  { return equality(a, compare.Loose, true) }
func notEqual(_ *eval.Interp, a []value.Value) value.Value { return equality(a, compare.Loose, false) }
func isEquiv(_ *eval.Interp, a []value.Value) value.Value  { return equality(a, compare.Equiv, true) }
func notEquiv(_ *eval.Interp, a []value.Value) value.Value { return equality(a, compare.Equiv, false) }
func isSame(_ *eval.Interp, a []value.Value) value.Value   { return equality(a, compare.Same, true) }

func isStrictEqual(_ *eval.Interp, a []value.Value) value.Value {
	return equality(a, compare.Strict, true)
}

func notStrictEqual(_ *eval.Interp, a []value.Value) value.Value {
	return equality(a, compare.Strict, false)
}

// inOrder tests whether the order of two values is one from lo to hi.
func inOrder(a []value.Value, lo, hi int) value.Value {
	order, ok := compare.Order(a[0], a[1])
	return value.Logic(ok && order >= lo && order <= hi)
}

func isLesser(_ *eval.Interp, a []value.Value) value.Value         { return inOrder(a, -1, -1) }
func isLesserOrEqual(_ *eval.Interp, a []value.Value) value.Value  { return inOrder(a, -1, 0) }
func isGreater(_ *eval.Interp, a []value.Value) value.Value        { return inOrder(a, 1, 1) }
func isGreaterOrEqual(_ *eval.Interp, a []value.Value) value.Value { return inOrder(a, 0, 1) }

func minimum(_ *eval.Interp, a []value.Value) value.Value { return extreme(a[0], a[1], false) }
func maximum(_ *eval.Interp, a []value.Value) value.Value { return extreme(a[0], a[1], true) }

// extreme chooses the greater or the lesser value. On a tie a is the greater.
func extreme(a, b value.Value, greater bool) value.Value {
	var aIsGreater bool
	switch {
	case a.Is(integers) && b.Is(integers):
		aIsGreater = a.Integer() >= b.Integer()
	case a.Is(pairs) || b.Is(pairs):
		return extremePair(a, b, greater)
	default:
		order, ok := compare.Order(a, b)
		aIsGreater = ok && order >= 0
	}
	if aIsGreater == greater {
		return a
	}
	return b
}

func extremePair(a, b value.Value, greater bool) value.Value {
	for _, v := range [...]value.Value{a, b} {
		if !v.Is(pairs | integers) {
			panic(fault.New(fault.InvalidArg, v))
		}
	}
	return zipPairs(a, b, func(x, y float64) float64 { return extreme(value.Decimal(x), value.Decimal(y), greater).Decimal() })
}
