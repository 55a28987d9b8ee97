package codec

import (
	"slices"
	"strings"

	"github.com/rebdump/rebdump/layout"
	"github.com/rebdump/rebdump/layout32"
	"github.com/rebdump/rebdump/layout64"
)

// A structEntry joins the two declarations of one struct.
type structEntry struct {
	name, doc    string
	place        structPlace
	narrow, wide func(layout.Target, string) *layout.Struct
}

// A structPlace says where a struct is found.
type structPlace uint8

const (
	standalone structPlace = iota
	inCell                 // an alternative of REBVAL's union
	scalarCell             // the same, but a bare scalar in C, so not listed as a struct
	inSeries               // an alternative of REBSER's union, not listed either
)

func entry[Narrow, Wide any](name string, place structPlace, doc string) structEntry {
	return structEntry{name, doc, place, layout.Describe[Narrow], layout.Describe[Wide]}
}

func (e structEntry) describe(t layout.Target) *layout.Struct {
	describe := e.wide
	if t.PtrSize() == 4 {
		describe = e.narrow
	}
	s := describe(t, e.doc)
	s.Name = e.name
	return s
}

func structs310() []structEntry {
	return []structEntry{
		entry[layout32.REBVAL, layout64.REBVAL]("REBVAL", standalone, "the cell that holds any value"),
		entry[layout32.REBHED, layout64.REBHED]("REBHED", standalone, "a cell's header"),
		entry[layout32.Logic, layout64.Logic]("logic", scalarCell, ""),
		entry[layout32.Integer, layout64.Integer]("integer", scalarCell, ""),
		entry[layout32.Decimal, layout64.Decimal]("decimal", scalarCell, ""),
		entry[layout32.Char, layout64.Char]("char", scalarCell, ""),
		entry[layout32.REBDCI, layout64.REBDCI]("REBDCI", inCell, "payload of money!"),
		entry[layout32.REBXYF, layout64.REBXYF]("REBXYF", inCell, "payload of pair!"),
		entry[layout32.REBTUP, layout64.REBTUP]("REBTUP", inCell, "payload of tuple!"),
		entry[layout32.REBTIM, layout64.REBTIM]("REBTIM", inCell, "payload of time! and date!"),
		entry[layout32.REBYMD, layout64.REBYMD]("REBYMD", standalone, "a date's day and zone"),
		entry[layout32.REBSRI, layout64.REBSRI]("REBSRI", inCell, "payload of the series types and map!"),
		entry[layout32.REBTYP, layout64.REBTYP]("REBTYP", inCell, "payload of datatype!"),
		entry[layout32.REBTYS, layout64.REBTYS]("REBTYS", inCell, "payload of typeset!"),
		entry[layout32.REBWRD, layout64.REBWRD]("REBWRD", inCell, "payload of the word types"),
		entry[layout32.REBWRS, layout64.REBWRS]("REBWRS", inCell, "payload of a word list's entry"),
		entry[layout32.REBSYM, layout64.REBSYM]("REBSYM", inCell, "payload of a symbol table's entry"),
		entry[layout32.REBFCN, layout64.REBFCN]("REBFCN", inCell, "payload of the function types"),
		entry[layout32.REBFRM, layout64.REBFRM]("REBFRM", inCell, "payload of frame!"),
		entry[layout32.REBOBJ, layout64.REBOBJ]("REBOBJ", inCell, "payload of object!, module!, task! and port!"),
		entry[layout32.REBERR, layout64.REBERR]("REBERR", inCell, "payload of error!"),
		entry[layout32.REBGBO, layout64.REBGBO]("REBGBO", inCell, "payload of gob!"),
		entry[layout32.REBEVT, layout64.REBEVT]("REBEVT", inCell, "payload of event!"),
		entry[layout32.REBHAN, layout64.REBHAN]("REBHAN", inCell, "payload of handle!"),
		entry[layout32.REBSTU, layout64.REBSTU]("REBSTU", inCell, "payload of struct!"),
		entry[layout32.REBLIB, layout64.REBLIB]("REBLIB", inCell, "payload of library!"),
		entry[layout32.REBUDT, layout64.REBUDT]("REBUDT", inCell, "payload of utype!"),
		entry[layout32.REBROT, layout64.REBROT]("REBROT", inCell, "payload of a routine, which no datatype uses"),
		entry[layout32.REBALL, layout64.REBALL]("REBALL", inCell, "any payload, as three words"),
		entry[layout32.REBSER, layout64.REBSER]("REBSER", standalone, "the header of a series"),
		entry[layout32.BitsetUnion, layout64.BitsetUnion]("bitset", inSeries, "in a bitset"),
		entry[layout32.ImageUnion, layout64.ImageUnion]("image", inSeries, "in an image"),
		entry[layout32.VectorUnion, layout64.VectorUnion]("vector", inSeries, "in a vector"),
		entry[layout32.REBGOB, layout64.REBGOB]("REBGOB", standalone, "a graphical object"),
		entry[layout32.REBHOB, layout64.REBHOB]("REBHOB", standalone, "the record of a context handle"),
		entry[layout32.StructField, layout64.StructField]("Struct_Field", standalone, "one field of a struct!"),
		entry[layout32.StructData, layout64.StructData]("Struct_Data", standalone, "where a struct!'s bytes are"),
		entry[layout32.REBPOL, layout64.REBPOL]("REBPOL", standalone, "one of the allocator's pools"),
		entry[layout32.REBSEG, layout64.REBSEG]("REBSEG", standalone, "the start of a pool's segment"),
	}
}

func structs322() []structEntry {
	entries := structs310()
	replace := func(name string, with structEntry) {
		old := &entries[slices.IndexFunc(entries, func(e structEntry) bool { return e.name == name })]
		if with.doc == "" {
			with.doc = old.doc
		}
		*old = with
	}
	replace("char", entry[layout32.Char322, layout64.Char322]("char", scalarCell, ""))
	replace("REBEVT", entry[layout32.REBEVT322, layout64.REBEVT322]("REBEVT", inCell, ""))
	replace("REBSTU", entry[layout32.REBSTU322, layout64.REBSTU322]("REBSTU", inCell, ""))
	replace("REBSER", entry[layout32.REBSER322, layout64.REBSER322]("REBSER", standalone, ""))
	replace("Struct_Field", entry[layout32.REBSTF, layout64.REBSTF]("REBSTF", standalone, ""))
	replace("Struct_Data", entry[layout32.REBSTI, layout64.REBSTI]("REBSTI", standalone, "what a struct!'s fields add up to"))
	return entries
}

// describeStructs fills p.structs and p.listed, and gives each union its alternatives.
func (p *Profile) describeStructs() {
	entries := p.facts.structs()
	p.structs = make(map[string]*layout.Struct, len(entries))
	for _, e := range entries {
		s := e.describe(p.target)
		p.structs[e.name] = s
		if e.place <= inCell {
			p.listed = append(p.listed, s)
		}
	}

	payload, extra, function := p.union("REBVAL"), p.union("REBSER"), p.union("REBFCN")
	function.Members = []layout.Member{
		p.pointerMember("body", function.Offset, "REBSER", "the body block"),
		p.pointerMember("code", function.Offset, "", "the C function"),
		{Name: "act", Doc: "the action's number", Offset: function.Offset, Size: 4},
	}
	extra.Members = []layout.Member{p.pointerMember("series", extra.Offset, "REBSER", "a second series, as of a map's hash slots")}
	for _, e := range entries {
		switch s := p.structs[e.name]; e.place {
		case inCell:
			payload.Members = append(payload.Members, nested(s, payload.Offset))
		case scalarCell:
			payload.Members = append(payload.Members, s.Members[0].Moved(payload.Offset))
		case inSeries:
			m := s.Members[0].Moved(extra.Offset)
			if len(s.Members) > 1 {
				m = nested(s, extra.Offset)
			}
			extra.Members = append(extra.Members, m)
		}
	}
}

// union returns the one union among the members of a struct.
func (p *Profile) union(name string) *layout.Member {
	members := p.structs[name].Members
	return &members[slices.IndexFunc(members, func(m layout.Member) bool { return m.Kind == layout.KindUnion })]
}

func (p *Profile) pointerMember(name string, offset int, to, doc string) layout.Member {
	return layout.Member{Name: name, Doc: doc, Kind: layout.KindPointer, Offset: offset, Size: p.target.PtrSize(), Type: to}
}

// nested returns s as a member at offset.
func nested(s *layout.Struct, offset int) layout.Member {
	name := strings.ToLower(strings.TrimPrefix(s.Name, "REB"))
	m := layout.Member{Name: name, Doc: s.Doc, Kind: layout.KindStruct, Type: s.Name, Size: s.Size, Members: s.Members}
	return m.Moved(offset)
}
