package view

// This file has what pictures and web pages share with each other and with tables.

import (
	"fmt"
	"slices"
	"strings"

	"github.com/rebdump/rebdump/layout"
)

// The mark on what an encoder made up, and the sentence that explains it.
const (
	MadeUpMark = madeUpMark
	MadeUpNote = madeUpNote
)

// Printable is like Safe, and also escapes the two characters that XML forbids.
func Printable(text string) string {
	return strings.ReplaceAll(strings.ReplaceAll(Safe(text), "\uFFFE", "^(FFFE)"), "\uFFFF", "^(FFFF)")
}

// Markup returns text that stays text in HTML and SVG, between tags or in double quotes.
func Markup(text string) string {
	text = Printable(text)
	for _, entity := range [...][2]string{{"&", "&amp;"}, {"<", "&lt;"}, {">", "&gt;"}, {`"`, "&quot;"}} {
		text = strings.ReplaceAll(text, entity[0], entity[1])
	}
	return text
}

// Width returns the number of columns that text takes in a fixed-width font.
func Width(text string) int { return width(text) }

// Tints is the number of colours that fields have.
const Tints = 6

// A Palette gives fields their colours, the same one wherever a name recurs.
type Palette struct{ tints map[string]int }

// Tint returns the colour of a field, a number below Tints.
func (p *Palette) Tint(name string) int {
	if p.tints == nil {
		p.tints = map[string]int{}
	}
	if _, ok := p.tints[name]; !ok {
		p.tints[name] = len(p.tints) % Tints
	}
	return p.tints[name]
}

// HasParts reports whether f's children divide its bytes, as opposed to its bits.
func HasParts(f layout.Field) bool { return hasParts(f) }

// HasRole reports whether f or anything within it has the role.
func HasRole(f layout.Field, role layout.Role) bool { return hasRole(f, role) }

// Meaning says what a field holds, as a table does where its children get no rows.
func Meaning(f layout.Field) string { return meaning(f, false).String() }

// BitRange names bits: "bits 8-15".
func BitRange(bits layout.Bits) string { return bitRange(bits) }

// BitFieldDoc says what a bit-field's name does not: its flags, or that it is signed.
func BitFieldDoc(b layout.BitField) string { return bitFieldDoc(b) }

// ByteText returns a field's nth byte in hex, or "??" if it could not be read.
func ByteText(f layout.Field, n int) string {
	switch {
	case n < len(f.Bytes):
		return Hex(f.Bytes[n : n+1])
	case f.Role.Has(idle):
		return ".."
	}
	return "??"
}

// Leaves returns the fields that have no parts, in order.
func Leaves(fields []layout.Field) (leaves []layout.Field) {
	for _, f := range fields {
		if hasParts(f) && !f.Role.Has(idle) {
			leaves = append(leaves, Leaves(f.Fields)...)
		} else {
			leaves = append(leaves, f)
		}
	}
	return leaves
}

// Pointers returns the pointers within f that are in use and not null, or f itself if it is one.
func Pointers(f layout.Field) (pointers []layout.Field) {
	if f.Role.Has(idle) {
		return nil
	}
	if f.Role.Has(layout.Pointer) && f.Target != 0 {
		return []layout.Field{f}
	}
	for _, child := range f.Fields {
		pointers = append(pointers, Pointers(child)...)
	}
	return pointers
}

// Blank returns members as fields without bytes, whose meaning is their type. A union has no parts.
func Blank(members []layout.Member) []layout.Field {
	fields := make([]layout.Field, len(members))
	for i, m := range members {
		f := layout.Field{Name: m.Name, Offset: m.Offset, Size: m.Size, Meaning: m.TypeName()}
		switch m.Kind {
		case layout.KindPadding:
			f.Role = layout.Padding
		case layout.KindUnused:
			f.Role = layout.Unused
		case layout.KindStruct:
			f.Fields = Blank(m.Members)
		}
		if m.Misaligned() {
			f.Meaning += ", misaligned"
		}
		for _, b := range m.BitFields {
			f.Fields = append(f.Fields, layout.Field{Name: b.Name, Offset: m.Offset, Size: m.Size, Bits: b.Bits})
		}
		fields[i] = f
	}
	return fields
}

// A Comparison is what Page.Compare finds, for other views to show.
type Comparison struct {
	Title, Subtitle string
	Columns         []string // the titles of the table
	Rows            []ComparedRow
	Differences     []string // for each way in which fields differ, a sentence that lists them
	Notes           []string
}

// A ComparedRow is a row of a comparison's table.
type ComparedRow struct {
	Section string // the title of the part that it starts, if it does
	Cells   []Text
}

// NewComparison compares one value in several forms.
func NewComparison(reports []*layout.Report) Comparison {
	c := comparison{reports: reports, labels: Labels(reports)}
	named := max(slices.IndexFunc(reports, func(r *layout.Report) bool { return r.Cell != nil }), 0)
	result := Comparison{Title: Title(reports[named]), Subtitle: strings.Join(c.common(), ", ")}
	table := new(Table)
	if slices.ContainsFunc(reports, func(r *layout.Report) bool { return r.Model != reports[0].Model }) {
		table = c.summary()
	} else if c.dropRefusals(); len(c.reports) > 0 {
		table = c.fieldTables(Style{Markdown: true})[0]
		result.Notes = slices.DeleteFunc(c.explanations(), func(note string) bool { return strings.HasPrefix(note, "Each entry") })
	}
	c.madeUp, c.partial = false, false // each view says what it marks and leaves out
	result.Notes = append(result.Notes, c.notes()...)
	for _, column := range table.Columns {
		result.Columns = append(result.Columns, column.Title)
	}
	for _, r := range table.rows {
		result.Rows = append(result.Rows, ComparedRow{r.section.String(), r.cells})
	}
	for _, way := range []difference{inPresence, inOffset, inSize, inBits, inOrder, inValue} {
		if fields := c.differs[way]; len(fields) > 0 {
			result.Differences = append(result.Differences, fmt.Sprintf("Different in %s: %s.", way, strings.Join(fields, ", ")))
		}
	}
	return result
}
