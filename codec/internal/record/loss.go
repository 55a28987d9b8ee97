package record

import (
	"fmt"
	"slices"
	"strings"

	"github.com/rebdump/rebdump/codec/internal/notation"
	"github.com/rebdump/rebdump/layout"
)

// A Conversion follows the walk over a Rebol value that is converted to
// another model. It collects what is lost, and knows the path to the value in
// hand, so that a refusal can say where it happened.
type Conversion struct {
	Loss []string

	path    []string
	refusal string
}

// Lose records a sentence, once however often the same thing is lost.
func (c *Conversion) Lose(format string, args ...any) {
	if sentence := fmt.Sprintf(format, args...); !slices.Contains(c.Loss, sentence) {
		c.Loss = append(c.Loss, sentence)
	}
}

// Refuse records that the model cannot hold the value in hand, with a sentence
// that lacks its full stop. Only the first refusal is kept.
func (c *Conversion) Refuse(format string, args ...any) {
	if c.Refused() {
		return
	}
	c.refusal = fmt.Sprintf(format, args...)
	if len(c.path) > 0 {
		c.refusal += " (at " + notation.Clip(strings.Join(c.path, "/"), 80) + ")"
	}
	c.refusal += "."
}

// Refused reports whether the conversion has failed, and can stop.
func (c *Conversion) Refused() bool { return c.refusal != "" }

// Enter steps into the part of a container that has this position or name, and
// Leave steps out again.
func (c *Conversion) Enter(step string) {
	if c.path = append(c.path, step); len(c.path) >= notation.MaxDepth {
		c.Refuse("Values that nest more than %d deep are not converted", notation.MaxDepth)
	}
}

// Leave undoes Enter.
func (c *Conversion) Leave() { c.path = c.path[:len(c.path)-1] }

// Refusal returns the report for a value that the model cannot hold.
func (c *Conversion) Refusal(model string, t layout.Target) *layout.Report {
	return &layout.Report{Model: model, Target: t, Loss: []string{c.refusal}}
}
