package view

import (
	"fmt"
	"slices"

	"github.com/rebdump/rebdump/layout"
)

// Choose returns the records that lie within the limits, and notes on what is left out.
func (l Limits) Choose(records []layout.Record) (shown []layout.Record, notes []string) {
	var shared, deeper, further, deeperBytes, furtherBytes int
	for _, record := range records {
		switch {
		case record.Shared && !l.Expand:
			shared++
		case l.Depth >= 0 && record.Depth > l.Depth:
			deeper, deeperBytes = deeper+1, deeperBytes+len(record.Bytes)
		case l.Rows > 0 && len(shown) == l.Records():
			further, furtherBytes = further+1, furtherBytes+len(record.Bytes)
		default:
			shown = append(shown, record)
		}
	}
	if shared > 0 {
		notes = append(notes, fmt.Sprintf("Left out: %s that the whole process shares. --expand shows more.", Count(shared, "record")))
	}
	if deeper > 0 {
		notes = append(notes, fmt.Sprintf("Left out: %s (%s) below depth %d. --depth shows more.",
			Count(deeper, "record"), Count(deeperBytes, "byte"), l.Depth))
	}
	if further > 0 {
		notes = append(notes, fmt.Sprintf("Left out: %s (%s) after the first %d. --limit shows more.",
			Count(further, "record"), Count(furtherBytes, "byte"), len(shown)))
	} else if l.Rows > 0 && slices.ContainsFunc(shown, l.cuts) {
		notes = append(notes, fmt.Sprintf("Left out: rows of a record after the first %d. --limit shows more.", l.Rows))
	}
	return shown, notes
}

func (l Limits) cuts(record layout.Record) bool {
	return slices.ContainsFunc(record.Fields(l.Rows), func(f layout.Field) bool { return f.Role.Has(layout.Elided) })
}
