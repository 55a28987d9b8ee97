package codec

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/rebdump/rebdump/layout"
	"github.com/rebdump/rebdump/vm/value"
)

// notedItems is how many values of a block, map or object are looked at for notes.
const notedItems = 32

// maxNotes bounds the notes on the values inside another.
const maxNotes = 6

// notes explains what would surprise in the bytes of v and of the first values in it.
func (x *explainer) notes(cell []byte, v value.Value) []string {
	p := x.d.p
	notes := append(x.valueNotes(v), x.madeUpNotes(v)...)
	for _, item := range firstItems(v) {
		for _, note := range append(x.valueNotes(item), x.madeUpNotes(item)...) {
			if len(notes) < maxNotes && !slices.Contains(notes, note) {
				notes = append(notes, note)
			}
		}
	}
	if slices.ContainsFunc(x.records, func(r layout.Record) bool { return r.Shared }) {
		notes = append(notes, "Encoding stops at the user and library contexts. A stand-in frame lists the words in use, without their values.")
	}
	if x.madeUp && slices.ContainsFunc(x.records, func(r layout.Record) bool { return r.Holds == "REBSER" }) {
		notes = append(notes, historyNote)
	}
	if !x.madeUp && p.leftovers(cell, layout.KindUnused)+p.leftovers(cell, layout.KindPadding) > 0 {
		notes = append(notes, "Some unused bytes are not zero. A real process leaves old data there, which means nothing.")
	}
	if kind, ok := p.Type(p.Header(cell).Type); ok && !p.wasRecorded(kind.String()) {
		notes = append(notes, notRecorded)
	}
	return notes
}

func firstItems(v value.Value) []value.Value {
	var items []value.Value
	switch {
	case v.Is(value.AnyBlock):
		items = v.Items()
	case v.Kind() == value.KindMap:
		items = v.Map().Pairs()
	case v.Kind() == value.KindObject:
		items = v.Context().Values[1:]
	}
	return items[:min(len(items), notedItems)]
}

// leftovers counts the members of a cell, of one kind of hole, that are not all zero.
func (p *Profile) leftovers(cell []byte, kind layout.Kind) int {
	count := 0
	for _, m := range p.describeShape(p.cellShape(cell)).Members {
		if m.Kind == kind && !allZero(cell[m.Offset:][:m.Size]) {
			count++
		}
	}
	return count
}

func (x *explainer) valueNotes(v value.Value) []string {
	var notes []string
	add := func(when bool, format string, args ...any) {
		if when {
			notes = append(notes, fmt.Sprintf(format, args...))
		}
	}
	switch kind := v.Kind(); {
	case kind == value.KindDecimal || kind == value.KindPercent:
		return decimalNotes(v)
	case kind == value.KindMoney:
		m := v.Money()
		digits := m.Significand().String()
		add(m.Exponent < 0 && strings.HasSuffix(digits, "0") && !m.IsZero(),
			"Money is not normalised: %s keeps its trailing zero as %se%d, so an equal amount can have other bytes.", brief(v), digits, m.Exponent)
	case kind == value.KindPair:
		first, second := v.Pair()
		for i, part := range [...]float32{first, second} {
			exact, short := float32Texts(part)
			add(exact != short, "A pair holds 32-bit floats: the nearest to %s, its %c, is %s.", short, "xy"[i], exact)
			add(exact == short && math.Abs(float64(part)) >= 1<<24 && !math.IsInf(float64(part), 0),
				"A pair holds 32-bit floats, which skip whole numbers above 16777216: its %c is %s.", "xy"[i], exact)
		}
	case kind == value.KindTuple:
		add(v.Tuple().Len < 3, "The header's exts says %s; the language shows at least three.", plural(v.Tuple().Len, "part"))
	case kind == value.KindDate:
		return dateNotes(v.Date())
	case v.Is(value.AnyString):
		notes = x.textNotes(v.Text())
	case kind == value.KindBitset:
		add(v.Complemented(), "A complemented bitset keeps its bits as they were, and has 1 in the union of its header.")
	case kind == value.KindImage:
		add(!x.d.p.target.BigEndian(), "A pixel is one ARGB number, so on this target its bytes read blue, green, red, alpha.")
	case kind == value.KindMap:
		add(2*v.Map().Len() < len(v.Map().Pairs()), "A removed key stays in its map, with the option HIDE and the value none.")
	case kind == value.KindOp:
		add(true, "An op! has the payload of the function behind it, here of type %v, and that type in its exts.", v.Function().Kind)
	case kind == value.KindStruct:
		add(x.d.p.target.BigEndian(), "A struct's fields lie in the target's byte order, though the language shows its bytes little-endian.")
	}
	if v.Is(value.AnySeries) && !x.d.cut {
		add(v.Index() > v.Tail(), "The index lies past the tail, as happens when a series shrinks. The value reads as empty.")
		add(v.Index() > 0 && v.Index() <= v.Tail(), "The position is in the cell. The series is whole, with what lies before it.")
	}
	return notes
}

// float32Texts returns a float to the precision of a decimal!, and as the shortest text that gives it.
func float32Texts(f float32) (exact, short string) {
	format := byte('f')
	if size := math.Abs(float64(f)); size > 1e15 || size < 1e-5 && size != 0 {
		format = 'g'
	}
	return strconv.FormatFloat(float64(f), format, -1, 64), strconv.FormatFloat(float64(f), format, -1, 32)
}

func decimalNotes(v value.Value) []string {
	const x86NaN, moldDigits = 0xFFF8000000000000, 15
	var notes []string
	f := v.Decimal()
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(f, 'g', moldDigits, 64), 64)
	switch {
	case f != f && v.DecimalBits() == value.Decimal(f).DecimalBits():
		notes = append(notes, fmt.Sprintf("This is the NaN that 1.#NaN spells. One that a real x86 process computes is %X.", uint64(x86NaN)))
	case f != f && v.DecimalBits() == x86NaN:
		notes = append(notes, "This is the NaN that x86 computes. The one that 1.#NaN spells has the sign bit clear.")
	case f != f:
		notes = append(notes, "This NaN has a payload, which its mold does not show.")
	case f == 0 && math.Signbit(f):
		notes = append(notes, "Negative zero equals 0.0, but has the sign bit set.")
	case rounded != f:
		notes = append(notes, fmt.Sprintf("The mold rounds to %d digits. The bytes hold %s.", moldDigits, strconv.FormatFloat(f, 'g', -1, 64)))
	}
	if v.Kind() == value.KindPercent {
		notes = append(notes, "A percent! holds the fraction: 100% is 1.0.")
	}
	return notes
}

func dateNotes(d value.Date) []string {
	if d.Time == value.NoTime {
		return []string{"A date without a time holds the lowest i64 as its time, which sets it apart from midnight."}
	}
	if d.Zone == 0 {
		return nil
	}
	utc := d
	utc.Zone = 0
	note := fmt.Sprintf("A date is stored in UTC, as %s, with its zone %s beside it.", brief(utc.Value()), zoneText(d.Zone))
	if d.Local().Day != d.Day {
		note += " So the stored day is not the written one."
	}
	return []string{note}
}

func (x *explainer) textNotes(s *value.Text) []string {
	i := slices.IndexFunc(s.Items, func(r rune) bool { return r >= utf8.RuneSelf })
	wide := s.Flags&value.FlagWide != 0
	switch {
	case x.d.p.facts.utf8 && i >= 0:
		return []string{fmt.Sprintf("The text is UTF-8, so tail and index count bytes: %d for its %s.",
			len(string(s.Items)), plural(len(s.Items), "character"))}
	case wide && i >= 0:
		return []string{fmt.Sprintf("Because of %s (U+%04X), every character of the text takes two bytes.", brief(value.Char(s.Items[i])), s.Items[i])}
	case wide:
		return []string{"The text is plain ASCII at two bytes a character: once widened, a string never narrows."}
	case i >= 0:
		return []string{"The text is Latin-1 at one byte a character. Scanning the same text would give two."}
	}
	return nil
}
