package cli

import (
	"fmt"

	"github.com/spf13/pflag"

	"github.com/rebdump/rebdump/cmd/rebdump/internal/export"
	"github.com/rebdump/rebdump/layout"
)

// exportOptions are the flags by which layout writes for other tools.
type exportOptions struct {
	kind    string
	anatomy bool
}

func (o *exportOptions) flags(f *pflag.FlagSet) {
	choiceFlag(f, &o.kind, "export", []string{"c", "gdb", "json"}, "write every layout for a `TOOL`")
	f.BoolVar(&o.anatomy, "anatomy", false, "write the reference of a release, in Markdown")
}

func (o exportOptions) wanted() bool { return o.kind != "" || o.anatomy }

// check refuses what an export would have to ignore.
func (o exportOptions) check(s *session, names []string) error {
	flag, own := "--export="+o.kind, format(o.kind)
	if o.anatomy {
		flag, own = "--anatomy", formatMarkdown
	}
	switch {
	case o.anatomy && o.kind != "":
		return usagef("give --anatomy or --export, not both")
	case len(names) > 0:
		return usagef("%s writes every struct, so it takes no name; leave out %q", flag, names[0])
	case s.given("format") && s.format != own:
		return usagef("%s has a format of its own; leave out --format", flag)
	case o.kind != "json" && (len(s.models) > 1 || len(s.releases) > 1):
		return usagef("%s is of one release or model; run it once for each", flag)
	case (o.anatomy || o.kind == "gdb") && s.modelName() != rebolModel:
		return usagef("%s is for Rebol's cells; the model %s has --export=c and --export=json", flag, s.modelName())
	case o.kind == "gdb" && len(s.targets) > 1:
		return usagef("%s is for one target; run it once for each", flag)
	}
	return nil
}

func (o exportOptions) run(s *session, names []string) error {
	if err := o.check(s, names); err != nil {
		return err
	}
	variants := s.variants(layout.AMD64)
	if o.anatomy {
		variants = s.variants(layout.Targets()...)
	}
	var catalogues []export.Catalogue
	for _, v := range variants {
		catalogues = append(catalogues, v.catalogue())
	}
	switch o.kind {
	case "c":
		return export.C(s.out, catalogues)
	case "gdb":
		return export.GDB(s.out, catalogues[0])
	case "json":
		for _, c := range catalogues {
			if err := export.JSON(s.out, c); err != nil {
				return err
			}
		}
		return nil
	}
	examples, err := s.anatomyExamples(variants)
	if err != nil {
		return err
	}
	return export.Anatomy(s.out, catalogues, examples)
}

func (v variant) catalogue() export.Catalogue {
	c := export.Catalogue{Model: v.model, Profile: v.releaseName(), Target: v.target, CellSize: v.valueModel().CellSize(v.target), Structs: v.structs()}
	if v.model != rebolModel {
		return c
	}
	profile := v.release.On(v.target)
	for _, name := range profile.TypeNames() {
		c.Types = append(c.Types, v.findStruct(name))
	}
	c.Symbols = map[uint32]string{}
	for number := uint32(1); ; number++ {
		spelling, ok := profile.FixedSymbol(number)
		if !ok {
			return c
		}
		c.Symbols[number] = spelling
	}
}

// anatomyExamples evaluates a value of each kind of payload, and encodes it for each variant.
func (s *session) anatomyExamples(variants []variant) (examples []export.Example, err error) {
	for _, source := range []string{
		"none", "true", "42", "-1", "1.5", "50%", "$1.50", `#"a"`, "10x20", "1.2.3.4", "1:30", "9-Nov-2022", "9-Nov-2022/23:31:47+1:00",
		`"abc"`, "next [1 2 3]", "make map! [a 1]", "integer!", "make typeset! [integer! decimal!]", `to word! "self"`,
		":print", ":add", ":+", "func [x] [x + 1]", "object [a: 1]", "try [1 / 0]", "make gob! []",
		"make event! [type: 'down offset: 10x20]", "make struct! [a [uint8!]]",
	} {
		result, err := s.evaluate(source)
		if err != nil {
			return nil, fmt.Errorf("the example %s: %w", source, err)
		}
		example := export.Example{Source: source}
		for _, v := range variants {
			report, err := v.release.On(v.target).Show(result, layout.DefaultBase)
			if err != nil {
				return nil, fmt.Errorf("the example %s: %w", source, err)
			}
			example.Reports = append(example.Reports, report)
		}
		examples = append(examples, example)
	}
	return examples, nil
}
