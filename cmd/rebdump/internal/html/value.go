package html

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/rebdump/rebdump/cmd/rebdump/internal/svg"
	"github.com/rebdump/rebdump/cmd/rebdump/internal/view"
	"github.com/rebdump/rebdump/layout"
)

// Value writes the page of one value, with a tab for each form of it. It opens at the selected one.
func Value(w io.Writer, forms []*layout.Report, selected int, limits view.Limits) error {
	p := new(page)
	p.tabs(view.Labels(forms), selected, func(i int) { p.report(forms[i], limits) })
	return p.write(w, view.Title(forms[selected]))
}

// Values writes the page of values that lie in a row.
func Values(w io.Writer, reports []*layout.Report, limits view.Limits) error {
	if len(reports) == 1 {
		return Value(w, reports, 0, limits)
	}
	p := new(page)
	for i, r := range reports {
		if limits.Rows > 0 && i == limits.Rows {
			p.list("notes", fmt.Sprintf("Left out: %s after the first %d. --limit shows more.", view.Count(len(reports)-i, "value"), i))
			break
		}
		p.printf(`<h2 class="code">%d. %s</h2>`, i+1, view.Title(r))
		p.report(r, limits)
	}
	return p.write(w, view.Count(len(reports), "value"))
}

// report writes a value: what is wrong with it, its diagram, and a card for its cell and each record.
func (p *page) report(r *layout.Report, limits view.Limits) {
	if r.Cell == nil && len(r.Loss) > 0 {
		p.list("warnings", fmt.Sprintf("%s on %v cannot hold it: %s", view.Origin(r.Model, r.Profile), r.Target, strings.Join(r.Loss, " ")))
		return
	}
	p.printf(`<p class="faint">%s</p>`, view.Subtitle(r))
	p.list("faults", sentences(r.Faults)...)
	p.list("warnings", sentences(r.Warnings)...)

	records, left := limits.Choose(r.Records)
	scope, links := p.scope(), map[layout.Address]string{}
	id := func(a layout.Address) string { return scope + "-" + a.String() }
	for _, record := range records {
		links[record.Address] = id(record.Address)
	}
	cell := scope + "-cell"
	if _, taken := links[r.Address]; r.Address != 0 && !taken {
		links[r.Address] = cell
	}
	diagram := svg.Diagram(r, limits, func(a layout.Address) string {
		if id, ok := links[a]; ok {
			return "#" + id
		}
		return "#" + cell
	})
	if diagram != "" {
		p.printf(`<figure>%s</figure>`, markup(diagram))
	}
	c := card{page: p, target: r.Target, links: links, bits: limits.Expand}
	c.open(cell, r.Type, view.Count(len(r.Cell), "byte"), r.Fields, false)
	c.fields(r.Fields, false)
	c.close()
	for _, record := range records {
		c.record(record, limits.Rows)
	}
	p.list("notes", slices.Concat(r.Notes, r.Loss, left, readings(r.Candidates))...)
}

func (c card) record(record layout.Record, rows int) {
	title, detail := record.Holds+" at "+record.Address.String(), view.Count(len(record.Bytes), "byte")
	if record.MadeUp {
		title += " " + view.MadeUpMark
	}
	if record.Label != "" && record.Label != record.Holds {
		detail = view.Shorten(record.Label, meaningLength) + ", " + detail
	}
	fields := record.Fields(rows)
	c.palette = view.Palette{}
	c.open(c.links[record.Address], title, detail, fields, false)
	c.fields(fields, true)
	c.close()
}

func sentences(problems []layout.Problem) (list []string) {
	for _, problem := range problems {
		list = append(list, problem.String())
	}
	return list
}

func readings(candidates []layout.Candidate) (list []string) {
	for _, c := range candidates {
		list = append(list, fmt.Sprintf("Fits %s, as %s %s: %s", strings.TrimSpace(c.Target.String()+" "+c.Profile), c.Type, view.Shorten(c.Mold, 60), c.Reason))
	}
	return list
}

// Compare writes one value in several forms: side by side, and then a tab for each.
func Compare(w io.Writer, reports []*layout.Report, limits view.Limits) error {
	p, comparison := new(page), view.NewComparison(reports)
	p.tabs(append([]string{"side by side"}, view.Labels(reports)...), 0, func(i int) {
		if i > 0 {
			p.report(reports[i-1], limits)
			return
		}
		p.printf(`<p class="faint">%s</p>`, comparison.Subtitle)
		p.printf(`<figure>%s</figure>`, markup(svg.Comparison(reports)))
		if len(comparison.Rows) > 0 {
			p.printf(`<section class="card">`)
			p.table("compared", comparison.Columns, func() { p.comparedRows(comparison) })
			p.printf(`</section>`)
		}
		p.list("notes", comparison.Notes...)
	})
	return p.write(w, comparison.Title)
}

func (p *page) comparedRows(comparison view.Comparison) {
	for _, r := range comparison.Rows {
		if r.Section != "" {
			p.printf(`<tr><th colspan="%d">%s</th></tr>`, len(comparison.Columns), r.Section)
		}
		var cells markup
		for _, text := range r.Cells {
			cells += `<td class="code">`
			for _, span := range text {
				format := "%s"
				if span.Ink == view.Faint {
					format = `<span class="faint">%s</span>`
				} else if span.Ink == view.Mark && span.Text != "" {
					format = `<mark>%s</mark>`
				}
				cells += sprintf(format, span.Text)
			}
			cells += `</td>`
		}
		p.printf(`<tr>%s</tr>`, cells)
	}
}

// A Layout is the structs of one target, in one model or release.
type Layout struct {
	Label, Origin string
	Structs       []*layout.Struct
}

// Layouts writes a tab of struct descriptions for each layout. It opens at the selected one.
func Layouts(w io.Writer, title string, layouts []Layout, selected int) error {
	p := new(page)
	labels := make([]string, len(layouts))
	for i, l := range layouts {
		labels[i] = l.Label
	}
	p.tabs(labels, selected, func(i int) { p.layout(layouts[i]) })
	return p.write(w, title)
}

func (p *page) layout(l Layout) {
	if len(l.Structs) == 0 {
		p.printf(`<p class="faint">%s has no such struct.</p>`, l.Origin)
		return
	}
	scope, target := p.scope(), l.Structs[0].Target
	p.printf(`<p class="faint">%v (%s), %s</p>`, target, target.Summary(), l.Origin)
	if len(l.Structs) > 2 {
		p.printf(`<nav class="code">`)
		for i, s := range l.Structs {
			p.printf(`<a href="#%s-%d">%s <small>%d</small></a>`, scope, i, s.Name, s.Size)
		}
		p.printf(`</nav>`)
	}
	for i, s := range l.Structs {
		c := card{page: p, target: target}
		c.open(fmt.Sprint(scope, "-", i), s.Name, view.Count(s.Size, "byte")+": "+s.Doc, view.Blank(s.Members), true)
		c.table("fields", []string{">Offset", ">Size", "Field", "Type", "Holds"}, func() { c.members(s.Members, 0) })
		c.list("notes", s.Notes...)
		c.close()
	}
}
