package cli

import (
	"fmt"
	"math"
	"strings"

	"github.com/spf13/pflag"

	"github.com/rebdump/rebdump/cmd/rebdump/internal/view"
	"github.com/rebdump/rebdump/codec"
	"github.com/rebdump/rebdump/vm"
	"github.com/rebdump/rebdump/vm/syntax"
	"github.com/rebdump/rebdump/vm/value"
)

const (
	defaultTraceLimit = 1000
	tracedWidth       = 30 // of a changed value's text
)

type traceOptions struct {
	on    bool
	limit int
}

func (o *traceOptions) flags(f *pflag.FlagSet) {
	all := math.MaxInt
	o.limit = defaultTraceLimit
	f.BoolVar(&o.on, "trace", false, "print each rebcode instruction, with T and the cells it changed, to standard error")
	countFlag(f, &o.limit, "trace-limit", &all, "trace at most `N` instructions, or all")
}

// tracer returns the runtime's trace hook, or nil without --trace.
func (s *session) tracer(o traceOptions) func(vm.Traced) bool {
	if !o.on {
		return nil
	}
	shown := 0
	return func(t vm.Traced) bool {
		if shown == o.limit {
			s.notef("the trace ends after %s, and the script goes on; --trace-limit raises that", view.Count(shown, "instruction"))
			return false
		}
		shown++
		var text strings.Builder
		fmt.Fprintf(&text, "%-40s T=%v\n", view.Safe(t.Function+": "+t.Instruction), t.T)
		for _, c := range t.Changes {
			mold := view.Shorten(syntax.Mold(c.Value, syntax.Style{Flat: true, Limit: tracedWidth + 1}), tracedWidth)
			fmt.Fprintf(&text, "    %s  %s\n", s.tracedCell(c.Value), view.Safe(c.Name+" = "+mold))
		}
		_, err := fmt.Fprint(s.Stderr, text.String())
		return err == nil
	}
}

// tracedCell returns a value's cell in hex, with PP for each byte of a pointer:
// cells that are encoded one at a time have no addresses in common.
func (s *session) tracedCell(v value.Value) string {
	if v.Is(value.AnyBlock) { // the cell is the same whatever the series holds, so that is not encoded
		v = value.NewBlock().As(v.Kind()).At(v.Index())
	} else if v.Is(value.AnyString) && (v.Index() == 0 || s.release() == codec.Rebol310) { // 3.22 counts the index in bytes
		v = value.NewText(v.Kind(), nil).At(v.Index())
	} else if v.Kind() == value.KindBinary {
		v = value.NewBinary(nil).At(v.Index())
	}
	report, err := s.profile().Show(v, s.base)
	if err != nil {
		return "(" + view.Safe(err.Error()) + ")"
	}
	pattern := strings.ReplaceAll(report.Pattern(), ".", "0")
	var groups []string
	for ; pattern != ""; pattern = pattern[8:] {
		groups = append(groups, pattern[:8])
	}
	return strings.Join(groups, " ")
}
