package cli

import (
	"slices"
	"strings"

	"github.com/rebdump/rebdump/cmd/rebdump/internal/html"
	"github.com/rebdump/rebdump/cmd/rebdump/internal/svg"
	"github.com/rebdump/rebdump/cmd/rebdump/internal/view"
	"github.com/rebdump/rebdump/layout"
)

const (
	formatHTML format = "html"
	formatSVG  format = "svg"
)

// maxSwitchedBytes is the most memory of a value that a page encodes again for the other targets.
const maxSwitchedBytes = 4 << 20

func (f format) isPicture() bool { return f == formatHTML || f == formatSVG }

// drawReports is writeReports for pictures.
func (s *session) drawReports(reports []*layout.Report) error {
	if s.format == formatSVG {
		return svg.Values(s.out, reports, s.limits)
	}
	return html.Values(s.out, reports, s.limits)
}

// showSwitchable is showReports for a value that on can put on any target. A web page gets a tab for each.
func (s *session) showSwitchable(report *layout.Report, on func(layout.Target) (*layout.Report, error)) error {
	if s.format != formatHTML {
		return s.showReports(report)
	}
	if report.HeapBytes() > maxSwitchedBytes {
		report.Notes = append(report.Notes, "Left out: the other targets, as the value is large. --arch shows one of them.")
		return s.showReports(report)
	}
	var forms []*layout.Report
	for _, target := range layout.Targets() {
		form, err := report, error(nil)
		if target != report.Target {
			form, err = on(target)
		}
		if err != nil {
			form = &layout.Report{Model: report.Model, Profile: report.Profile, Target: target, Loss: []string{err.Error()}}
		}
		forms = append(forms, form)
	}
	if err := html.Value(s.out, forms, slices.Index(forms, report), s.limits); err != nil {
		return err
	}
	return s.tellProblems(report)
}

func (s *session) drawComparison(reports []*layout.Report) error {
	if s.format == formatSVG {
		return svg.Compare(s.out, reports)
	}
	return html.Compare(s.out, reports, view.DefaultLimits())
}

// drawLayouts draws the named structs, or all. A web page has every target unless --arch names some.
func (s *session) drawLayouts(names []string) error {
	if _, err := s.findStructs(names); err != nil {
		return err
	}
	variants := s.variants(layout.AMD64)
	if s.format == formatHTML {
		variants = s.variants(layout.Targets()...)
	}
	stubs := make([]*layout.Report, len(variants))
	for i, v := range variants {
		stubs[i] = &layout.Report{Model: v.model, Profile: v.releaseName(), Target: v.target}
	}
	var tabs []html.Layout
	var maps []svg.Variant
	for i, label := range view.Labels(stubs) {
		v := variants[i]
		tab := html.Layout{Label: label, Origin: view.Origin(v.model, v.releaseName()), Structs: v.namedStructs(names)}
		for _, st := range tab.Structs {
			maps = append(maps, svg.Variant{Label: label, Origin: tab.Origin, Struct: st})
		}
		tabs = append(tabs, tab)
	}
	if s.format == formatSVG {
		return svg.Structs(s.out, maps, len(names) > 0)
	}
	title := "Layout of " + strings.Join(names, ", ")
	if len(names) == 0 {
		title = "Layouts"
	}
	return html.Layouts(s.out, title, tabs, slices.IndexFunc(variants, func(v variant) bool { return v.target == s.target() }))
}

// namedStructs returns those of the named structs that the variant has, or with no names, all that it has.
func (v variant) namedStructs(names []string) (structs []*layout.Struct) {
	if len(names) == 0 {
		return v.structs()
	}
	for _, name := range names {
		st := v.findStruct(name)
		if st != nil && !slices.ContainsFunc(structs, func(seen *layout.Struct) bool { return seen.Name == st.Name }) {
			structs = append(structs, st)
		}
	}
	return structs
}
