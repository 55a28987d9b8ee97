// Package layout is the vocabulary that every value model and every view share.
//
// A [Target] fixes the pointer width and the byte order. A [Memory] gives the
// bytes at an [Address], or as many of them as can be read. A [Struct]
// describes a C struct on one target, and is derived from a struc-tagged Go
// struct by [Describe].
//
// A [Model] encodes or decodes one value and answers with a [Report]: the
// value's own bytes as a tree of [Field], and each [Record] of memory that it
// reaches. A view needs the report and nothing else, so no view knows a model.
package layout
