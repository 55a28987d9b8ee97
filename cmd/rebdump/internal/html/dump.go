package html

import (
	"fmt"
	"io"
	"strings"

	"github.com/rebdump/rebdump/cmd/rebdump/internal/view"
	"github.com/rebdump/rebdump/layout"
)

// A Dump is a survey of an interpreter's memory.
type Dump struct {
	Title    string
	Facts    []Fact
	Sections []Section
	Limits   view.Limits // of the values that rows open to
}

// A Fact is one figure at the top of the page.
type Fact struct {
	Name, Value string
	Alarm       bool
}

// A Section is a table under a title.
type Section struct {
	Title   string
	Columns []string // a title that starts with ">" is that of numbers
	Rows    []Row
	Notes   []string
}

// A Row is one finding.
type Row struct {
	Cells []string // if the first is empty, the row continues the one above
	Alarm bool

	// Name makes this the row of a variable, and Path makes the last cell a link to the variable that it starts with.
	Name string
	Path bool

	// Used and Reserved, if the section has any, are drawn as a bar.
	Used, Reserved uint64

	// Bytes, if not nil, is the cell or header that the row opens to.
	Bytes *layout.Report
}

// Write writes the survey's page.
func (d Dump) Write(w io.Writer) error {
	p := new(page)
	p.printf(`<dl class="facts">`)
	for _, f := range d.Facts {
		p.printf(`<div class="%s"><dt>%s</dt><dd>%s</dd></div>`, alarmClass(f.Alarm), f.Name, f.Value)
	}
	p.printf(`</dl>`)
	variables := map[string]string{}
	if len(d.Sections) > 1 {
		p.printf(`<nav class="sticky">`)
		for i, s := range d.Sections {
			p.printf(`<a href="#section%d">%s</a>`, i, s.Title)
		}
		p.printf(`</nav>`)
	}
	for i, s := range d.Sections {
		for j, r := range s.Rows {
			if r.Name != "" {
				variables[r.Name] = rowID(i, j)
			}
		}
	}
	for i, s := range d.Sections {
		p.printf(`<section class="card" id="section%d"><h2>%s</h2>`, i, s.Title)
		p.findings(s, i, variables, d.Limits)
		p.list("notes", s.Notes...)
		p.printf(`</section>`)
	}
	return p.write(w, d.Title)
}

func rowID(section, row int) string { return fmt.Sprintf("row%d-%d", section, row) }

func alarmClass(alarm bool) string {
	if alarm {
		return "alarm"
	}
	return ""
}

func (p *page) findings(s Section, number int, variables map[string]string, limits view.Limits) {
	if len(s.Rows) == 0 {
		return
	}
	var longest uint64
	for _, r := range s.Rows {
		longest = max(longest, r.Reserved)
	}
	titles := s.Columns
	if longest > 0 {
		titles = append(titles[:len(titles):len(titles)], "Used of reserved")
	}
	p.table("findings", titles, func() {
		for i, r := range s.Rows {
			class := alarmClass(r.Alarm)
			if r.Cells[0] == "" {
				class = "continued"
			}
			p.printf(`<tr id="%s" class="%s" data-level="0">`, rowID(number, i), class)
			p.finding(r, s.Columns, variables)
			if longest > 0 {
				p.printf(`<td class="chart"><div class="bar" style="width:%.2f%%"><div style="width:%.2f%%"></div></div></td>`,
					percent(r.Reserved, longest), percent(r.Used, r.Reserved))
			}
			p.printf(`</tr>`)
			if r.Bytes != nil {
				p.printf(`<tr data-level="1"><td class="opened" colspan="%d">`, len(titles))
				p.report(r.Bytes, limits)
				p.printf(`</td></tr>`)
			}
		}
	})
}

func (p *page) finding(r Row, columns []string, variables map[string]string) {
	for i, text := range r.Cells {
		class, html := "code", sprintf("%s", text)
		variable, _, _ := strings.Cut(text, "/")
		switch id, known := variables[variable]; {
		case strings.HasPrefix(columns[i], ">"):
			class = "number"
		case i == 0 && r.Bytes != nil:
			class, html = "code whole", sprintf(`<button aria-expanded="false">%s</button>`, text)
		case i == len(r.Cells)-1 && r.Path && known:
			html = sprintf(`<a href="#%s">%s</a>`, id, text)
		case len(text) <= 24 && i < len(r.Cells)-1:
			class = "code whole"
		}
		p.printf(`<td class="%s">%s</td>`, class, html)
	}
}

func percent(part, whole uint64) float64 { return min(float64(part)/float64(max(whole, 1)), 1) * 100 }
