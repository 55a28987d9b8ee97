package lib

import (
	"github.com/rebdump/rebdump/vm/internal/eval"
	"github.com/rebdump/rebdump/vm/value"
)

var actions = []eval.Native{
	{Name: "add", Spec: `"Gives the sum of two values." value1 [scalar! date! vector!] value2 [scalar! date! vector!]`},
	{Name: "subtract", Spec: `"Gives the first value less the second." value1 [scalar! date! vector!] value2 [scalar! date! vector!]`},
	{Name: "multiply", Spec: `"Gives the product of two values." value1 [scalar! vector!] value2 [scalar! vector!]`},
	{Name: "divide", Spec: `"Gives the first value divided by the second." value1 [scalar! vector!] value2 [scalar! vector!]`},
	{Name: "remainder", Spec: `"Gives what a division leaves, with the sign of the first value." value1 [scalar!] value2 [scalar!]`},
	{Name: "power", Spec: `"Raises a number to a power, as a decimal." number [number!] exponent [number!]`},
	{Name: "and~", Spec: `"Keeps the bits or members that both values have." value1 [logic! integer! char! tuple! binary! bitset! typeset! datatype!] value2 [logic! integer! char! tuple! binary! bitset! typeset! datatype!]`},
	{Name: "or~", Spec: `"Keeps the bits or members that either value has." value1 [logic! integer! char! tuple! binary! bitset! typeset! datatype!] value2 [logic! integer! char! tuple! binary! bitset! typeset! datatype!]`},
	{Name: "xor~", Spec: `"Keeps the bits or members that just one value has." value1 [logic! integer! char! tuple! binary! bitset! typeset! datatype!] value2 [logic! integer! char! tuple! binary! bitset! typeset! datatype!]`},
	{Name: "negate", Spec: `"Turns a number's sign, or complements a bitset." number [number! pair! money! time! bitset!]`},
	{Name: "complement", Spec: `"Gives a copy with every bit or member inverted." value [logic! integer! tuple! binary! bitset! typeset! image!]`},
	{Name: "absolute", Spec: `"Drops a value's sign." value [number! pair! money! time!]`},
	{Name: "round", Spec: `"Rounds to a multiple of the scale; halves go away from zero unless a refinement says otherwise." value [number! pair! money! time!] /to scale [number! money! time!] /even /down /half-down /floor /ceiling /half-ceiling`},
	{Name: "random", Spec: `"Gives a random value up to this one, shuffles a series, or with /only picks an element." value /seed /secure /only`},
	{Name: "odd?", Spec: `"Tests for an odd number." number [number! char! date! money! time! pair!]`},
	{Name: "even?", Spec: `"Tests for an even number." number [number! char! date! money! time! pair!]`},
	{Name: "head", Spec: `"Gives the series at its first position." series [series! gob! port!]`},
	{Name: "tail", Spec: `"Gives the series just after its last element." series [series! gob! port!]`},
	{Name: "head?", Spec: `"Tests whether a series is at its first position." series [series! gob! port!]`},
	{Name: "tail?", Spec: `"Tests whether no element is left." series [series! gob! port! bitset! typeset! map!]`},
	{Name: "past?", Spec: `"Tests whether a series has shrunk to before this position." series [series! gob! port!]`},
	{Name: "next", Spec: `"Gives the series one position on." series [series! gob! port!]`},
	{Name: "back", Spec: `"Gives the series one position earlier." series [series! gob! port!]`},
	{Name: "skip", Spec: `"Gives the series moved by an offset." series [series! gob! port!] offset [number! logic! pair!]`},
	{Name: "at", Spec: `"Gives the series at an index that counts from 1 here." series [series! gob! port!] index [number! logic! pair!]`},
	{Name: "atz", Spec: `"Gives the series at an index that counts from 0 here." series [series! gob! port!] index [number! logic! pair!]`},
	{Name: "index?", Spec: `"Gives the position, counting from 1." series [series! gob! port! none!] /xy`},
	{Name: "indexz?", Spec: `"Gives the position, counting from 0." series [series! gob! port! none!] /xy`},
	{Name: "length?", Spec: `"Counts the elements from the position on." series [series! port! map! tuple! bitset! object! gob! struct! any-word! none!]`},
	{Name: "pick", Spec: `"Gives the element at an index, or none." aggregate [series! map! gob! pair! date! time! tuple! bitset! port!] index`},
	{Name: "find", Spec: `"Gives the series where a value is found, or none." series [series! gob! port! bitset! typeset! object! map! none!] value [any-type!] /part range [number! series! pair!] /only /case /same /any /with wild [string!] /skip size [integer!] /last /reverse /tail /match`},
	{Name: "select", Spec: `"Finds a value and gives the one after it, or none." series [series! port! map! object! module! none!] value [any-type!] /part range [number! series! pair!] /only /case /same /any /with wild [string!] /skip size [integer!] /last /reverse`},
	{Name: "reflect", Spec: `"Gives an aspect of a value: spec, body, words, values, types or title." value [any-type!] field [word!]`},
	{Name: "make", Spec: `"Builds a value of a datatype, or one like an example, from a spec." type [any-type!] spec [any-type!]`},
	{Name: "to", Spec: `"Converts a value to a datatype." type [any-type!] value [any-type!]`},
	{Name: "copy", Spec: `"Gives a new value with the same contents; /deep copies nested series too." value [series! port! map! object! bitset! any-function! error!] /part range [number! series! pair!] /deep /types kinds [typeset! datatype!]`},
	{Name: "take", Spec: `"Removes an element, or with /part several, and gives it." series [series! port! gob! none!] /part range [number! series! pair!] /deep /last`},
	{Name: "put", Spec: `"Sets the value that follows a key, adding the key if need be." series [any-block! map! port! object!] key [any-type!] value [any-type!] /case`},
	{Name: "insert", Spec: `"Inserts at the position, and gives the position after." series [series! port! map! gob! object! bitset!] value [any-type!] /part range [number! series! pair!] /only /dup count [number! pair!]`},
	{Name: "append", Spec: `"Inserts at the tail, and gives the head." series [series! port! map! gob! object! bitset!] value [any-type!] /part range [number! series! pair!] /only /dup count [number! pair!]`},
	{Name: "remove", Spec: `"Removes an element, a part or a key, and gives the position." series [series! gob! port! bitset! none! map!] /part range [number! series! pair! char!] /key key-arg [any-type!]`},
	{Name: "change", Spec: `"Overwrites from the position on, and gives the position after." series [series! gob! port! struct!] value [any-type!] /part range [number! series! pair!] /only /dup count [number! pair!]`},
	{Name: "poke", Spec: `"Stores a value at an index, and gives it." series [series! port! map! gob! bitset!] index value [any-type!]`},
	{Name: "clear", Spec: `"Removes everything from the position on." series [series! port! map! gob! bitset! none!]`},
	{Name: "trim", Spec: `"Removes white space, zeros or nones, in place." series [series! object! error! module!] /head /tail /auto /lines /all /with str [char! string! binary! integer!]`},
	{Name: "swap", Spec: `"Exchanges the current elements of two series." series1 [series! gob!] series2 [series! gob!]`},
	{Name: "reverse", Spec: `"Turns the order round, in place." series [series! gob! tuple! pair!] /part range [number! series!]`},
	{Name: "sort", Spec: `"Puts a series in order, in place." series [series!] /case /skip size [integer!] /compare comparator [integer! block! any-function!] /part range [number! series!] /all /reverse`},
	{Name: "create", Spec: `"Makes an empty file, or a directory." port [port! file! url! block!]`},
	{Name: "delete", Spec: `"Deletes a file or an empty directory." port [port! file! url! block!]`},
	{Name: "open", Spec: `"Opens a file or directory, and gives the port." spec [port! file! url! block!] /new /read /write /seek /allow access [block!]`},
	{Name: "close", Spec: `"Closes a port." port [port!]`},
	{Name: "read", Spec: `"Gives a file's contents, or a directory's names." source [port! file! url! block!] /part length [number!] /seek index [number!] /string /binary /lines /all`},
	{Name: "write", Spec: `"Writes data to a file." destination [port! file! url! block!] data /part length [number!] /seek index [number!] /append /allow access [block!] /lines /binary /all`},
	{Name: "open?", Spec: `"Tests whether a port is open." port [port!]`},
	{Name: "query", Spec: `"Describes a file, vector, date or handle." target [port! file! url! block! vector! date! handle!] /mode field [word! block! none!]`},
	{Name: "modify", Spec: `"Sets a mode of a file." target [port! file!] field [word! none!] value`},
	{Name: "update", Spec: `"Brings a port up to date." port [port!]`},
	{Name: "rename", Spec: `"Gives a file another name." from [port! file! url! block!] to [port! file! url! block!]`},
	{Name: "flush", Spec: `"Writes out what a port holds back." port [port!]`},
}

// operators pairs each op! with the function behind it.
var operators = [...][2]string{
	{"+", "add"}, {"-", "subtract"}, {"*", "multiply"}, {"/", "divide"}, {"//", "modulo"}, {"%", "remainder"}, {"**", "power"},
	{"=", "equal?"}, {"=?", "same?"}, {"==", "strict-equal?"}, {"!=", "not-equal?"}, {"<>", "not-equal?"},
	{"!==", "strict-not-equal?"}, {"<", "lesser?"}, {"<=", "lesser-or-equal?"}, {">", "greater?"}, {">=", "greater-or-equal?"},
	{"&", "and~"}, {"|", "or~"}, {"and", "and~"}, {"or", "or~"}, {"xor", "xor~"}, {"<<", "shift-left"}, {">>", "shift-right"},
}

func registerActions(l *eval.Library) {
	l.Actions(actions)
	l.Alias("abs", "absolute")
	isTail := l.Dispatch("tail?")
	l.Actions([]eval.Native{{
		Name: "empty?",
		Spec: `"Tests for none, or for a value with nothing left in it." series [series! object! gob! port! bitset! typeset! map! none!]`,
		Run: func(in *eval.Interp, a []value.Value) value.Value {
			if a[0].Kind() == value.KindNone {
				return value.Logic(true)
			}
			return isTail(in, a)
		},
	}})
	for _, op := range &operators {
		l.Define(op[0], func(*eval.Interp) value.Value {
			if f := l.Builtin(op[1]).Function(); f != nil {
				return f.Op()
			}
			return value.Unset()
		})
	}
}
