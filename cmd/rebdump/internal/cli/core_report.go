package cli

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"

	"github.com/rebdump/rebdump/cmd/rebdump/internal/html"
	"github.com/rebdump/rebdump/cmd/rebdump/internal/view"
	"github.com/rebdump/rebdump/codec/heap"
	"github.com/rebdump/rebdump/layout"
)

// maxOpenedRows is how many rows of a section of the web page open to show their bytes.
const maxOpenedRows = 50

// A survey gathers the web page of a dump.
type survey struct {
	*coreRun
	faults []heap.Fault
}

// surveys reports whether a subcommand's answer is a section of the web page. That of info is the whole page.
func (sub subcommand) surveys() bool { return sub.operand == "" && sub.name != "repl" }

func (c *coreRun) survey(file string, sub subcommand) error {
	s := survey{coreRun: c}
	page := html.Dump{Title: file, Limits: view.Limits{Depth: 2, Rows: 8}, Facts: s.facts()}
	if sub.name == "info" || sub.name == "check" {
		s.faults = c.heap.Check()
		page.Facts = append(page.Facts, html.Fact{Name: "Faults", Value: grouped(uint64(len(s.faults))), Alarm: len(s.faults) > 0})
	}
	for _, part := range []struct {
		subcommand string
		section    func() html.Section
	}{{"check", s.faultSection}, {"census", s.censusSection}, {"top", s.topSection}, {"stack", s.stackSection}, {"vars", s.varsSection}} {
		if sub.name == "info" || sub.name == part.subcommand {
			page.Sections = append(page.Sections, part.section())
		}
	}
	if warnings := c.heap.Warnings(); len(warnings) > 0 {
		page.Facts = append(page.Facts, html.Fact{Name: "Warnings", Value: strconv.Itoa(len(warnings)), Alarm: true})
		page.Sections = append(page.Sections, section("Warnings", []string{"Address", "What was odd or unreadable"}, warnings, "", func(_ int, w layout.Problem) html.Row {
			return html.Row{Cells: []string{addressOrBlank(w.Address), w.Message}}
		}))
	}
	c.line.clear()
	if err := page.Write(c.out); err != nil {
		return err
	}
	c.tellWarnings()
	if sub.name == "check" && len(s.faults) > 0 {
		return exitStatus(exitBadInput)
	}
	return nil
}

func (s survey) facts() []html.Fact {
	info := s.heap.Info()
	signal := "not recorded"
	if info.Running {
		signal = "none: running"
	} else if info.Signal != nil {
		signal = signalText(*info.Signal)
	}
	facts := []html.Fact{
		{Name: fmt.Sprintf("Rebol (%s)", info.Confidence), Value: cmp.Or(info.Version, info.Profile)},
		{Name: s.heap.Profile().Target().Summary(), Value: info.Arch},
		{Name: "Signal", Value: signal},
		{Name: "Series", Value: grouped(info.Heap.Count)},
		{Name: "Bytes used", Value: grouped(info.Heap.Used)},
		{Name: "Bytes reserved", Value: grouped(info.Heap.Reserved)},
	}
	if info.Truncated {
		facts = append(facts, html.Fact{Name: "File", Value: "truncated", Alarm: true})
	}
	return facts
}

// section makes a row of each of the first items. Empty is what to say if there are none.
func section[T any](title string, columns []string, items []T, empty string, row func(i int, item T) html.Row) html.Section {
	s := html.Section{Title: title, Columns: columns}
	opens := false
	for i, item := range items[:min(len(items), maxCoreRows)] {
		s.Rows = append(s.Rows, row(i, item))
		opens = opens || s.Rows[i].Bytes != nil
	}
	if len(items) == 0 {
		s.Notes = append(s.Notes, empty)
	}
	if len(items) > maxCoreRows {
		s.Notes = append(s.Notes, fmt.Sprintf("Left out: %d more. --format=json lists them all.", len(items)-maxCoreRows))
	}
	if opens && len(items) > maxOpenedRows {
		s.Notes = append(s.Notes, fmt.Sprintf("Only the first %d rows open. The subcommand print shows any address.", maxOpenedRows))
	}
	return s
}

// bytesAt explains the cell or series header at an address, for the row with this number.
func (s survey) bytesAt(row int, at layout.Address) *layout.Report {
	if row >= maxOpenedRows {
		return nil
	}
	place := s.heap.Inspect(at)
	return cmp.Or(place.Header, place.Value)
}

func (s survey) faultSection() html.Section {
	return section("Faults", []string{"Address", "Rule", "What is wrong", "Path"}, s.faults, "No broken invariant was found.", func(i int, f heap.Fault) html.Row {
		path := pathText(f.Path)
		if f.Series == 0 {
			path = "" // a pool's
		}
		return html.Row{Cells: []string{f.Address.String(), string(f.Rule), f.Message, path}, Alarm: true, Path: true, Bytes: s.bytesAt(i, f.Address)}
	})
}

func (s survey) stackSection() html.Section {
	const ends = maxCoreRows / 10 // endless recursion is a common crash, and both ends of its stack matter
	var rows []html.Row
	calls := s.heap.Stack()
	for i, call := range calls {
		if left := len(calls) - 2*ends; i >= ends && i < ends+left {
			if i == ends {
				rows = append(rows, html.Row{Cells: []string{"", "…", "", "", view.Count(left, "more call") + "; --format=json lists them all"}})
			}
			continue
		}
		lead := []string{strconv.Itoa(i), call.Name, call.Type}
		args := call.Args[:min(len(call.Args), maxOpenedRows)]
		if left := len(call.Args) - len(args); len(args) == 0 {
			args = []heap.Variable{{}}
		} else if left > 0 {
			args = append(slices.Clip(args), heap.Variable{Name: "…", Mold: view.Count(left, "more argument")})
		}
		for _, arg := range args {
			rows = append(rows, html.Row{Cells: slices.Concat(lead, []string{arg.Name, arg.Mold})})
			lead = make([]string, len(lead))
		}
	}
	stack := html.Section{Title: "Stack", Columns: []string{">#", "Call", "Type", "Argument", "Value"}, Rows: rows}
	if len(rows) == 0 {
		stack.Notes = []string{"No running call was found."}
	}
	return stack
}

func (s survey) censusSection() html.Section {
	census := s.heap.Census()
	kinds := section("Census", []string{"Kind", ">Series", ">Used", ">Reserved", ">Full"}, census.Kinds, "No series was found.", func(_ int, k heap.KindUsage) html.Row {
		return html.Row{Cells: []string{string(k.Kind), grouped(k.Count), grouped(k.Used), grouped(k.Reserved), fullness(k.Used, k.Reserved)}, Used: k.Used, Reserved: k.Reserved}
	})
	kinds.Notes = append(kinds.Notes, fmt.Sprintf("Free headers: %s. Gobs: %s. Handle records: %s.", grouped(census.Free), grouped(census.Gobs), grouped(census.Handles)))
	return kinds
}

func (s survey) topSection() html.Section {
	columns := []string{"Series", "Kind", ">Length", ">Used", ">Reserved", "Path"}
	return section("Largest series", columns, s.heap.Top(s.count), "No series is listed.", func(i int, l heap.Large) html.Row {
		return html.Row{
			Cells: []string{l.Address.String(), string(l.Kind), grouped(uint64(l.Length)), grouped(l.Used), grouped(l.Reserved), pathText(l.Path)},
			Path:  true, Used: l.Used, Reserved: l.Reserved, Bytes: s.bytesAt(i, l.Address),
		}
	})
}

func (s survey) varsSection() html.Section {
	vars, err := s.heap.Vars()
	if err != nil {
		return html.Section{Title: "Variables", Notes: []string{"They cannot be read: " + err.Error()}}
	}
	return section("Variables", []string{"Name", "Type", "Cell", "Value"}, vars, "No variable of the user's has a value.", func(i int, v heap.Variable) html.Row {
		return html.Row{Cells: []string{v.Name, v.Type, v.Address.String(), v.Mold}, Name: v.Name, Bytes: s.bytesAt(i, v.Address)}
	})
}
