package cli

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/spf13/pflag"

	"github.com/rebdump/rebdump/cmd/rebdump/internal/view"
	"github.com/rebdump/rebdump/vm"
)

// maxIndent is the deepest nesting that a listing shows by indentation.
const maxIndent = 32

func asmCommand() *command {
	return &command{
		name:    "asm",
		usage:   "[flags] EXPR",
		summary: "list the assembled instructions of a rebcode function",
		about: `EXPR is evaluated, and must give a rebcode! function. Each instruction is listed
with the cell where it starts in its own block, which is what branches count.
Aliases, labels and rewrite rules have been replaced.`,
		examples: []example{
			{about: "A loop made of branches", line: `rebdump asm 'rebcode [n] [label top  sub n 1  gt n 0  brat top]'`},
		},
		formats: []format{formatTable, formatJSON, formatMarkdown},
		flags:   func(s *session, f *pflag.FlagSet) { s.runtimeFlags(f) },
		run: func(s *session, args []string) error {
			source, err := s.sourceText(args)
			if err != nil {
				return err
			}
			rt := s.newRuntime(s.expressionConfig())
			function, err := s.evaluateIn(rt, source)
			if err != nil {
				return err
			}
			listing, err := rt.Disassemble(s.ctx, function)
			if err != nil {
				return fmt.Errorf("%w. For a function that a word holds, end EXPR with :word", s.evaluationError(err))
			}
			if s.format == formatJSON {
				return view.JSON(s.out, listingObject(listing))
			}
			page := s.page()
			page.Table(listingTable(listing))
			return page.Err()
		},
	}
}

type listingJSON struct {
	Instructions []instructionJSON `json:"instructions"`
}

type instructionJSON struct {
	Depth   int    `json:"depth"`
	Cell    int    `json:"cell"`
	Text    string `json:"text"`
	Targets []int  `json:"targets,omitempty"`
}

func listingObject(listing []vm.Instruction) listingJSON {
	object := listingJSON{make([]instructionJSON, len(listing))}
	for i, instruction := range listing {
		object.Instructions[i] = instructionJSON(instruction)
	}
	return object
}

func listingTable(listing []vm.Instruction) *view.Table {
	table := &view.Table{Columns: []view.Column{{Title: "cell"}, {Title: "instruction", Code: true}, {Title: "branches to cell", Wrap: true}}}
	for _, instruction := range listing {
		targets := make([]string, len(instruction.Targets))
		for i, target := range instruction.Targets {
			targets[i] = strconv.Itoa(target)
		}
		indent := strings.Repeat("  ", min(instruction.Depth, maxIndent))
		table.Add(indent+strconv.Itoa(instruction.Cell), indent+instruction.Text, strings.Join(targets, " "))
	}
	return table
}
