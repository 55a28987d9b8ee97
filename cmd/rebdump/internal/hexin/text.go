package hexin

import (
	"bytes"
	"strconv"
	"strings"
	"unicode/utf16"
	"unicode/utf8"
)

// Text decodes data saved as UTF-8, UTF-16 or Latin-1, with or without a byte
// order mark. It reports false for data that is no text: raw bytes.
func Text(data []byte) (string, bool) {
	text, ok := fromUTF16(data)
	switch {
	case ok:
	case utf8.Valid(data):
		text = string(data)
	default:
		if text, ok = fromLatin1(data); !ok {
			return "", false
		}
	}
	text = strings.TrimSuffix(strings.TrimPrefix(text, "\uFEFF"), "\x1A")
	return text, !strings.ContainsFunc(stripControls(text), isBinary)
}

func isBinary(r rune) bool {
	return r < ' ' && !strings.ContainsRune("\t\n\v\f\r\x1B", r)
}

// fromUTF16 knows UTF-16 by its mark, or else by ASCII in every other byte.
func fromUTF16(data []byte) (string, bool) {
	if len(data) < 2 || len(data)%2 != 0 {
		return "", false
	}
	marked := bytes.HasPrefix(data, []byte("\xFF\xFE")) || bytes.HasPrefix(data, []byte("\xFE\xFF"))
	if !marked && (data[0] == 0) == (data[1] == 0) {
		return "", false
	}
	high, low := 1, 0
	if marked && data[0] == 0xFE || !marked && data[0] == 0 {
		high, low = 0, 1
	}
	units, foreign := make([]uint16, len(data)/2), 0
	for i := range units {
		units[i] = uint16(data[2*i+high])<<8 | uint16(data[2*i+low])
		if units[i] > 0xFF {
			foreign++
		}
	}
	if !marked && foreign*10 > len(units) {
		return "", false
	}
	return string(utf16.Decode(units)), true
}

// fromLatin1 accepts text in an 8-bit code page: ASCII, no-break spaces and little else.
func fromLatin1(data []byte) (string, bool) {
	var text strings.Builder
	foreign := 0
	for _, b := range data {
		if b >= 0x80 && b != 0xA0 {
			foreign++
		}
		text.WriteRune(rune(b))
	}
	return text.String(), foreign*8 < len(data)
}

// judgedLength is how much of a line is looked at to tell whether it is data.
const judgedLength = 4096

// looksLikeData tells lines that were meant as bytes, damaged or not, from prompts, titles and remarks.
func looksLikeData(text string) bool {
	if isPrompt(text) {
		return false
	}
	if strings.HasPrefix(text, "#{") {
		return true
	}
	text = text[:min(len(text), judgedLength)]
	words := strings.FieldsFunc(text, func(r rune) bool { return r < utf8.RuneSelf && isSeparator(byte(r)) })
	hex := 0
	for _, word := range words {
		if digits := trimHexPrefix(word); isGroup(digits) && (len(digits)%2 == 0 || digits != word) {
			hex++
		}
	}
	switch {
	case len(words) == 0:
		return false
	case hex*3 >= len(words)*2:
		return true
	case len(words) == 1 || hex > 0:
		first := trimHexPrefix(words[0])
		return (len(first) >= 6 || len(words) == 1) && countHex(first)*4 >= len(first)*3 && strings.ContainsAny(first, "0123456789")
	}
	return false
}

// isPrompt knows the prompts of shells and debuggers, comments and code fences.
func isPrompt(text string) bool {
	first, _, _ := strings.Cut(text, " ")
	switch {
	case strings.HasPrefix(text, "```"), strings.HasPrefix(text, "~~~"), strings.HasPrefix(text, "//"), text[0] == ';':
		return true
	case first == "#", first == "%", first == "PS", first == "(gdb)", first == "(lldb)", first == "(rr)", first == "gef➤":
		return true
	}
	return strings.HasSuffix(first, "$") || strings.HasSuffix(first, ">") && !strings.Contains(first, "<")
}

func isSeparator(b byte) bool { return strings.IndexByte(" \t,:;-_|", b) >= 0 }

func trimHexPrefix(word string) string {
	if len(word) > 2 && word[0] == '0' && word[1]|0x20 == 'x' {
		return word[2:]
	}
	return word
}

func hexDigit(b byte) (byte, bool) {
	switch {
	case '0' <= b && b <= '9':
		return b - '0', true
	case 'a' <= b|0x20 && b|0x20 <= 'f':
		return b | 0x20 - 'a' + 10, true
	}
	return 0, false
}

func countHex(s string) (n int) {
	for i := range len(s) {
		if _, ok := hexDigit(s[i]); ok {
			n++
		}
	}
	return n
}

func isHex(s string) bool { return s != "" && countHex(s) == len(s) }

// isGroup reports whether s is hex digits, with dots or question marks for those left out.
func isGroup(s string) bool {
	return s != "" && countHex(s)+strings.Count(s, ".")+strings.Count(s, "?") == len(s)
}

// appendGroup adds the bytes of a group of hex digits to r.
func (r *row) appendGroup(digits string) error {
	for i, c := range digits {
		if _, ok := hexDigit(digits[i]); !ok && c != '.' && c != '?' {
			return errorAt(r.line, "%q is not a hex digit, at character %d of %s", c, i+1, excerpt(digits))
		}
	}
	if len(digits)%2 != 0 {
		return errorAt(r.line, "%s has an odd number of digits (%d); a byte takes two", excerpt(digits), len(digits))
	}
	for i := 0; i < len(digits); i += 2 {
		high, hasHigh := hexDigit(digits[i])
		low, hasLow := hexDigit(digits[i+1])
		if hasHigh != hasLow {
			return errorAt(r.line, "half a byte is missing, at character %d of %s", i+1, excerpt(digits))
		}
		if !hasHigh && r.absent == nil {
			r.absent = make([]bool, len(r.bytes), len(r.bytes)+1)
		}
		if r.absent != nil {
			r.absent = append(r.absent, !hasHigh)
		}
		r.bytes = append(r.bytes, high<<4|low)
	}
	return nil
}

// appendNumber adds a group of r's size that holds n.
func (r *row) appendNumber(n uint64) {
	for i := r.group - 1; i >= 0; i-- {
		r.bytes = append(r.bytes, byte(n>>(8*i)))
	}
}

// excerpt quotes the start of some text for a message.
func excerpt(text string) string {
	const limit = 48
	if len(text) <= limit {
		return strconv.Quote(text)
	}
	return strconv.Quote(strings.ToValidUTF8(text[:limit], "")) + "..."
}
