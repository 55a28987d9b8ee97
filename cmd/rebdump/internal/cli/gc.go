package cli

import (
	"errors"
	"fmt"
	"slices"
	"strconv"

	"github.com/spf13/pflag"

	"github.com/rebdump/rebdump/cmd/rebdump/internal/view"
	"github.com/rebdump/rebdump/codec/neutrino"
	"github.com/rebdump/rebdump/layout"
)

// spaceAlignment is that of the new space when --to does not place it.
const spaceAlignment = 0x1000

func gcCommand() *command {
	var to layout.Address
	var reading inputOptions
	const heap = `rebdump value --model=neutrino --format=json '@1=array(string("hi"), @1)'`
	return &command{
		name:    "gc",
		usage:   "--model=neutrino [flags] [HEX or FILE]",
		summary: "run one garbage collection of a Neutrino heap, and show what moved",
		about: `The input is whatever decode reads. Each word that decode would show is a
root, and the rest is the old space. All that the roots reach is copied to the
new space, by each object's size and value offset alone.

--format=json gives the roots afterwards and both spaces, which decode and gc
read again.`,
		examples: []example{
			{about: "Collect an array that holds itself", line: heap + " |\n    rebdump gc --model=neutrino --to=0x8000"},
			{about: "Read the value back from the new space", line: heap + " |\n    rebdump gc --format=json | rebdump decode --format=rebol"},
		},
		formats: []format{formatTable, formatHex, formatJSON, formatMarkdown},
		flags: func(s *session, f *pflag.FlagSet) {
			s.modelFlag(f, one)
			f.Lookup("model").DefValue = neutrino.Model{}.Name()
			s.archFlag(f, one, "that of JSON input, or amd64")
			addressFlag(f, &to, "to", "the `ADDRESS` where the new space starts")
			f.Lookup("to").DefValue = "after the old space"
			reading.flags(f)
		},
		run: func(s *session, args []string) error {
			if s.given("model") && s.modelName() != (neutrino.Model{}).Name() {
				return usagef("only Neutrino's collector is modelled, not that of %s; use --model=neutrino", s.modelName())
			}
			inputs, err := s.readInputs(args, reading)
			if err != nil {
				return err
			}
			for _, in := range inputs {
				if err := s.collect(in, to); err != nil {
					return err
				}
			}
			return nil
		},
	}
}

// collect runs one collection of an input, and shows it.
func (s *session) collect(in *input, to layout.Address) error {
	name := neutrino.Model{}.Name()
	o, err := in.options(s.targetOptions)
	if err != nil {
		return err
	}
	if len(o.models) > 0 && o.modelName() != name {
		return fmt.Errorf("the input is a value of the model %s, but gc collects a Neutrino heap; make one with 'rebdump value --model=neutrino --format=json'", o.modelName())
	}
	heap, err := in.on(o.target())
	if err != nil {
		return err
	}
	if slices.Contains(heap.absent, true) {
		return errors.New("some bytes of the roots are left out of the input; a collection needs them all")
	}
	if !s.given("to") {
		to = layout.DefaultBase
		for _, chunk := range heap.chunks {
			to = max(to, chunk.End().Align(spaceAlignment))
		}
	}
	c, err := neutrino.Collect(o.target(), heap.Cell, heap.chunks, to)
	switch {
	case err != nil:
		return err
	case s.format == formatHex:
		return s.println(view.Hex(c.Roots))
	case s.format == formatJSON:
		return view.JSON(s.out, newCollectionObject(c, o.target()))
	}
	return s.showCollection(c, o.target(), heap.Cell)
}

// showCollection prints the roots before and after, and each move.
func (s *session) showCollection(c *neutrino.Collection, t layout.Target, before []byte) error {
	size := neutrino.Model{}.CellSize(t)
	roots := &view.Table{Columns: []view.Column{{Title: "Root", Right: true}, {Title: "Before", Code: true}, {Title: "After", Code: true}}}
	for at := 0; at < len(before); at += size {
		roots.Add(strconv.Itoa(1+at/size), describeRoot(t, before[at:][:size]), describeRoot(t, c.Roots[at:][:size]))
	}
	moves := &view.Table{Columns: []view.Column{
		{Title: "From", Code: true}, {Title: "To", Code: true}, {Title: "Family"},
		{Title: "Size", Right: true}, {Title: "Value offset", Right: true},
	}}
	for _, m := range c.Moves {
		moves.Add(m.From.String(), m.To.String(), m.Family, strconv.Itoa(m.Size), strconv.Itoa(m.ValueOffset))
	}
	supplied := 0
	for _, chunk := range c.Old {
		supplied += len(chunk.Data)
	}

	page := s.page()
	page.Heading("One collection", fmt.Sprintf("on %v (%s), neutrino", t, t.Summary()))
	page.Table(roots)
	if len(c.Moves) == 0 {
		page.Paragraph("Nothing moved: no root points to an object that has yet to be copied.")
		return page.Err()
	}
	page.Table(moves)
	page.Paragraph(fmt.Sprintf("Of the %d bytes supplied, %d were copied to %v; the other %d are garbage or lie outside the heap. "+
		"The old header of each object above now holds its new address plus 3.",
		supplied, len(c.New.Data), c.New.Address, supplied-len(c.New.Data)))
	return page.Err()
}

// describeRoot returns the notation for a word that the collector has accepted.
func describeRoot(t layout.Target, word []byte) string {
	r, err := neutrino.Model{}.Decode(layout.Input{Target: t, Cell: word})
	if err != nil {
		return view.Hex(word)
	}
	return r.Mold
}

// A collectionObject is a collection in the form that --format=json prints:
// the roots as a cell, both spaces as its memory, and the moves.
type collectionObject struct {
	Arch   string       `json:"arch"`
	Model  string       `json:"model"`
	Cell   string       `json:"cell"`
	Memory []spaceEntry `json:"memory"`
	Moved  []moveEntry  `json:"moved"`
}

type spaceEntry struct {
	Address     string `json:"address"`
	Holds       string `json:"holds"`
	Bytes       string `json:"bytes"`
	ValueOffset int    `json:"value_offset,omitempty"`
}

type moveEntry struct {
	From   string `json:"from"`
	To     string `json:"to"`
	Family string `json:"family"`
	Size   int    `json:"size"`
}

func newCollectionObject(c *neutrino.Collection, t layout.Target) collectionObject {
	o := collectionObject{
		Arch: t.String(), Model: neutrino.Model{}.Name(), Cell: fmt.Sprintf("%X", c.Roots),
		Memory: []spaceEntry{}, Moved: []moveEntry{},
	}
	for _, chunk := range c.Old {
		o.Memory = append(o.Memory, spaceEntry{Address: chunk.Address.String(), Holds: "old space", Bytes: fmt.Sprintf("%X", chunk.Data)})
	}
	for _, m := range c.Moves {
		o.Memory = append(o.Memory, spaceEntry{m.To.String(), m.Family, fmt.Sprintf("%X", c.New.Bytes(m.To, m.Size)), m.ValueOffset})
		o.Moved = append(o.Moved, moveEntry{m.From.String(), m.To.String(), m.Family, m.Size})
	}
	return o
}
