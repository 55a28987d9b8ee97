package codec

import (
	"math"
	"slices"

	"github.com/rebdump/rebdump/layout"
	"github.com/rebdump/rebdump/vm/value"
)

// structDecoder is the part of a Decoder that only struct! needs.
type structDecoder struct {
	plans map[layout.Address]*structPlan // by the series of field records; nil for one that failed
	bytes map[layout.Address]*sharedBytes
}

// sharedBytes is the series of bytes behind a struct and its fields. Any of
// them may be met first, and the outermost one perhaps never.
type sharedBytes struct {
	wire    []byte
	address layout.Address // of wire
	got     outcome

	data  *value.StructData
	outer *structPlan  // of the struct that fills the series, once that is known
	early []earlyField // met before it was
	work  int          // bytes converted for those
}

type earlyField struct {
	s      *value.Struct
	plan   *structPlan
	offset int // on the wire
}

func (d *Decoder) structCell(c cellAt) value.Value {
	if d.structs == nil {
		d.structs = &structDecoder{map[layout.Address]*structPlan{}, map[layout.Address]*sharedBytes{}}
	}
	at := &d.p.at.structCell
	spec, data := d.pointer(c, at.spec, "spec"), d.pointer(c, at.data, "data")
	if d.p.facts.sharedSpecs {
		offset := d.uint32(c, at.offset)
		return d.shared(payloadKey{c.kind, uint64(spec.to), uint64(data.to), uint64(offset)}, func() value.Value {
			return d.structView(d.planBehind(spec, 1), spec.to, data, c.spot(at.offset, "offset"), offset)
		})
	}
	fields := d.pointer(c, at.fields, "fields")
	return d.shared(payloadKey{c.kind, uint64(spec.to), uint64(data.to), uint64(fields.to)}, func() value.Value {
		plan := d.plan(d.code(spec, useBlock, "struct's spec"), fields, 1)
		var s openSeries
		if got := d.open(&s, data, useStructData, "struct's data"); got != whole || len(s.data) == 0 {
			return got.hole(c.kind, data.to)
		}
		t, record := d.p.target, &d.p.at.structData
		where := func(offset int, name string) spot { return spot{s.Data, offset, "Struct_Data", name} }
		// Healthy heaps have structs whose len was never set.
		if length := t.Uint32(s.data[record.length:]); plan != nil && length != 0 && uint64(length) != uint64(plan.size) {
			d.fault(where(record.length, "len"), "is %d, but the struct's fields take %d bytes", length, plan.size)
		}
		return d.structView(plan, fields.to, d.member(s.data, where(record.data, "data")),
			where(record.offset, "offset"), t.Uint32(s.data[record.offset:]))
	})
}

// planBehind reads the field records that hang from the union of a spec.
func (d *Decoder) planBehind(spec pointerAt, depth int) *structPlan {
	block := d.code(spec, useSpec, "struct's spec")
	h, _ := d.peek(spec.to)
	if int(h.Width) != d.p.at.cell {
		return nil
	}
	return d.plan(block, pointerAt{spot{spec.to, d.p.at.series.union, "REBSER", "series"}, d.p.target.Pointer(h.Union)}, depth)
}

// plan reads a series of field records that is nested this deep, or returns nil.
func (d *Decoder) plan(spec *value.Block, fields pointerAt, depth int) *structPlan {
	plan, known := d.structs.plans[fields.to]
	if depth > maxStructDepth || plan != nil && depth+plan.depth-1 > maxStructDepth {
		d.fault(fields.spot, "leads to structs that are nested more than %d deep, or in a circle", maxStructDepth)
		return nil
	}
	if known {
		return plan
	}
	var s openSeries
	if d.open(&s, fields, useFields, "struct's fields") == whole {
		plan = d.readFields(&s, spec, depth)
	}
	if fields.to != 0 {
		d.structs.plans[fields.to] = plan
	}
	return plan
}

func (d *Decoder) readFields(s *openSeries, spec *value.Block, depth int) *structPlan {
	t, size, first := d.p.target, d.p.at.field.size, 0
	if d.p.facts.sharedSpecs {
		if first = 1; s.count == 0 {
			d.fault(s.spot(d.p.at.series.tail, "tail"), "is 0, but a struct's field records start with a REBSTI")
			return nil
		}
	}
	plan := newPlan(&value.StructType{Spec: spec})
	for i := first; i < s.count; i++ {
		if !d.readField(plan, s.data[i*size:][:size], s.Data.Add(i*size), depth) {
			return nil
		}
	}
	if info := &d.p.at.structInfo; first > 0 {
		d.symbol(t.Uint32(s.data[info.name:]), spot{s.Data, info.name, "REBSTI", "name"})
		if count := t.Uint32(s.data[info.count:]); uint64(count) != uint64(len(plan.fields)) {
			d.fault(spot{s.Data, info.count, "REBSTI", "count"}, "is %d, but %s follow", count, plural(len(plan.fields), "field record"))
		}
		if total := t.Uint32(s.data[info.size:]); uint64(total) != uint64(plan.size) {
			d.fault(spot{s.Data, info.size, "REBSTI", "size"}, "is %d, but the struct's fields take %d bytes", total, plan.size)
		}
	}
	return plan
}

// largestStruct keeps a struct's size in both forms within a 32-bit int.
const largestStruct = math.MaxInt32 / 2

// readField adds the field in one record to plan, and reports whether it could.
func (d *Decoder) readField(plan *structPlan, record []byte, address layout.Address, depth int) bool {
	at := &d.p.at.field
	where := func(offset int, name string) spot { return spot{address, offset, at.name, name} }
	number := func(offset int) uint64 { return uint64(d.p.target.Uint32(record[offset:])) }

	f := value.StructField{
		Name: d.symbol(uint32(number(at.sym)), where(at.sym, "sym")), Type: value.FieldType(number(at.typ)),
		Array: at.array.get(uint32(record[at.array.offset])) != 0, Offset: plan.typ.Size,
	}
	if number(at.typ) > uint64(value.FieldRebval) {
		d.fault(where(at.typ, "type"), "is %d; it must be 0 to %d", number(at.typ), value.FieldRebval)
		return false
	}
	var nested *structPlan
	if f.Type == value.FieldStruct {
		if spec := d.member(record, where(at.spec, "spec")); d.p.facts.sharedSpecs {
			nested = d.planBehind(spec, depth+1)
		} else {
			nested = d.plan(d.code(spec, useBlock, "struct's spec"), d.member(record, where(at.fields, "fields")), depth+1)
		}
		if nested == nil {
			return false
		}
		f.Nested = nested.typ
	}
	switch size, count := uint64(d.p.wireSize(f, nested)), number(at.dimension); {
	case number(at.width) != size:
		d.fault(where(at.width, "size"), "is %d, but one %v of this struct takes %d bytes", number(at.width), f.Type, size)
	case number(at.offset) != uint64(plan.size):
		d.fault(where(at.offset, "offset"), "is %d, but the fields before it take %d bytes", number(at.offset), plan.size)
	case !f.Array && count != 1:
		d.fault(where(at.dimension, "dimension"), "is %d, but the field is not an array", count)
	case uint64(plan.size)+max(size, 1)*count > largestStruct || size == 0 && count > 1:
		d.fault(where(at.dimension, "dimension"), "is %d, which no struct can hold of %d bytes each", count, size)
	default:
		f.Count = int(count)
		plan.add(d.p, f, nested)
		plan.typ.Fields, plan.typ.Size = append(plan.typ.Fields, f), plan.typ.Size+f.Count*f.Size()
		return true
	}
	return false
}

// structView returns the struct at an offset of the series of bytes that data
// points to. The plan is nil if the series at typeAddress failed.
func (d *Decoder) structView(plan *structPlan, typeAddress layout.Address, data pointerAt, where spot, offset uint32) value.Value {
	b := d.structs.bytes[data.to]
	if b == nil {
		var s openSeries
		got := d.open(&s, data, useStructBytes, "struct's bytes")
		b = &sharedBytes{wire: s.data, address: s.Data, got: got}
		d.structs.bytes[data.to] = b
	}
	switch {
	case plan == nil:
		return d.failure(typeAddress).hole(value.KindStruct, typeAddress)
	case b.got != whole:
		return b.got.hole(value.KindStruct, data.to)
	case uint64(offset)+uint64(plan.size) > uint64(len(b.wire)):
		d.fault(where, "is %d and the struct takes %s, but its series has %d", offset, plural(plan.size, "byte"), len(b.wire))
		return faultyHole(value.KindStruct)
	}
	s := &value.Struct{Type: plan.typ}
	field := earlyField{s, plan, int(offset)}
	if b.outer == nil && plan.size == len(b.wire) {
		b.outer, b.data = plan, d.convertStruct(b, plan, 0)
		for _, early := range b.early {
			b.place(early)
		}
	}
	if b.place(field) {
		return s.Value()
	}

	// A struct is a field of at most maxStructDepth others, so more work than
	// this comes only from structs that overlap.
	if b.work += plan.size; b.work > maxStructDepth*len(b.wire) {
		d.fault(where, "is %d, where the struct overlaps many others that it is no field of", offset)
		return faultyHole(value.KindStruct)
	}
	if b.outer != nil || !plan.sameSize {
		s.Data = d.convertStruct(b, plan, field.offset)
	} else {
		if b.data == nil {
			b.data = &value.StructData{Bytes: slices.Clone(b.wire)}
		}
		s.Data, s.Offset = b.data, field.offset
		d.readElements(b, plan, b.data, s.Offset, field.offset)
	}
	b.early = append(b.early, field)
	return s.Value()
}

// place makes a struct share the outermost one's data, if it is a field of it.
func (b *sharedBytes) place(field earlyField) bool {
	if b.outer == nil {
		return false
	}
	offset, ok := b.outer.translate(field.plan, field.offset, wireForm)
	if ok {
		field.s.Data, field.s.Offset = b.data, offset
	}
	return ok
}

// convertStruct returns the struct at an offset of b in the runtime's form.
func (d *Decoder) convertStruct(b *sharedBytes, plan *structPlan, offset int) *value.StructData {
	data := &value.StructData{Bytes: make([]byte, plan.typ.Size), Type: plan.typ}
	d.readElements(b, plan, data, 0, offset)
	return data
}

func (d *Decoder) readElements(b *sharedBytes, plan *structPlan, data *value.StructData, own, wire int) {
	if d.explainer != nil {
		d.explainer.addStructView(b.address, plan, wire)
	}
	plan.eachElement(own, wire, func(f *plannedField, own, wire int) {
		bytes, n := b.wire[wire:][:f.wireSize], uint64(0)
		switch {
		case f.Type == value.FieldRebval && d.p.kinds[d.p.Header(bytes).Type] == value.KindEnd:
		case f.Type == value.FieldRebval:
			data.Refs = append(data.Refs, value.None())
			n = uint64(len(data.Refs))
			d.later((&value.Struct{Data: data, Offset: len(data.Refs) - 1}).Value(), bytes, b.address.Add(wire))
		case f.Type == value.FieldWord && !allZero(bytes):
			name := d.symbol(d.p.target.Uint32(bytes), spot{b.address, wire, "struct", f.Name.String()})
			data.Refs = append(data.Refs, value.Word(value.KindWord, name))
			n = uint64(len(data.Refs))
		default:
			n = d.p.target.Uint(bytes)
		}
		ownOrder.PutUint(data.Bytes[own:][:f.Size()], n)
	})
}

// readRebval does the job of one rebval! field. The Offset of ref counts in Refs.
func (d *Decoder) readRebval(ref *value.Struct, job readJob) {
	v := d.cell(job.data, job.address)
	ref.Data.Refs[ref.Offset] = v
}
