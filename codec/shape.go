package codec

import (
	"slices"

	"github.com/rebdump/rebdump/layout"
)

// A shape is how a datatype uses its cell: which payload, and which of the
// payload's members.
type shape struct {
	payload string
	unused  string // a member that the datatype leaves alone
	choice  string // the alternative that it takes of a union
}

// shapeOf returns the shape of the datatype with this name.
func shapeOf(name string) shape {
	switch name {
	case "end!", "unset!", "none!":
		return shape{}
	case "logic!", "integer!", "decimal!", "char!":
		return shape{payload: name[:len(name)-1]}
	case "percent!":
		return shape{payload: "decimal"}
	case "money!":
		return shape{payload: "REBDCI"}
	case "pair!":
		return shape{payload: "REBXYF"}
	case "tuple!":
		return shape{payload: "REBTUP"}
	case "time!":
		return shape{payload: "REBTIM", unused: "date"}
	case "date!":
		return shape{payload: "REBTIM"}
	case "map!":
		return shape{payload: "REBSRI", unused: "index"}
	case "datatype!":
		return shape{payload: "REBTYP"}
	case "typeset!":
		return shape{payload: "REBTYS"}
	case "word!", "set-word!", "get-word!", "lit-word!", "refinement!", "issue!":
		return shape{payload: "REBWRD"}
	case "native!":
		return shape{payload: "REBFCN", choice: "code"}
	case "action!":
		return shape{payload: "REBFCN", choice: "act"}
	case "rebcode!", "command!", "closure!", "function!":
		return shape{payload: "REBFCN", choice: "body"}
	case "op!":
		return shape{payload: "REBFCN"}
	case "frame!":
		return shape{payload: "REBFRM"}
	case "object!", "port!":
		return shape{payload: "REBOBJ", unused: "body"}
	case "module!", "task!":
		return shape{payload: "REBOBJ"}
	case "error!":
		return shape{payload: "REBERR"}
	case "gob!":
		return shape{payload: "REBGBO"}
	case "event!":
		return shape{payload: "REBEVT"}
	case "handle!":
		return shape{payload: "REBHAN"}
	case "struct!":
		return shape{payload: "REBSTU"}
	case "library!":
		return shape{payload: "REBLIB"}
	case "utype!":
		return shape{payload: "REBUDT"}
	}
	return shape{payload: "REBSRI"}
}

// describeCell describes a whole cell of the named datatype.
func (p *Profile) describeCell(name string) *layout.Struct {
	sh := shapeOf(name)
	s := p.describeShape(sh)
	s.Name, s.Doc = name, "a cell with no payload"
	if payload := p.structs[sh.payload]; payload != nil {
		s.Doc = "a cell whose payload is a " + payload.Name
		if !slices.Contains(p.listed, payload) {
			s.Doc = "a cell whose payload is one " + payload.Members[0].TypeName()
		}
	}
	s.Notes = p.typeNotes(name)
	return s
}

// describeShape describes a whole cell, with its payload's members beside the header.
func (p *Profile) describeShape(sh shape) *layout.Struct {
	cell := p.structs["REBVAL"]
	members := slices.Clone(cell.Members[:len(cell.Members)-1])
	if payload := p.structs[sh.payload]; payload != nil {
		for _, m := range payload.Members {
			m = m.Moved(p.at.payload)
			if m.Name == sh.unused {
				m = layout.Member{Name: m.Name, Doc: "not used by this datatype", Kind: layout.KindUnused, Offset: m.Offset, Size: m.Size}
			}
			if i := slices.IndexFunc(m.Members, func(m layout.Member) bool { return m.Name == sh.choice }); i >= 0 {
				m = m.Members[i]
			}
			members = append(members, m)
		}
	}
	return &layout.Struct{Target: p.target, Size: cell.Size, Members: fillUp(members, cell.Size)}
}

// fillUp adds an unused member from the end of members to size, if they end sooner.
func fillUp(members []layout.Member, size int) []layout.Member {
	last := members[len(members)-1]
	if end := last.Offset + last.Size; end < size {
		return append(members, layout.Member{Name: "unused", Kind: layout.KindUnused, Offset: end, Size: size - end})
	}
	return members
}

// typeNotes returns what the members of a datatype's cell do not say.
func (p *Profile) typeNotes(name string) []string {
	var notes []string
	switch name {
	case "percent!":
		notes = []string{"The number is the fraction: 50% is 0.5."}
	case "money!":
		notes = []string{"The significand has at most 26 digits, and is not normalised: $1.50 is 150e-2 and $1.5 is 15e-1."}
	case "tuple!":
		notes = []string{"The header's exts holds the number of parts, up to 12."}
	case "date!":
		notes = []string{"Day and time are in UTC, and the zone counts quarters of an hour.", "A date without a time holds the lowest i64 as its time."}
	case "string!", "file!", "email!", "ref!", "url!", "tag!":
		notes = []string{"The series holds Latin-1 at width 1, or UCS-2 at width 2."}
		if p.facts.utf8 {
			notes = []string{"The series holds UTF-8. Its tail and the cell's index count bytes."}
		}
	case "bitset!":
		notes = []string{"The series holds bits, highest first in each byte. Its union is 1 if the set is complemented."}
	case "image!":
		notes = []string{"The series holds ARGB pixels as u32. Its union holds the width and height."}
	case "vector!":
		notes = []string{"The series holds the elements. Its union says of which type they are."}
	case "map!":
		notes = []string{"The series holds keys and values in turn. Its union points to the hash slots."}
	case "op!":
		notes = []string{"The header's exts holds the type of the function behind the operator, which selects the union's member."}
	}
	if !p.wasRecorded(name) {
		notes = append(notes, notRecorded)
	}
	return notes
}

const notRecorded = "No real value of this type was measured: its layout follows from a description alone."

// wasRecorded reports whether the layout of a datatype was checked against a real interpreter.
func (p *Profile) wasRecorded(name string) bool {
	switch name {
	case "rebcode!", "command!", "library!", "utype!":
		return false
	case "task!":
		return p.facts.taskRecorded
	}
	return true
}
