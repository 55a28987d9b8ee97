package codec

import (
	"fmt"
	"slices"

	"github.com/rebdump/rebdump/layout"
	"github.com/rebdump/rebdump/vm/value"
)

// An explainer rides along with a Decoder and lists the records that it reads.
// It builds their field trees later, on demand.
type explainer struct {
	d        *Decoder
	madeUp   bool                      // the bytes are the encoder's
	standIns map[layout.Address]string // labels, by the address of the frame
	invented map[layout.Address]bool   // the series whose contents are made up

	records []layout.Record
	listed  map[recordKey]bool
	views   map[layout.Address][]structAt // by the address of the bytes
	shapes  map[shape]*layout.Struct
	headers [useStructBytes + 1]func(layout.Record, int) []layout.Field
}

// A recordKey tells records apart. In damaged memory one address can be read as several things.
type recordKey struct {
	address layout.Address
	holds   string
}

type structAt struct {
	plan   *structPlan
	offset int
}

// standInLabel starts the label of a frame that stands in for a global context.
const standInLabel = "stand-in for the "

func (p *Profile) newExplainer(options DecodeOptions) *explainer {
	x := &explainer{
		d: p.NewDecoder(options), listed: map[recordKey]bool{}, invented: map[layout.Address]bool{},
		views: map[layout.Address][]structAt{}, shapes: map[shape]*layout.Struct{},
	}
	x.d.explainer = x
	return x
}

// add lists a record that the one being read points to.
func (x *explainer) add(r layout.Record) {
	key := recordKey{r.Address, r.Holds}
	if len(r.Bytes) == 0 || x.listed[key] {
		return
	}
	x.listed[key] = true
	r.Depth, r.MadeUp = x.d.depth+1, x.madeUp
	x.records = append(grown(x.records), r)
}

// relabel names a stand-in, which a whole process shares, and its word list.
func (x *explainer) relabel(header layout.Address, label string) (string, bool) {
	if special, ok := x.standIns[header]; ok {
		return special, true
	}
	return label, false
}

func (x *explainer) addStruct(a layout.Address, bytes []byte, name, label string) {
	x.add(layout.Record{Address: a, Holds: name, Label: label, Bytes: bytes, Explain: func(r layout.Record, _ int) []layout.Field {
		return x.structFields(name, r.Bytes, r.Address)
	}})
}

func (x *explainer) addHeader(a layout.Address, bytes []byte, u use, label string) {
	if x.headers[u] == nil {
		x.headers[u] = func(r layout.Record, _ int) []layout.Field { return x.headerFields(r, u) }
	}
	label, shared := x.relabel(a, label)
	if shared || u == useHash {
		x.inventSeries(a)
	}
	x.add(layout.Record{Address: a, Holds: "REBSER", Label: label, Bytes: bytes, Shared: shared, Explain: x.headers[u]})
}

// addData lists the data of a series: its units and perhaps a terminator.
func (x *explainer) addData(s *openSeries, bytes []byte, u use, label string) {
	label, shared := x.relabel(s.address, label)
	if p := x.d.p; shared && u == useFrame && len(bytes) >= p.at.cell {
		x.standIns[p.target.Pointer(bytes[p.at.frame.words:])] = "words of the " + label
	}
	header, used := s.address, len(s.data)
	x.add(layout.Record{Address: s.Data, Holds: u.holds(), Label: label, Bytes: bytes, Shared: shared,
		Explain: func(r layout.Record, limit int) []layout.Field { return x.dataFields(r, header, u, used, limit) }})
}

func (x *explainer) addStructView(a layout.Address, plan *structPlan, offset int) {
	x.views[a] = append(x.views[a], structAt{plan, offset})
}

// A tree is a field tree that is being annotated.
type tree []layout.Field

// find returns the first field of that name at any depth. Annotating a field
// that is absent, or cannot be read, changes nothing.
func (t tree) find(name string) *layout.Field {
	if f := t.search(name); f != nil && len(f.Bytes) == f.Size {
		return f
	}
	return new(layout.Field)
}

func (t tree) search(name string) *layout.Field {
	for i := range t {
		if t[i].Name == name {
			return &t[i]
		}
	}
	for i := range t {
		if f := tree(t[i].Fields).search(name); f != nil {
			return f
		}
	}
	return nil
}

// say adds words to the plain number that a field shows: "4: integer!".
func say(f *layout.Field, format string, args ...any) {
	f.Meaning += ": " + fmt.Sprintf(format, args...)
}

// sayName adds the name for a number from a list, if it has one.
func sayName(f *layout.Field, names []string, number int) {
	if number >= 0 && number < len(names) {
		say(f, "%s", names[number])
	}
}

// number returns the unsigned number that a field or bit-field holds.
func (x *explainer) number(f *layout.Field) uint64 {
	word := x.d.p.target.Uint(f.Bytes)
	if f.Bits.Width > 0 {
		return f.Bits.Get(word)
	}
	return word
}

// follows annotates pointers that the decoder follows.
func (x *explainer) follows(fields ...*layout.Field) {
	for _, f := range fields {
		if !f.Role.Has(layout.Pointer) || f.Target == 0 {
			continue
		}
		x.invent(f)
		if len(x.d.Memory.Bytes(f.Target, 1)) == 0 {
			f.Role |= layout.Unreadable
		}
	}
}

// followsTyped calls follows for each member that points to a known struct.
func (x *explainer) followsTyped(s *layout.Struct, fields tree) {
	for i, m := range s.Members {
		if m.Kind == layout.KindPointer && m.Type != "" {
			x.follows(&fields[i])
		}
	}
}

// symbol annotates a field that holds a symbol number.
func (x *explainer) symbol(f *layout.Field) {
	number := uint32(x.number(f))
	spelling, known := x.d.spell(number)
	_, fixed := x.d.p.FixedSymbol(number)
	switch {
	case number == 0:
		say(f, "no symbol")
	case !known:
		say(f, "spelling unknown")
	case fixed:
		say(f, "%s (a fixed symbol)", spelling)
	default:
		say(f, "%s", spelling)
		x.invent(f)
	}
}

// markFaults marks the fields of the cell or record at base that the decoder found fault with.
func (x *explainer) markFaults(fields tree, base layout.Address) tree {
	for i := 0; i < len(fields) && len(x.d.faulty) > 0; i++ {
		f := &fields[i]
		if x.d.faulty[markKey{base.Add(f.Offset), f.Name}] {
			f.Role |= layout.Faulty
		}
		x.markFaults(f.Fields, base)
	}
	return fields
}

// moved adds n to every offset in fields.
func moved(fields []layout.Field, n int) []layout.Field {
	for i := range fields {
		fields[i].Offset += n
		moved(fields[i].Fields, n)
	}
	return fields
}

// seriesStruct describes a REBSER whose union has the member that u needs.
func (p *Profile) seriesStruct(u use) *layout.Struct {
	s := *p.structs["REBSER"]
	last := len(s.Members) - 1
	union := s.Members[last]
	s.Members = slices.Clone(s.Members[:last])
	choice := map[use]string{useBitset: "not", useImage: "image", useVector: "size", useMap: "series", useSpec: "series"}[u]
	if i := slices.IndexFunc(union.Members, func(m layout.Member) bool { return m.Name == choice }); i >= 0 {
		s.Members = fillUp(append(s.Members, union.Members[i]), s.Size)
	} else {
		s.Members = append(s.Members, layout.Member{Name: union.Name, Kind: layout.KindUnused, Offset: union.Offset, Size: union.Size})
	}
	return &s
}

func (x *explainer) headerFields(r layout.Record, u use) []layout.Field {
	fields := tree(x.d.p.seriesStruct(u).Fields(r.Bytes))
	x.annotateHeader(fields, x.d.p.Series(r.Bytes), u)
	if x.invented[r.Address] {
		x.invent(fields.find("tail"))
	}
	return x.markFaults(fields, r.Address)
}

func (x *explainer) annotateHeader(fields tree, h SeriesHeader, u use) {
	p := x.d.p
	x.follows(fields.find("data"), fields.find("series"))
	unit := p.unitName(u, h.Width)
	fields.find("tail").Meaning = plural(h.Tail, unit) + " in use"
	fields.find("rest").Meaning = "room for " + plural(h.Rest, unit)
	x.invent(fields.find("rest"), fields.find("bias"))
	if fields.find("width").Meaning = plural(h.Width, "byte") + " a unit"; h.Width == 0 {
		fields.find("width").Meaning = "0: the header is freed"
	}
	if h.Bias != 0 {
		fields.find("bias").Meaning = plural(h.Bias, unit) + " dropped from the front"
	}
	switch u {
	case useBitset:
		if f := fields.find("not"); x.number(f) != 0 {
			say(f, "complemented")
		}
	case useImage:
		fields.find("image").Meaning = fields.find("wide").Meaning + "x" + fields.find("high").Meaning
	case useVector:
		if e, ok := p.element(h.Union); ok {
			say(fields.find("kind"), "%v", e)
		}
	case useMap:
		say(fields.find("series"), "the hash slots")
	case useSpec:
		say(fields.find("series"), "the field records")
	}
}

// unitName says what one unit of a series is.
func (p *Profile) unitName(u use, width uint32) string {
	switch {
	case u.holdsValues() || u == useWords:
		return "cell"
	case u == useText && !p.facts.utf8:
		return "character"
	case u == useImage:
		return "pixel"
	case u == useVector:
		return "element"
	case u == useHash:
		return "slot"
	case u == usePane:
		return "gob"
	case u == useFields || u == useStructData:
		return "record"
	case width == 1:
		return "byte"
	}
	return "unit"
}

var (
	gobDataNames    = [...]string{"none", "object", "block", "string", "binary", "resv", "integer"}
	eventModelNames = [...]string{"device", "port", "object", "gui", "callback", "midi", "console"}
)

// structFields reads a record that is the C struct of this name.
func (x *explainer) structFields(name string, bytes []byte, address layout.Address) tree {
	p := x.d.p
	s := p.structs[name]
	if name == "REBGOB" && len(bytes) >= s.Size {
		s = p.gobStruct(bytes)
	}
	fields := tree(s.Fields(bytes))
	x.followsTyped(s, fields)
	switch name {
	case "REBSER":
		if len(bytes) >= s.Size {
			x.annotateHeader(fields, p.Series(bytes), useUnknown)
			fields.find("union").Meaning = "its use depends on the datatype"
		}
	case "REBGOB":
		x.annotateGob(fields)
	case "REBHOB":
		x.symbol(fields.find("sym"))
	case "REBSTI":
		x.symbol(fields.find("name"))
		x.invent(fields.find("id"), fields.find("hash"))
	case p.at.field.name:
		x.symbol(fields.find("sym"))
		if f := fields.find("type"); x.number(f) <= uint64(value.FieldRebval) {
			say(f, "%v", value.FieldType(x.number(f)))
		}
	}
	return x.markFaults(fields, address)
}

// gobStruct describes a REBGOB whose content and data are what its ctype and dtype say.
func (p *Profile) gobStruct(gob []byte) *layout.Struct {
	s := *p.structs["REBGOB"]
	all := s.Members
	s.Members = nil
	for _, m := range all {
		switch ctype, dtype := gob[p.at.gob.ctype], gob[p.at.gob.dtype]; {
		case m.Name == "content" && ctype == uint8(value.GobColor):
			s.Members = fillUp(append(s.Members, layout.Member{Name: "color", Offset: m.Offset, Size: pixelSize}), m.Offset+m.Size)
		case m.Name == "data" && dtype == gobDataInteger:
			s.Members = fillUp(append(s.Members, layout.Member{Name: m.Name, Kind: layout.KindSigned, Offset: m.Offset, Size: 4}), m.Offset+m.Size)
		case m.Name == "content" || m.Name == "data":
			m.Type = "REBSER"
			fallthrough
		default:
			s.Members = append(s.Members, m)
		}
	}
	return &s
}

func (x *explainer) annotateGob(fields tree) {
	if f := fields.find("ctype"); x.number(f) < uint64(len(gobContentKinds)) {
		say(f, "%v", value.GobContent(x.number(f)))
	}
	sayName(fields.find("dtype"), gobDataNames[:], int(x.number(fields.find("dtype"))))
	if f := fields.find("state"); x.number(f)&value.GobStateNew != 0 {
		say(f, "new in its pane")
	}
	color := fields.find("color")
	color.Meaning = pixelText(uint32(x.number(color)))
	for _, name := range [...]string{"offset", "size", "old_offset", "old_size"} {
		if pair := fields.find(name); len(pair.Fields) == 2 {
			pair.Meaning = pair.Fields[0].Meaning + "x" + pair.Fields[1].Meaning
			pair.Fields = nil // eight floats, bit by bit, would drown the rest
		}
	}
}

func pixelText(argb uint32) string {
	return fmt.Sprintf("%d.%d.%d.%d (ARGB %08X)", byte(argb>>16), byte(argb>>8), byte(argb), argb>>24, argb)
}
