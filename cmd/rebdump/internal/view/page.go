// Package view shows reports and struct descriptions. It knows them only in the
// terms of package layout, so no view depends on a model or a release.
//
// Tables and Markdown are the same views printed on different kinds of [Page].
// Whatever reaches a page is treated as the user's text: the page makes it safe
// for the terminal or for Markdown, and fits it to the width.
package view

import (
	"io"
	"strings"
)

// DefaultWidth is the width of output that goes to no terminal.
const DefaultWidth = 80

// A Style says how a page is printed.
type Style struct {
	Width    int // in columns; 0 means DefaultWidth
	Colour   bool
	Markdown bool
}

// A Page prints blocks, with a blank line between them.
type Page struct {
	style   Style
	w       io.Writer
	started bool
	err     error
}

// NewPage returns a page that writes to w.
func NewPage(w io.Writer, style Style) *Page {
	if style.Width <= 0 {
		style.Width = DefaultWidth
	}
	style.Colour = style.Colour && !style.Markdown
	return &Page{style: style, w: w}
}

// Err returns the first error in writing. After one, a page prints nothing more.
func (p *Page) Err() error { return p.err }

// Heading prints a title, and under it any lines that qualify it.
func (p *Page) Heading(title string, details ...string) {
	p.begin()
	if p.style.Markdown {
		p.line("### " + escapeMarkdown(Safe(title)))
		if len(details) > 0 {
			p.Paragraph(strings.Join(details, "; "))
		}
		return
	}
	p.wrapped("", "  ", Bold.In(title))
	for _, detail := range details {
		p.wrapped("", "  ", T(detail))
	}
}

// Paragraph prints running text.
func (p *Page) Paragraph(text string) {
	p.begin()
	if p.style.Markdown {
		p.line(escapeMarkdown(Safe(text)))
		return
	}
	p.wrapped("", "", T(text))
}

// Notes prints sentences as a list. Without any, it prints nothing.
func (p *Page) Notes(notes ...string) {
	if len(notes) == 0 {
		return
	}
	p.begin()
	for _, note := range notes {
		if p.style.Markdown {
			p.line("- " + escapeMarkdown(Safe(note)))
		} else {
			p.wrapped("- ", "  ", T(note))
		}
	}
}

// Code prints lines whose spacing matters.
func (p *Page) Code(lines ...Text) {
	p.begin()
	if !p.style.Markdown {
		for _, line := range lines {
			p.wrapped("", "", line)
		}
		return
	}
	fence := "```"
	for _, line := range lines {
		for strings.Contains(line.String(), fence) {
			fence += "`"
		}
	}
	p.line(fence + "text")
	for _, line := range lines {
		p.line(p.paint(line.safe()))
	}
	p.line(fence)
}

func (p *Page) begin() {
	if p.started {
		p.line("")
	}
	p.started = true
}

func (p *Page) line(text string) {
	if p.err == nil {
		_, p.err = io.WriteString(p.w, strings.TrimRight(text, " ")+"\n")
	}
}

// wrapped prints text after one margin on its first line and another on the rest.
func (p *Page) wrapped(first, rest string, text Text) {
	for _, line := range text.safe().wrap(p.style.Width - len(rest)) {
		p.line(first + p.paint(line))
		first = rest
	}
}

const endInk = "\x1B[0m"

// paint writes out text that is already safe. No ink ends after a space.
func (p *Page) paint(text Text) string {
	if !p.style.Colour {
		return text.String()
	}
	var out strings.Builder
	for _, span := range text {
		if inked := strings.TrimRight(span.Text, " "); span.Ink == Plain || inked == "" {
			out.WriteString(span.Text)
		} else {
			out.WriteString("\x1B[" + string(span.Ink) + "m" + inked + endInk + span.Text[len(inked):])
		}
	}
	return out.String()
}
