package cli

import (
	"slices"

	"github.com/spf13/pflag"

	"github.com/rebdump/rebdump/cmd/rebdump/internal/view"
	"github.com/rebdump/rebdump/layout"
)

func layoutCommand() *command {
	return &command{
		name:    "layout",
		usage:   "[flags] [NAME...]",
		summary: "show a struct's or a datatype's fields, holes and bit-fields",
		about: `NAME is a C struct, such as REBSER, or a datatype, such as date!, in either
case. With no name, the sizes of all structs are listed by target.`,
		examples: []example{
			{about: "The size of every struct on every target", line: "rebdump layout"},
			{about: "Where a date keeps its day, month and zone", line: "rebdump layout --arch=386 date!"},
			{about: "The series header of two releases", line: "rebdump layout --profile=3.10,3.22 REBSER"},
		},
		formats: []format{formatTable, formatJSON, formatMarkdown, formatHTML, formatSVG},
		flags: func(s *session, f *pflag.FlagSet) {
			s.archFlag(f, many, "amd64; all for the list of sizes")
			s.profileFlag(f, many, "3.10")
			s.modelFlag(f, many)
		},
		complete: func(s *session, _ []string) []string { return s.variants(layout.AMD64)[0].structNames() },
		run: func(s *session, names []string) error {
			if err := s.checkProfile(); err != nil {
				return err
			}
			if s.format.isPicture() {
				return s.drawLayouts(names)
			}
			if len(names) == 0 {
				return s.showSizes()
			}
			found, err := s.findStructs(names)
			if err != nil {
				return err
			}
			return s.showStructs(found)
		},
	}
}

// A described is a struct of one variant.
type described struct {
	variant
	*layout.Struct
}

// findStructs looks each name up in each variant. A name must be known to at least one.
func (s *session) findStructs(names []string) (found []described, err error) {
	variants := s.variants(layout.AMD64)
	for _, name := range names {
		before := len(found)
		for _, v := range variants {
			if st := v.findStruct(name); st != nil {
				found = append(found, described{v, st})
			}
		}
		if len(found) == before {
			return nil, variants[0].unknownStruct(name)
		}
	}
	return found, nil
}

func (s *session) showStructs(structs []described) error {
	page := s.page()
	for _, d := range structs {
		if s.format != formatJSON {
			page.Struct(d.Struct, view.Origin(d.model, d.releaseName()))
		} else if err := view.JSON(s.out, view.NewStructObject(d.Struct, d.model, d.releaseName())); err != nil {
			return err
		}
	}
	return page.Err()
}

// showSizes prints a table for each model and release, with a column for each target.
func (s *session) showSizes() error {
	variants := s.variants(layout.Targets()...)
	if s.format == formatJSON {
		var all []described
		for _, v := range variants {
			for _, st := range v.structs() {
				all = append(all, described{v, st})
			}
		}
		return s.showStructs(all)
	}
	page := s.page()
	for group := range slices.Chunk(variants, len(orDefault(s.targets, layout.Targets()...))) {
		var titles []string
		var columns [][]*layout.Struct
		for _, v := range group {
			titles, columns = append(titles, v.target.String()), append(columns, v.structs())
		}
		page.Heading("Sizes in bytes, " + view.Origin(group[0].model, group[0].releaseName()))
		page.Sizes(titles, columns)
	}
	return page.Err()
}
