package cli

import (
	"fmt"
	"strings"

	"github.com/spf13/pflag"

	"github.com/rebdump/rebdump/layout"
)

// edits are the values of --set, in order.
type edits []struct{ field, text string }

func (e *edits) flag(f *pflag.FlagSet) {
	f.Var(&funcFlag{set: func(arg string) error {
		field, text, _ := strings.Cut(arg, "=")
		if field == "" || text == "" {
			return fmt.Errorf("%q is not a field and a value, as in date.zone=4", arg)
		}
		*e = append(*e, struct{ field, text string }{strings.TrimSpace(field), strings.TrimSpace(text)})
		return nil
	}}, "set", "change a field, then show the result: `FIELD=VALUE`; may be repeated")
}

// apply returns the report of the bytes after the edits. In is what the report was decoded from, if it was.
func (e edits) apply(v variant, report *layout.Report, in layout.Input) (_ *layout.Report, err error) {
	if len(e) > 0 && v.model != rebolModel {
		return nil, usagef("--set edits Rebol's cells, not those of the model %s", v.model)
	}
	for _, edit := range e {
		if report, err = v.release.On(v.target).Set(report, in, edit.field, edit.text); err != nil {
			return nil, fmt.Errorf("--set %s: %w", edit.field, err)
		}
	}
	return report, nil
}
