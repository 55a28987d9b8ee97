package view

import (
	"fmt"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/olekukonko/tablewriter/pkg/twwidth"
)

// Safe returns text that a terminal shows rather than obeys, on one line.
// Controls, marks that reorder text and bytes that are not UTF-8 become
// escapes in Rebol's notation: ^(1B).
func Safe(text string) string {
	if !strings.ContainsFunc(text, func(r rune) bool { return r == utf8.RuneError || unsafeRune(r) }) {
		return text
	}
	var out strings.Builder
	for text != "" {
		r, size := utf8.DecodeRuneInString(text)
		switch {
		case r == utf8.RuneError && size == 1:
			fmt.Fprintf(&out, "^(%02X)", text[0])
		case r == '\n':
			out.WriteString("^/")
		case r == '\t':
			out.WriteString("^-")
		case unsafeRune(r):
			fmt.Fprintf(&out, "^(%02X)", r)
		default:
			out.WriteString(text[:size])
		}
		text = text[size:]
	}
	return out.String()
}

// SafeLines is like Safe, but keeps line breaks and tabs.
func SafeLines(text string) string {
	var out strings.Builder
	for text != "" {
		end := strings.IndexAny(text, "\n\t")
		if end < 0 {
			return out.String() + Safe(text)
		}
		out.WriteString(Safe(text[:end]))
		out.WriteByte(text[end])
		text = text[end+1:]
	}
	return out.String()
}

func unsafeRune(r rune) bool {
	return r < ' ' || r >= 0x7F && (r < 0xA0 || r == '\u2028' || r == '\u2029' || unicode.Is(unicode.Bidi_Control, r))
}

// Shorten cuts text to at most limit characters, ending it with "…" if any are left out.
func Shorten(text string, limit int) string {
	count, cut := 0, 0
	for i := range text {
		if count++; count == limit {
			cut = i
		} else if count > limit {
			return text[:cut] + "…"
		}
	}
	return text
}

// Count writes a number with its noun: "1 byte", "32 bytes".
func Count(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}

// List joins items as a sentence does: "a, b and c".
func List(items []string, conjunction string) string {
	if len(items) < 2 {
		return strings.Join(items, "")
	}
	return strings.Join(items[:len(items)-1], ", ") + " " + conjunction + " " + items[len(items)-1]
}

// Wrap breaks text into lines of at most limit columns.
func Wrap(text string, limit int) (lines []string) {
	for _, line := range T(text).wrap(limit) {
		lines = append(lines, line.String())
	}
	return lines
}

// An Ink is a colour or weight: the parameters of an ANSI SGR sequence.
type Ink string

// Inks with a fixed sense. Fields take theirs from [fieldInk].
const (
	Plain Ink = ""
	Bold  Ink = "1"
	Faint Ink = "2"
	Alarm Ink = "1;31"
	Mark  Ink = "1;35"
)

// fieldInk returns the colour of the nth field that holds something. Red is kept for faults.
func fieldInk(n int) Ink {
	palette := [...]Ink{"36", "33", "32", "35", "94"}
	return palette[n%len(palette)]
}

// A Span is text in one ink.
type Span struct {
	Text string
	Ink  Ink
}

// A Text is spans that follow each other. A page makes it safe when it prints it.
type Text []Span

// T returns text without ink.
func T(text string) Text { return Text{{Text: text}} }

// In returns text in this ink.
func (ink Ink) In(text string) Text { return Text{{text, ink}} }

// add appends text, joining it to the last span if that has the same ink.
func (t Text) add(text string, ink Ink) Text {
	if last := len(t) - 1; last >= 0 && t[last].Ink == ink {
		t[last].Text += text
		return t
	}
	return append(t, Span{text, ink})
}

func (t Text) String() string {
	if len(t) == 1 {
		return t[0].Text
	}
	var out strings.Builder
	for _, span := range t {
		out.WriteString(span.Text)
	}
	return out.String()
}

// safe returns t itself if it needs no change.
func (t Text) safe() Text {
	if !slices.ContainsFunc(t, func(span Span) bool { return Safe(span.Text) != span.Text }) {
		return t
	}
	safe := make(Text, len(t))
	for i, span := range t {
		safe[i] = Span{Safe(span.Text), span.Ink}
	}
	return safe
}

// slice returns the part between two byte offsets of t.String().
func (t Text) slice(from, to int) Text {
	var part Text
	for _, span := range t {
		if start, end := max(from, 0), min(to, len(span.Text)); start < end {
			part = append(part, Span{span.Text[start:end], span.Ink})
		}
		if from, to = from-len(span.Text), to-len(span.Text); to <= 0 {
			break
		}
	}
	return part
}

// wrap breaks t into lines of at most limit columns, at spaces where there are any.
func (t Text) wrap(limit int) []Text {
	var lines []Text
	text := t.String()
	for start, passed := 0, 0; ; {
		end, next := breakLine(text[start:], limit)
		lines = append(lines, t.slice(start-passed, start-passed+end))
		if start += next; start >= len(text) {
			return lines
		}
		for passed+len(t[0].Text) <= start {
			passed, t = passed+len(t[0].Text), t[1:]
		}
	}
}

// breakLine returns where the first line of text ends and where the next starts.
func breakLine(text string, limit int) (end, next int) {
	used, space, slash := 0, 0, 0
	for i, r := range text {
		if r == '/' && used >= limit/2 {
			slash = i // a path breaks between its steps
		}
		if r == ' ' && i > 0 && text[i-1] != ' ' {
			space = i
		}
		if used += runeWidth(r); used > limit && i > 0 {
			if space > 0 {
				return space, space + 1
			}
			if slash > 0 {
				return slash, slash
			}
			return i, i
		}
	}
	return len(text), len(text)
}

func runeWidth(r rune) int {
	if r < 0x300 {
		return 1
	}
	return twwidth.WidthWithOptions(string(r), twwidth.Options{})
}

func width(text string) (columns int) {
	for _, r := range text {
		columns += runeWidth(r)
	}
	return columns
}

// escapeMarkdown keeps text from being read as markup, links or mathematics.
func escapeMarkdown(text string) string {
	var out strings.Builder
	for i, r := range text {
		switch {
		case r == '<':
			out.WriteString("&lt;")
		case r == '&':
			out.WriteString("&amp;")
		case strings.ContainsRune("\\`*_[]|~$", r), i == 0 && strings.ContainsRune("#>+=", r), r == ':' && strings.HasPrefix(text[i:], "://"):
			out.WriteByte('\\')
			out.WriteRune(r)
		default:
			out.WriteRune(r)
		}
	}
	return out.String()
}
