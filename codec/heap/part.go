package heap

import (
	"github.com/rebdump/rebdump/layout"
	"github.com/rebdump/rebdump/vm/value"
)

// A part is a gob!, struct! or handle! cell. What it keeps alive gets a path,
// but is not checked, since extensions and hosts use those fields as they please.
type part struct {
	from int32
	slot uint32
}

// The values of a gob's dtype for which its data is a series.
const (
	gobDataObject = 1
	gobDataBinary = 4
)

func (w *walk) followPart(p part) {
	holder := w.seriesOf(w.visits[p.from].node)
	cell := w.cell(&holder, p.slot)
	kind, found := w.kind(cell), false
	keep := func(at layout.Address) series {
		s, _ := w.header(at)
		w.enter(p.from, p.slot, &link{role: rolePart, target: s})
		if s.live() && at == w.sought && !found {
			found = true
			w.referers.add(holder.unit(p.slot), spot{int32(holder.node), p.slot}, reference{kind, rolePart})
		}
		return s
	}
	switch kind {
	case value.KindGob:
		w.followGobs(w.pointer(cell, w.at.gob), keep)
	case value.KindStruct:
		w.followStruct(cell, keep)
	case value.KindHandle:
		switch flags, at := w.u32(cell, w.at.handleFlags), w.pointer(cell, w.at.handle); {
		case flags&value.HandleContext != 0:
			if record := w.memory.Bytes(at, w.at.hob.size); len(record) == w.at.hob.size {
				keep(w.pointer(record, w.at.hob.series))
			}
		case flags&value.HandleSeries != 0:
			keep(at)
		}
	}
}

// followStruct keeps a struct's series. Which of them lead on to others is told by the profile's records.
func (w *walk) followStruct(cell []byte, keep func(layout.Address) series) {
	locator, indirect := w.profile.Struct("Struct_Data")
	for i, offset := range w.at.structPointers {
		switch s := keep(w.pointer(cell, offset)); {
		case !s.live():
		case !indirect && i == 0: // the spec, whose union leads to the fields
			keep(w.pointer(s.Union, 0))
		case indirect && i == len(w.at.structPointers)-1: // a record that says where the bytes are
			if record := w.memory.Bytes(s.Data, locator.Size); len(record) == locator.Size {
				keep(w.pointer(record, w.offset(locator.Name, "data")))
			}
		}
	}
}

// followGobs keeps the series of a gob and of all in its pane, at any depth.
func (w *walk) followGobs(first layout.Address, keep func(layout.Address) series) {
	at := &w.at.gobs
	for queue := []layout.Address{first}; len(queue) > 0; queue = queue[1:] {
		gob := w.memory.Bytes(queue[0], at.size)
		if len(gob) < at.size || w.gobs[queue[0]] {
			continue
		}
		w.gobs[queue[0]] = true
		if value.GobContent(gob[at.ctype]) > value.GobColor {
			keep(w.pointer(gob, at.content))
		}
		if gob[at.dtype] >= gobDataObject && gob[at.dtype] <= gobDataBinary {
			keep(w.pointer(gob, at.data))
		}
		pane := keep(w.pointer(gob, at.pane))
		for i := uint32(0); i < pane.length() && int(pane.Width) == w.pointerSize && w.budget > 0; i++ {
			child := w.memory.Bytes(pane.unit(i), w.pointerSize)
			if len(child) < w.pointerSize {
				break
			}
			w.budget--
			queue = append(queue, w.pointer(child, 0))
		}
	}
}
