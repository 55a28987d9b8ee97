package series

import (
	"github.com/rebdump/rebdump/vm/internal/eval"
	"github.com/rebdump/rebdump/vm/internal/fault"
	"github.com/rebdump/rebdump/vm/value"
)

// A bitwise combines two bytes, bit by bit.
type bitwise func(x, y byte) byte

func and(x, y byte) byte    { return x & y }
func or(x, y byte) byte     { return x | y }
func xor(x, y byte) byte    { return x ^ y }
func andNot(x, y byte) byte { return x &^ y }

func registerBinaries(l *eval.Library) {
	l.Implement("and~", binaries, bitwise(and).onBinaries)
	l.Implement("or~", binaries, bitwise(or).onBinaries)
	l.Implement("xor~", binaries, bitwise(xor).onBinaries)
	l.Implement("complement", binaries, func(in *eval.Interp, a []value.Value) value.Value {
		return value.NewBinary(inverted(in, a[0].Bytes()))
	})
}

// onBinaries repeats the shorter operand. An empty one counts as zeros.
func (op bitwise) onBinaries(in *eval.Interp, a []value.Value) value.Value {
	if a[1].Kind() != value.KindBinary {
		panic(fault.New(fault.InvalidArg, a[1]))
	}
	long, short := a[0].Bytes(), a[1].Bytes()
	if len(long) < len(short) {
		long, short = short, long
	}
	if len(short) == 0 {
		short = []byte{0}
	}
	in.Reserve(len(long), 1)
	result := make([]byte, len(long))
	for i, b := range long {
		result[i] = op(b, short[i%len(short)])
	}
	return value.NewBinary(result)
}

func inverted(in *eval.Interp, data []byte) []byte {
	in.Reserve(len(data), 1)
	result := make([]byte, len(data))
	for i, b := range data {
		result[i] = ^b
	}
	return result
}
