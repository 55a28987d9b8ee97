package syntax

import "github.com/rebdump/rebdump/vm/value"

// Source returns text that evaluates to a value with the same bytes. It
// reports false if it knows none of at most limit characters.
func Source(v value.Value, limit int) (text string, ok bool) {
	text = (&printer{style: Style{All: true, Flat: true, Limit: limit}, exact: true}).run(v, false)
	again, length, _ := ScanFirst(text, Options{Extended: true})
	return text, length == len(text) && again.Identical(v) && v.Options() == 0
}
