package cli

import (
	"fmt"
	"strings"

	"github.com/spf13/pflag"

	"github.com/rebdump/rebdump/layout"
)

func valueCommand() *command {
	var changes edits
	return &command{
		name:    "value",
		usage:   "[flags] [EXPR... | -]",
		summary: "show a value's cell and the memory that it reaches",
		about: `EXPR is Rebol code, and its last result is shown. It may read files but not
write them. With --model, EXPR is in that model's own notation instead.

Put EXPR in single quotes: a shell turns $1.50 into .50 and drops all of #"a".
A quote mark itself goes in double quotes, as in "'word". Or give EXPR on
standard input. Negative numbers need no care.`,
		examples: []example{
			{about: "Money in a 32-bit Rebol", line: `rebdump value --arch=386 '$1.50'`},
			{about: "A character, as the cell alone", line: `rebdump value --format=hex '#"a"'`},
			{about: "A word, rather than its value", line: `rebdump value "'print"`},
			{about: "A block that has lost its first value", line: `rebdump value 'remove [1 2 3]'`},
			{about: "The same date with another zone", line: "rebdump value --set date.zone=4 9-Nov-2022/12:00"},
			{about: "The cell as raw bytes", line: "rebdump value --arch=ppc --format=raw -o cell.bin -5"},
			{about: "A diagram of a shared string", line: `rebdump value --format=svg -o twice.svg 's: "a" reduce [s s]'`},
			{about: "A Ren-C antiform", line: `rebdump value --model=renc 'unmeta(~null~)'`},
		},
		formats: reportFormats(),
		flags: func(s *session, f *pflag.FlagSet) {
			s.archFlag(f, one, "amd64")
			s.profileFlag(f, one, "3.10")
			s.modelFlag(f, one)
			s.literalFlag(f)
			changes.flag(f)
			s.baseFlag(f)
			s.limitFlags(f)
			s.runtimeFlags(f)
		},
		run: func(s *session, args []string) error {
			if err := s.checkProfile(); err != nil {
				return err
			}
			source, err := s.sourceText(args)
			if err != nil {
				return err
			}
			v := s.variants(layout.AMD64)[0]
			encode, err := s.encoder(v.model, source)
			if err != nil {
				return err
			}
			on := func(target layout.Target) (*layout.Report, error) {
				v := variant{v.model, v.release, target}
				report, err := encode(v)
				if err != nil {
					return nil, err
				}
				return changes.apply(v, report, layout.Input{})
			}
			report, err := on(v.target)
			if err != nil {
				return err
			}
			return s.showSwitchable(report, on)
		},
	}
}

// encoder evaluates Rebol source once, and returns what encodes the result. In another model, it reads that model's notation.
func (s *session) encoder(model, source string) (func(variant) (*layout.Report, error), error) {
	if model != rebolModel {
		return func(v variant) (*layout.Report, error) {
			report, err := v.valueModel().Parse(source, layout.Placement{Target: v.target, Base: s.base})
			if err != nil && model != "renc" && !strings.Contains(source, "(") {
				err = fmt.Errorf("%w\nTo convert a Rebol value, use: rebdump compare --model=rebol,%s EXPR", err, model)
			}
			return report, err
		}, nil
	}
	result, err := s.evaluate(source)
	if err != nil {
		return nil, err
	}
	return func(v variant) (*layout.Report, error) {
		report, err := v.release.On(v.target).Show(result, s.base)
		if err != nil {
			return nil, fmt.Errorf("cannot encode for Rebol %v on %v: %w", v.release, v.target, err)
		}
		return report, nil
	}, nil
}
