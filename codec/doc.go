// Package codec turns Rebol values into the bytes that a real interpreter would
// hold for them, and such bytes back into values.
//
// A [Release] on a layout.Target is a [Profile]. It takes every offset from the
// structs of layout32 and layout64, and maps the runtime's types and symbols to
// the release's numbers.
package codec
