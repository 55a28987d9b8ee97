package cli

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/pflag"

	"github.com/rebdump/rebdump/cmd/rebdump/internal/view"
	"github.com/rebdump/rebdump/layout"
)

// A funcFlag is a flag's value that a function reads. Completion offers its choices.
type funcFlag struct {
	text    string
	set     func(text string) error
	choices func() []string
}

func (f *funcFlag) String() string { return f.text }
func (f *funcFlag) Type() string   { return "value" }

func (f *funcFlag) Set(text string) error {
	f.text = text
	return f.set(text)
}

// choiceFlag declares a flag that takes one of a few words, in either case.
// As in all usages, a `WORD` in backquotes names the value in the help.
func choiceFlag[T ~string](f *pflag.FlagSet, p *T, name string, choices []T, usage string) {
	words := make([]string, len(choices))
	for i, choice := range choices {
		words[i] = string(choice)
	}
	f.Var(&funcFlag{text: string(*p), choices: func() []string { return words }, set: func(text string) error {
		i := slices.Index(words, strings.ToLower(text))
		if i < 0 {
			return badChoice(text, words)
		}
		*p = choices[i]
		return nil
	}}, name, usage+": "+view.List(words, "or"))
}

// badChoice refuses a word. Aliases are suggested but not listed.
func badChoice(text string, choices []string, aliases ...string) error {
	return fmt.Errorf("%q is not one of %s%s", text, view.List(choices, "and"), suggestion(text, slices.Concat(choices, aliases)))
}

// addressFlag declares a flag that takes a hex address.
func addressFlag(f *pflag.FlagSet, p *layout.Address, name, usage string) {
	flag := &funcFlag{set: func(text string) (err error) {
		*p, err = layout.ParseAddress(text)
		return err
	}}
	if *p != 0 {
		flag.text = p.String()
	}
	f.Var(flag, name, usage)
}

// countFlag declares a flag that takes a number from 0 up, in decimal or with 0x.
// If all is not nil, it is the number that the word "all" stands for.
func countFlag(f *pflag.FlagSet, p *int, name string, all *int, usage string) {
	flag := &funcFlag{set: func(text string) error {
		if text == "all" && all != nil {
			*p = *all
			return nil
		}
		n, err := parseCount(text)
		*p = int(min(n, math.MaxInt32))
		return err
	}}
	if *p > 0 {
		flag.text = strconv.Itoa(*p)
	}
	f.Var(flag, name, usage)
}

func parseCount(text string) (int64, error) {
	base, digits := 10, text
	if hex, ok := strings.CutPrefix(strings.ToLower(text), "0x"); ok {
		base, digits = 16, hex
	}
	n, err := strconv.ParseUint(digits, base, 63)
	if err != nil {
		return 0, fmt.Errorf("%q is not a whole number from 0 up", text)
	}
	return int64(n), nil
}

// parseSize reads a number of bytes, with an optional unit: 512M, 1.5GiB. Units are powers of 1024.
func parseSize(text string) (int64, error) {
	number := strings.TrimSuffix(strings.TrimSuffix(strings.ToUpper(text), "B"), "I")
	shift := 0
	if number != "" {
		if i := strings.IndexByte("KMGT", number[len(number)-1]); i >= 0 {
			shift, number = 10*(i+1), number[:len(number)-1]
		}
	}
	n, err := strconv.ParseFloat(strings.TrimSpace(number), 64)
	if n = math.Ldexp(n, shift); err != nil || !(n >= 1 && n < 1<<62) {
		return 0, fmt.Errorf("%q is not a size such as 64M or 2G", text)
	}
	return int64(n), nil
}

// listFlag declares a flag that takes one item or, if many, several with commas between them.
// Each use of the flag adds to a list, or replaces a single item.
func listFlag[T comparable](f *pflag.FlagSet, p *[]T, name string, many bool, parse func(string) (T, error), choices []string, usage string) {
	if many {
		usage += "; several with commas"
	}
	f.Var(&funcFlag{choices: func() []string { return choices }, set: func(text string) error {
		words := strings.Split(text, ",")
		if !many && len(words) > 1 {
			return fmt.Errorf("this command takes one, not the list %q; compare takes several", text)
		}
		if !many {
			*p = nil
		}
		for _, word := range words {
			item, err := parse(strings.TrimSpace(word))
			if err != nil {
				return err
			}
			if !slices.Contains(*p, item) {
				*p = append(*p, item)
			}
		}
		return nil
	}}, name, usage)
}
