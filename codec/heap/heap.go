// Package heap reads the memory of a real Rebol interpreter, from a core file
// or from the running process. It needs neither symbols nor the executable.
//
// Everything is found by its shape, in this order:
//
//	pool table    by its column of node widths; it lists the segments of series headers
//	landmarks     four of those headers: symbol names, symbols, root and task
//	contexts      lib, sys and user, by name from the system object in root
//	data stack    from task; its two index globals, by the pointers stored around them
//
// In a truncated dump that lacks the landmarks, the symbols and the user context
// are found by their contents instead. A landmark that is damaged is found by what
// is left of its shape, unless the heap shows signs of another release.
//
// A series' address is that of its header. Damage is normal input: a method
// returns what it could read, and [Heap.Warnings] says what it could not.
// Memory that the dump lacks is a warning, and never a [Fault].
package heap

import (
	"fmt"
	"io"

	"github.com/rebdump/rebdump/codec"
	"github.com/rebdump/rebdump/codec/internal/elfcore"
	"github.com/rebdump/rebdump/layout"
)

// maxWarnings is the most warnings that a Heap keeps. One more counts the rest.
const maxWarnings = 100

// Options adjust how a heap is opened. The zero Options are fine.
type Options struct {
	// Progress, if not nil, is called often during long work. total is 0 if unknown.
	Progress func(stage string, done, total uint64)
}

// A Heap is the memory of one interpreter. It is not safe for concurrent use.
//
// A core file is mapped, so it must not shrink while it is open;
// runtime/debug.SetPanicOnFault lets a program survive that.
type Heap struct {
	memory  *elfcore.File
	running bool
	options Options

	*shapes
	table   layout.Address // of the pools
	headers pool

	names, symbols, root, task series
	stack, lib, sys, user      series // each zero if it was not found
	version                    string
	confirmed                  bool // version is of the profile's release
	damaged                    bool // some landmark lacks its shape

	calls  *callStack   // found on first use
	walked *walk        // see reachable
	page   layout.Chunk // see isFrame

	warnings []layout.Problem
	warned   map[layout.Problem]bool
	unlisted int
}

// Open opens an ELF core file, which may be packed with gzip.
func Open(path string, options Options) (*Heap, error) {
	memory, err := elfcore.Open(path, options.stage("unpacking"))
	if err != nil {
		return nil, err
	}
	return open(memory, false, options)
}

// Read is like Open for a stream, which it copies to a temporary file.
func Read(stream io.Reader, options Options) (*Heap, error) {
	memory, err := elfcore.OpenStream(stream, 0, options.stage("reading"))
	if err != nil {
		return nil, err
	}
	return open(memory, false, options)
}

// OpenProcess reads a running Linux process, which it neither stops nor changes.
func OpenProcess(pid int, options Options) (*Heap, error) {
	memory, err := elfcore.OpenProcess(pid)
	if err != nil {
		return nil, err
	}
	return open(memory, true, options)
}

func open(memory *elfcore.File, running bool, options Options) (*Heap, error) {
	h := &Heap{memory: memory, running: running, options: options, warned: map[layout.Problem]bool{}}
	if memory.Truncated {
		h.warn(0, "the dump is truncated: it has %d of %d bytes, and what lay in the rest cannot be shown or checked",
			memory.Size, memory.Claimed)
	}
	for _, message := range memory.Warnings {
		h.warn(0, "%s", message)
	}
	if err := h.identify(); err != nil {
		memory.Close()
		return nil, err
	}
	return h, nil
}

// Close releases the dump. Reports made from it hold its bytes, and must not be used afterwards.
func (h *Heap) Close() error { return h.memory.Close() }

// Profile returns the interpreter's release and target.
func (h *Heap) Profile() *codec.Profile { return h.profile }

// Warnings returns what was odd or unreadable in all the work so far.
func (h *Heap) Warnings() []layout.Problem {
	warnings := append([]layout.Problem{}, h.warnings...)
	if h.unlisted > 0 {
		warnings = append(warnings, layout.Problem{Message: fmt.Sprintf("%d more warnings are not listed", h.unlisted)})
	}
	return warnings
}

func (h *Heap) warn(at layout.Address, format string, args ...any) {
	h.addWarning(layout.Problem{Address: at, Message: fmt.Sprintf(format, args...)})
}

func (h *Heap) addWarning(p layout.Problem) {
	switch {
	case h.warned[p]:
	case len(h.warnings) < maxWarnings:
		h.warned[p] = true
		h.warnings = append(h.warnings, p)
	default:
		h.unlisted++
	}
}

// stage returns the function that reports progress under a name.
func (o Options) stage(name string) elfcore.Progress {
	return func(done, total uint64) {
		if o.Progress != nil {
			o.Progress(name, done, total)
		}
	}
}
