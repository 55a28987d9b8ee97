package vm

import (
	"context"
	"fmt"

	"github.com/rebdump/rebdump/vm/internal/eval"
	"github.com/rebdump/rebdump/vm/internal/rebcode"
	"github.com/rebdump/rebdump/vm/value"
)

// A Traced is one rebcode instruction that has run.
type Traced struct {
	Function    string // the word that its function was called by
	Instruction string
	T           bool // the flag afterwards
	Changes     []Change
}

// A Change is a cell that an instruction changed: a variable, or as name[i] the
// item of a block, counted from 0 at its head.
type Change struct {
	Name  string
	Value value.Value
}

func traced(t eval.Traced) Traced {
	changes := make([]Change, len(t.Changes))
	for i, c := range t.Changes {
		changes[i] = Change(c)
	}
	return Traced{t.Function, t.Instruction, t.T, changes}
}

// An Instruction is one line of a rebcode function's listing.
type Instruction struct {
	Depth   int    // of nesting; the body itself is 0
	Cell    int    // where it starts in its own block, from 0
	Text    string // with each block of rebcode as [...]; those follow, one level deeper
	Targets []int  // the cells of its block that it may branch to, where they are fixed
}

// Disassemble returns the assembled instructions of a rebcode! function.
func (r *Runtime) Disassemble(ctx context.Context, function value.Value) ([]Instruction, error) {
	f := function.Function()
	if f == nil || f.Kind != value.KindRebcode || f.Body == nil {
		return nil, fmt.Errorf("only a rebcode! function has instructions, and this is of type %v", function.Kind())
	}
	var listing []Instruction
	_, err := r.run(ctx, func() value.Value {
		for _, line := range rebcode.List(r.in, f) {
			listing = append(listing, Instruction(line))
		}
		return value.Unset()
	})
	return listing, err
}
