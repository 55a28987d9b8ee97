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
		cell := cells[i*size : (i+1)*size]
		if !p.putScalar(cell, v) {
			return i
		}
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

// putScalar writes the whole cell of v. If v is not for the bulk path, it
// reports false and writes nothing.
func (p *Profile) putScalar(cell []byte, v value.Value) bool {
	kind := v.Kind()
	if !v.Is(inlineKinds) || kind == value.KindChar && !p.holdsChar(v.Char()) ||
		kind == value.KindDatatype && p.numbers[v.Datatype()] == noType {
		return false
	}
	clear(cell)
	t, at := p.target, &p.at
	h := Header{Type: p.numbers[kind], Opts: uint8(v.Options())}
	switch kind {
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
		high := at.money.exponent.Put(at.money.m2.Put(0, uint64(m.Hi)), uint64(m.Exponent))
		if m.Negative {
			high = at.money.sign.Put(high, 1)
		}
		t.PutUint32(cell[at.money.m0:], uint32(m.Lo))
		t.PutUint32(cell[at.money.m1:], uint32(m.Lo>>32))
		t.PutUint32(cell[at.money.m2.offset:], uint32(high))
	case value.KindChar:
		t.PutUint(cell[at.char:][:at.charSize], uint64(v.Char()))
	case value.KindPair:
		x, y := v.PairBits()
		t.PutUint32(cell[at.pair.x:], x)
		t.PutUint32(cell[at.pair.y:], y)
	case value.KindTuple:
		tuple := v.Tuple()
		h.Exts = uint8(tuple.Len)
		copy(cell[at.tuple.parts:], tuple.Parts[:])
	case value.KindTime:
		t.PutUint64(cell[at.time:], uint64(v.Time()))
	case value.KindDate:
		d := v.Date()
		day := at.date.day.Put(at.date.zone.Put(0, uint64(d.Zone)), uint64(d.Day))
		t.PutUint64(cell[at.time:], uint64(d.Time))
		t.PutUint32(cell[at.date.day.offset:], uint32(at.date.year.Put(at.date.month.Put(day, uint64(d.Month)), uint64(d.Year))))
	case value.KindDatatype:
		t.PutUint32(cell[at.datatype.typ:], uint32(p.numbers[v.Datatype()]))
	case value.KindTypeset:
		t.PutUint64(cell[at.typeset:], p.typesetBits(v.Typeset()))
	}
	p.putHeader(cell, h)
	return true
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
		parts := cell[at.tuple.parts:][:at.tuple.size]
		n := min(int(h.Exts), len(parts))
		v, ok = value.TupleOf(parts[:n]...), n == int(h.Exts) && allZero(parts[n:])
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
	high := uint64(t.Uint32(cell[at.m2.offset:]))
	return value.Money{
		Lo:       uint64(t.Uint32(cell[at.m1:]))<<32 | uint64(t.Uint32(cell[at.m0:])),
		Hi:       uint32(at.m2.Get(high)),
		Negative: at.sign.Get(high) != 0,
		Exponent: int8(at.exponent.Get(high)),
	}
}

func (p *Profile) char(cell []byte) rune {
	return rune(p.target.Uint(cell[p.at.char:][:p.at.charSize]))
}

func (p *Profile) date(cell []byte) value.Date {
	t, at := p.target, &p.at.date
	day := uint64(t.Uint32(cell[at.day.offset:]))
	return value.Date{
		Year:  int(at.year.Get(day)),
		Month: int(at.month.Get(day)),
		Day:   int(at.day.Get(day)),
		Zone:  int(at.zone.Signed(day)),
		Time:  time.Duration(t.Uint64(cell[p.at.time:])),
	}
}

// holdsChar reports whether r is a character in this release.
func (p *Profile) holdsChar(r rune) bool {
	return uint32(r) <= uint32(p.facts.maxChar) && (p.facts.surrogates || !utf16.IsSurrogate(r))
}

func validDay(d value.Date) bool {
	return d.Month >= 1 && d.Month <= 12 && d.Day >= 1 && (d.Day <= 28 || d.Day <= daysIn(d))
}

// daysIn returns the length of the date's month.
func daysIn(d value.Date) int {
	return time.Date(d.Year, time.Month(d.Month)+1, 0, 0, 0, 0, 0, time.UTC).Day()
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

// scannedZone is the largest zone, 15:45, that the real scanner lets through.
const scannedZone = 63

// oddScalar says what is wrong with a cell of the bulk path that scalar
// refused. It returns the value if the cell has a clear one, else a hole.
func (d *Decoder) oddScalar(c cellAt) value.Value {
	t, at := d.p.target, &d.p.at
	v, _ := d.p.scalar(c.bytes)
	switch c.kind {
	case value.KindLogic:
		d.fault(c.spot(at.logic, "logic"), "is %d; it must be 0 or 1", int32(t.Uint32(c.bytes[at.logic:])))
		return v
	case value.KindMoney:
		digits := v.Money().Significand().String()
		d.fault(c.spot(at.money.m2.offset, "m2"), "makes the significand %s, of %d digits; it may have %d", digits, len(digits), value.MoneyDigits)
	case value.KindChar:
		d.fault(c.spot(at.char, "char"), "is U+%04X; it must be at most U+%X, and no surrogate", uint32(d.p.char(c.bytes)), d.p.facts.maxChar)
	case value.KindTuple:
		length := int(d.p.Header(c.bytes).Exts)
		if length <= at.tuple.size {
			d.warn(c.spot(at.tuple.parts, "tuple"), "has bytes that are not zero after its %d parts", length)
			return v
		}
		d.fault(c.headerSpot("exts"), "gives a tuple %d parts; it may have %d", length, at.tuple.size)
	case value.KindDate:
		if d.checkDate(c) {
			return v
		}
	case value.KindDatatype:
		d.fault(c.spot(at.datatype.typ, "type"), "is %d; %s", int32(t.Uint32(c.bytes[at.datatype.typ:])), d.p.typeRange())
	}
	return faultyHole(c.kind)
}

// checkDate reports each field that is out of range, and whether none is.
func (d *Decoder) checkDate(c cellAt) bool {
	date, word, ok := d.p.date(c.bytes), d.p.at.date.day.offset, true
	wrong := func(offset int, name string, is, low, high int64) {
		d.fault(c.spot(offset, name), "is %d; it must be %d to %d", is, low, high)
		ok = false
	}
	if !date.InRange() {
		wrong(word, "year", int64(date.Year), 0, value.MaxYear)
	}
	if date.Month < 1 || date.Month > 12 {
		wrong(word, "month", int64(date.Month), 1, 12)
	} else if !validDay(date) {
		wrong(word, "day", int64(date.Day), 1, int64(daysIn(date)))
	}
	if !validClock(date.Time) {
		wrong(d.p.at.time, "time", int64(date.Time), 0, int64(24*time.Hour-1))
	}
	if zone := max(date.Zone, -date.Zone); zone > scannedZone {
		wrong(word, "zone", int64(date.Zone), -value.MaxZone, value.MaxZone)
	} else if zone > value.MaxZone {
		d.warn(c.spot(word, "zone"), "is %s, beyond 15:00; only a slip of the real scanner lets that through", zoneText(date.Zone))
	}
	return ok
}
