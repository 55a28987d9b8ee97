package renc

import (
	"errors"
	"fmt"
)

// A quoteByte is a cell's QUOTE_BYTE. Above a quasiform, each level of quoting
// adds 2: an odd byte is a quoted plain form and an even one a quoted quasiform.
type quoteByte uint8

const (
	antiform quoteByte = iota
	plainForm
	quasiform

	unusedQuoteByte quoteByte = 255
)

const maxQuotes = 126

// depth returns the number of quotes, which is -1 for an antiform.
func (q quoteByte) depth() int { return (int(q) - 1) >> 1 }

func (q quoteByte) isQuasi() bool { return q != antiform && q%2 == 0 }

// String describes the form, as in "a quasiform under 2 quotes".
func (q quoteByte) String() string {
	form := "a plain form"
	switch {
	case q == antiform:
		return "an antiform"
	case q == unusedQuoteByte:
		return "unassigned"
	case q.isQuasi():
		form = "a quasiform"
	}
	switch q.depth() {
	case 0:
		return form
	case 1:
		return form + " under 1 quote"
	}
	return fmt.Sprintf("%s under %d quotes", form, q.depth())
}

// typeName returns the datatype of a value with this quote byte and heart.
func (q quoteByte) typeName(h heart) string {
	switch q {
	case antiform:
		return "antiform!"
	case plainForm:
		return h.String()
	case quasiform:
		return "quasiform!"
	}
	return "quoted!"
}

// apply returns the quote byte after an operation on a value of heart h. No
// other byte of the cell changes.
func (q quoteByte) apply(operation string, h heart) (quoteByte, error) {
	quoted := q.depth() > 0
	var needs string
	switch operation {
	case "quote", "meta":
		switch {
		case q == antiform && operation == "meta":
			return quasiform, nil
		case q == antiform:
			return q, errors.New("an antiform cannot be quoted; meta makes it a quasiform")
		case q.depth() == maxQuotes:
			return q, fmt.Errorf("the quote byte holds at most %d levels of quoting", maxQuotes)
		}
		return q + 2, nil
	case "unquote":
		if quoted {
			return q - 2, nil
		}
		needs = "a quoted value"
	case "unmeta", "eval":
		switch {
		case quoted || q == quasiform:
			return q - 2, nil
		case operation == "unmeta":
			needs = "a quoted value or a quasiform"
		case q == antiform:
			return q, errors.New("an antiform cannot be evaluated")
		case h.inert():
			return q, nil
		default:
			return q, fmt.Errorf("a plain %v needs an evaluator, and no Ren-C code runs here; quote it to get it back", h)
		}
	case "quasi", "anti":
		switch {
		case q != plainForm:
			needs = "a plain form"
		case operation == "anti":
			return antiform, nil
		default:
			return quasiform, nil
		}
	case "unquasi":
		if q == quasiform {
			return plainForm, nil
		}
		needs = "a quasiform"
	}
	return q, fmt.Errorf("%s takes %s, not %v", operation, needs, q)
}
