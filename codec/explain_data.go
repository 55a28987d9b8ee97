package codec

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/rebdump/rebdump/layout"
	"github.com/rebdump/rebdump/vm/value"
)

// rowBytes is how many bytes of text or binary data one field covers.
const rowBytes = 8

// A dataView explains the data of one series, a field at a time.
type dataView struct {
	*explainer
	layout.Record
	header SeriesHeader
	width  int
	used   int           // bytes before the terminator
	items  []value.Value // of a block, map or frame, as they were decoded
	keys   []value.Key   // of a frame
}

// dataFields explains the data of the series whose header is at an address.
func (x *explainer) dataFields(r layout.Record, header layout.Address, u use, used, limit int) []layout.Field {
	v := dataView{explainer: x, Record: r, used: used}
	v.header, _ = x.d.peek(header)
	v.width = max(int(v.header.Width), 1)
	next := v.reader(header, u)

	var fields tree
	for offset := 0; offset < used; {
		if limit > 0 && len(fields) == limit {
			f := v.field("...", offset, used-offset)
			f.Role, f.Meaning = layout.Elided, plural((used-offset)/v.width, "more "+x.d.p.unitName(u, v.header.Width))
			fields = append(fields, f)
			break
		}
		f := next(offset)
		if x.invented[header] {
			x.invent(&f)
		}
		fields, offset = append(fields, f), offset+f.Size
	}
	switch rest := len(r.Bytes) - used; {
	case rest == v.width:
		fields = append(fields, v.terminator(u))
	case rest > 0:
		f := v.field(v.index(used), used, rest)
		f.Size, f.Role, f.Meaning = v.width, layout.Unreadable, "memory ends within this unit"
		fields = append(fields, f)
	}
	return fields
}

// reader returns the function that explains the next field of the data.
func (v *dataView) reader(header layout.Address, u use) func(offset int) layout.Field {
	switch u {
	case useBlock, useSpec:
		if block := v.d.seen[useBlock].get(header).Block(); block != nil {
			v.items = block.Items
		}
		return v.cell
	case useMap:
		if m := v.d.seen[useMap].get(header).Map(); m != nil {
			v.items = m.Pairs()
		}
		return v.mapCell
	case useFrame:
		if context := v.d.seen[useFrame].get(header).Context(); context != nil {
			v.items, v.keys = context.Values, context.Keys().List()
		}
		return v.frameCell
	case useWords:
		return v.entry
	case useText:
		return v.text
	case useBitset:
		return v.bits
	case useImage:
		return v.pixel
	case useVector:
		return v.element
	case useHash:
		return v.hashSlots
	case usePane:
		return v.child
	case useFields:
		return v.fieldRecord
	case useStructData:
		return func(offset int) layout.Field { return v.record(offset, "Struct_Data") }
	case useStructBytes:
		return v.structBytes
	}
	return v.row
}

func (v *dataView) field(name string, offset, size int) layout.Field {
	return layout.Field{Name: name, Offset: offset, Size: size, Bytes: v.Bytes[offset : offset+size]}
}

func (v *dataView) index(offset int) string { return "[" + strconv.Itoa(offset/v.width) + "]" }

// unit returns the field for the one unit at offset.
func (v *dataView) unit(offset int) layout.Field {
	return v.field(v.index(offset), offset, min(v.width, v.used-offset))
}

// span returns the field for the units in size bytes.
func (v *dataView) span(offset, size int) layout.Field {
	if size <= v.width {
		return v.field(v.index(offset), offset, size)
	}
	return v.field(fmt.Sprintf("[%d-%d]", offset/v.width, (offset+size-1)/v.width), offset, size)
}

func (v *dataView) row(offset int) layout.Field { return v.span(offset, min(rowBytes, v.used-offset)) }

func (v *dataView) terminator(u use) layout.Field {
	p := v.d.p
	f := v.field("terminator", v.used, v.width)
	switch {
	case (u.holdsValues() || u == useWords) && p.kinds[p.Header(f.Bytes).Type] == value.KindEnd:
		f.Meaning = "end!"
	case u.holdsValues() || u == useWords:
		f.Meaning = "not an end!"
		if v.d.faulty[markKey{v.Address.Add(v.used), "type"}] {
			f.Role = layout.Faulty
		}
	case allZero(f.Bytes):
		f.Meaning = "zero"
	default:
		f.Name, f.Role, f.Meaning = "unused", layout.Unused, "past the tail; no terminator"
	}
	return f
}

func (v *dataView) cell(offset int) layout.Field {
	f := v.unit(offset)
	f.Fields = moved(v.cellFields(f.Bytes, v.Address.Add(offset)), offset)
	if i := offset / v.width; i < len(v.items) && v.items[i].Kind() != value.KindEnd {
		f.Meaning = brief(v.items[i])
	} else {
		f.Meaning = f.Fields[0].Meaning
	}
	if v.d.p.facts.sharedSpecs && v.header.Flags&permanentFlags == permanentFlags {
		v.inventBinding(&f) // a shared spec has the words of whichever script came first
	}
	return f
}

func (v *dataView) mapCell(offset int) layout.Field {
	f := v.cell(offset)
	v.inventBinding(&f)
	switch {
	case offset/v.width%2 == 1:
		f.Meaning = "value " + f.Meaning
	case v.d.p.Header(f.Bytes).Opts&OptHide != 0:
		f.Meaning = "removed key " + f.Meaning
	default:
		f.Meaning = "key " + f.Meaning
	}
	return f
}

func (v *dataView) frameCell(offset int) layout.Field {
	f := v.cell(offset)
	if slot := offset / v.width; slot == 0 {
		f.Meaning = f.Fields[0].Meaning
	} else if slot < len(v.keys) {
		name := v.keys[slot].Symbol.String()
		f.Meaning = name + ": " + f.Meaning
		v.inventInFrame(&f, name, v.items[slot])
	}
	return f
}

// entry explains a cell of a word list.
func (v *dataView) entry(offset int) layout.Field {
	f := v.cell(offset)
	kind, number := v.d.p.kinds[v.d.p.Header(f.Bytes).Type], v.d.p.target.Uint32(f.Bytes[v.d.p.at.entry.sym:])
	if value.AnyWord.Has(kind) && v.d.p.target.Uint64(f.Bytes[v.d.p.at.entry.typeset:]) == selfBits { // a loop's entry lacks UNWORD
		f.Fields = moved(v.shapedFields(f.Bytes, v.Address.Add(offset), shape{payload: "REBWRS"}), offset)
	}
	if number == 0 || kind == value.KindNone {
		f.Meaning = "no self"
	} else if value.AnyWord.Has(kind) {
		f.Meaning = brief(value.Word(kind, v.d.symbol(number, spot{})))
	}
	return f
}

// text explains a row of characters. It does not split one.
func (v *dataView) text(offset int) layout.Field {
	var chars []rune
	end, valid := offset, true
	for end < v.used && end-offset < rowBytes {
		r, size := rune(v.d.p.target.Uint(v.Bytes[end:][:v.width])), v.width
		if v.d.p.facts.utf8 {
			r, size = utf8.DecodeRune(v.Bytes[end:v.used])
			valid = valid && (r != utf8.RuneError || size > 1)
		}
		chars, end = append(chars, r), end+size
	}
	f := v.span(offset, end-offset)
	if f.Meaning = brief(value.NewText(value.KindString, chars)); !valid {
		f.Role, f.Meaning = layout.Faulty, "not UTF-8"
	}
	return f
}

// bits explains a row of a bitset as the ranges of bits that are set.
func (v *dataView) bits(offset int) layout.Field {
	f := v.row(offset)
	isSet := func(i int) bool { return i < 8*f.Size && f.Bytes[i/8]&(0x80>>(i%8)) != 0 }
	var ranges []string
	for i := 0; i < 8*f.Size; i++ {
		if !isSet(i) {
			continue
		}
		text := strconv.Itoa(8*offset + i)
		if isSet(i + 1) {
			for isSet(i + 1) {
				i++
			}
			text += "-" + strconv.Itoa(8*offset+i)
		}
		ranges = append(ranges, text)
	}
	if f.Meaning = "bits " + strings.Join(ranges, " "); ranges == nil {
		f.Meaning = "no bits"
	}
	return f
}

func (v *dataView) pixel(offset int) layout.Field {
	f := v.unit(offset)
	f.Meaning = pixelText(uint32(v.number(&f)))
	return f
}

func (v *dataView) element(offset int) layout.Field {
	f := v.unit(offset)
	if e, ok := v.d.p.element(v.header.Union); ok && e.Size() == v.width {
		if f.Meaning = brief(e.Load(v.number(&f))); e.IsUnsigned() {
			f.Meaning = strconv.FormatUint(v.number(&f), 10)
		}
	}
	return f
}

// hashSlots explains one slot that is in use, or a run of empty ones.
func (v *dataView) hashSlots(offset int) layout.Field {
	end := offset
	for end < v.used && allZero(v.Bytes[end:][:v.width]) {
		end += v.width
	}
	f := v.span(offset, max(end-offset, v.width))
	if f.Meaning = "empty"; end == offset {
		f.Meaning = fmt.Sprintf("entry %d", v.number(&f))
	}
	return f
}

// child explains a pointer in a gob's pane.
func (v *dataView) child(offset int) layout.Field {
	f := v.d.p.pointerMember(v.index(offset), offset, "REBGOB", "").Field(v.d.p.target, v.Bytes)
	v.follows(&f)
	if v.d.faulty[markKey{v.Address.Add(offset), "gob"}] {
		f.Role |= layout.Faulty
	}
	return f
}

func (v *dataView) record(offset int, name string) layout.Field {
	f := v.unit(offset)
	f.Meaning, f.Fields = name, moved(v.structFields(name, f.Bytes, v.Address.Add(offset)), offset)
	return f
}

func (v *dataView) fieldRecord(offset int) layout.Field {
	p := v.d.p
	if offset == 0 && p.facts.sharedSpecs {
		return v.record(offset, "REBSTI")
	}
	f := v.record(offset, p.at.field.name)
	name, _ := v.d.spell(p.target.Uint32(f.Bytes[p.at.field.sym:]))
	f.Meaning += " of " + name
	return f
}

// structBytes explains the element of a struct that starts at offset, or else
// the bytes up to the next struct whose type is known.
func (v *dataView) structBytes(offset int) layout.Field {
	end := min(offset+rowBytes, v.used)
	for _, s := range slices.Backward(v.views[v.Address]) { // the outermost comes last
		if offset >= s.offset && offset < s.offset+s.plan.size {
			if name, f, ok := s.plan.elementAt(offset - s.offset); ok {
				return v.structElement(v.field(name, offset, f.wireSize), f.Type)
			}
		} else if s.offset > offset {
			end = min(end, s.offset)
		}
	}
	f := v.span(offset, end-offset)
	f.Meaning = "of an outer struct"
	return f
}

func (v *dataView) structElement(f layout.Field, typ value.FieldType) layout.Field {
	m := layout.Member{Name: f.Name, Offset: f.Offset, Size: f.Size}
	switch typ {
	case value.FieldRebval:
		f.Fields = moved(v.cellFields(f.Bytes, v.Address.Add(f.Offset)), f.Offset)
		f.Meaning = f.Fields[0].Meaning
		return f
	case value.FieldInt8, value.FieldInt16, value.FieldInt32, value.FieldInt64, value.FieldInteger:
		m.Kind = layout.KindSigned
	case value.FieldFloat, value.FieldDouble, value.FieldDecimal:
		m.Kind = layout.KindFloat
	case value.FieldPointer:
		m.Kind = layout.KindPointer
	}
	if f = m.Field(v.d.p.target, v.Bytes); typ == value.FieldWord {
		v.symbol(&f)
	}
	f.Meaning += " (" + typ.String() + ")"
	return f
}
