package codec

import (
	"time"

	"github.com/rebdump/rebdump/vm/value"
)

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
		wrong(word, "day", int64(date.Day), 1, int64(daysIn(date.Year, date.Month)))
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
