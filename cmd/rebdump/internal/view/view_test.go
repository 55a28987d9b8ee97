package view

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"regexp"
	"strings"
	"testing"

	"github.com/rebdump/rebdump/layout"
)

const hostile = "</script>|`*/\x1B[2J\u009B\u202E\xFF\t\n[a](b) 漢字"

// hostileReport has the text in every place that can hold a user's.
func hostileReport(records int) *layout.Report {
	cell := []byte{7, 0, 0, 0, 0, 0x10, 0, 0}
	r := &layout.Report{Model: "rebol", Target: layout.I386, Type: "word!", Mold: hostile, Cell: cell, Notes: []string{hostile}}
	r.Fields = []layout.Field{
		{Name: "header", Size: 4, Bytes: cell[:4], Fields: []layout.Field{
			{Name: "type", Size: 4, Bytes: cell[:4], Bits: layout.Bits{Width: 7}, Meaning: hostile},
			{Name: "sign", Size: 4, Bytes: cell[:4], Bits: layout.Bits{Low: 31, Width: 1}},
		}},
		{Name: hostile, Offset: 4, Size: 4, Bytes: cell[4:], Meaning: strings.Repeat(hostile, 20), Role: layout.Pointer | layout.MadeUp},
	}
	for i := range records {
		r.Records = append(r.Records, layout.Record{Address: layout.Address(i + 1), Holds: "text", Label: hostile, Bytes: make([]byte, 1000), Depth: 1 + i/100})
	}
	return r
}

func render(t *testing.T, style Style, print func(*Page)) string {
	t.Helper()
	var out strings.Builder
	page := NewPage(&out, style)
	if print(page); page.Err() != nil {
		t.Fatal(page.Err())
	}
	return out.String()
}

func TestTextStaysText(t *testing.T) {
	r := hostileReport(1)
	all := func(p *Page) {
		p.Reports([]*layout.Report{r, r}, DefaultLimits())
		p.Compare([]*layout.Report{r, {Model: "nib", Loss: []string{hostile}}})
		p.Compare([]*layout.Report{r, r})
	}
	if text := render(t, Style{}, all); SafeLines(text) != text || !strings.Contains(text, "^(1B)[2J^(9B)^(202E)^(FF)^-^/") {
		t.Errorf("unsafe for a terminal:\n%s", text)
	}
	markdown := regexp.MustCompile("(?s)```.*?\n```").ReplaceAllString(render(t, Style{Markdown: true}, all), "")
	if markup := regexp.MustCompile(`</script|[^\\]\[a|script>\|`).FindString(markdown); markup != "" || SafeLines(markdown) != markdown {
		t.Errorf("%q is markup in:\n%s", markup, markdown)
	}
	var out strings.Builder
	var back Object
	if err := JSON(&out, NewObject(r)); err != nil || json.Unmarshal([]byte(out.String()), &back) != nil {
		t.Fatalf("%v: %s", err, &out)
	}
	if SafeLines(out.String()) != out.String() || back.Mold != strings.ToValidUTF8(hostile, "\uFFFD") {
		t.Errorf("JSON changed the text, or is unsafe:\n%s", &out)
	}
}

func TestWidth(t *testing.T) {
	for _, columns := range []int{70, 80, 120} {
		text := render(t, Style{Width: columns}, func(p *Page) { p.Report(hostileReport(2), DefaultLimits()) })
		for line := range strings.Lines(text) {
			if width(line) > columns+1 {
				t.Errorf("wider than %d: %s", columns, line)
			}
		}
	}
}

func TestColourChangesNoText(t *testing.T) {
	report := func(p *Page) { p.Report(hostileReport(1), DefaultLimits()) }
	coloured := render(t, Style{Colour: true}, report)
	if plain := regexp.MustCompile("\x1B\\[[0-9;]*m").ReplaceAllString(coloured, ""); plain != render(t, Style{}, report) {
		t.Errorf("without its colours:\n%s", plain)
	}
	for _, want := range []string{"\x1B[36m07000000\x1B[0m \x1B[33m00100000", "\x1B[36mheader"} {
		if !strings.Contains(coloured, want) {
			t.Errorf("no %q in:\n%s", want, coloured)
		}
	}
}

func TestBounds(t *testing.T) {
	text := render(t, Style{}, func(p *Page) { p.Report(hostileReport(1000), DefaultLimits()) })
	for _, want := range []string{"700 records (700000 bytes) below depth 3", "268 records (268000 bytes) after the first 32"} {
		if !strings.Contains(text, want) {
			t.Errorf("no %q in:\n%s", want, text)
		}
	}
}

func TestBitRuler(t *testing.T) {
	got := fmt.Sprint(bitRuler(layout.I386, hostileReport(0).Fields[0], Plain))
	const want = "[ 0 000000000000000000000000 0000111 31 30                     7 6     0]"
	if got != want {
		t.Errorf("got\n%s, want\n%s", got, want)
	}
}

func TestStreamedJSONIsTheSame(t *testing.T) {
	records := []layout.Record{
		{Address: 0x1000, Holds: "cells", Bytes: bytes.Repeat([]byte{0xAB}, 70_000)},
		{Address: 0x20000, Holds: `a "b"`, ValueOffset: 8},
	}
	for n := range len(records) + 1 {
		r := &layout.Report{Target: layout.AMD64, Mold: "\n  \"memory\": []", Cell: []byte{1}, Records: records[:n]}
		var whole, streamed bytes.Buffer
		if err := errors.Join(JSON(&whole, NewObject(r)), ReportJSON(&streamed, r)); err != nil || whole.String() != streamed.String() {
			t.Errorf("with %d records: %v; got %.600s, want %.600s", n, err, &streamed, &whole)
		}
	}
}
