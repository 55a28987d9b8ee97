package view

import (
	"bytes"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/rebdump/rebdump/layout"
)

// comparedRecords is how many records, after the cell, are compared field by field.
const comparedRecords = 2

// Labels names each report by what sets it apart from the others: its model, release or target.
func Labels(reports []*layout.Report) []string {
	varies := func(key func(*layout.Report) string) bool {
		var seen string
		return slices.ContainsFunc(reports, func(r *layout.Report) bool {
			if seen == "" {
				seen = key(r)
			}
			return key(r) != "" && key(r) != seen
		})
	}
	labels := make([]string, len(reports))
	for _, key := range []func(*layout.Report) string{
		func(r *layout.Report) string { return r.Model },
		func(r *layout.Report) string { return r.Profile },
		func(r *layout.Report) string { return r.Target.String() },
	} {
		if !varies(key) {
			continue
		}
		for i, r := range reports {
			labels[i] = strings.TrimSpace(labels[i] + " " + key(r))
		}
	}
	for i, r := range reports {
		if labels[i] == "" {
			labels[i] = r.Target.String()
		}
	}
	return labels
}

// Differ reports whether the reports' cells or memory differ in any byte.
func Differ(reports []*layout.Report) bool {
	return slices.ContainsFunc(reports, func(r *layout.Report) bool {
		return !bytes.Equal(r.Cell, reports[0].Cell) || !slices.EqualFunc(r.Records, reports[0].Records, func(a, b layout.Record) bool {
			return bytes.Equal(a.Bytes, b.Bytes)
		})
	})
}

// Compare prints one value in several forms, side by side. Reports of one
// model are compared field by field; models that differ, by what they keep where.
func (p *Page) Compare(reports []*layout.Report) {
	c := comparison{reports: reports, labels: Labels(reports)}
	named := max(slices.IndexFunc(reports, func(r *layout.Report) bool { return r.Cell != nil }), 0)
	p.Heading(Title(reports[named]), c.common()...)
	p.Code(c.hexLines(p.style.Width)...)
	if slices.ContainsFunc(reports, func(r *layout.Report) bool { return r.Model != reports[0].Model }) {
		p.Table(c.summary())
		p.Notes(c.notes()...)
		return
	}
	c.dropRefusals()
	if len(c.reports) > 0 {
		for _, t := range c.fieldTables(p.style) {
			p.Table(t)
		}
	}
	p.Notes(slices.Concat(c.explanations(), c.notes())...)
}

type comparison struct {
	reports []*layout.Report
	labels  []string
	differs map[difference][]string // the fields that differ in each way
	madeUp  bool
	partial bool // some records are not shown
}

// common says what all columns share.
func (c *comparison) common() []string {
	var parts []string
	first := c.reports[0]
	if !slices.ContainsFunc(c.reports, func(r *layout.Report) bool { return r.Target != first.Target }) {
		parts = append(parts, fmt.Sprintf("on %v (%s)", first.Target, first.Target.Summary()))
	}
	if !slices.ContainsFunc(c.reports, func(r *layout.Report) bool { return r.Model != first.Model || r.Profile != first.Profile }) {
		parts = append(parts, Origin(first.Model, first.Profile))
	}
	if parts == nil {
		return nil
	}
	return []string{strings.Join(parts, ", ")}
}

// hexLines writes each cell after its label, with dots for unused bytes.
func (c *comparison) hexLines(pageWidth int) []Text {
	margin, longest := 0, 0
	for i, label := range c.labels {
		margin, longest = max(margin, len(label)+len(gutter)), max(longest, hexWidth(len(c.reports[i].Cell)))
	}
	if margin+longest == pageWidth+1 {
		margin--
	}
	var lines []Text
	for i, r := range c.reports {
		text := Mark.In("cannot hold it").add(": "+strings.Join(r.Loss, " "), Plain)
		if r.Cell != nil {
			text = shadeFields(r.Fields, 0, len(r.Cell)).hex(r.Cell, 0, len(r.Cell), true)
		}
		label := c.labels[i]
		for _, part := range text.safe().wrap(max(pageWidth-margin, leastWidth)) {
			lines = append(lines, append(Bold.In(label).add(strings.Repeat(" ", margin-len(label)), Plain), part...))
			label = ""
		}
	}
	return lines
}

func (c *comparison) dropRefusals() {
	var held comparison
	for i, r := range c.reports {
		if r.Cell != nil {
			held.reports, held.labels = append(held.reports, r), append(held.labels, c.labels[i])
		}
	}
	*c = held
}

// summary has a row for each report: its sizes, and what lies where.
func (c *comparison) summary() *Table {
	t := &Table{Columns: []Column{
		{Title: "Model"}, {Title: "Value", Wrap: true}, {Title: "Inline", Right: true}, {Title: "Heap", Right: true},
		{Title: "Total", Right: true}, {Title: "What lies where", Wrap: true},
	}}
	for i, r := range c.reports {
		if r.Cell == nil {
			t.Add(c.labels[i], "cannot hold it", "-", "-", "-")
			continue
		}
		t.Add(c.labels[i], Shorten(Title(r), 48), strconv.Itoa(r.InlineBytes()), strconv.Itoa(r.HeapBytes()),
			strconv.Itoa(r.InlineBytes()+r.HeapBytes()), "inline: "+strings.Join(inlineNames(r.Fields), ", "))
		if heap := heapNames(r.Records); heap != "" {
			t.Add("", "", "", "", "", "heap: "+heap)
		}
	}
	return t
}

// inlineNames lists the fields that hold something; of a single word, its bit-fields.
func inlineNames(fields []layout.Field) (names []string) {
	if len(fields) == 1 && len(fields[0].Fields) > 0 {
		return inlineNames(fields[0].Fields)
	}
	for _, f := range fields {
		if !f.Role.Has(idle) {
			names = append(names, f.Name)
		}
	}
	return names
}

func heapNames(records []layout.Record) string {
	var names []string
	counts := map[string]int{}
	for _, record := range records {
		if record.Shared {
			continue
		}
		if counts[record.Holds]++; counts[record.Holds] == 1 {
			names = append(names, record.Holds)
		}
	}
	for i, name := range names {
		if counts[name] > 1 {
			names[i] = fmt.Sprintf("%s ×%d", name, counts[name])
		}
	}
	return Shorten(strings.Join(names, ", "), meaningLength)
}

// notes gives losses, then the reports' notes, each once, saying whose they are unless all have them.
func (c *comparison) notes() (notes []string) {
	var order []string
	owners := map[string][]string{}
	held := 0
	for i, r := range c.reports {
		if r.Cell == nil {
			continue
		}
		held++
		for _, loss := range r.Loss {
			notes = append(notes, "Lost in "+c.labels[i]+": "+loss)
		}
		for _, note := range r.Notes {
			if owners[note] == nil {
				order = append(order, note)
			}
			owners[note] = append(owners[note], c.labels[i])
		}
	}
	for _, note := range order {
		if len(owners[note]) < held {
			note = List(owners[note], "and") + ": " + note
		}
		notes = append(notes, note)
	}
	if c.madeUp {
		notes = append(notes, madeUpNote)
	}
	if c.partial {
		notes = append(notes, "Only the first records are compared here; the value command shows the rest.")
	}
	return notes
}
