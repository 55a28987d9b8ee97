package money

import (
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/rebdump/rebdump/vm/internal/fault"
	"github.com/rebdump/rebdump/vm/value"
)

func tenTo(n int) *big.Rat {
	r, _ := new(big.Rat).SetString(fmt.Sprint("1e", n))
	return r
}

func exact(a value.Money) *big.Rat {
	r := new(big.Rat).SetInt(a.Significand())
	if a.Negative {
		r.Neg(r)
	}
	return r.Mul(r, tenTo(int(a.Exponent)))
}

// sample favours runs of 0, 5 and 9, which make ties and carries.
func sample(g *rand.Rand) value.Money {
	alphabet := []string{"0123456789", "09", "9", "05", "0001"}[g.IntN(5)]
	text := make([]byte, 1+g.IntN(value.MoneyDigits))
	for i := range text {
		text[i] = alphabet[g.IntN(len(alphabet))]
	}
	n, _ := new(big.Int).SetString(string(text), 10)
	spread := []int{4, 30, 256}[g.IntN(3)]
	a, _ := value.MakeMoney(g.IntN(2) == 0, n, int8(g.IntN(spread)-spread/2))
	return a
}

// nearest searches upward from an exponent for the first at which r, rounded
// half to even, has 26 digits or fewer. It reports false if there is none.
func nearest(r *big.Rat, from int) (significand *big.Int, exponent int, ok bool) {
	size := new(big.Rat).Abs(r)
	surelyTooLow := (size.Num().BitLen()-size.Denom().BitLen())*301/1000 - value.MoneyDigits - 3
	for exponent = min(max(from, minExponent), maxExponent); exponent <= maxExponent; exponent++ {
		if r.Sign() != 0 && exponent < surelyTooLow {
			continue
		}
		up := new(big.Rat).Quo(size, tenTo(exponent))
		up.Add(up, big.NewRat(1, 2))
		n := new(big.Int).Quo(up.Num(), up.Denom())
		if up.IsInt() {
			n.SetBit(n, 0, 0)
		}
		if n.Cmp(tenTo(value.MoneyDigits).Num()) < 0 {
			return n, exponent, true
		}
	}
	return nil, 0, false
}

func remainderOf(z, x, y *big.Rat) *big.Rat {
	z.Quo(x, y)
	z.SetInt(new(big.Int).Quo(z.Num(), z.Denom()))
	return z.Sub(x, z.Mul(z, y))
}

func TestArithmeticAgreesWithFractions(t *testing.T) {
	smaller := func(a, b int) int { return min(a, b) }
	for _, op := range []struct {
		name     string
		run      func(a, b value.Money) value.Money
		oracle   func(z, x, y *big.Rat) *big.Rat
		exponent func(a, b int) int
	}{
		{"+", Add, (*big.Rat).Add, smaller},
		{"-", Subtract, (*big.Rat).Sub, smaller},
		{"*", Multiply, (*big.Rat).Mul, func(a, b int) int { return a + b }},
		{"/", Divide, (*big.Rat).Quo, func(int, int) int { return minExponent }},
		{"%", Remainder, remainderOf, smaller},
	} {
		g := rand.New(rand.NewPCG(3, 10))
		for range 5000 {
			a, b := sample(g), sample(g)
			var got value.Money
			failure := fault.Catch(func() { got = op.run(a, b) })
			if b.IsZero() && (op.name == "/" || op.name == "%") {
				if failure == nil || failure.ID != fault.ZeroDivide {
					t.Fatalf("%v %s 0 raised %v", a, op.name, failure)
				}
				continue
			}
			r := op.oracle(new(big.Rat), exact(a), exact(b))
			n, exponent, fits := nearest(r, op.exponent(int(a.Exponent), int(b.Exponent)))
			switch {
			case !fits && failure != nil && failure.ID == fault.Overflow:
			case !fits || failure != nil || got.Significand().Cmp(n) != 0,
				n.Sign() != 0 && (int(got.Exponent) != exponent || Sign(got) != r.Sign()):
				t.Fatalf("%v %s %v = %v (%v), want %ve%d", a, op.name, b, got, failure, n, exponent)
			}
		}
	}
}

func TestOrderAndConversionsAgreeWithFractions(t *testing.T) {
	g := rand.New(rand.NewPCG(3, 22))
	for range 5000 {
		a, b := sample(g), sample(g)
		if got, want := Compare(a, b), exact(a).Cmp(exact(b)); got != want {
			t.Fatalf("Compare(%v, %v) = %d, want %d", a, b, got, want)
		}
		if want, _ := exact(a).Float64(); Decimal(a) != want {
			t.Fatalf("Decimal(%v) = %v, want %v", a, Decimal(a), want)
		}
		if back, ok := FromBytes([Size]byte(Bytes(a))); !ok || back != a {
			t.Fatalf("%v came back from its bytes as %v", a, back)
		}
		f := math.Ldexp(g.NormFloat64(), g.IntN(600)-300)
		if back := Decimal(Of(value.Decimal(f))); back != f {
			t.Fatalf("%v came back from money as %v", f, back)
		}
	}
}

func TestSmallAmountsAllocateNothing(t *testing.T) {
	a, b := value.Money{Lo: 1999, Exponent: -2}, value.Money{Lo: 3}
	if n := testing.AllocsPerRun(10, func() { Compare(Add(a, b), Multiply(a, b)) }); n != 0 {
		t.Errorf("%v allocations", n)
	}
}
