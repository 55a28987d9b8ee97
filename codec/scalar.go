package codec

import (
	"time"
	"unicode/utf16"

	"github.com/rebdump/rebdump/vm/value"
)

// EncodeScalars is the bulk path. It writes values into consecutive cells for
// as long as each lies whole in its cell, and returns how many it wrote. It
// stops at the end of either slice, and at a value that needs memory or a
// symbol, or that the release cannot hold. It does not allocate.
func (p *Profile) EncodeScalars(cells []byte, values []value.Value) int {
	size := p.at.cell
	values = values[:min(len(values), len(cells)/size)]
	for i, v := range values {
		if !p.isInline(v) {
			return i
		}
		cell := cells[i*size : (i+1)*size]
		clear(cell)
		p.putScalar(cell, v)
	}
	return len(values)
}

// DecodeScalars is the inverse of EncodeScalars. It also stops at a cell that
// breaks a rule or deserves a warning, which a Decoder can then explain.
func (p *Profile) DecodeScalars(values []value.Value, cells []byte) int {
	size := p.at.cell
	values = values[:min(len(values), len(cells)/size)]
	for i := range values {
		v, ok := p.scalar(cells[i*size : (i+1)*size])
		if !ok {
			return i
		}
		values[i] = v
	}
	return len(values)
}

// inlineKinds are the datatypes of the bulk path. It leaves out end!, which
// must not stand among a block's values.
const inlineKinds = 1<<value.KindUnset | 1<<value.KindNone | 1<<value.KindLogic | value.AnyScalar |
	1<<value.KindDatatype | 1<<value.KindTypeset

// isInline reports whether v is for the bulk path, and the release can hold it.
func (p *Profile) isInline(v value.Value) bool {
	const dependent = 1<<value.KindChar | 1<<value.KindDatatype
	return v.Is(inlineKinds&^dependent) || v.Is(dependent) && p.holdsScalar(v)
}

//go:noinline
func (p *Profile) holdsScalar(v value.Value) bool {
	if v.Kind() == value.KindChar {
		return p.holdsChar(v.Char())
	}
	return p.numbers[v.Datatype()] != noType
}

// putScalar writes a value that isInline into a zeroed cell.
func (p *Profile) putScalar(cell []byte, v value.Value) {
	t, at := p.target, &p.at
	h := Header{Type: p.numbers[v.Kind()], Opts: uint8(v.Options())}
	switch v.Kind() {
	case value.KindLogic:
		if v.Logic() {
			t.PutUint32(cell[at.logic:], 1)
		}
	case value.KindInteger:
		t.PutUint64(cell[at.integer:], uint64(v.Integer()))
	case value.KindDecimal, value.KindPercent:
		t.PutUint64(cell[at.decimal:], v.DecimalBits())
	case value.KindMoney:
		m := v.Money()
		high := at.money.m2.of(m.Hi) | at.money.exponent.of(uint32(m.Exponent))
		if m.Negative {
			high |= at.money.sign.of(1)
		}
		t.PutUint32(cell[at.money.m0:], uint32(m.Lo))
		t.PutUint32(cell[at.money.m1:], uint32(m.Lo>>32))
		t.PutUint32(cell[at.money.m2.offset:], high)
	case value.KindChar:
		if at.charSize == 2 {
			t.PutUint16(cell[at.char:], uint16(v.Char()))
		} else {
			t.PutUint32(cell[at.char:], uint32(v.Char()))
		}
	case value.KindPair:
		x, y := v.PairBits()
		t.PutUint32(cell[at.pair.x:], x)
		t.PutUint32(cell[at.pair.y:], y)
	case value.KindTuple:
		tuple := v.Tuple()
		h.Exts = uint8(tuple.Len)
		*(*[value.MaxTuple]byte)(cell[at.tuple.parts:]) = tuple.Parts
	case value.KindTime:
		t.PutUint64(cell[at.time:], uint64(v.Time()))
	case value.KindDate:
		d := v.Date()
		day := at.date.zone.of(uint32(d.Zone)) | at.date.day.of(uint32(d.Day)) | at.date.month.of(uint32(d.Month)) | at.date.year.of(uint32(d.Year))
		t.PutUint64(cell[at.time:], uint64(d.Time))
		t.PutUint32(cell[at.date.day.offset:], day)
	case value.KindDatatype:
		t.PutUint32(cell[at.datatype.typ:], uint32(p.numbers[v.Datatype()]))
	case value.KindTypeset:
		t.PutUint64(cell[at.typeset:], p.typesetBits(v.Typeset()))
	}
	p.putHeader(cell, h)
}

// scalar reads a cell of the bulk path. It reports false for any other cell,
// and for one in which Decoder.oddScalar finds something to say.
func (p *Profile) scalar(cell []byte) (v value.Value, ok bool) {
	t, at, h := p.target, &p.at, p.Header(cell)
	ok = true
	switch kind := p.kinds[h.Type]; kind {
	case value.KindUnset, value.KindNone:
		v = value.Bare(kind)
	case value.KindLogic:
		n := t.Uint32(cell[at.logic:])
		v, ok = value.Logic(n != 0), n <= 1
	case value.KindInteger:
		v = value.Integer(int64(t.Uint64(cell[at.integer:])))
	case value.KindDecimal:
		v = value.DecimalBits(t.Uint64(cell[at.decimal:]))
	case value.KindPercent:
		v = value.DecimalBits(t.Uint64(cell[at.decimal:])).As(kind)
	case value.KindMoney:
		m := p.money(cell)
		v, ok = m.Value(), m.Valid()
	case value.KindChar:
		r := p.char(cell)
		v, ok = value.Char(r), p.holdsChar(r)
	case value.KindPair:
		v = value.PairBits(t.Uint32(cell[at.pair.x:]), t.Uint32(cell[at.pair.y:]))
	case value.KindTuple:
		tuple := value.Tuple{Parts: [value.MaxTuple]byte(cell[at.tuple.parts:]), Len: int(h.Exts)}
		if ok = tuple.Len <= value.MaxTuple && allZero(tuple.Parts[tuple.Len:]); !ok {
			clear(tuple.Parts[min(tuple.Len, value.MaxTuple):])
		}
		v = tuple.Value()
	case value.KindTime:
		v = value.Time(time.Duration(t.Uint64(cell[at.time:])))
	case value.KindDate:
		d := p.date(cell)
		v, ok = d.Value(), validDay(d) && validClock(d.Time) && d.InRange() && max(d.Zone, -d.Zone) <= value.MaxZone
	case value.KindDatatype:
		n := t.Uint32(cell[at.datatype.typ:])
		v, ok = value.Datatype(p.kinds[uint8(n)]), n < uint32(p.facts.types)
	case value.KindTypeset:
		v = p.typeset(t.Uint64(cell[at.typeset:])).Value()
	default:
		return v, false
	}
	return v.WithOptions(value.Options(h.Opts)), ok
}

func (p *Profile) money(cell []byte) value.Money {
	t, at := p.target, &p.at.money
	high := t.Uint32(cell[at.m2.offset:])
	return value.Money{
		Lo:       uint64(t.Uint32(cell[at.m1:]))<<32 | uint64(t.Uint32(cell[at.m0:])),
		Hi:       at.m2.get(high),
		Negative: at.sign.get(high) != 0,
		Exponent: int8(at.exponent.get(high)),
	}
}

func (p *Profile) char(cell []byte) rune {
	if p.at.charSize == 2 {
		return rune(p.target.Uint16(cell[p.at.char:]))
	}
	return rune(p.target.Uint32(cell[p.at.char:]))
}

func (p *Profile) date(cell []byte) value.Date {
	t, at := p.target, &p.at.date
	day := t.Uint32(cell[at.day.offset:])
	return value.Date{
		Year:  int(at.year.get(day)),
		Month: int(at.month.get(day)),
		Day:   int(at.day.get(day)),
		Zone:  at.zone.signed(day),
		Time:  time.Duration(t.Uint64(cell[p.at.time:])),
	}
}

// holdsChar reports whether r is a character in this release.
func (p *Profile) holdsChar(r rune) bool {
	return uint32(r) <= uint32(p.facts.maxChar) && (p.facts.surrogates || !utf16.IsSurrogate(r))
}

func validDay(d value.Date) bool {
	return d.Month >= 1 && d.Month <= 12 && d.Day >= 1 && d.Day <= daysIn(d.Year, d.Month)
}

func daysIn(year, month int) int {
	if month == 2 && year%4 == 0 && (year%100 != 0 || year%400 == 0) {
		return 29
	}
	return int([...]uint8{31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31}[month-1])
}

func validClock(t time.Duration) bool { return t == value.NoTime || t >= 0 && t < 24*time.Hour }

func allZero(bytes []byte) bool {
	for _, b := range bytes {
		if b != 0 {
			return false
		}
	}
	return true
}
