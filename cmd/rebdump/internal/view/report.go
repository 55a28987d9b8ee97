package view

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/rebdump/rebdump/layout"
)

// Limits bound what is shown of the memory that a value reaches.
type Limits struct {
	Depth  int  // levels of records; negative for all
	Rows   int  // elements of a record; also sets how many records. 0 for all
	Expand bool // show each field of the cells in a record, not one row for each, and the records that a whole process shares
}

// DefaultLimits keep any value to a few screens.
func DefaultLimits() Limits { return Limits{Depth: 3, Rows: 16} }

// Records returns how many records are shown at most, or 0 for all.
func (l Limits) Records() int { return 2 * min(l.Rows, 1<<29) }

const (
	titleLength   = 150 // characters of a value in a heading
	meaningLength = 120 // characters of a field's meaning
	fieldBytes    = 64  // bytes shown of one field, unless Limits.Rows is 0
	cellLength    = 48  // characters of the meaning of a nested cell, whose records follow it
	listedPerRow  = 16  // values listed for each that is shown in full
	wideBytes     = 16  // on a line of a record of cells or data
	narrowPage    = 64  // columns, below which a line has only four bytes
	madeUpMark    = "†"
	madeUpNote    = madeUpMark + " marks what is made up: a real process would choose its own."
)

// Reports prints values that lie in a row, after a list of them if there are
// several, and then any other readings of their bytes.
func (p *Page) Reports(reports []*layout.Report, limits Limits) {
	if len(reports) > 1 {
		p.list(reports, limits)
	}
	for i, r := range reports {
		if limits.Rows > 0 && i == limits.Rows {
			p.Notes(fmt.Sprintf("Left out: the fields of %s after the first %d. --limit shows more.", Count(len(reports)-i, "value"), i))
			break
		}
		p.Report(r, limits)
	}
	if len(reports) > 0 && len(reports[0].Candidates) > 0 {
		p.Candidates(reports[0].Candidates)
	}
}

// list gives each value one row.
func (p *Page) list(reports []*layout.Report, limits Limits) {
	listed := reports
	if limits.Rows > 0 && len(reports)/listedPerRow >= limits.Rows {
		listed = reports[:limits.Rows*listedPerRow]
	}
	t := Table{Columns: []Column{{Title: "Value", Right: true}, {Title: "Address", Code: true}, {Title: "Type"}, {Title: "Mold", Wrap: true}}}
	for i, r := range listed {
		mold := T(Shorten(r.Mold, meaningLength))
		if len(r.Faults) > 0 {
			mold = mold.add(" (wrong)", Alarm)
		}
		t.AddText(T(strconv.Itoa(i+1)), T(addressText(r.Address)), T(r.Type), mold)
	}
	p.Table(&t)
	if left := len(reports) - len(listed); left > 0 {
		p.Notes(fmt.Sprintf("Left out: %s after the first %d. --format=rebol lists them all.", Count(left, "value"), len(listed)))
	}
}

// Report prints a value: its cell in hex, a table that accounts for each byte,
// the records that it reaches, and notes. It leaves warnings and faults to the caller.
func (p *Page) Report(r *layout.Report, limits Limits) {
	p.Heading(Title(r), Subtitle(r))
	b := fieldTable{target: r.Target, limits: limits}
	b.shading = shadeFields(r.Fields, 0, len(r.Cell))
	p.Code(b.shading.hex(r.Cell, 0, len(r.Cell), false))
	b.addFields(r.Fields, 0, true)
	left := b.addRecords(r.Records)
	b.Columns = []Column{
		{Title: "Offset", Right: true}, {Title: "Size", Right: true}, {Title: "Field", Wrap: true, Most: 24},
		{Title: "Bytes", Code: true, Wrap: true, Most: hexWidth(wideBytes)}, {Title: "Meaning", Wrap: true},
	}
	b.breakNarrowBytes(r.Fields)
	if p.style.Width < narrowPage {
		b.Columns[3].least, b.Columns[4].least = len("bits 16-23"), len("16383: string!")
	}
	if len(b.rows) > 0 {
		p.Table(&b.Table)
	}
	notes := slices.Concat(r.Notes, r.Loss)
	if b.madeUp {
		notes = append(notes, madeUpNote)
	}
	p.Notes(append(notes, left...)...)
}

// Title names a report's value: "integer! 42".
func Title(r *layout.Report) string {
	if strings.HasPrefix(r.Mold, r.Type+" [") {
		return r.Type // a struct, whose mold only repeats its fields
	}
	return typed(r.Type, Shorten(r.Mold, titleLength))
}

// typed puts the type before a mold that does not start with it.
func typed(kind, mold string) string {
	if mold == kind || strings.HasPrefix(mold, kind+"(") || strings.HasPrefix(mold, kind+" ") {
		return mold
	}
	return strings.TrimSpace(kind + " " + mold)
}

// Origin names a model, or a release of Rebol.
func Origin(model, release string) string {
	if release != "" {
		return "Rebol " + release
	}
	return "model " + model
}

// Subtitle says where a report's bytes lie: "16 bytes on 386 (32-bit, little-endian), Rebol 3.10".
func Subtitle(r *layout.Report) string {
	place := Count(len(r.Cell), "byte")
	if r.Address != 0 {
		place += " at " + r.Address.String()
	}
	return fmt.Sprintf("%s on %v (%s), %s", place, r.Target, r.Target.Summary(), Origin(r.Model, r.Profile))
}

func hexWidth(bytes int) int { return 2*bytes + (bytes-1)/hexGroup }

// breakNarrowBytes keeps the Bytes of rows that are not wide to 8 a line, or 12 if the cell has a field that long.
func (b *fieldTable) breakNarrowBytes(fields []layout.Field) {
	perLine := 2 * hexGroup
	if slices.ContainsFunc(fields, func(f layout.Field) bool { return f.Size > perLine && !f.Role.Has(idle) && !hasParts(f) }) {
		perLine = 3 * hexGroup
	}
	b.Columns[3].narrowMost = hexWidth(perLine)
}

// A fieldTable collects the rows of a report.
type fieldTable struct {
	Table
	target  layout.Target
	limits  Limits
	shading shading // of the field being added
	madeUp  bool    // some row has the mark
}

// addFields adds a row for each field. With detail, parts and bit-fields get rows too.
func (b *fieldTable) addFields(fields []layout.Field, level int, detail bool) {
	for _, f := range fields {
		open := len(f.Fields) > 0 && (detail || isFaulty(f) || hasParts(f) && f.Meaning == "")
		b.addField(f, level, open)
		if open {
			b.addFields(f.Fields, level+1, detail)
		}
	}
}

func (b *fieldTable) addField(f layout.Field, level int, open bool) {
	ink := b.shading.at(f.Offset).ink
	if hasParts(f) || f.Role.Has(layout.Elided) {
		ink = Plain
	}
	name := strings.Repeat("  ", level) + f.Name
	if f.Role.Has(layout.MadeUp) || !open && hasRole(f, layout.MadeUp) {
		name, b.madeUp = name+" "+madeUpMark, true
	}
	r := row{cells: []Text{T(strconv.Itoa(f.Offset)), T(strconv.Itoa(f.Size)), ink.In(name), nil, meaning(f, open)}}
	switch {
	case f.Bits.Width != 0:
		r.cells[0], r.cells[1], r.cells[3] = nil, nil, Faint.In(bitRange(f.Bits))
	case f.Role.Has(layout.Elided), open && hasParts(f):
	default:
		size := f.Size
		if b.limits.Rows > 0 {
			size = min(size, fieldBytes)
		}
		r.cells[3] = b.shading.hex(f.Bytes, f.Offset, size, false)
		if size < f.Size {
			r.cells[3] = r.cells[3].add(" …", Faint)
		}
		if open {
			r.ruler = bitRuler(b.target, f, ink)
		}
	}
	if len(b.rows) == cap(b.rows) {
		b.rows = slices.Grow(b.rows, len(b.rows)) // append grows a long slice by only a quarter
	}
	b.rows = append(b.rows, r)
}

func bitRange(bits layout.Bits) string {
	if bits.Width == 1 {
		return "bit " + bits.String()
	}
	return "bits " + bits.String()
}

// meaning says what a field holds. If its bit-fields get no rows, it speaks for them.
func meaning(f layout.Field, open bool) Text {
	text := f.Meaning
	if text == "" && !open && hasBits(f) {
		var parts []string
		for _, child := range f.Fields {
			if child.Meaning != "0" {
				parts = append(parts, child.Name+": "+child.Meaning)
			}
		}
		text = cmp.Or(strings.Join(parts, "; "), "0")
	}
	if hasParts(f) {
		text = Shorten(text, cellLength)
	}
	text = Shorten(text, meaningLength)
	switch {
	case f.Role.Has(layout.Faulty):
		return Alarm.In(strings.TrimSpace(text + " (wrong)"))
	case f.Role.Has(layout.Unreadable) && !f.Role.Has(idle) && !strings.Contains(text, "unreadable"):
		return T(strings.TrimSpace(text + " (unreadable)"))
	case f.Role.Has(idle) && text == "" && f.Name != "unused" && f.Name != "padding":
		return Faint.In((f.Role & idle).String())
	case f.Role.Has(idle | layout.Elided):
		return Faint.In(text)
	}
	return T(text)
}

// addRecords adds a section for each record within the limits, and returns notes on the rest.
func (b *fieldTable) addRecords(records []layout.Record) []string {
	shown, notes := b.limits.Choose(records)
	for _, record := range shown {
		b.addRecord(record)
	}
	return notes
}

func (b *fieldTable) addRecord(record layout.Record) {
	fields := record.Fields(b.limits.Rows)
	first := len(b.rows)
	next, wide := 0, false
	for _, f := range fields {
		size := min(f.Size, 16*fieldBytes)
		b.shading = shadeFields([]layout.Field{f}, f.Offset, size)
		if !hasParts(f) && !f.Role.Has(idle) && !isFaulty(f) {
			for i := range b.shading.bytes {
				b.shading.bytes[i].ink = fieldInk(next)
			}
			next++
		}
		wide = wide || f.Size > 2*hexGroup && !f.Role.Has(layout.Elided|idle) && !(b.limits.Expand && hasParts(f))
		b.addFields([]layout.Field{f}, 0, b.limits.Expand)
	}
	for i := range b.rows[first:] {
		b.rows[first+i].wide = wide
	}
	if len(b.rows) == first {
		b.Add("0", "0", "", "", "empty")
	}
	b.rows[first].section = b.recordTitle(record)
}

func (b *fieldTable) recordTitle(record layout.Record) Text {
	title := record.Holds + " at " + record.Address.String()
	if record.MadeUp {
		title, b.madeUp = title+" "+madeUpMark, true
	}
	details := ", " + Count(len(record.Bytes), "byte")
	if record.Label != "" && record.Label != record.Holds {
		details += ": " + Shorten(record.Label, meaningLength)
	}
	if record.Shared {
		details += " (shared)"
	}
	return Bold.In(title).add(details, Plain)
}

// Candidates prints the readings that fit bytes whose target was not given, best first.
func (p *Page) Candidates(candidates []layout.Candidate) {
	t := Table{Columns: []Column{{Title: "Fits"}, {Title: "Release"}, {Title: "Reads as", Wrap: true}, {Title: "Why", Wrap: true}}}
	var merged []layout.Candidate // releases that agree share a row
	for _, c := range candidates {
		i := slices.IndexFunc(merged, func(m layout.Candidate) bool { return m.Target == c.Target && m.Type == c.Type && m.Mold == c.Mold })
		if i < 0 {
			merged = append(merged, c)
		} else {
			merged[i].Profile += ", " + c.Profile
		}
	}
	for _, c := range merged {
		t.Add(c.Target.String(), c.Profile, Shorten(typed(c.Type, c.Mold), 60), c.Reason)
	}
	p.Table(&t)
}
