package cli

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"runtime/debug"
	"slices"
	"strings"

	"github.com/spf13/pflag"

	"github.com/rebdump/rebdump/cmd/rebdump/internal/view"
	"github.com/rebdump/rebdump/codec/heap"
	"github.com/rebdump/rebdump/codec/image"
	"github.com/rebdump/rebdump/layout"
)

// A coreRun is one run of the core command.
type coreRun struct {
	*session
	pid, count int
	output     string // the image for save; for the others, what outputPath would be
	partial    bool

	heap    *heap.Heap
	line    *progressLine
	remarks []layout.Problem // warnings beside the heap's own
	told    bool             // the warnings are on standard error
}

// A subcommand is one question to a heap.
type subcommand struct {
	name    string
	operand string // what follows the name, if anything does
	summary string
	flags   []string // those of its own, beside the flags of output
	values  bool     // it shows a value, and so has all the formats
	run     func(c *coreRun, operand string) error
}

func subcommands() []subcommand {
	limits, evaluation := []string{"depth", "limit", "expand"}, []string{"timeout", "max-memory", "rebcode32"}
	return []subcommand{
		{name: "info", summary: "target, release, signal and heap size (the default)", run: (*coreRun).info},
		{name: "vars", summary: "the user's variables", run: (*coreRun).vars},
		{name: "print", operand: "PATH|ADDRESS", summary: "a value with its bytes, or what owns an address", flags: limits, values: true, run: (*coreRun).print},
		{name: "stack", summary: "the running calls and their arguments, innermost first", run: (*coreRun).stack},
		{name: "census", summary: "series and their bytes by kind, used and reserved", run: (*coreRun).census},
		{name: "top", summary: "the largest series, and the variables that hold most", flags: []string{"count"}, run: (*coreRun).top},
		{name: "refs", operand: "PATH|ADDRESS", summary: "the cells that point to a series", run: (*coreRun).refs},
		{name: "check", summary: "every broken invariant; exit 1 if there is any", run: (*coreRun).check},
		{name: "eval", operand: "CODE", summary: "evaluate code that can use the dump's variables", flags: slices.Concat(limits, evaluation), values: true, run: (*coreRun).eval},
		{name: "repl", summary: "the same, interactively", flags: evaluation, run: (*coreRun).repl},
		{name: "save", operand: "PATH|ADDRESS", summary: "rescue a value into the image -o FILE", flags: []string{"arch", "profile", "partial"}, run: (*coreRun).save},
	}
}

func subcommandNames() (names []string) {
	for _, sub := range subcommands() {
		names = append(names, sub.name)
	}
	return names
}

func coreAbout() string {
	var list strings.Builder
	for _, sub := range subcommands() {
		fmt.Fprintf(&list, "  %-19s %s\n", strings.TrimSpace(sub.name+" "+sub.operand), sub.summary)
	}
	return `FILE is an ELF core dump of Rebol 3.10 or 3.22 on any target, plain or packed
with gzip, or - for standard input. With --pid, a running Linux process is
read in its place. No debug symbols and no executable are needed.

` + list.String() + `
A PATH is a variable, then fields, keys and positions: cache/pages/2. An
ADDRESS starts with 0x.`
}

func coreCommand() *command {
	const dump = "a core dump"
	c := &coreRun{count: 20}
	return &command{
		name:    "core",
		usage:   "[flags] FILE [SUBCOMMAND [OPERAND]]",
		summary: "read a real interpreter's core dump, or its running process",
		about:   coreAbout(),
		examples: []example{
			{about: "Which Rebol code was running", line: "rebdump core crash.core stack", needs: dump},
			{about: "What is broken, and in which variable", line: "rebdump core crash.core check", needs: dump},
			{about: "Who owns an address that the debugger showed", line: "rebdump core crash.core print 0x55555581acd8", needs: dump},
			{about: "Where a running process keeps its memory", line: "rebdump core --pid 4242 top", needs: "a running Rebol"},
			{about: "A report to browse", line: "rebdump core crash.core --format=html -o crash.html", needs: dump},
			{about: "Keep a value from the wreck", line: "rebdump core crash.core save footer -o footer.img", needs: dump},
		},
		formats: reportFormats(),
		flags: func(s *session, f *pflag.FlagSet) {
			countFlag(f, &c.pid, "pid", nil, "read the running process `PID`, not a file")
			countFlag(f, &c.count, "count", new(heap.MaxListed), "top: list `N` of each, or all")
			s.limitFlags(f)
			s.runtimeFlags(f)
			s.archFlag(f, one, "the dump's")
			s.profileFlag(f, one, "the dump's")
			for _, name := range []string{"arch", "profile"} {
				f.Lookup(name).Usage = "save: " + f.Lookup(name).Usage
			}
			f.BoolVar(&c.partial, "partial", false, "save: keep what can be read of a damaged value")
			f.StringVarP(&c.output, "output", "o", "", "write the results, or for save the image, to `FILE`")
		},
		complete: func(s *session, args []string) []string {
			if len(args) == 1 && !s.given("pid") || len(args) == 0 && s.given("pid") {
				return subcommandNames()
			}
			return nil
		},
		run: func(s *session, args []string) error {
			c.session = s
			return c.run(args)
		},
	}
}

func (c *coreRun) run(args []string) (err error) {
	file, sub, operand, err := c.parseOperands(args)
	if err != nil {
		return err
	}
	if err := c.checkFlags(sub); err != nil {
		return err
	}
	if c.output != "" && c.output != "-" && !c.given("pid") && sameFile(file, c.output) {
		return usagef("-o %s would replace the dump itself", c.output)
	}
	if sub.name != "save" && c.outputPath != c.output {
		c.outputPath = c.output
		return c.session.run(args)
	}

	// A dump is mapped, so touching a part of it that was cut off since is a fault of the processor.
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	c.line = c.progress()
	defer func() {
		c.line.clear()
		switch cause := recover().(type) {
		case nil:
		case interface{ Addr() uintptr }:
			err = fmt.Errorf("%s shrank or failed while it was being read; wait until it is written whole, or copy it first", file)
		default:
			panic(fmt.Sprintf("%v, from %s", cause, panicSite()))
		}
	}()
	if err := c.open(file); err != nil {
		return err
	}
	defer c.heap.Close()
	if c.format == formatHTML && sub.surveys() {
		return c.survey(file, sub)
	}
	if err = sub.run(c, operand); err != nil && !isExitStatus(err) {
		c.tellWarnings() // they often explain it
	}
	return err
}

// parseOperands reads FILE SUBCOMMAND OPERAND. FILE and SUBCOMMAND may be swapped.
func (c *coreRun) parseOperands(args []string) (file string, sub subcommand, operand string, err error) {
	names := subcommandNames()
	switch {
	case c.given("pid"):
		file = fmt.Sprintf("process %d", c.pid)
	case len(args) == 0:
		return "", sub, "", errNoInput
	case slices.Contains(names, args[0]) && (len(args) == 1 || !slices.Contains(names, args[1])) && !exists(args[0]):
		if len(args) == 1 || !exists(args[1]) {
			return "", sub, "", usagef("name the dump before the subcommand, as in: rebdump core FILE %s", args[0])
		}
		file, args = args[1], slices.Delete(slices.Clone(args), 1, 2)
	default:
		file, args = args[0], args[1:]
	}
	if len(args) == 0 {
		args = names[:1]
	}
	i := slices.Index(names, args[0])
	switch {
	case i < 0 && c.given("pid") && exists(args[0]):
		return "", sub, "", usagef("give --pid or a file, not both")
	case i < 0:
		return "", sub, "", usagef("the subcommand %v", badChoice(args[0], names))
	}
	sub, args = subcommands()[i], args[1:]
	switch {
	case sub.operand == "" && len(args) > 0:
		err = usagef("%s takes no operand, but %q follows it", sub.name, args[0])
	case sub.operand != "" && len(args) == 0:
		err = usagef("%s needs %s", sub.name, strings.Replace(sub.operand, "|", " or ", 1))
	case sub.name != "eval" && len(args) > 1:
		err = usagef("%s takes one operand, not %d", sub.name, len(args))
	case sub.name == "repl" && file == "-":
		err = usagef("repl reads standard input, so the dump must be a file")
	}
	return file, sub, strings.Join(args, " "), err
}

func exists(path string) bool {
	_, err := os.Stat(path)
	return err == nil
}

func sameFile(a, b string) bool {
	first, _ := os.Stat(a)
	second, _ := os.Stat(b)
	return first != nil && second != nil && os.SameFile(first, second)
}

// checkFlags refuses what belongs to other subcommands, so that no flag is silently ignored.
func (c *coreRun) checkFlags(sub subcommand) error {
	if sub.surveys() && c.format != formatHTML && !c.format.showsAnyResult() {
		return usagef("core %s has the formats table, json, markdown and html, not %s", sub.name, c.format)
	}
	if !sub.values && !sub.surveys() && !c.format.showsAnyResult() {
		return usagef("core %s has the formats table, json and markdown, not %s", sub.name, c.format)
	}
	for _, other := range subcommands() {
		for _, flag := range other.flags {
			if c.given(flag) && !slices.Contains(sub.flags, flag) {
				return usagef("--%s belongs to core %s, not to core %s", flag, other.name, sub.name)
			}
		}
	}
	if sub.name == "repl" && c.output != "" {
		return usagef("core repl writes to the terminal, and takes no -o")
	}
	if sub.name == "save" && c.output == "" {
		return usagef("core save needs -o FILE, the image to write")
	}
	return nil
}

func (c *coreRun) open(file string) (err error) {
	options := heap.Options{Progress: c.line.update}
	switch {
	case c.given("pid"):
		c.heap, err = heap.OpenProcess(c.pid, options)
		if !errors.Is(err, heap.ErrNotRebol) && !errors.Is(err, heap.ErrUnknownRelease) {
			return err // it names the process
		}
	case file == "-":
		file = "standard input"
		c.heap, err = heap.Read(c.Stdin, options)
	default:
		c.heap, err = heap.Open(file, options)
	}
	if _, failed := err.(*fs.PathError); failed {
		return fileError("read", file, err)
	}
	if errors.Is(err, heap.ErrNotRebol) && isImage(file) {
		return fmt.Errorf("%s is a saved image, not the dump of a Rebol process; read it with: rebdump load %[1]s", file)
	}
	if err != nil {
		return fmt.Errorf("%s: %w", file, err)
	}
	return nil
}

func isImage(path string) bool {
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() {
		return false
	}
	_, err := image.Open(path)
	return err == nil
}

// locate reads an operand that is an address or the path to a cell.
func (c *coreRun) locate(operand string) (at layout.Address, isPath bool, err error) {
	if operand == "" || operand[0] < '0' || operand[0] > '9' {
		at, err = c.heap.Find(operand)
		return at, true, err
	}
	if at, err = layout.ParseAddress(operand); err != nil {
		return 0, false, usagef("%v", err)
	}
	if target := c.heap.Profile().Target(); at > target.MaxAddress() {
		return 0, false, fmt.Errorf("%v is past the highest address of %v, the dump's target", at, target)
	}
	return at, false, nil
}

// A coreWarning is a warning in JSON, where its address is null if it has none.
type coreWarning struct {
	Address layout.Address `json:"address"`
	Message string         `json:"message"`
}

// withWarnings is the part that every subcommand's JSON object has.
type withWarnings struct {
	Warnings []coreWarning `json:"warnings"`
}

func (c *coreRun) remark(format string, args ...any) {
	c.remarks = append(c.remarks, layout.Problem{Message: fmt.Sprintf(format, args...)})
}

// warnings returns the warnings so far. Call it after the work that may add some.
func (c *coreRun) warnings() withWarnings {
	list := []coreWarning{}
	for _, w := range slices.Concat(c.heap.Warnings(), c.remarks) {
		list = append(list, coreWarning{w.Address, w.Message})
	}
	return withWarnings{list}
}

func (c *coreRun) tellWarnings() {
	c.line.clear()
	if c.told {
		return
	}
	c.told = true
	_ = c.tellProblems(&layout.Report{Warnings: slices.Concat(c.heap.Warnings(), c.remarks)}) // it fails only for faults
}

// A coreResult is a subcommand's answer. Its exported fields are its JSON object.
type coreResult interface {
	show(p *view.Page)
}

// showsAnyResult reports whether a format suits every coreResult. The others show only values.
func (f format) showsAnyResult() bool {
	return f == formatTable || f == formatJSON || f == formatMarkdown
}

// answer prints a result in the chosen format, then the warnings.
func (c *coreRun) answer(result coreResult) (err error) {
	c.line.clear()
	if c.format == formatJSON {
		err = view.JSON(c.out, result)
	} else {
		page := c.page()
		result.show(page)
		err = page.Err()
	}
	if err == nil {
		c.tellWarnings()
	}
	return err
}
