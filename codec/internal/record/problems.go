package record

import (
	"fmt"

	"github.com/rebdump/rebdump/layout"
)

// maxProblems is how many warnings, and how many faults, a report lists.
const maxProblems = 100

// Warn adds a warning about the field at an address to a report.
func Warn(r *layout.Report, at layout.Address, field, format string, args ...any) {
	r.Warnings = add(r.Warnings, at, field, format, args)
}

// Fault is like Warn for bytes that break a rule.
func Fault(r *layout.Report, at layout.Address, field, format string, args ...any) {
	r.Faults = add(r.Faults, at, field, format, args)
}

func add(list []layout.Problem, at layout.Address, field, format string, args []any) []layout.Problem {
	switch {
	case len(list) < maxProblems:
		return append(list, layout.Problem{Address: at, Field: field, Message: fmt.Sprintf(format, args...)})
	case len(list) == maxProblems:
		return append(list, layout.Problem{Message: fmt.Sprintf("there are more, after the first %d", maxProblems)})
	}
	return list
}
