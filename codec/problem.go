package codec

import (
	"fmt"

	"github.com/rebdump/rebdump/layout"
	"github.com/rebdump/rebdump/vm/value"
)

// maxProblems is how many warnings, and how many faults, a Decoder lists. One
// more entry then counts the rest.
const maxProblems = 1000

// nowhere stands for the address of a cell that has none. No record can be
// there, as it would run past the highest address.
const nowhere = ^layout.Address(0) - 2

// A spot is a field of a cell or record.
type spot struct {
	base        layout.Address // of the cell or record
	offset      int
	owner, name string // "REBSER" and "tail"
}

// A pointerAt is a pointer and the field that it was read from.
type pointerAt struct {
	spot
	to layout.Address
}

// A markKey finds the field of a spot in a field tree.
type markKey struct {
	address layout.Address
	name    string
}

func (s spot) key() markKey { return markKey{s.base.Add(s.offset), s.name} }

// problems collects what a Decoder has to say.
type problems struct {
	warnings, faults problemList
	faulty           map[markKey]bool
	lenient          bool // faults count as warnings for now
	silent           bool // the cells have been read before
	cut              bool // a limit of the options was reached
}

type problemList struct {
	listed  []layout.Problem
	skipped int
}

func (l *problemList) add(s spot, format string, args []any) bool {
	if len(l.listed) == maxProblems {
		l.skipped++
		return false
	}
	p := layout.Problem{Message: fmt.Sprintf(format, args...)}
	if s.base != nowhere {
		p.Address = s.base.Add(s.offset)
	}
	if s.name != "" {
		p.Field = s.owner + "." + s.name
		p.Message = fmt.Sprintf("%s (at byte %d) %s", p.Field, s.offset, p.Message)
	}
	l.listed = append(l.listed, p)
	return true
}

func (l *problemList) all() []layout.Problem {
	listed := l.listed[:len(l.listed):len(l.listed)]
	if l.skipped == 0 {
		return listed
	}
	return append(listed, layout.Problem{Message: fmt.Sprintf("and %d more", l.skipped)})
}

// Warnings returns what was odd or not supplied, over all calls of Decode.
func (d *Decoder) Warnings() []layout.Problem { return d.warnings.all() }

// Faults returns the rules of the layout that were broken, over all calls of Decode.
func (d *Decoder) Faults() []layout.Problem { return d.faults.all() }

// warn and fault take a message that goes on from the field's name.
func (p *problems) warn(s spot, format string, args ...any) {
	if !p.silent {
		p.warnings.add(s, format, args)
	}
}

func (p *problems) fault(s spot, format string, args ...any) {
	if p.silent || p.lenient {
		p.warn(s, format, args...)
	} else if p.faults.add(s, format, args) {
		if p.faulty == nil {
			p.faulty = map[markKey]bool{}
		}
		p.faulty[s.key()] = true
	}
}

// An outcome says how far a record could be read.
type outcome uint8

const (
	whole   outcome = iota
	missing         // not supplied
	broken          // it breaks a rule
)

// hole returns what stands for a value of kind k whose record at a failed.
func (o outcome) hole(k value.Kind, a layout.Address) value.Value {
	if o == missing {
		return (&value.Hole{Claimed: k, Text: fmt.Sprintf("#[unreadable %v at %v]", k, a)}).Value()
	}
	return faultyHole(k)
}

func faultyHole(k value.Kind) value.Value {
	return (&value.Hole{Claimed: k, Text: fmt.Sprintf("#[faulty %v]", k)}).Value()
}

// unreadHole stands for the cells of a series from a on.
func unreadHole(cells int, a layout.Address) value.Value {
	return (&value.Hole{Claimed: value.KindUnreadable, Text: fmt.Sprintf("#[%s unreadable at %v]", plural(cells, "cell"), a)}).Value()
}

// cutHole stands for what a limit of the options left out.
func cutHole() value.Value { return (&value.Hole{Claimed: value.KindUnreadable, Text: "..."}).Value() }

func isHole(v value.Value) bool { return v.Kind() == value.KindUnreadable }

func plural[N int | uint32](n N, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}
