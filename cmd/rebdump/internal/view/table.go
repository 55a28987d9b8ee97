package view

import (
	"cmp"
	"math"
	"slices"
	"strings"
)

const (
	gutter     = "  " // between columns
	leastWidth = 17   // that a column is squeezed to: eight bytes of hex
)

// A Column is the head of one column of a table.
type Column struct {
	Title string
	Right bool // aligned right, as numbers are
	Code  bool // hex or source text, which Markdown sets in fixed width
	Wrap  bool // may be wrapped to make the table fit the page
	Most  int  // if positive, wrapped at this width in any case

	least      int // if positive, how far Wrap may squeeze it
	narrowMost int // if positive, Most for rows that are not wide
	hang       int // indentation of a cell's later lines
}

// A Table is rows under columns. Columns in which no row has anything are left out.
type Table struct {
	Columns []Column
	rows    []row
}

// A row can have lines that span the table above and below it.
type row struct {
	cells   []Text
	section Text   // starts a new part of the table
	ruler   []Text // lines under the row, flush with the column rulerColumn; not in Markdown
	wide    bool   // has widths of its own after rulerColumn, in common with other wide rows
}

// Add appends a row of plain text.
func (t *Table) Add(cells ...string) {
	texts := make([]Text, len(cells))
	for i, cell := range cells {
		texts[i] = T(cell)
	}
	t.AddText(texts...)
}

// AddText appends a row.
func (t *Table) AddText(cells ...Text) { t.rows = append(t.rows, row{cells: cells}) }

// Table prints t.
func (p *Page) Table(t *Table) {
	columns, rows := t.tidy()
	if p.style.Markdown {
		p.markdownTable(columns, rows)
		return
	}
	// Wide rows share the first columns with the others, and divide the rest in their own way.
	shared := slices.Clone(columns)
	for c := range shared[:min(rulerColumn+1, len(shared))] {
		if slices.ContainsFunc(rows, func(r row) bool { return r.wide }) {
			shared[c].Title = pad(shared[c], widest(rows, c, cmp.Or(shared[c].Most, math.MaxInt)))
		}
	}
	narrow, wide := p.layOut(shared, rows, false), p.layOut(shared, rows, true)
	total := len(gutter) * (len(columns) - 1)
	for _, w := range narrow.widths {
		total += w
	}
	p.begin()
	p.line(p.paint(Bold.In(strings.TrimRight(narrow.header, " "))))
	p.line(p.paint(Faint.In(strings.Repeat("─", total))))
	for i, r := range rows {
		if r.section != nil {
			if i > 0 {
				p.line("")
			}
			p.wrapped("", "  ", r.section)
		}
		g := &narrow
		if r.wide {
			g = &wide
		}
		for _, line := range g.lines[i] {
			p.line(line)
		}
		p.ruler(r.ruler, narrow.widths)
	}
}

func pad(column Column, columns int) string {
	space := strings.Repeat(" ", max(columns-width(column.Title), 0))
	if column.Right {
		return space + column.Title
	}
	return column.Title + space
}

// A grid is rows as they are printed.
type grid struct {
	header string
	widths []int
	lines  [][]string // of each row
}

// layOut wraps and aligns those rows that are wide, or those that are not.
func (p *Page) layOut(columns []Column, rows []row, wide bool) grid {
	if wide && !slices.ContainsFunc(rows, func(r row) bool { return r.wide }) {
		return grid{}
	}
	chosen := rows
	if other := func(r row) bool { return r.wide != wide }; slices.ContainsFunc(rows, other) {
		chosen = slices.DeleteFunc(slices.Clone(rows), other)
	}
	g := grid{lines: make([][]string, len(rows))}
	columns = slices.Clone(columns)
	for c, column := range columns {
		if !wide && column.narrowMost > 0 {
			columns[c].Most = column.narrowMost
		}
	}
	g.widths = fit(columns, chosen, p.style.Width)
	cells := make([][]string, 0, len(chosen))
	owners := make([]int, 0, len(chosen)) // the row of each line
	for i, r := range rows {
		if r.wide != wide {
			continue
		}
		first := len(cells)
		cells, owners = append(cells, make([]string, len(columns))), append(owners, i)
		for c, cell := range r.cells {
			if text := cell.String(); len(text) <= g.widths[c] { // no character has more columns than bytes
				cells[first][c] = p.paint(cell)
				continue
			}
			for n, part := range cell.wrap(g.widths[c]) {
				if first+n == len(cells) {
					cells, owners = append(cells, make([]string, len(columns))), append(owners, i)
				}
				if hang := columns[c].hang; n > 0 && width(part.String())+hang <= g.widths[c] {
					part = append(T(strings.Repeat(" ", hang)), part...)
				}
				cells[first+n][c] = p.paint(part)
			}
		}
	}
	rendered := renderText(columns, cells)
	g.header = rendered[0]
	for n, owner := range owners {
		g.lines[owner] = rendered[1+n-len(g.lines[owner]) : 2+n]
	}
	return g
}

// rulerColumn is the column that rulers start under, if there is room.
const rulerColumn = 2

func (p *Page) ruler(lines []Text, widths []int) {
	if len(lines) == 0 {
		return
	}
	indent, needed := len(gutter), 0
	for _, w := range widths[:min(rulerColumn, len(widths))] {
		indent += w + len(gutter)
	}
	for _, line := range lines {
		needed = max(needed, len(line.String()))
	}
	if needed > p.style.Width {
		return
	}
	for _, line := range lines {
		p.line(strings.Repeat(" ", min(indent, p.style.Width-needed)) + p.paint(line))
	}
}

// tidy returns the columns that hold something, and their cells made safe.
func (t *Table) tidy() ([]Column, []row) {
	var columns []Column
	rows := slices.Clone(t.rows)
	for i := range rows {
		rows[i].cells = make([]Text, 0, len(t.Columns))
	}
	for c, column := range t.Columns {
		filled := func(r row) bool { return c < len(r.cells) && r.cells[c].String() != "" }
		if len(rows) > 0 && !slices.ContainsFunc(t.rows, filled) {
			continue
		}
		column.Title = Safe(column.Title)
		columns = append(columns, column)
		for i, r := range t.rows {
			var cell Text
			if c < len(r.cells) {
				cell = r.cells[c].safe()
			}
			rows[i].cells = append(rows[i].cells, cell)
		}
	}
	return columns, rows
}

// fit gives each column its width. While the table is too wide it takes from
// the widest column that may wrap, leaving those with a Most of their own to the last.
func fit(columns []Column, rows []row, pageWidth int) []int {
	widths := make([]int, len(columns))
	spare := pageWidth - len(gutter)*(len(columns)-1)
	resize := func(c, limit int) {
		spare += widths[c]
		widths[c] = max(width(columns[c].Title), widest(rows, c, limit))
		spare -= widths[c]
	}
	for c, column := range columns {
		switch {
		case column.Most > 0:
			resize(c, column.Most)
		case column.Wrap:
			resize(c, pageWidth)
		default:
			resize(c, math.MaxInt)
		}
	}
	for _, bounded := range []bool{false, true} {
		for ; spare < 0; spare++ {
			pick := -1
			for c, column := range columns {
				if column.Wrap && column.Most > 0 == bounded && widths[c] > max(cmp.Or(column.least, leastWidth), width(column.Title)) && (pick < 0 || widths[c] > widths[pick]) {
					pick = c
				}
			}
			if pick < 0 {
				break
			}
			widths[pick]--
		}
	}
	// Wrapping at spaces frees some room, which running text takes back.
	for c := range columns {
		resize(c, widths[c])
	}
	for c, column := range slices.Backward(columns) {
		if column.Wrap && column.Most == 0 && spare > 0 {
			resize(c, widths[c]+spare)
		}
	}
	return widths
}

// widest returns the width of column c once it is wrapped at limit.
func widest(rows []row, c, limit int) (most int) {
	for _, r := range rows {
		for text := r.cells[c].String(); len(text) > most; {
			end, next := breakLine(text, limit)
			most, text = max(most, width(text[:end])), text[next:]
		}
	}
	return most
}

func (p *Page) markdownTable(columns []Column, rows []row) {
	long := len(rows) >= longListing
	for len(rows) > 0 {
		if section := rows[0].section; section != nil {
			p.begin()
			p.line("**" + escapeMarkdown(strings.TrimSpace(section.safe().String())) + "**")
		}
		end := 1 + slices.IndexFunc(rows[1:], func(r row) bool { return r.section != nil })
		if end == 0 {
			end = len(rows)
		}
		lines := make([][]string, end)
		for i, r := range rows[:end] {
			for c, cell := range r.cells {
				lines[i] = append(lines[i], markdownCell(cell.String(), columns[c].Code))
			}
		}
		titled := slices.Clone(columns)
		for c := range titled {
			titled[c].Title = escapeMarkdown(titled[c].Title)
		}
		p.begin()
		for _, line := range p.renderMarkdown(titled, lines, long) {
			p.line(line)
		}
		rows = rows[end:]
	}
}

func markdownCell(text string, code bool) string {
	trimmed := strings.TrimLeft(text, " ")
	indent := strings.Repeat("&nbsp;", len(text)-len(trimmed))
	if code && trimmed != "" && !strings.ContainsAny(trimmed, "`|\\") {
		return "`" + trimmed + "`"
	}
	return indent + escapeMarkdown(trimmed)
}
