package eval

import (
	"math"
	"math/bits"
	"unicode/utf8"

	"github.com/rebdump/rebdump/vm/value"
)

// An inline names a built-in whose commonest cases the evaluator handles
// itself. Each function here returns end! for a case that it leaves to the
// built-in, and has then changed nothing.
type inline uint8

const (
	notInline inline = iota

	inlineAdd
	inlineSubtract
	inlineMultiply
	inlineDivide
	inlineRemainder
	inlineAnd
	inlineOr
	inlineXor
	inlineShiftLeft
	inlineShiftRight
	inlineEqual
	inlineNotEqual
	inlineLesser
	inlineLesserOrEqual
	inlineGreater
	inlineGreaterOrEqual
	inlineSelect
	inlineAppend
	inlinePick

	inlineNot
	inlineZero
	inlineOdd
	inlineEven
	inlineNegate
	inlineLength
	inlineFirst
	inlineNext
	inlineIsTail

	inlinePoke
	inlinePut

	inlineIf
	inlineUnless
	inlineEither
	inlineAll
	inlineAny
)

var inlineNames = [...]string{
	inlineAdd: "add", inlineSubtract: "subtract", inlineMultiply: "multiply", inlineDivide: "divide",
	inlineRemainder: "remainder", inlineAnd: "and~", inlineOr: "or~", inlineXor: "xor~",
	inlineShiftLeft: "shift-left", inlineShiftRight: "shift-right", inlineEqual: "equal?", inlineNotEqual: "not-equal?",
	inlineLesser: "lesser?", inlineLesserOrEqual: "lesser-or-equal?", inlineGreater: "greater?",
	inlineGreaterOrEqual: "greater-or-equal?", inlinePick: "pick", inlineNot: "not", inlineZero: "zero?",
	inlineOdd: "odd?", inlineEven: "even?", inlineNegate: "negate", inlineLength: "length?", inlineFirst: "first",
	inlineNext: "next", inlineIsTail: "tail?", inlinePoke: "poke", inlineIf: "if", inlineUnless: "unless",
	inlineEither: "either", inlineAll: "all", inlineAny: "any", inlineSelect: "select", inlineAppend: "append",
	inlinePut: "put",
}

func inlineNamed(name string) inline {
	for op, n := range &inlineNames {
		if n == name {
			return inline(op)
		}
	}
	return notInline
}

func (op inline) isBinary() bool { return op >= inlineAdd && op <= inlinePick }
func (op inline) isUnary() bool  { return op >= inlineNot && op <= inlineIsTail }
func (op inline) branches() bool { return op >= inlineIf }

func (op inline) binary(a, b value.Value) value.Value {
	if a.Kind() != value.KindInteger || b.Kind() != value.KindInteger {
		return op.mixed(a, b)
	}
	x, y := a.Integer(), b.Integer()
	switch op {
	case inlineAdd:
		if sum := x + y; (sum^x)&(sum^y) >= 0 {
			return value.Integer(sum)
		}
	case inlineSubtract:
		if difference := x - y; (x^y)&(difference^x) >= 0 {
			return value.Integer(difference)
		}
	case inlineMultiply:
		hi, lo := bits.Mul64(uint64(x), uint64(y))
		if int64(hi)-(x>>63&y)-(y>>63&x) == int64(lo)>>63 {
			return value.Integer(int64(lo))
		}
	case inlineRemainder:
		if y > 0 {
			return value.Integer(x % y)
		}
	case inlineAnd:
		return value.Integer(x & y)
	case inlineOr:
		return value.Integer(x | y)
	case inlineXor:
		return value.Integer(x ^ y)
	case inlineShiftLeft:
		if uint64(y) < 64 {
			return value.Integer(x << (y & 63))
		}
	case inlineShiftRight:
		if uint64(y) < 64 {
			return value.Integer(x >> (y & 63))
		}
	case inlineEqual:
		return value.Logic(x == y)
	case inlineNotEqual:
		return value.Logic(x != y)
	case inlineLesser:
		return value.Logic(x < y)
	case inlineLesserOrEqual:
		return value.Logic(x <= y)
	case inlineGreater:
		return value.Logic(x > y)
	case inlineGreaterOrEqual:
		return value.Logic(x >= y)
	}
	return value.Value{}
}

// mixed is binary for operands that are not both integers.
func (op inline) mixed(a, b value.Value) value.Value {
	const numbers = 1<<value.KindInteger | 1<<value.KindDecimal
	if op == inlineSelect {
		if a.Kind() == value.KindMap && b.Is(value.AnyType) {
			return a.Map().Get(b, false)
		}
	} else if op == inlineAppend {
		return appendOne(a, b)
	} else if a.Is(numbers) && b.Is(numbers) {
		switch x, y := a.Number(), b.Number(); op {
		case inlineAdd:
			return value.Decimal(x + y)
		case inlineSubtract:
			return value.Decimal(x - y)
		case inlineMultiply:
			return value.Decimal(x * y)
		case inlineDivide:
			return value.Decimal(x / y)
		case inlineLesser:
			return value.Logic(x < y)
		case inlineLesserOrEqual:
			return value.Logic(x <= y)
		case inlineGreater:
			return value.Logic(x > y)
		case inlineGreaterOrEqual:
			return value.Logic(x >= y)
		}
	} else if op == inlinePick {
		if b.Kind() == value.KindInteger {
			return pick(a, b.Integer())
		}
	} else if a.Kind() == value.KindChar && b.Kind() == value.KindChar {
		switch x, y := a.Char(), b.Char(); op {
		case inlineEqual, inlineNotEqual:
			return value.Logic((value.Lower(x) == value.Lower(y)) == (op == inlineEqual))
		case inlineLesser, inlineLesserOrEqual, inlineGreater, inlineGreaterOrEqual:
			return op.binary(value.Integer(int64(x)), value.Integer(int64(y)))
		}
	}
	return value.Value{}
}

// plainSeries are the series whose elements the evaluator reads itself.
const plainSeries = value.AnyBlock | 1<<value.KindString | 1<<value.KindBinary

// pick handles an index from 1 that lies inside the series.
func pick(series value.Value, n int64) value.Value {
	if n < 1 {
		return value.Value{}
	}
	switch i := uint64(series.Index()) + uint64(n-1); {
	case series.Is(value.AnyBlock):
		if items := series.Block().Items; i < uint64(len(items)) {
			return items[i]
		}
	case series.Kind() == value.KindBinary:
		if items := series.Binary().Items; i < uint64(len(items)) {
			return value.Integer(int64(items[i]))
		}
	case series.Kind() == value.KindString:
		if items := series.Text().Items; i < uint64(len(items)) {
			return value.Char(items[i])
		}
	}
	return value.Value{}
}

// poke is the counterpart of pick, and reports whether it stored v.
func poke(series, index, v value.Value) bool {
	if index.Kind() != value.KindInteger || index.Integer() < 1 {
		return false
	}
	switch i := uint64(series.Index()) + uint64(index.Integer()-1); {
	case series.Kind() == value.KindBlock:
		if b := series.Block(); i < uint64(len(b.Items)) && !b.Protected() && v.Is(value.AnyType) {
			b.Touch()
			b.Items[i] = v
			return true
		}
	case series.Kind() == value.KindBinary && v.Kind() == value.KindInteger && uint64(v.Integer()) < 256:
		if b := series.Binary(); i < uint64(len(b.Items)) && !b.Protected() {
			b.Items[i] = byte(v.Integer())
			return true
		}
	}
	return false
}

// appendOne handles one element that fits without growing or widening the
// series. It leaves a compiled block alone, since that may be the running code.
func appendOne(series, v value.Value) value.Value {
	switch {
	case series.Kind() == value.KindBlock && v.Is(value.AnyType&^value.AnyBlock):
		if b := series.Block(); b.Cache() == nil && appendInPlace(b, v) {
			return series.At(0)
		}
	case series.Kind() == value.KindString && v.Kind() == value.KindChar && v.Char() < utf8.RuneSelf:
		if appendInPlace(series.Text(), v.Char()) {
			return series.At(0)
		}
	case series.Kind() == value.KindBinary && v.Kind() == value.KindInteger && uint64(v.Integer()) < 256:
		if appendInPlace(series.Binary(), byte(v.Integer())) {
			return series.At(0)
		}
	}
	return value.Value{}
}

func appendInPlace[T any](s *value.Series[T], item T) bool {
	if len(s.Items) == cap(s.Items) || s.Protected() {
		return false
	}
	s.Items = append(s.Items, item)
	return true
}

// put handles a map and a key that is stored without being copied.
func (in *Interp) put(target, key, v value.Value) bool {
	if target.Kind() != value.KindMap || target.Map().Protected() || !key.Is(value.AnyScalar|value.AnyWord) {
		return false
	}
	in.Reserve(3, CellSize)
	target.Map().Put(key, v, false)
	return true
}

func (op inline) unary(a value.Value) value.Value {
	switch {
	case op == inlineNot:
		if a.Is(value.AnyType) {
			return value.Logic(!a.Truthy())
		}
	case a.Kind() == value.KindInteger:
		switch x := a.Integer(); op {
		case inlineZero:
			return value.Logic(x == 0)
		case inlineOdd:
			return value.Logic(x&1 != 0)
		case inlineEven:
			return value.Logic(x&1 == 0)
		case inlineNegate:
			if x != math.MinInt64 {
				return value.Integer(-x)
			}
		}
	case a.Is(plainSeries):
		switch op {
		case inlineLength:
			return value.Integer(int64(a.Len()))
		case inlineFirst:
			return pick(a, 1)
		case inlineNext:
			return a.At(a.Index() + min(a.Len(), 1))
		case inlineIsTail:
			return value.Logic(a.Len() == 0)
		}
	}
	return value.Value{}
}

// Element returns the element at position i, from the head, of any series.
func Element(series value.Value, i int) value.Value {
	switch {
	case series.Is(value.AnyBlock):
		if v := series.Block().Items[i]; v.Kind() != value.KindEnd {
			return v
		}
		return value.Unset()
	case series.Is(value.AnyString):
		return value.Char(series.Text().Items[i])
	case series.Kind() == value.KindBinary:
		return value.Integer(int64(series.Binary().Items[i]))
	case series.Kind() == value.KindVector:
		return series.Element().Load(series.Vector().Items[i])
	}
	return value.PixelTuple(series.Pixels().Items[i])
}
