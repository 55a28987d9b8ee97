package cli

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/pflag"

	"github.com/rebdump/rebdump/cmd/rebdump/internal/view"
	"github.com/rebdump/rebdump/layout"
)

func layoutCommand() *command {
	var exports exportOptions
	return &command{
		name:    "layout",
		usage:   "[flags] [NAME...]",
		summary: "show a struct's or a datatype's fields, holes and bit-fields",
		about: `NAME is a C struct, such as REBSER, or a datatype, such as date!, in either
case. With no name, the sizes of all structs are listed by target. Where
--arch or --profile names several, a last table says which fields differ.`,
		examples: []example{
			{about: "The size of every struct on every target", line: "rebdump layout"},
			{about: "Where a date keeps its day, month and zone", line: "rebdump layout --arch=386 date!"},
			{about: "Which structs change from 32 to 64 bits", line: "rebdump layout --arch=386,amd64"},
			{about: "The series header of two releases", line: "rebdump layout --profile=3.10,3.22 REBSER"},
			{about: "A byte map of the holes", line: "rebdump layout --arch=386,amd64 --format=svg -o gob.svg REBGOB"},
			{about: "A C header that asserts every offset", line: "rebdump layout --export=c --arch=386,amd64 -o rebol.h"},
			{about: "The commands rebval and rebser for gdb", line: "rebdump layout --export=gdb -o rebol.py"},
		},
		formats: []format{formatTable, formatJSON, formatMarkdown, formatHTML, formatSVG},
		flags: func(s *session, f *pflag.FlagSet) {
			s.archFlag(f, many, "amd64; all for the list of sizes")
			s.profileFlag(f, many, "3.10")
			s.modelFlag(f, many)
			exports.flags(f)
		},
		complete: func(s *session, _ []string) []string { return s.variants(layout.AMD64)[0].structNames() },
		run: func(s *session, names []string) error {
			if err := s.checkProfile(); err != nil {
				return err
			}
			if exports.wanted() {
				return exports.run(s, names)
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
			if err := s.showStructs(found); err != nil {
				return err
			}
			return s.showChanges(names)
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
				if number := v.typeNumber(st.Name); number >= 0 {
					numbered := *st
					numbered.Notes = append([]string{fmt.Sprintf("The type number is %d, or %02X in hex.", number, number)}, st.Notes...)
					st = &numbered
				}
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
	if err := page.Err(); err != nil {
		return err
	}
	return s.showChanges(nil)
}

// showChanges says what differs between the releases that the flags name, or else between their targets.
// Without names it looks at all structs, and between releases at the datatypes too.
func (s *session) showChanges(names []string) error {
	if s.format == formatJSON || len(s.models) > 1 || len(s.releases) < 2 && len(s.targets) < 2 {
		return nil
	}
	if err := s.println(""); err != nil {
		return err
	}
	page := s.page()
	compare := func(heading string, variants []variant, title func(variant) string) {
		var titles []string
		var columns [][]*layout.Struct
		for _, v := range variants {
			titles, columns = append(titles, title(v)), append(columns, v.structsNamed(names, len(s.releases) > 1))
		}
		page.Heading(heading)
		page.Changes(titles, columns)
	}
	if len(s.releases) < 2 {
		compare("Differences between the targets", s.variants(), func(v variant) string { return v.target.String() })
		return page.Err()
	}
	targets := []layout.Target{layout.I386, layout.AMD64}
	if len(names) > 0 {
		targets = targets[1:]
	}
	for _, target := range orDefault(s.targets, targets...) {
		others := slices.DeleteFunc(s.variants(target), func(v variant) bool { return v.target != target })
		compare("Differences between the releases on "+target.String(), others, variant.releaseName)
	}
	if list := s.renumbered(names); list != nil {
		page.Heading("Type numbers that differ, in " + view.List(releaseNamesOf(s.releases), "and"))
		page.Paragraph(strings.Join(list, ", "))
	}
	return page.Err()
}

// renumbered lists the datatypes among names, or among all, whose number depends on the release: "word! 32/33".
func (s *session) renumbered(names []string) (list []string) {
	first := s.variants(layout.AMD64)[0]
	for _, st := range first.structsNamed(names, true) {
		var numbers []string
		for _, release := range s.releases {
			if number := (variant{first.model, release, first.target}).typeNumber(st.Name); number >= 0 {
				numbers = append(numbers, strconv.Itoa(number))
			}
		}
		if len(slices.Compact(slices.Clone(numbers))) > 1 {
			list = append(list, st.Name+" "+strings.Join(numbers, "/"))
		}
	}
	return list
}

// typeNumber returns the number in the header of a Rebol datatype's cells, or -1.
func (v variant) typeNumber(name string) int {
	if v.model != rebolModel {
		return -1
	}
	return slices.Index(v.release.On(v.target).TypeNames(), name)
}

// structsNamed returns those of names that v knows. No names stand for all structs, with or without the datatypes.
func (v variant) structsNamed(names []string, datatypes bool) (structs []*layout.Struct) {
	if len(names) == 0 && !datatypes {
		return v.structs()
	}
	for _, name := range orDefault(names, v.structNames()...) {
		if st := v.findStruct(name); st != nil {
			structs = append(structs, st)
		}
	}
	return structs
}
