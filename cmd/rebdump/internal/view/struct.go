package view

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/rebdump/rebdump/layout"
)

// Struct prints a struct's members, bit-fields, holes and misaligned members.
// Origin names its model and release.
func (p *Page) Struct(s *layout.Struct, origin string) {
	title := s.Name
	if s.Doc != "" {
		title += ": " + s.Doc
	}
	p.Heading(title, fmt.Sprintf("%s on %v (%s), %s", Count(s.Size, "byte"), s.Target, s.Target.Summary(), origin))
	b := memberTable{Table: Table{Columns: []Column{
		{Title: "Offset", Right: true}, {Title: "Size", Right: true}, {Title: "Field"}, {Title: "Type", Code: true}, {Title: "Holds", Wrap: true},
	}}}
	b.addMembers(s.Members, 0)
	if len(b.rows) > 0 {
		p.Table(&b.Table)
	}
	var notes []string
	if padding := s.PaddingBytes(); padding > 0 {
		notes = append(notes, fmt.Sprintf("Padding takes %d of the %d bytes.", padding, s.Size))
	}
	p.Notes(slices.Concat(notes, b.misaligned, s.Notes)...)
}

type memberTable struct {
	Table
	inks       int
	misaligned []string
}

func (b *memberTable) addMembers(members []layout.Member, level int) {
	indent := strings.Repeat("  ", level)
	for _, m := range members {
		typeName := m.TypeName()
		if m.Kind == layout.KindStruct && len(m.Members) == 1 && m.Members[0].Name == m.Name {
			m = m.Members[0] // a struct around one word of bit-fields needs only one row
		}
		ink, doc := Plain, T(m.Doc)
		switch {
		case m.Kind == layout.KindPadding || m.Kind == layout.KindUnused:
			ink, doc = Faint, Faint.In(m.Doc)
		case len(m.Members) == 0:
			ink = fieldInk(b.inks)
			b.inks++
		}
		if m.Kind == layout.KindPointer && m.Type != "" {
			typeName += " to " + m.Type
		}
		if m.Misaligned() {
			doc = Mark.In("misaligned")
			if m.Doc != "" {
				doc = doc.add("; "+m.Doc, Plain)
			}
			b.misaligned = append(b.misaligned, fmt.Sprintf("%s is misaligned: its offset, %d, is not a multiple of %d.", m.Name, m.Offset, m.Size/max(m.Count, 1)))
		}
		b.AddText(T(strconv.Itoa(m.Offset)), T(strconv.Itoa(m.Size)), ink.In(indent+m.Name), T(typeName), doc)
		for _, bits := range m.BitFields {
			b.AddText(nil, nil, ink.In(indent+"  "+bits.Name), Faint.In(bitRange(bits.Bits)), T(bitFieldDoc(bits)))
		}
		b.addMembers(m.Members, level+1)
	}
}

func bitFieldDoc(b layout.BitField) string {
	switch {
	case len(b.Flags) > 0:
		return fmt.Sprintf("from bit %d: %s", b.Bits.Low, strings.Join(b.Flags, " "))
	case b.Signed:
		return "signed"
	}
	return ""
}
