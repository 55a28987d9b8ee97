package rebcode

import (
	"strconv"
	"strings"

	"github.com/rebdump/rebdump/vm/value"
)

// An opcode is an instruction's operation. The order matters: related opcodes
// are tested for as ranges.
type opcode uint8

const (
	opAddI opcode = iota
	opSubI
	opMulI
	opDivI
	opRemI
	opMinI
	opMaxI
	opLsl
	opLsr
	opRotl
	opRotr
	opAnd
	opOr
	opXor
	opNegI
	opAbsI
	opCompl
	opBswap
	opExt8
	opExt16
	opRandz
	opNot
	opAddD
	opSubD
	opMulD
	opDivD
	opMinD
	opMaxD
	opNegD
	opAbsD
	opSqrt
	opExp
	opLogE
	opLog10
	opSin
	opCos
	opTan
	opAsin
	opAcos
	opAtan
	opEqI
	opNeqI
	opLtI
	opLteqI
	opGtI
	opGteqI
	opGltI
	opGlteI
	opEqD
	opNeqD
	opLtD
	opLteqD
	opGtD
	opGteqD
	opGltD
	opGlteD
	opSet
	opSetI
	opSetD
	opToInt
	opToDec
	opSign
	opType
	opGetw
	opSetw
	opGett
	opSett
	opHasValue
	opIsHead
	opIsTail
	opIsPast
	opNext
	opBack
	opSkip
	opHead
	opTail
	opLength
	opIndex
	opPick
	opPickz
	opPoke
	opPokez
	opCopy
	opInsert
	opChange
	opRemove
	opClear
	opIft
	opIff
	opEither
	opWhile
	opUntil
	opLoop
	opRepeat
	opRepeatz
	opBreakt
	opBreakf
	opLabel
	opBra
	opBrat
	opBraf
	opBrab
	opReturn
	opExit
	opApply
	opDo
	opComment
	opPrint
	opProbe
	opShow
	opEscape

	// opNextPass ends a pass of loop, repeat or repeatz. Only steps have it.
	opNextPass
)

// A flagUse says what an opcode does with the T flag.
type flagUse uint8

const (
	ignoresT flagUse = iota
	readsT
	writesT
)

type opcodeInfo struct {
	name     string
	operands string // letters of operandKinds
	t        flagUse
	doc      string
}

var opcodes = [...]opcodeInfo{
	opAddI:     {"add.i", "iI", ignoresT, "Adds."},
	opSubI:     {"sub.i", "iI", ignoresT, "Subtracts."},
	opMulI:     {"mul.i", "iI", ignoresT, "Multiplies."},
	opDivI:     {"div.i", "iI", ignoresT, "Divides, rounding toward zero."},
	opRemI:     {"rem.i", "iI", ignoresT, "Takes the remainder, with the sign of the first operand."},
	opMinI:     {"min.i", "iI", ignoresT, "Keeps the lesser."},
	opMaxI:     {"max.i", "iI", ignoresT, "Keeps the greater."},
	opLsl:      {"lsl", "iI", ignoresT, "Shifts left; the count is taken modulo the width."},
	opLsr:      {"lsr", "iI", ignoresT, "Shifts right, filling with zeros."},
	opRotl:     {"rotl", "iI", ignoresT, "Rotates left."},
	opRotr:     {"rotr", "iI", ignoresT, "Rotates right."},
	opAnd:      {"and", "vI", ignoresT, "Bitwise and of two integers, or of two logic values."},
	opOr:       {"or", "vI", ignoresT, "Bitwise or of two integers, or of two logic values."},
	opXor:      {"xor", "vI", ignoresT, "Bitwise exclusive or of two integers, or of two logic values."},
	opNegI:     {"neg.i", "i", ignoresT, "Negates."},
	opAbsI:     {"abs.i", "i", ignoresT, "Drops the sign."},
	opCompl:    {"compl", "i", ignoresT, "Flips every bit."},
	opBswap:    {"bswap", "i", ignoresT, "Reverses the order of the bytes."},
	opExt8:     {"ext8", "i", ignoresT, "Sign-extends the low 8 bits."},
	opExt16:    {"ext16", "i", ignoresT, "Sign-extends the low 16 bits."},
	opRandz:    {"randz", "i", ignoresT, "Picks a random number from 0 to one less than the operand."},
	opNot:      {"not", "v", ignoresT, "Turns a logic value round; makes 0 into 1 and other integers into 0."},
	opAddD:     {"add.d", "dD", ignoresT, "Adds."},
	opSubD:     {"sub.d", "dD", ignoresT, "Subtracts."},
	opMulD:     {"mul.d", "dD", ignoresT, "Multiplies."},
	opDivD:     {"div.d", "dD", ignoresT, "Divides; a zero divisor gives an infinity or NaN."},
	opMinD:     {"min.d", "dD", ignoresT, "Keeps the lesser."},
	opMaxD:     {"max.d", "dD", ignoresT, "Keeps the greater."},
	opNegD:     {"neg.d", "d", ignoresT, "Negates."},
	opAbsD:     {"abs.d", "d", ignoresT, "Drops the sign."},
	opSqrt:     {"sqrt", "d", ignoresT, "Takes the square root."},
	opExp:      {"exp", "d", ignoresT, "Raises e to this power."},
	opLogE:     {"log-e", "d", ignoresT, "Takes the natural logarithm."},
	opLog10:    {"log-10", "d", ignoresT, "Takes the logarithm to base ten."},
	opSin:      {"sin", "d", ignoresT, "Takes the sine of an angle in radians."},
	opCos:      {"cos", "d", ignoresT, "Takes the cosine of an angle in radians."},
	opTan:      {"tan", "d", ignoresT, "Takes the tangent of an angle in radians."},
	opAsin:     {"asin", "d", ignoresT, "Takes the arcsine, in radians."},
	opAcos:     {"acos", "d", ignoresT, "Takes the arccosine, in radians."},
	opAtan:     {"atan", "d", ignoresT, "Takes the arctangent, in radians."},
	opEqI:      {"eq.i", "iI", writesT, "Tests for equal."},
	opNeqI:     {"neq.i", "iI", writesT, "Tests for not equal."},
	opLtI:      {"lt.i", "iI", writesT, "Tests for less."},
	opLteqI:    {"lteq.i", "iI", writesT, "Tests for less or equal."},
	opGtI:      {"gt.i", "iI", writesT, "Tests for greater."},
	opGteqI:    {"gteq.i", "iI", writesT, "Tests for greater or equal."},
	opGltI:     {"glt.i", "iII", writesT, "Tests for strictly between two bounds."},
	opGlteI:    {"glte.i", "iII", writesT, "Tests for between two bounds, both included."},
	opEqD:      {"eq.d", "dD", writesT, "Tests for exactly equal."},
	opNeqD:     {"neq.d", "dD", writesT, "Tests for not equal."},
	opLtD:      {"lt.d", "dD", writesT, "Tests for less."},
	opLteqD:    {"lteq.d", "dD", writesT, "Tests for less or equal."},
	opGtD:      {"gt.d", "dD", writesT, "Tests for greater."},
	opGteqD:    {"gteq.d", "dD", writesT, "Tests for greater or equal."},
	opGltD:     {"glt.d", "dDD", writesT, "Tests for strictly between two bounds."},
	opGlteD:    {"glte.d", "dDD", writesT, "Tests for between two bounds, both included."},
	opSet:      {"set", "xV", ignoresT, "Stores any value."},
	opSetI:     {"set.i", "xI", ignoresT, "Stores an integer."},
	opSetD:     {"set.d", "xD", ignoresT, "Stores a decimal."},
	opToInt:    {"to-int", "v", ignoresT, "Converts a decimal, logic value or char to an integer."},
	opToDec:    {"to-dec", "v", ignoresT, "Converts an integer to a decimal."},
	opSign:     {"sign", "v", ignoresT, "Replaces a number by -1, 0 or 1."},
	opType:     {"type?", "xV", ignoresT, "Stores a value's datatype."},
	opGetw:     {"getw", "xv", ignoresT, "Stores the value of the word that a variable holds."},
	opSetw:     {"setw", "vV", ignoresT, "Sets the word that a variable holds."},
	opGett:     {"gett", "x", readsT, "Stores T as a logic value."},
	opSett:     {"sett", "v", writesT, "Tests for anything but false, none and the integer 0."},
	opHasValue: {"value?", "v", writesT, "Tests whether a word has a value."},
	opIsHead:   {"head?", "s", writesT, "Tests whether a series is at its head."},
	opIsTail:   {"tail?", "s", writesT, "Tests whether a series is at or past its tail."},
	opIsPast:   {"past?", "s", writesT, "Tests whether a series is past its tail."},
	opNext:     {"next", "s", ignoresT, "Moves one item on, stopping at the tail."},
	opBack:     {"back", "s", ignoresT, "Moves one item back, stopping at the head."},
	opSkip:     {"skip", "sI", ignoresT, "Moves by a number of items."},
	opHead:     {"head", "s", ignoresT, "Moves to the head."},
	opTail:     {"tail", "s", ignoresT, "Moves to the tail."},
	opLength:   {"length?", "xS", ignoresT, "Stores the number of items up to the tail."},
	opIndex:    {"index?", "xS", ignoresT, "Stores the position, counting from 1."},
	opPick:     {"pick", "xSI", ignoresT, "Stores the item at an index from 1, or none; text and bytes give integers."},
	opPickz:    {"pickz", "xSI", ignoresT, "Stores the item at an index from 0, or none."},
	opPoke:     {"poke", "sIV", ignoresT, "Replaces the item at an index from 1."},
	opPokez:    {"pokez", "sIV", ignoresT, "Replaces the item at an index from 0."},
	opCopy:     {"copy", "xSI", ignoresT, "Stores a copy of up to that many items; a negative count means all."},
	opInsert:   {"insert", "sVI", ignoresT, "Inserts up to that many items of a value; the variable does not move."},
	opChange:   {"change", "sVI", ignoresT, "Overwrites with up to that many items of a value."},
	opRemove:   {"remove", "sI", ignoresT, "Removes up to that many items."},
	opClear:    {"clear", "s", ignoresT, "Removes every item from the position on."},
	opIft:      {"ift", "B", readsT, "Runs a block if T is true."},
	opIff:      {"iff", "B", readsT, "Runs a block if T is false."},
	opEither:   {"either", "BB", readsT, "Runs the first block if T is true, else the second."},
	opWhile:    {"while", "BB", readsT, "Runs the first block, then the second if T is true, and repeats."},
	opUntil:    {"until", "B", readsT, "Runs a block until it leaves T true."},
	opLoop:     {"loop", "IB", ignoresT, "Runs a block a number of times."},
	opRepeat:   {"repeat", "xNB", ignoresT, "Runs a block with a variable counting from 1, or at each position of a series."},
	opRepeatz:  {"repeatz", "xIB", ignoresT, "Runs a block with a variable counting from 0."},
	opBreakt:   {"breakt", "", readsT, "Leaves the block that holds it if T is true."},
	opBreakf:   {"breakf", "", readsT, "Leaves the block that holds it if T is false."},
	opLabel:    {"label", "W", ignoresT, "Names the next instruction."},
	opBra:      {"bra", "L", ignoresT, "Branches to a label, or by a number of cells."},
	opBrat:     {"brat", "L", readsT, "Branches if T is true."},
	opBraf:     {"braf", "L", readsT, "Branches if T is false."},
	opBrab:     {"brab", "TI", ignoresT, "Branches by an entry of a table, or by a base plus a number of cells."},
	opReturn:   {"return", "V", ignoresT, "Leaves the function with a value."},
	opExit:     {"exit", "", ignoresT, "Leaves the function with no value."},
	opApply:    {"apply", "xvA", ignoresT, "Calls a function with arguments in the order of its spec, and stores the result."},
	opDo:       {"do", "xC", ignoresT, "Evaluates a block of ordinary Rebol, and stores the result."},
	opComment:  {"comment", "*", ignoresT, "Skips one value."},
	opPrint:    {"print", "V", ignoresT, "Prints a value."},
	opProbe:    {"probe", "V", ignoresT, "Prints a value as mold writes it."},
	opShow:     {"??", "v", ignoresT, "Prints a variable's name and value."},
	opEscape:   {"escape?", "", ignoresT, "Acts on a pending interrupt."},
}

func (op opcode) String() string {
	if int(op) < len(opcodes) {
		return opcodes[op].name
	}
	return "opcode " + strconv.Itoa(int(op))
}

func (op opcode) in(first, last opcode) bool { return op >= first && op <= last }

// callsOut reports whether the opcode may change any variable, lock or context.
func (op opcode) callsOut() bool { return op == opApply || op == opDo || op == opSetw || op == opPrint }

// opcodeNames maps every name and alias, in lower case, to its opcode.
func opcodeNames() map[string]opcode {
	names := map[string]opcode{
		"gte.i": opGteqI, "geq.i": opGteqI, "gte.d": opGteqD, "geq.d": opGteqD, "escape": opEscape, "seti": opSetI,
	}
	for op, o := range &opcodes {
		names[o.name] = opcode(op)
		if stem, ok := strings.CutSuffix(o.name, ".i"); ok && stem != "set" {
			names[stem] = opcode(op)
		}
		if stem, ok := strings.CutSuffix(o.name, ".d"); ok {
			names[stem+"d"] = opcode(op)
		}
	}
	return names
}

const (
	word    value.Typeset = 1 << value.KindWord
	integer value.Typeset = 1 << value.KindInteger
	decimal value.Typeset = 1 << value.KindDecimal
	block   value.Typeset = 1 << value.KindBlock

	literalSeries = block | value.AnyString | 1<<value.KindBinary
	anyOperand    = value.AnyType &^ (1<<value.KindSetWord | 1<<value.KindParen | value.AnyPath)
)

// operandKinds gives, for each letter, the operand's name, the cells that the
// assembler allows, and the values that it may have when it is read.
var operandKinds = [...]struct {
	name          string
	cells, values value.Typeset
}{
	'x': {"result", word, value.AnyType},
	'v': {"variable", word, value.AnyValue},
	'i': {"variable", word, integer},
	'd': {"variable", word, decimal},
	's': {"variable", word, value.AnySeries},
	'I': {"integer", word | integer, integer},
	'D': {"decimal", word | decimal, decimal},
	'S': {"series", word | literalSeries, value.AnySeries},
	'N': {"range", word | integer | literalSeries, integer | value.AnySeries},
	'V': {"value", anyOperand, value.AnyValue},
	'B': {"body", block, block},
	'A': {"arguments", block, block},
	'C': {"code", block, block},
	'W': {"name", word, word},
	'L': {"target", word | integer, integer},
	'T': {"table", word | integer | block, integer | block},
	'*': {"ignored", value.AnyType, value.AnyType},
}
