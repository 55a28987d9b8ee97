package encoding

import (
	"bytes"
	"encoding/base64"
	"encoding/hex"
	"errors"
	"slices"

	"github.com/rebdump/rebdump/vm/internal/eval"
	"github.com/rebdump/rebdump/vm/internal/fault"
	"github.com/rebdump/rebdump/vm/value"
)

// lineDigits is the length of a line of enbase's text.
const lineDigits = 64

func registerBases(l *eval.Library) {
	const args = ` value [binary! any-string!] base [integer!] "64, 16 or 2"
		/url "In base 64, use - and _ for + and /"
		/part "Take only this much" limit [integer! binary! any-string!]`
	l.Natives([]eval.Native{
		{Name: "enbase", Run: enbase, Spec: `"Writes bytes as digits."` + args + ` /flat "Keep to one line"`},
		{Name: "debase", Run: debase, Spec: `"Reads digits as bytes, ignoring white space."` + args},
	})
}

// unknownBase returns the error for a base other than 64, 16 and 2.
func unknownBase(id fault.ID, base value.Value) *fault.Fault {
	if n := base.Integer(); n == 36 || n == 85 {
		return leftOut("bases 36 and 85")
	}
	return fault.New(id, base).Because("the base must be 64, 16 or 2")
}

func enbase(in *eval.Interp, a []value.Value) value.Value {
	data := partBytes(in, a[0], a[4])
	var (
		digits  []byte
		ownLine int // data this long starts on a line of its own
	)
	switch a[1].Integer() {
	case 64:
		in.Reserve(len(data), 2*eval.CharSize)
		alphabet := base64.StdEncoding
		if a[2].Truthy() {
			alphabet = base64.URLEncoding
		}
		digits, ownLine = alphabet.AppendEncode(nil, data), 54
	case 16:
		in.Reserve(len(data), 3*eval.CharSize)
		digits, ownLine = bytes.ToUpper(hex.AppendEncode(nil, data)), 32
	case 2:
		in.Reserve(len(data), 10*eval.CharSize)
		digits, ownLine = make([]byte, 8*len(data)), 9
		for i := range digits {
			digits[i] = '0' + data[i/8]>>(7-i%8)&1
		}
	default:
		panic(unknownBase(fault.InvalidArg, a[1]))
	}
	breaks := !a[5].Truthy()
	chars := make([]rune, 0, len(digits)+len(digits)/lineDigits+1)
	if breaks && len(data) >= ownLine {
		chars = append(chars, '\n')
	}
	for i, digit := range digits {
		if chars = append(chars, rune(digit)); breaks && (i+1)%lineDigits == 0 {
			chars = append(chars, '\n')
		}
	}
	return value.NewText(value.KindString, chars)
}

func debase(in *eval.Interp, a []value.Value) value.Value {
	text := partBytes(in, a[0], a[4])
	in.Reserve(len(text), 2)
	digits := slices.DeleteFunc(slices.Clone(text), func(c byte) bool { return c > 0 && c <= ' ' })
	var (
		data []byte
		err  error
	)
	switch base := a[1].Integer(); {
	case base == 64 && a[2].Truthy():
		data, err = base64.RawURLEncoding.AppendDecode(nil, bytes.TrimRight(digits, "="))
	case base == 64:
		data, err = base64.StdEncoding.AppendDecode(nil, digits)
	case base == 16:
		data, err = hex.AppendDecode(nil, digits)
	case base == 2:
		data, err = decodeBits(digits)
	default:
		panic(unknownBase(fault.InvalidData, a[1]))
	}
	if err != nil {
		panic(fault.New(fault.InvalidData, a[0]).Because("it is not whole bytes in base %d", a[1].Integer()))
	}
	return value.NewBinary(data)
}

func decodeBits(digits []byte) ([]byte, error) {
	if len(digits)%8 != 0 || len(bytes.Trim(digits, "01")) > 0 {
		return nil, errors.New("not bytes in base 2")
	}
	data := make([]byte, len(digits)/8)
	for i, digit := range digits {
		data[i/8] = data[i/8]<<1 | digit&1
	}
	return data, nil
}
