package svg

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/rebdump/rebdump/cmd/rebdump/internal/view"
	"github.com/rebdump/rebdump/layout"
)

// A picture has these bounds whatever the limits say, and says what they leave out.
const (
	MaxRows   = 128 // of a box; a diagram has twice as many boxes
	MaxValues = 16  // in one picture
	maxNotes  = 12  // of each kind: faults, warnings and remarks
	maxBytes  = 256 // in a byte map
)

// Values draws each value: a map of its cell, then the memory that it reaches or else its bit-fields.
func Values(w io.Writer, reports []*layout.Report, limits view.Limits) error {
	c := newCanvas()
	for _, r := range reports[:min(len(reports), MaxValues)] {
		c.value(r, limits)
	}
	if left := len(reports) - MaxValues; left > 0 {
		c.notes(faintFont, fmt.Sprintf("Left out: %s after the first %d.", view.Count(left, "value"), MaxValues))
	}
	title := view.Count(len(reports), "value")
	if len(reports) == 1 {
		title = view.Title(reports[0])
	}
	return c.write(w, title)
}

func (c *canvas) value(r *layout.Report, limits view.Limits) {
	c.heading(view.Title(r), view.Subtitle(r))
	strips := []strip{byteStrip("", r.Fields, maxBytes, true, new(view.Palette))}
	g, left := chooseGraph(r, limits)
	if g == nil {
		if strips = append(strips, bitStrips(r.Target, r.Fields, true)...); len(strips) > 1 {
			strips[0].label = "bytes"
		}
	}
	c.strips(strips)
	if g != nil {
		c.y += 12
		c.graph(g, nil)
	}
	c.problems(alarm, "Fault", r.Faults)
	c.problems(sharing, "Warning", r.Warnings)
	c.remarks(slices.Concat(r.Notes, r.Loss))
	c.notes(faintFont, left...)
	c.explainMark()
}

// chooseGraph returns the graph of the records within limits, nil if there are none, and notes on the rest.
func chooseGraph(r *layout.Report, limits view.Limits) (*graph, []string) {
	capped := limits.Rows == 0 || limits.Rows > MaxRows
	if capped {
		limits.Rows = MaxRows
	}
	records, left := limits.Choose(r.Records)
	for i, note := range left {
		if capped {
			left[i] = strings.Replace(note, "--limit shows more", "A picture holds no more", 1)
		}
	}
	if len(records) == 0 {
		return nil, left
	}
	return newGraph(r, records, limits.Rows), left
}

// Diagram returns a value's boxes and pointers as an element for a page, or ""
// if it reaches no memory. Link gives the URL of the box with an address.
func Diagram(r *layout.Report, limits view.Limits, link func(layout.Address) string) string {
	g, left := chooseGraph(r, limits)
	if g == nil {
		return ""
	}
	c := newCanvas()
	c.graph(g, link)
	if limits.Rows == 0 || limits.Rows > MaxRows {
		c.notes(faintFont, left...) // the page itself goes further
	}
	c.y -= margin / 2
	return c.element("The memory that the value reaches")
}

func (c *canvas) problems(p paint, kind string, problems []layout.Problem) {
	for _, problem := range problems[:min(len(problems), maxNotes)] {
		c.notes(plainFont.in(p), kind+": "+problem.String())
	}
	if left := len(problems) - maxNotes; left > 0 {
		c.notes(plainFont.in(p), "Left out: "+view.Count(left, "more "+strings.ToLower(kind))+".")
	}
}

func (c *canvas) remarks(notes []string) {
	c.notes(faintFont, notes[:min(len(notes), maxNotes)]...)
	if left := len(notes) - maxNotes; left > 0 {
		c.notes(faintFont, "Left out: "+view.Count(left, "more note")+".")
	}
}

// explainMark says what the mark on made-up fields means, if there is one and that has not been said.
func (c *canvas) explainMark() {
	if body := c.body.String(); strings.Contains(body, view.MadeUpMark) && !strings.Contains(body, view.MadeUpNote) {
		c.notes(faintFont, view.MadeUpNote)
	}
}

// Compare draws one value in several forms: the cells under each other, and
// then the first records. A field has the same colour wherever it lies.
func Compare(w io.Writer, reports []*layout.Report) error {
	c, comparison := newCanvas(), view.NewComparison(reports)
	c.heading(comparison.Title, comparison.Subtitle)
	c.compare(reports)
	c.y += 6
	c.notes(plainFont.in(cycling), comparison.Differences...)
	c.remarks(comparison.Notes)
	c.explainMark()
	return c.write(w, comparison.Title)
}

// Comparison returns the byte maps of Compare as an element for a page.
func Comparison(reports []*layout.Report) string {
	c := newCanvas()
	c.compare(reports)
	c.y -= margin / 2
	return c.element("The bytes of each form")
}

func (c *canvas) compare(reports []*layout.Report) {
	const records, recordBytes = 2, 2 * bytesPerRow
	var cells []strip
	var refusals []string
	labels, palette := view.Labels(reports), new(view.Palette)
	for i, r := range reports {
		if r.Cell == nil {
			refusals = append(refusals, labels[i]+" cannot hold it: "+strings.Join(r.Loss, " "))
			continue
		}
		cells = append(cells, byteStrip(labels[i], r.Fields, maxBytes, true, palette))
	}
	c.strips(withoutRepeats(cells))
	c.notes(plainFont.in(alarm), refusals...)
	if moved := movedBits(reports, labels); len(moved) > 0 {
		c.heading("Bit-fields that move", "")
		c.strips(withoutRepeats(moved))
	}
	more := false
	for n := range records {
		var strips []strip
		var holds []string
		for i, r := range reports {
			own := slices.DeleteFunc(slices.Clone(r.Records[:min(len(r.Records), MaxRows)]), func(r layout.Record) bool { return r.Shared })
			if n >= len(own) {
				continue
			}
			more = more || len(own) > records || len(own[n].Bytes) > recordBytes
			strips = append(strips, byteStrip(labels[i], own[n].Fields(recordBytes), recordBytes, true, palette))
			if !slices.Contains(holds, own[n].Holds) {
				holds = append(holds, own[n].Holds)
			}
		}
		if len(strips) > 0 {
			c.heading("→ "+view.List(holds, "or"), "")
			c.strips(withoutRepeats(strips))
		}
	}
	if more {
		c.notes(faintFont, fmt.Sprintf("Left out: all but the first %d bytes of the first %d records.", recordBytes, records))
	}
}

// movedBits maps, in each form of one model, the words whose bit-fields do not lie alike in all.
func movedBits(reports []*layout.Report, labels []string) (moved []strip) {
	var all []strip
	var owners []string
	for i, r := range reports {
		if r.Model != reports[0].Model {
			return nil
		}
		for _, st := range bitStrips(r.Target, r.Fields, true) {
			all, owners = append(all, st), append(owners, labels[i])
		}
	}
	for i, st := range all {
		if slices.ContainsFunc(all, func(other strip) bool { return other.label == st.label && !other.same(st) }) {
			st.label = owners[i] + " " + strings.TrimSuffix(st.label, " bits")
			moved = append(moved, st)
		}
	}
	return moved
}

// withoutRepeats drops the notes of each strip that means just what the one above does, so that its bytes stand out.
func withoutRepeats(strips []strip) []strip {
	above := map[string]string{}
	for _, st := range strips {
		if slices.ContainsFunc(st.spans, func(s span) bool { return above[s.name] != s.note }) {
			clear(above)
			for _, s := range st.spans {
				above[s.name] = s.note
			}
			continue
		}
		for i := range st.spans {
			st.spans[i].note = ""
		}
	}
	return strips
}

// A Variant is a struct on one target, in one model or release.
type Variant struct {
	Label  string // what sets it apart from the other variants: "386"
	Origin string // its model or release
	Struct *layout.Struct
}

// Structs draws byte maps, with the variants of one struct under each other.
// With detail the bit-fields follow, and for a single variant the alternatives of its unions.
func Structs(w io.Writer, variants []Variant, detail bool) error {
	c := newCanvas()
	var names []string
	groups := map[string][]Variant{}
	for _, v := range variants {
		if groups[v.Struct.Name] == nil {
			names = append(names, v.Struct.Name)
		}
		groups[v.Struct.Name] = append(groups[v.Struct.Name], v)
	}
	for _, name := range names {
		c.structs(groups[name], detail)
	}
	return c.write(w, "Layout of "+view.Shorten(view.List(names, "and"), noteWidth))
}

func (c *canvas) structs(variants []Variant, detail bool) {
	var maps, details []strip
	var sizes, origins, notes []string
	palette, owners := new(view.Palette), map[int][]string{}
	for _, v := range variants {
		s, label, place := v.Struct, v.Label, v.Label
		if len(variants) == 1 {
			label, place = "", fmt.Sprintf("%v (%s)", s.Target, s.Target.Summary())
		}
		sizes, origins = append(sizes, view.Count(s.Size, "byte")+" on "+place), append(origins, v.Origin)
		fields := view.Blank(s.Members)
		maps = append(maps, byteStrip(label, fields, maxBytes, false, palette))
		if len(variants) == 1 {
			details = alternatives(s.Members)
		}
		for _, st := range bitStrips(s.Target, fields, false) {
			i := slices.IndexFunc(details, st.same)
			if i < 0 {
				i, details = len(details), append(details, st)
			}
			owners[i] = append(owners[i], label)
		}
		for _, note := range s.Notes {
			if !slices.Contains(notes, note) {
				notes = append(notes, note)
			}
		}
	}
	for i := range details {
		if len(variants) > 1 && len(owners[i]) < len(variants) {
			details[i].label += " on " + strings.Join(owners[i], ", ")
		}
	}
	if origins = slices.Compact(origins); len(origins) == 1 {
		sizes = append(sizes, origins[0])
	}
	c.heading(strings.TrimSuffix(variants[0].Struct.Name+": "+variants[0].Struct.Doc, ": "), strings.Join(sizes, ", "))
	if !detail {
		details, notes = nil, nil
	}
	c.strips(append(maps, details...))
	c.remarks(notes)
}

// alternatives maps each way to read the unions among members.
func alternatives(members []layout.Member) (strips []strip) {
	for _, m := range members {
		if m.Kind != layout.KindUnion {
			strips = append(strips, alternatives(m.Members)...)
			continue
		}
		for _, one := range m.Members {
			strips = append(strips, byteStrip("as "+one.Name, view.Blank([]layout.Member{one}), maxBytes, false, new(view.Palette)))
		}
	}
	return strips
}
