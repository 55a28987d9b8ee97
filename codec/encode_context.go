package codec

import (
	"github.com/rebdump/rebdump/layout"
	"github.com/rebdump/rebdump/vm/value"
)

// A standIn is the frame that takes the place of the user or library context.
// Its header comes at its first use, and its cells once all words are known.
type standIn struct {
	header int // offset; 0 while unused
	keys   []value.Key
	slots  map[value.Canon]int
}

// standInFor returns the stand-in for c, or nil if c is encoded as it is.
func (e *encoder) standInFor(c *value.Context) *standIn {
	var s *standIn
	switch c.Role {
	case value.RoleUser:
		s = &e.user
	case value.RoleLib:
		s = &e.lib
	default:
		return nil
	}
	if s.header == 0 {
		s.header, s.slots = e.allocate(e.p.at.series.size), map[value.Canon]int{}
		s.keys = []value.Key{{Symbol: value.Intern("self")}}
	}
	return s
}

func (s *standIn) slot(name value.Symbol) int {
	slot, ok := s.slots[name.Canon()]
	if !ok {
		slot = len(s.keys)
		s.keys, s.slots[name.Canon()] = append(s.keys, value.AddedField(name)), slot
	}
	return slot
}

// finishStandIn writes a stand-in that was used, and returns its address or 0.
func (e *encoder) finishStandIn(s *standIn) layout.Address {
	if s.header == 0 {
		return 0
	}
	at := &e.p.at
	data := e.newData(s.header, at.cell, len(s.keys), len(s.keys)+1, 0)
	e.p.putHeader(e.buf[data:], Header{Type: e.p.numbers[value.KindFrame]})
	e.putPointer(data+at.frame.words, e.newWordList(s.keys))
	for slot := 1; slot < len(s.keys); slot++ {
		e.cell(data+slot*at.cell, value.Unset())
	}
	return e.address(s.header)
}

func (e *encoder) word(offset int, v value.Value) {
	at, name := &e.p.at.word, v.Symbol()
	e.put32(offset+at.sym, e.symbol(name))
	c, index := v.Binding()
	if c == nil {
		return
	}
	var frame layout.Address
	if s := e.standInFor(c); s != nil {
		if frame = e.address(s.header); index > 0 {
			index = s.slot(name)
		}
	} else if c.Role == value.RoleCall {
		frame, index = e.argList(c), -index
	} else {
		frame = e.frame(c, "(its context)")
	}
	e.put32(offset+at.index, uint32(index))
	e.putPointer(offset+at.frame, frame)
}

// object writes the payload of any object type, or of a frame!.
func (e *encoder) object(offset int, v value.Value) {
	at, c := &e.p.at, v.Context()
	switch v.Kind() {
	case value.KindFrame:
		e.framePayload(offset, c)
	case value.KindError:
		e.putPointer(offset+at.error.object, e.frame(c, ""))
		if code := c.Get("code"); code.Kind() == value.KindInteger {
			num := uint32(code.Integer())
			if num < firstErrorCode {
				num += e.p.facts.caughtBias
			}
			e.put32(offset+at.error.num, num)
		}
	case value.KindModule, value.KindTask:
		e.putPointer(offset+at.object.frame, e.frame(c, ""))
		if c.Extra != nil && c.Extra.Body != nil {
			e.putPointer(offset+at.object.body, e.block(c.Extra.Body, "(body)"))
		}
	default:
		e.putPointer(offset+at.object.frame, e.frame(c, ""))
	}
}

// firstErrorCode is the lowest code of a real error. Those below are return,
// break, throw and the like.
const firstErrorCode = 100

// frame returns the address of the series that holds a context's values.
func (e *encoder) frame(c *value.Context, via string) layout.Address {
	if s := e.standInFor(c); s != nil {
		return e.address(s.header)
	}
	v := c.Value(value.KindObject)
	place := e.placed.of(v)
	if *place == 0 {
		header, data := e.newSeries(e.p.at.cell, len(c.Values), wireFlags(c.Flags))
		e.later(v, data, via)
		*place = e.address(header)
	}
	return *place
}

func (e *encoder) fillFrame(offset int, c *value.Context) {
	e.slot = 0
	e.cell(offset, c.Value(value.KindFrame))
	for e.slot = 1; e.slot < len(c.Values); e.slot++ {
		v := c.Values[e.slot]
		if v.Kind() == value.KindEnd { // a variable of a function that is not running
			v = value.Unset()
		}
		e.cell(offset+e.slot*e.p.at.cell, v)
	}
}

func (e *encoder) framePayload(offset int, c *value.Context) {
	words, ok := e.wordLists[c.Keys()]
	if !ok {
		words = e.newWordList(c.Keys().List())
		e.wordLists[c.Keys()] = words
	}
	e.putPointer(offset+e.p.at.frame.words, words)
	if c.Extra != nil && c.Extra.Header != nil {
		e.putPointer(offset+e.p.at.frame.spec, e.frame(c.Extra.Header, "(header)"))
	}
}

// argList returns the word list of a function's frame. It is the function's
// own even if the keys are shared, because bound words tell functions apart by it.
func (e *encoder) argList(frame *value.Context) layout.Address {
	a, ok := e.argLists[frame]
	if !ok {
		a = e.newWordList(frame.Keys().List())
		e.argLists[frame] = a
	}
	return a
}

func (e *encoder) newWordList(keys []value.Key) layout.Address {
	at := &e.p.at
	header, data := e.newSeries(at.cell, len(keys), SeriesBare)
	for slot, key := range keys {
		h, bits := Header{Type: e.p.numbers[value.KindSetWord], Opts: OptUnword}, selfBits
		if slot > 0 {
			h.Type, bits = e.p.numbers[key.Kind], e.p.keyBits(key)
		}
		if slot > 0 && key.Kind == value.KindWord && bits == selfBits { // a loop's variable
			h.Opts = 0
		}
		if key.Locked {
			h.Opts |= OptLock
		}
		if key.Hidden {
			h.Opts |= OptHide
		}
		cell := data + slot*at.cell
		e.p.putHeader(e.buf[cell:], h)
		e.put32(cell+at.entry.sym, e.symbol(key.Symbol))
		e.p.target.PutUint64(e.buf[cell+at.entry.typeset:], bits)
	}
	return e.address(header)
}

func (e *encoder) function(offset int, f *value.Function) {
	at := &e.p.at.function
	e.putPointer(offset+at.spec, e.block(f.Spec(), "(spec)"))
	args := e.argList(f.Frame())
	e.putPointer(offset+at.args, args)
	if f.Name != "" {
		e.out.Builtins[args] = f.Name
	}
	switch {
	case f.Kind == value.KindAction:
		number, ok := actionNumber(f)
		if !ok {
			e.refuse("the action " + f.Name + " has no number in the real interpreter")
		}
		e.put32(offset+at.code, number)
	case f.Kind == value.KindNative && f.Name == "" && f.Address != 0:
		e.putForeign(offset+at.code, f.Address)
	default:
		e.putPointer(offset+at.code, e.code(f))
	}
}

// code returns a function's body, or an address that stands for its C code.
func (e *encoder) code(f *value.Function) layout.Address {
	if f.Kind != value.KindNative && f.Body != nil {
		return e.block(f.Body, "(body)")
	}
	place := e.placed.of(f.Value())
	switch {
	case *place != 0:
	case f.Kind == value.KindNative:
		*place = e.address(e.allocate(recordAlign))
	default:
		*place = e.block(nil, "(body)")
	}
	return *place
}
