package codec

import (
	"fmt"
	"math"
	"strconv"
	"time"

	"github.com/rebdump/rebdump/layout"
	"github.com/rebdump/rebdump/vm/value"
)

// cellShape returns the shape that a cell's header gives it.
func (p *Profile) cellShape(cell []byte) shape {
	h := p.Header(cell)
	switch kind := p.kinds[h.Type]; {
	case kind == value.KindUnreadable:
		return shape{payload: "REBALL"}
	case kind == value.KindOp && value.AnyFunction.Has(p.kinds[h.Exts]):
		return shapeOf(p.kinds[h.Exts].String())
	case value.AnyWord.Has(kind) && h.Opts&OptUnword != 0:
		return shape{payload: "REBWRS"}
	default:
		return shapeOf(kind.String())
	}
}

// cellFields explains the cell at an address. It may be cut short.
func (x *explainer) cellFields(cell []byte, address layout.Address) tree {
	if p := x.d.p; len(cell) < p.structs["REBHED"].Size {
		return p.structs["REBVAL"].Fields(cell)
	}
	return x.shapedFields(cell, address, x.d.p.cellShape(cell))
}

// shapedFields is cellFields for a cell that has at least its header, and a known shape.
func (x *explainer) shapedFields(cell []byte, address layout.Address, key shape) tree {
	p := x.d.p
	if x.shapes[key] == nil {
		x.shapes[key] = p.describeShape(key)
	}
	fields := tree(x.shapes[key].Fields(cell))
	x.annotateCellHeader(&fields[0], p.Header(cell))
	if len(cell) >= p.at.cell {
		kind := p.kinds[p.Header(cell).Type]
		if kind != value.KindDatatype {
			x.followsTyped(x.shapes[key], fields)
		}
		x.annotatePayload(fields[1:], cellAt{cell[:p.at.cell], address, kind})
		if kind == value.KindNative {
			x.inventType(fields)
		}
	}
	return x.markFaults(fields, address)
}

func (x *explainer) annotateCellHeader(header *layout.Field, h Header) {
	bits, kind := tree(header.Fields), x.d.p.kinds[h.Type]
	x.annotateType(bits.find("type"))
	if header.Meaning = kind.String(); kind == value.KindUnreadable {
		header.Meaning = "no such type"
	}
	if h.Opts != 0 && kind != value.KindEnd {
		header.Meaning += ", " + bits.find("opts").Meaning
	}
	switch kind {
	case value.KindTuple:
		bits.find("exts").Meaning = plural(int(h.Exts), "part")
	case value.KindOp:
		x.annotateType(bits.find("exts"))
	}
}

// annotateType names the datatype whose number a field holds.
func (x *explainer) annotateType(f *layout.Field) {
	sayName(f, x.d.p.symbols[:x.d.p.facts.types], int(min(x.number(f), math.MaxInt32)))
}

func (x *explainer) annotatePayload(fields tree, c cellAt) {
	switch kind := c.kind; {
	case inlineKinds.Has(kind):
		x.annotateScalar(fields, c)
	case (value.AnySeries | 1<<value.KindBitset).Has(kind):
		x.annotateIndex(fields.find("index"), c)
	case value.AnyWord.Has(kind):
		x.annotateNames(fields)
		x.annotateBinding(fields)
	case value.AnyFunction.Has(kind):
		sayName(fields.find("act"), actionNames[:], int(min(x.number(fields.find("act")), math.MaxInt32)))
		code := fields.find("code")
		if name := x.d.builtinName(value.KindNative, fields.find("args").Target, code.Target); name != "" {
			say(code, "the C code of %s", name)
		}
		x.invent(code)
	case kind == value.KindError:
		x.annotateNames(fields)
		switch num, bias := uint32(x.number(fields.find("num"))), x.d.p.facts.caughtBias; {
		case bias != 0 && num >= bias:
			say(fields.find("num"), "code %d, caught by try/all", num-bias)
		case num < firstErrorCode:
			say(fields.find("num"), "a return, break or throw")
		}
	case kind == value.KindEvent:
		x.annotateEvent(fields)
	case kind == value.KindHandle:
		x.annotateNames(fields)
		x.annotateHandle(fields)
	}
}

func (x *explainer) annotateScalar(fields tree, c cellAt) {
	p := x.d.p
	v, ok := p.scalar(c.bytes)
	switch c.kind {
	case value.KindLogic:
		say(fields.find("logic"), "%t", v.Logic())
	case value.KindDecimal, value.KindPercent:
		x.annotateFloat(fields.find("decimal"))
		if c.kind == value.KindPercent {
			say(fields.find("decimal"), "%s", brief(v))
		}
	case value.KindMoney:
		m := v.Money()
		say(fields.find("m0"), "significand, bits 0-31")
		say(fields.find("m1"), "significand, bits 32-63")
		say(fields.find("m2"), "significand, bits 64-86")
		amount := fmt.Sprintf("%ve%d", m.Significand(), m.Exponent)
		if m.Negative {
			amount = "-" + amount
		}
		fields.find("high").Meaning = "the three words make " + amount
		say(fields.find("exponent"), "times 1e%d", m.Exponent)
		x.annotateSign(fields.find("sign"))
	case value.KindChar:
		f := fields.find("char")
		if f.Meaning = fmt.Sprintf("U+%04X", x.number(f)); ok {
			say(f, "%s", brief(v))
		}
	case value.KindPair:
		x.annotateFloat(fields.find("x"))
		x.annotateFloat(fields.find("y"))
	case value.KindTuple:
		if f, n := fields.find("tuple"), v.Tuple().Len; ok {
			parts := fmt.Sprint(f.Bytes[:n])
			if f.Meaning = parts[1 : len(parts)-1]; n < f.Size {
				f.Meaning += fmt.Sprintf(", then %s", plural(f.Size-n, "zero"))
			}
		}
	case value.KindTime:
		fields.find("time").Meaning += " ns"
		say(fields.find("time"), "%s", brief(v))
	case value.KindDate:
		x.annotateDate(fields)
	case value.KindDatatype:
		x.annotateType(fields.find("type"))
		if spec := fields.find("spec"); x.madeUp {
			say(spec, "in a real process, the type's spec block")
			x.invent(spec)
		} else if spec.Target != 0 {
			say(spec, "the type's spec block")
		}
	case value.KindTypeset:
		x.annotateNames(fields)
	}
}

func (x *explainer) annotateSign(f *layout.Field) {
	sayName(f, []string{"positive", "negative"}, int(x.number(f)))
}

// annotateFloat explains the three bit-fields of an IEEE 754 number.
func (x *explainer) annotateFloat(f *layout.Field) {
	bits := tree(f.Fields)
	exponent, fraction := bits.find("exponent"), bits.find("fraction")
	x.annotateSign(bits.find("sign"))
	e, m := int(x.number(exponent)), x.number(fraction)
	highest := 1<<exponent.Bits.Width - 1
	bias, part := highest/2, math.Ldexp(float64(m), -fraction.Bits.Width)
	fraction.Meaning = fmt.Sprintf("0x%X", m)
	switch {
	case e == highest && m == 0:
		say(exponent, "infinite")
	case e == highest:
		say(exponent, "not a number")
		sayName(fraction, []string{"signalling", "quiet"}, int(m>>(fraction.Bits.Width-1)))
	case e == 0 && m == 0:
		say(exponent, "zero")
	case e == 0:
		say(exponent, "subnormal, times 2^%d", 1-bias)
		say(fraction, "%s", strconv.FormatFloat(part, 'g', -1, 64))
	default:
		say(exponent, "times 2^%d", e-bias)
		say(fraction, "%s", strconv.FormatFloat(1+part, 'g', -1, 64))
	}
}

func (x *explainer) annotateDate(fields tree) {
	clock := fields.find("time")
	switch t := time.Duration(x.number(clock)); {
	case t == value.NoTime:
		clock.Meaning = "the lowest i64: no time"
	case validClock(t):
		clock.Meaning += " ns"
		say(clock, "%s UTC", brief(value.Time(t)))
	}
	zone, day, month, year := fields.find("zone"), fields.find("day"), fields.find("month"), fields.find("year")
	if zone.Size == 0 {
		return
	}
	say(zone, "%s", zoneText(int(zone.Bits.Signed(x.d.p.target.Uint(zone.Bytes)))))
	if n := x.number(month); n >= 1 && n <= 12 {
		say(month, "%v", time.Month(n))
		fields.find("date").Meaning = fmt.Sprintf("%s-%.3v-%s", day.Meaning, time.Month(n), year.Meaning)
	}
}

// zoneText writes quarters of an hour as "+5:45".
func zoneText(zone int) string {
	sign, minutes := "+", zone*int(value.ZoneUnit/time.Minute)
	if minutes < 0 {
		sign, minutes = "-", -minutes
	}
	return fmt.Sprintf("%s%d:%02d", sign, minutes/60, minutes%60)
}

// annotateNames spells the symbol and the typeset among fields, where they have one.
func (x *explainer) annotateNames(fields tree) {
	x.symbol(fields.find("sym"))
	for _, f := range [...]*layout.Field{fields.find("bits"), fields.find("typeset")} {
		f.Meaning = x.d.p.typesetNames(x.number(f))
	}
}

func (x *explainer) annotateIndex(f *layout.Field, c cellAt) {
	index := uint32(x.number(f))
	series := x.d.p.target.Pointer(c.bytes[x.d.p.at.position.series:])
	v := x.d.seen[useOf(c.kind)].get(series)
	h, _ := x.d.peek(series)
	switch {
	case index == 0:
		say(f, "the head")
	case !v.Is(value.AnySeries) || x.d.cut:
	case index > h.Tail:
		say(f, "past the tail")
	case x.d.p.facts.utf8 && v.Is(value.AnyString):
		chars, _ := x.d.charIndex(v.Text(), index)
		f.Meaning = fmt.Sprintf("%s, or %s, from the head", plural(index, "byte"), plural(chars, "character"))
	case index == h.Tail:
		say(f, "the tail")
	}
}

func (x *explainer) annotateBinding(fields tree) {
	index, frame := fields.find("index"), fields.find("frame")
	label, isStandIn := x.standIns[frame.Target]
	switch {
	case frame.Target == 0:
		say(frame, "unbound")
	case isStandIn:
		say(frame, "%s", label)
		x.invent(index)
	case int32(x.number(index)) < 0:
		say(index, "argument %d of a function", -int64(int32(x.number(index))))
		say(frame, "the function's args")
	case x.number(index) == 0:
		say(index, "the object itself")
	}
}

func (x *explainer) annotateEvent(fields tree) {
	facts := &x.d.p.facts
	typ, flags, model := x.number(fields.find("type")), x.number(fields.find("flags")), x.number(fields.find("model"))
	sayName(fields.find("type"), value.EventTypeNames()[:facts.eventTypes], int(typ))
	sayName(fields.find("model"), eventModelNames[:], int(model))
	if eventTarget(uint8(model)) != value.KindNone {
		x.follows(fields.find("ser"))
	}
	data, keys := fields.find("data"), value.EventKeyNames()[:facts.namedKeys]
	n := uint32(x.number(data))
	isKey := typ == value.EventKey || typ == value.EventKeyUp || typ == value.EventChar
	switch {
	case flags&value.EventHasXY != 0:
		data.Meaning = fmt.Sprintf("offset %dx%d, with y in the upper half", int16(n), int16(n>>16))
	case typ == value.EventControl || typ == value.EventControlUp:
		sayName(data, keys, int(int32(n))-1)
	case isKey && facts.keyShift != 0 && n>>facts.keyShift != 0:
		sayName(data, keys, int(n>>facts.keyShift)-1)
	case isKey && x.d.p.holdsChar(rune(n)):
		say(data, "%s", brief(value.Char(rune(n))))
	}
}

func (x *explainer) annotateHandle(fields tree) {
	switch ptr, flags := fields.find("ptr"), x.number(fields.find("flags")); {
	case flags&value.HandleContext != 0:
		say(ptr, "a REBHOB")
		x.follows(ptr)
	case flags&value.HandleSeries != 0:
		say(ptr, "a series")
		x.follows(ptr)
	case flags == 0:
		say(fields.find("flags"), "a C function")
	}
}

// briefText is the most characters of a value in a field's meaning.
const briefText = 60

// brief molds v for one row of a table.
func brief(v value.Value) string {
	text, cut := mold(v, briefText)
	if cut {
		return text + "..."
	}
	return text
}
