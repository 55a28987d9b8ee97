package codec

import (
	"fmt"
	"hash/fnv"

	"github.com/rebdump/rebdump/layout"
	"github.com/rebdump/rebdump/vm/value"
)

// structEncoder is the part of an encoder that only struct! needs.
type structEncoder struct {
	plans  map[*value.StructType]*structPlan
	fields map[*structPlan]layout.Address // series of Struct_Field
	specs  map[*structPlan]*sharedSpec
	alike  map[string]*sharedSpec // by their fields
	bytes  map[*value.StructData]layout.Address
	views  map[*value.Struct]structView
}

// A structView locates a struct in the series of its bytes.
type structView struct {
	bytes  layout.Address
	offset int
	record layout.Address // series of one Struct_Data, in a release that has it
}

// A sharedSpec is the one spec of all structs with the same fields.
type sharedSpec struct {
	address layout.Address
	hash    uint32
	plain   value.Value // the spec as the type block of an outer struct has it
}

func (e *encoder) structCell(offset int, s *value.Struct) {
	if e.structs == nil {
		e.structs = &structEncoder{
			plans: map[*value.StructType]*structPlan{}, fields: map[*structPlan]layout.Address{},
			specs: map[*structPlan]*sharedSpec{}, alike: map[string]*sharedSpec{},
			bytes: map[*value.StructData]layout.Address{}, views: map[*value.Struct]structView{},
		}
	}
	at, plan := &e.p.at.structCell, e.plan(s.Type, 1)
	if plan == nil {
		return
	}
	if e.p.facts.sharedSpecs {
		e.putPointer(offset+at.spec, e.sharedSpec(plan).address)
		view := e.structView(s, plan)
		e.putPointer(offset+at.data, view.bytes)
		e.put32(offset+at.offset, uint32(view.offset))
		return
	}
	e.putPointer(offset+at.spec, e.block(s.Type.Spec, "(spec)"))
	e.putPointer(offset+at.fields, e.fieldRecords(plan))
	e.putPointer(offset+at.data, e.structView(s, plan).record)
}

// plan lays a type out that is nested this deep, or refuses it and returns nil.
func (e *encoder) plan(typ *value.StructType, depth int) *structPlan {
	plan, known := e.structs.plans[typ]
	if depth > maxStructDepth || known && depth+plan.depth-1 > maxStructDepth {
		e.refuse(fmt.Sprintf("its structs are nested more than %d deep", maxStructDepth))
		return nil
	}
	if known {
		return plan
	}
	plan = newPlan(typ)
	for _, f := range typ.Fields {
		if f.Type.String() == e.p.facts.missingField {
			e.refuseMissing(fmt.Sprintf("%v field in a struct, such as this %v", f.Type, f.Name))
			return nil
		}
		var nested *structPlan
		if f.Type == value.FieldStruct {
			if nested = e.plan(f.Nested, depth+1); nested == nil {
				return nil
			}
		}
		plan.add(e.p, f, nested)
	}
	e.structs.plans[typ] = plan
	return plan
}

// putField writes what the field records of all releases have in common.
func (e *encoder) putField(offset int, f plannedField) {
	at := &e.p.at.field
	e.put32(offset+at.sym, e.symbol(f.Name))
	e.put32(offset+at.typ, uint32(f.Type))
	e.put32(offset+at.offset, uint32(f.wireOffset))
	e.put32(offset+at.dimension, uint32(f.Count))
	e.put32(offset+at.width, uint32(f.wireSize))
	flags := at.done.of(1)
	if f.Array {
		flags |= at.array.of(1)
	}
	e.buf[offset+at.done.offset] = byte(flags)
}

// fieldRecords returns the series of Struct_Field for a type.
func (e *encoder) fieldRecords(plan *structPlan) layout.Address {
	if a, ok := e.structs.fields[plan]; ok {
		return a
	}
	at := &e.p.at.field
	header, data := e.newSeries(at.size, len(plan.fields), SeriesBare)
	for i, f := range plan.fields {
		offset := data + i*at.size
		e.putField(offset, f)
		if f.nested != nil {
			e.putPointer(offset+at.spec, e.block(f.Nested.Spec, "(spec)"))
			e.putPointer(offset+at.fields, e.fieldRecords(f.nested))
		}
	}
	e.structs.fields[plan] = e.address(header)
	return e.address(header)
}

// The flags of a REBSTI.
const (
	structHasStruct = 1
	structHasRebval = 3
)

// sharedSpec returns the spec block that has a type's fields behind it.
func (e *encoder) sharedSpec(plan *structPlan) *sharedSpec {
	if spec, ok := e.structs.specs[plan]; ok {
		return spec
	}
	var signature []byte
	hash := fnv.New32a()
	for _, f := range plan.fields {
		start := len(signature)
		signature = fmt.Appendf(signature, "%q %d %t %d;", f.Name, f.Type, f.Array, f.Count)
		hash.Write(signature[start:])
		if f.nested != nil {
			nested := e.sharedSpec(f.nested)
			signature = fmt.Append(signature, nested.address)
			fmt.Fprint(hash, nested.hash)
		}
	}
	spec, ok := e.structs.alike[string(signature)]
	if !ok {
		spec = e.newSharedSpec(plan, hash.Sum32())
		e.structs.alike[string(signature)] = spec
	}
	e.structs.specs[plan] = spec
	return spec
}

func (e *encoder) newSharedSpec(plan *structPlan, hash uint32) *sharedSpec {
	at, info, count := &e.p.at, &e.p.at.structInfo, len(plan.fields)
	spec := e.specBlock(plan, true).Block()
	e.kept = append(e.kept, spec)
	address := e.block(spec, "(spec)")
	header := e.allocate(at.series.size)
	data := e.newData(header, at.field.size, count+1, count+1, SeriesBare|SeriesKeep)
	e.putPointer(e.offset(address)+at.series.union, e.address(header))

	e.put32(data+info.id, ^hash)
	e.put32(data+info.size, uint32(plan.size))
	e.put32(data+info.count, uint32(count))
	e.put32(data+info.hash, hash)
	if plan.hasRebval {
		e.put32(data+info.flags, structHasRebval)
	} else if plan.depth > 1 {
		e.put32(data+info.flags, structHasStruct)
	}
	for i, f := range plan.fields {
		offset := data + (i+1)*at.field.size
		e.putField(offset, f)
		if f.nested != nil {
			e.putPointer(offset+at.field.spec, e.sharedSpec(f.nested).address)
		}
	}
	return &sharedSpec{address, hash, e.specBlock(plan, false)}
}

// specBlock spells a type's fields as pairs of a name and a type block, all of
// it locked. In the outermost block each name starts a line.
func (e *encoder) specBlock(plan *structPlan, outermost bool) value.Value {
	locked := func(items ...value.Value) value.Value {
		block := value.NewBlock(items...)
		block.Header().Flags = value.FlagLock | value.FlagProtected
		return block
	}
	var items []value.Value
	for _, f := range plan.fields {
		name := f.Type.String()
		if f.Type == value.FieldFloat || f.Type == value.FieldDouble {
			name = fmt.Sprintf("float%d!", 8*f.wireSize)
		}
		typ := []value.Value{value.NewWord(name)}
		if f.nested != nil {
			typ = append(typ, e.sharedSpec(f.nested).plain)
		}
		if f.Array {
			typ = append(typ, locked(value.Integer(int64(f.Count))))
		}
		items = append(items, value.Word(value.KindWord, f.Name).WithLine(outermost), locked(typ...))
	}
	return locked(items...)
}

// structView places a struct's bytes, which it may share with the struct that
// it is a field of.
func (e *encoder) structView(s *value.Struct, plan *structPlan) structView {
	view, ok := e.structs.views[s]
	if ok {
		return view
	}
	view.bytes, view.offset = e.structBytes(s, plan)
	if at := &e.p.at.structData; !e.p.facts.sharedSpecs {
		tail := 1
		if s.Type.Size != len(s.Data.Bytes) { // the real interpreter leaves a field's at 0
			tail = 0
		}
		header := e.allocate(e.p.at.series.size)
		data := e.newData(header, at.size, tail, 2, SeriesBare)
		e.putPointer(data+at.data, view.bytes)
		e.put32(data+at.offset, uint32(view.offset))
		e.put32(data+at.length, uint32(plan.size))
		view.record = e.address(header)
	}
	e.structs.views[s] = view
	return view
}

// structBytes returns the series that holds a struct's bytes, and its offset there.
func (e *encoder) structBytes(s *value.Struct, plan *structPlan) (layout.Address, int) {
	var outer *structPlan
	if s.Data.Type != nil {
		outer = e.plan(s.Data.Type, 1)
	} else if s.Type.Size == len(s.Data.Bytes) {
		outer = plan
	}
	a, placed := e.structs.bytes[s.Data]
	if outer != nil {
		if offset, ok := outer.translate(plan, s.Offset, ownForm); ok {
			if !placed {
				a = e.newStructBytes(outer.size)
				e.structs.bytes[s.Data] = a
			}
			if !placed || s.Data.Type == nil {
				e.convertStruct(outer, s.Data, 0, a, 0)
			}
			return a, offset
		}
	}
	if outer != nil || !plan.sameSize { // its place among the others is unknown, so it stands alone
		a = e.newStructBytes(plan.size)
		e.convertStruct(plan, s.Data, s.Offset, a, 0)
		return a, 0
	}
	if !placed { // the bytes around it are of an unknown type, and stay as they are
		a = e.newStructBytes(len(s.Data.Bytes))
		e.structs.bytes[s.Data] = a
		copy(e.buf[e.dataOf(a):], s.Data.Bytes)
	}
	e.convertStruct(plan, s.Data, s.Offset, a, s.Offset)
	return a, s.Offset
}

func (e *encoder) newStructBytes(size int) layout.Address {
	flags := uint32(SeriesBare)
	if e.p.facts.sharedSpecs {
		flags = 0
	}
	header, _ := e.newSeries(1, size, flags)
	return e.address(header)
}

// dataOf returns the offset of the data of the series at a.
func (e *encoder) dataOf(a layout.Address) int {
	return e.offset(e.p.Series(e.buf[e.offset(a):]).Data)
}

// convertStruct writes the struct at own in data to wire in the series at a.
func (e *encoder) convertStruct(plan *structPlan, data *value.StructData, own int, a layout.Address, wire int) {
	if e.refusal != nil {
		return
	}
	if wire+plan.size > int(e.p.Series(e.buf[e.offset(a):]).Tail) {
		e.refuse("it shares its bytes with a struct of which it is not a field")
		return
	}
	plan.eachElement(own, e.dataOf(a)+wire, func(f *plannedField, own, wire int) {
		n := ownOrder.Uint(data.Bytes[own:][:f.Size()])
		isRef := n != 0 && n <= uint64(len(data.Refs))
		switch {
		case f.Type == value.FieldPointer:
			e.putForeign(wire, n)
		case f.Type != value.FieldWord && f.Type != value.FieldRebval:
			e.p.target.PutUint(e.buf[wire:][:f.wireSize], n)
		case isRef && f.Type == value.FieldWord:
			e.put32(wire, e.symbol(data.Refs[n-1].Symbol()))
		case isRef:
			e.later(value.NewBlock(data.Refs[n-1]), wire, f.Name.String())
		case n != 0:
			e.refuse(fmt.Sprintf("its field %v holds the bytes %X, which stand for no %v", f.Name, data.Bytes[own:][:f.Size()], f.Type))
		}
	})
}

// ownOrder is the byte order of the runtime's form of a struct.
const ownOrder = layout.AMD64
