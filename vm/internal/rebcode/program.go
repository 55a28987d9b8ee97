package rebcode

import (
	"github.com/rebdump/rebdump/vm/internal/eval"
	"github.com/rebdump/rebdump/vm/value"
)

// A program is the compiled form of one function.
type program struct {
	function  *value.Function
	narrow    bool // integers have 32 bits
	steps     []step
	variables []*variable
	loops     int // how deeply counted loops nest

	// What link sets up.
	entries []*instruction // by step: where the fast machine can take over, or nil
	keys    *value.Keys    // the frame's, if no local that is written was locked
	outer   []*variable    // those that are written and are not the function's own
	nowhere value.Value    // stays end!; the address of every unbound word
}

func newProgram(in *eval.Interp, as *assembler, f *value.Function, narrow bool) *program {
	p := &program{function: f, narrow: narrow}
	p.flatten(as)
	in.Poll()
	p.link()
	return p
}

// Signature is not needed: a rebcode! function is made with its own.
func (p *program) Signature() (*value.Block, *value.Keys) {
	return p.function.Spec(), p.function.Frame().Keys()
}

// link lowers the steps for the addresses that the variables have now. It is
// done again if a context has grown and moved.
func (p *program) link() {
	frame := p.function.Frame()
	p.keys, p.outer = value.NewContext(frame.Keys()).Keys(), nil // shared, so that a lock replaces it
	for _, v := range p.variables {
		if v.ref = v.word.Variable(); v.ref == nil {
			v.ref = &p.nowhere
		}
		if c, slot := v.word.Binding(); v.written && (c != frame || slot == 0 || c.Locked(slot)) {
			p.outer = append(p.outer, v)
		}
	}
	p.entries = p.lower()
}

// writable reports whether the fast machine may store in every variable that
// the program writes. That can change only while other code runs.
func (p *program) writable() bool {
	return len(p.outer) == 0 && p.keys == p.function.Frame().Keys() || p.checkWritable()
}

func (p *program) checkWritable() bool {
	if p.keys != p.function.Frame().Keys() {
		p.link()
	}
	for _, v := range p.outer {
		c, slot := v.word.Binding()
		if slot == 0 || c.Locked(slot) || c.Values[slot].Kind() == value.KindEnd {
			return false
		}
		if v.ref != &c.Values[slot] {
			p.link()
		}
	}
	return true
}

// A machine is one running call.
type machine struct {
	*program
	in       *eval.Interp
	counters []counter
	t        bool
	result   value.Value
}

// A counter is the hidden state of a counted loop.
type counter struct {
	now, last int64
	series    value.Value // that repeat goes through; else end!
}

// finished is the step after the function's last.
const finished = -1

// Run runs the function, whose frame holds the arguments.
func (p *program) Run(in *eval.Interp, _ *value.Function) value.Value {
	m := machine{program: p, in: in}
	if p.loops > inlineCounters {
		m.counters = make([]counter, p.loops)
	} else if p.loops > 0 {
		var counters [inlineCounters]counter
		m.counters = counters[:]
	}
	at := 0
	for at != finished && in.Trace != nil {
		at = m.traced(at)
	}
	for fast := p.writable(); at != finished; {
		if i := p.entries[at]; i != nil && fast {
			at, m.t = run(i, m.t, m.counters, in.Attention())
		}
		in.Poll()
		s := &p.steps[at]
		if at = m.step(s, at+1); s.op.callsOut() {
			fast = p.writable()
		}
	}
	return m.result
}

// inlineCounters is how deeply loops nest before a call allocates.
const inlineCounters = 4
