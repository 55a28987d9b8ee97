package money

import (
	"encoding/binary"
	"math"
	"math/big"
	"strconv"
	"strings"

	"github.com/rebdump/rebdump/vm/value"
)

// Size is the length of an amount as a binary!.
const Size = 12

// Of returns an integer!, decimal!, percent! or money! as an amount. It raises
// overflow for NaN, an infinity or a decimal that is too large.
func Of(number value.Value) value.Money { return must(From(number)) }

// From is Of, but reports false instead of raising an error.
func From(number value.Value) (value.Money, bool) {
	switch number.Kind() {
	case value.KindMoney:
		return number.Money(), true
	case value.KindInteger:
		n := number.Integer()
		if n < 0 {
			return value.Money{Lo: -uint64(n), Negative: true}, true
		}
		return value.Money{Lo: uint64(n)}, true
	}
	return fromDecimal(number.Decimal())
}

// fromDecimal takes the shortest digits that read back as f.
func fromDecimal(f float64) (value.Money, bool) {
	if math.IsNaN(f) || math.IsInf(f, 0) {
		return value.Money{}, false
	}
	mantissa, tail, _ := strings.Cut(strconv.FormatFloat(math.Abs(f), 'e', -1, 64), "e")
	mantissa = strings.Replace(mantissa, ".", "", 1)
	n, _ := strconv.ParseUint(mantissa, 10, 64) // at most 17 digits
	exponent, _ := strconv.Atoi(tail)
	exponent -= len(mantissa) - 1
	if exponent == int(int8(exponent)) {
		return value.Money{Lo: n, Negative: math.Signbit(f), Exponent: int8(exponent)}, true
	}
	a, ok := fit(math.Signbit(f), new(big.Int).SetUint64(n), exponent)
	return withPlainZero(a), ok
}

// Decimal returns the float that is nearest to the amount.
func Decimal(a value.Money) float64 {
	f, _ := strconv.ParseFloat(a.Significand().Text(10)+"e"+strconv.Itoa(int(a.Exponent)), 64) // always in range
	if a.Negative {
		return -f
	}
	return f
}

// Whole returns the amount without its fraction.
func Whole(a value.Money) *big.Int {
	n := a.Significand()
	if a.Exponent < 0 {
		n.Quo(n, power(-int(a.Exponent)))
	} else {
		n.Mul(n, power(int(a.Exponent)))
	}
	if a.Negative {
		n.Neg(n)
	}
	return n
}

// Bytes returns the amount as to binary! does: from the highest bit, the sign,
// 8 bits of exponent and 87 of significand.
func Bytes(a value.Money) []byte {
	top := uint32(uint8(a.Exponent))<<23 | a.Hi
	if a.Negative {
		top |= 1 << 31
	}
	return binary.BigEndian.AppendUint64(binary.BigEndian.AppendUint32(make([]byte, 0, Size), top), a.Lo)
}

// FromBytes is the inverse of Bytes. It reports false for more than 26 digits.
func FromBytes(b [Size]byte) (value.Money, bool) {
	top := binary.BigEndian.Uint32(b[:])
	a := value.Money{Lo: binary.BigEndian.Uint64(b[4:]), Hi: top & (1<<23 - 1), Negative: top>>31 != 0, Exponent: int8(top >> 23)}
	return a, a.Valid()
}
