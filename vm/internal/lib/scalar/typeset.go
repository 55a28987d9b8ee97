package scalar

import (
	"github.com/rebdump/rebdump/vm/internal/eval"
	"github.com/rebdump/rebdump/vm/internal/fault"
	"github.com/rebdump/rebdump/vm/value"
)

func registerTypeset(l *eval.Library) {
	l.Implement("find", typesets, findInTypeset)
	l.Implement("complement", typesets, complementTypeset)
	l.Implement("tail?", typesets, func(in *eval.Interp, a []value.Value) value.Value {
		return value.Logic(a[0].Typeset()&in.Types() == 0)
	})
}

func (op operation) onTypeset(a, b value.Value) value.Value {
	if !b.Is(typesets | 1<<value.KindDatatype) {
		panic(fault.New(fault.InvalidArg, b))
	}
	return value.Typeset(op.integers(int64(a.Typeset()), int64(b.Typeset()))).Value()
}

func findInTypeset(_ *eval.Interp, a []value.Value) value.Value {
	if a[1].Kind() != value.KindDatatype {
		panic(fault.New(fault.InvalidArg, a[1]))
	}
	return value.Logic(a[0].Typeset().Has(a[1].Datatype()))
}

// complementTypeset inverts the bits past the last datatype too, as the
// interpreter does.
func complementTypeset(in *eval.Interp, a []value.Value) value.Value {
	return newTypeset(in, ^a[0].Typeset())
}

// newTypeset leaves out any datatype that this runtime lacks.
func newTypeset(in *eval.Interp, set value.Typeset) value.Value {
	lacking := value.AnyType &^ in.Types()
	return (set &^ lacking).Value()
}
