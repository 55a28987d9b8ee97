package cli

import (
	"cmp"
	"fmt"
	"strconv"
	"strings"

	"github.com/rebdump/rebdump/cmd/rebdump/internal/view"
	"github.com/rebdump/rebdump/codec/heap"
	"github.com/rebdump/rebdump/layout"
)

// maxCoreRows is the most rows in a table of findings. JSON has them all.
const maxCoreRows = 1000

// maxPathShown is the most characters of a path in a table.
const maxPathShown = 200

type infoResult struct {
	heap.Info
	withWarnings
}

func (c *coreRun) info(string) error {
	info := c.heap.Info()
	return c.answer(infoResult{info, c.warnings()})
}

func (r infoResult) show(p *view.Page) {
	target, _ := layout.ParseTarget(r.Arch)
	sureness := "exact: layout, type numbers and system/version agree"
	if r.Confidence != heap.Exact {
		sureness = "likely: layout and type numbers agree, but see the warnings"
	}
	table := &view.Table{Columns: []view.Column{{Title: "Fact"}, {Title: "Value", Wrap: true}}}
	table.Add("target", fmt.Sprintf("%v (%s)", target, target.Summary()))
	table.Add("version", cmp.Or(r.Version, "unreadable"))
	table.Add("profile", r.Profile)
	table.Add("confidence", sureness)
	switch {
	case r.Running:
		table.Add("signal", "none: the process is running")
	case r.Signal == nil:
		table.Add("signal", "not recorded")
	default:
		table.Add("signal", signalText(*r.Signal))
	}
	if r.Truncated {
		table.Add("file", "truncated")
	}
	table.Add("heap", fmt.Sprintf("%s series; %s bytes used of %s reserved", grouped(r.Heap.Count), grouped(r.Heap.Used), grouped(r.Heap.Reserved)))
	p.Table(table)

	roots := &view.Table{Columns: []view.Column{{Title: "Root"}, {Title: "Address", Code: true}}}
	add := func(name string, at layout.Address) { roots.Add(name, cmp.Or(addressOrBlank(at), "not found")) }
	add("pool table", r.Roots.Pools)
	add("symbols", r.Roots.Symbols)
	add("root", r.Roots.Root)
	add("task", r.Roots.Task)
	add("lib", r.Roots.Lib)
	add("sys", r.Roots.Sys)
	add("user", r.Roots.User)
	add("data stack", r.Roots.Stack)
	p.Table(roots)
}

// signalText names the signals that end a process with a dump, as Linux numbers them on the four targets.
func signalText(signal int) string {
	names := map[int]string{
		2: "SIGINT", 3: "SIGQUIT", 4: "SIGILL", 5: "SIGTRAP", 6: "SIGABRT", 7: "SIGBUS", 8: "SIGFPE",
		11: "SIGSEGV", 15: "SIGTERM", 19: "SIGSTOP", 24: "SIGXCPU", 25: "SIGXFSZ", 31: "SIGSYS",
	}
	if name, ok := names[signal]; ok {
		return fmt.Sprintf("%d (%s)", signal, name)
	}
	return strconv.Itoa(signal)
}

type varsResult struct {
	Vars []heap.Variable `json:"vars"`
	withWarnings
}

func (c *coreRun) vars(string) error {
	vars, err := c.heap.Vars()
	if err != nil {
		return err
	}
	return c.answer(varsResult{vars, c.warnings()})
}

func (r varsResult) show(p *view.Page) {
	if len(r.Vars) == 0 {
		p.Paragraph("No variable of the user's has a value.")
		return
	}
	table := &view.Table{Columns: []view.Column{{Title: "Name"}, {Title: "Type"}, {Title: "Cell", Code: true}, {Title: "Value", Code: true, Wrap: true}}}
	for _, v := range r.Vars {
		table.Add(v.Name, v.Type, v.Address.String(), v.Mold)
	}
	p.Table(table)
}

type stackResult struct {
	Frames []heap.Call `json:"frames"`
	withWarnings
}

func (c *coreRun) stack(string) error {
	frames := c.heap.Stack()
	return c.answer(stackResult{frames, c.warnings()})
}

func (r stackResult) show(p *view.Page) {
	if len(r.Frames) == 0 {
		p.Paragraph("No running call was found.")
		return
	}
	table := &view.Table{Columns: []view.Column{{Title: "#", Right: true}, {Title: "Call"}, {Title: "Argument"}, {Title: "Value", Code: true, Wrap: true}}}
	// Endless recursion is a common crash, and both ends of its stack matter.
	const ends = maxCoreRows / 10
	for i, frame := range r.Frames {
		if left := len(r.Frames) - 2*ends; i >= ends && i < ends+left {
			if i == ends {
				table.Add("", "...", "", view.Count(left, "more call")+"; --format=json lists them all")
			}
			continue
		}
		number, call := view.T(strconv.Itoa(i)), append(view.Bold.In(frame.Name), view.Faint.In(" "+frame.Type)...)
		for _, arg := range frame.Args {
			table.AddText(number, call, view.T(arg.Name), view.T(arg.Mold))
			number, call = nil, nil
		}
		if call != nil {
			table.AddText(number, call)
		}
	}
	p.Table(table)
}

type censusResult struct {
	heap.Census
	withWarnings
}

func (c *coreRun) census(string) error {
	census := c.heap.Census()
	return c.answer(censusResult{census, c.warnings()})
}

func (r censusResult) show(p *view.Page) {
	table := &view.Table{Columns: []view.Column{
		{Title: "Kind"}, {Title: "Series", Right: true}, {Title: "Used", Right: true}, {Title: "Reserved", Right: true}, {Title: "Full", Right: true},
	}}
	add := func(kind string, u heap.Usage) {
		table.Add(kind, grouped(u.Count), grouped(u.Used), grouped(u.Reserved), fullness(u.Used, u.Reserved))
	}
	for _, k := range r.Kinds {
		add(string(k.Kind), k.Usage)
	}
	add("total", r.Total)
	p.Table(table)
	p.Paragraph(fmt.Sprintf("Free headers: %s. Gobs: %s. Handle records: %s.", grouped(r.Free), grouped(r.Gobs), grouped(r.Handles)))
}

type topResult struct {
	Top     []heap.Large  `json:"top"`
	Holders []heap.Holder `json:"holders"`
	withWarnings
}

func (c *coreRun) top(string) error {
	top, holders := c.heap.Top(c.count), c.heap.Holders(c.count)
	return c.answer(topResult{top, holders, c.warnings()})
}

func (r topResult) show(p *view.Page) {
	table := &view.Table{Columns: []view.Column{
		{Title: "Series", Code: true}, {Title: "Kind"}, {Title: "Length", Right: true},
		{Title: "Used", Right: true}, {Title: "Reserved", Right: true}, {Title: "Path", Wrap: true},
	}}
	showRows(p, table, r.Top, func(s heap.Large) []string {
		return []string{s.Address.String(), string(s.Kind), grouped(uint64(s.Length)), grouped(s.Used), grouped(s.Reserved), pathText(s.Path)}
	})
	table = &view.Table{Columns: []view.Column{
		{Title: "Held by", Wrap: true}, {Title: "Series", Right: true}, {Title: "Used", Right: true}, {Title: "Reserved", Right: true},
	}}
	showRows(p, table, r.Holders, func(h heap.Holder) []string {
		return []string{pathText(h.Path), grouped(h.Count), grouped(h.Used), grouped(h.Reserved)}
	})
}

type refsResult struct {
	heap.Refs
	withWarnings
}

func (c *coreRun) refs(operand string) error {
	at, isPath, err := c.locate(operand)
	if err == nil && isPath {
		at, err = c.heap.SeriesOf(at)
	}
	if err != nil {
		return err
	}
	refs, err := c.heap.Refs(at)
	if err != nil {
		return err
	}
	return c.answer(refsResult{refs, c.warnings()})
}

func (r refsResult) show(p *view.Page) {
	if len(r.Refs.Refs) == 0 {
		p.Paragraph(fmt.Sprintf("No reachable cell leads to the series at %v.", r.Series))
		return
	}
	p.Heading(fmt.Sprintf("Cells that lead to the series at %v", r.Series))
	table := &view.Table{Columns: []view.Column{
		{Title: "Cell", Code: true}, {Title: "In series", Code: true}, {Title: "Slot", Right: true}, {Title: "Type"}, {Title: "As its"}, {Title: "Path", Wrap: true},
	}}
	showRows(p, table, r.Refs.Refs, func(ref heap.Ref) []string {
		return []string{ref.Address.String(), ref.Series.String(), fmt.Sprint(ref.Slot), ref.Type, ref.Via, pathText(ref.Path)}
	})
}

type checkResult struct {
	Faults []heap.Fault `json:"faults"`
	withWarnings
}

func (c *coreRun) check(string) error {
	faults := c.heap.Check()
	if err := c.answer(checkResult{faults, c.warnings()}); err != nil || len(faults) == 0 {
		return err
	}
	return exitStatus(exitBadInput)
}

func (r checkResult) show(p *view.Page) {
	for _, f := range r.Faults[:min(len(r.Faults), maxCoreRows)] {
		details := []string{f.Message}
		if f.Series != 0 {
			details = []string{fmt.Sprintf("series %v, path %s", f.Series, pathText(f.Path)), f.Message}
		}
		p.Heading(fmt.Sprintf("%s fault at %v", f.Rule, f.Address), details...)
	}
	showRest(p, len(r.Faults))
}

// showRows prints a table with a row for each of the first items.
func showRows[T any](p *view.Page, table *view.Table, items []T, row func(T) []string) {
	for _, item := range items[:min(len(items), maxCoreRows)] {
		table.Add(row(item)...)
	}
	p.Table(table)
	showRest(p, len(items))
}

func showRest(p *view.Page, total int) {
	if total > maxCoreRows {
		p.Paragraph(fmt.Sprintf("And %d more; --format=json lists them all.", total-maxCoreRows))
	}
}

func pathText(path heap.Path) string {
	return view.Shorten(cmp.Or(string(path), "(unreachable)"), maxPathShown)
}

func addressOrBlank(at layout.Address) string {
	if at == 0 {
		return ""
	}
	return at.String()
}

// grouped writes a number with commas between its thousands.
func grouped(n uint64) string {
	var text strings.Builder
	digits := strconv.FormatUint(n, 10)
	for i, digit := range digits {
		if i > 0 && (len(digits)-i)%3 == 0 {
			text.WriteByte(',')
		}
		text.WriteRune(digit)
	}
	return text.String()
}

func fullness(used, reserved uint64) string {
	if reserved == 0 {
		return ""
	}
	return fmt.Sprintf("%.0f%%", float64(used)/float64(reserved)*100)
}
