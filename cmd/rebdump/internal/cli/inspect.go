package cli

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/spf13/pflag"

	"github.com/rebdump/rebdump/cmd/rebdump/internal/view"
	"github.com/rebdump/rebdump/codec"
	"github.com/rebdump/rebdump/layout"
	"github.com/rebdump/rebdump/vm"
	"github.com/rebdump/rebdump/vm/value"
)

const inspectionHelp = `Three words look at memory from inside the language:
  dump VALUE                print the table that the value command prints
  encode-cell VALUE 'ppc    the cell's bytes on a target, as a binary
  decode-cell BINARY 'ppc   the value in a cell`

// inspectionFlags declares the flags that a script's inspection words follow.
func (s *session) inspectionFlags(f *pflag.FlagSet) {
	s.archFlag(f, one, "amd64")
	f.Lookup("arch").Usage = "the `TARGET` that dump and traces show: 386, amd64, ppc or s390x"
	s.profileFlag(f, one, "3.10")
}

// defineInspection adds dump, encode-cell and decode-cell, through the runtime's public API.
func (s *session) defineInspection(rt *vm.Runtime, config vm.Config) {
	rt.Define("dump", `"Prints a value's cell, field by field, and the memory that it reaches." value [any-type!]`,
		func(_ context.Context, args []value.Value) (value.Value, error) {
			report, err := s.profile().Show(args[0], s.base)
			if err != nil {
				return value.Unset(), err
			}
			style := s.style()
			style.Colour = style.Colour && !config.ReadOnly // an expression prints to standard error
			page := view.NewPage(rt.Stdout(), style)
			page.Report(report, view.DefaultLimits())
			return value.Unset(), page.Err()
		})
	rt.Define("encode-cell", `"Returns the bytes of a value's cell. Pointers in it are made up." value [any-type!]
		target [word! string! integer!] "386, amd64, ppc or s390x"`,
		func(_ context.Context, args []value.Value) (value.Value, error) {
			target, err := targetArgument(args[1])
			if err != nil {
				return value.Unset(), err
			}
			encoding, err := s.release().On(target).Encode(args[0], s.base)
			if err != nil {
				return value.Unset(), err
			}
			return value.NewBinary(slices.Clone(encoding.Cell)), nil
		})
	rt.Define("decode-cell", `"Returns the value in a cell that needs no other memory." cell [binary!]
		target [word! string! integer!] "386, amd64, ppc or s390x"`,
		func(_ context.Context, args []value.Value) (value.Value, error) {
			target, err := targetArgument(args[1])
			if err != nil {
				return value.Unset(), err
			}
			return s.decodeCell(args[0].Bytes(), target)
		})
}

// targetArgument reads a target's name. 386 is an integer to the scanner.
func targetArgument(v value.Value) (layout.Target, error) {
	switch v.Kind() {
	case value.KindInteger:
		return parseTarget(fmt.Sprint(v.Integer()))
	case value.KindWord:
		return parseTarget(v.Symbol().String())
	}
	return parseTarget(string(v.Chars()))
}

func (s *session) decodeCell(cell []byte, target layout.Target) (value.Value, error) {
	profile := s.release().On(target)
	if len(cell) != profile.CellSize() {
		return value.Unset(), fmt.Errorf("a cell on %v has %d bytes, not %d", target, profile.CellSize(), len(cell))
	}
	decoder := profile.NewDecoder(codec.DecodeOptions{})
	result := decoder.Decode(cell, 0)
	if faults := decoder.Faults(); len(faults) > 0 {
		return value.Unset(), errors.New(faults[0].String())
	}
	return result, nil
}
