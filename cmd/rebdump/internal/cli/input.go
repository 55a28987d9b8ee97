package cli

import (
	"bytes"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"

	"github.com/spf13/pflag"

	"github.com/rebdump/rebdump/cmd/rebdump/internal/hexin"
	"github.com/rebdump/rebdump/layout"
)

const (
	sniffSize = 4 << 10  // bytes of a file that tell raw bytes from text
	maxRawRun = 16 << 20 // bytes of a raw file that are read as values; more than hexin.MaxValues take
)

// inputOptions say how bytes are to be read. The zero value suits most input.
type inputOptions struct {
	raw    bool
	words  string
	offset int64
	base   layout.Address
	placed bool // base was given
}

func (o *inputOptions) flags(f *pflag.FlagSet) {
	f.Var(&funcFlag{set: func(text string) (err error) {
		o.offset, err = parseCount(text)
		return err
	}}, "offset", "skip the first `N` bytes")
	f.Var(&funcFlag{set: func(text string) (err error) {
		o.base, err = layout.ParseAddress(text)
		o.placed = true
		return err
	}}, "base", "the `ADDRESS` of the input's first byte, so that pointers into it are followed")
	f.BoolVar(&o.raw, "raw", false, "take the input as raw bytes, even if it looks like text")
	o.words = "auto"
	choiceFlag(f, &o.words, "words", []string{"auto", "memory", "little", "target"}, "the `ORDER` of the bytes in a group of digits")
}

func (o *inputOptions) order() hexin.Order {
	switch o.words {
	case "memory":
		return hexin.Memory
	case "little":
		return hexin.Little
	case "target":
		return hexin.Target
	}
	return hexin.Auto
}

// An input is bytes that the user gave, and what they say about themselves.
type input struct {
	inputOptions
	dump   *hexin.Dump   // for hex text
	record hexin.Record  // for JSON and raw bytes
	file   layout.Memory // all of a raw file, of which record has only a part
	isJSON bool
	unread int64 // bytes of a raw file after those in record
}

// readInputs reads the operands as files or as hex, or else standard input.
// JSON gives an input for each object. Files stay open until the session ends.
func (s *session) readInputs(args []string, o inputOptions) ([]*input, error) {
	if wantsStdin(args) {
		data, err := s.readStdin(args)
		if err != nil {
			return nil, err
		}
		return parseInput(data, o)
	}
	if !namesFile(args[0]) {
		return parseInput([]byte(strings.Join(args, " ")), o)
	}
	var inputs []*input
	for _, path := range args {
		more, err := s.readInputFile(path, o)
		if err != nil {
			return nil, err
		}
		inputs = append(inputs, more...)
	}
	return inputs, nil
}

// namesFile reports whether an operand is a file, or is spelled like one and not like hex.
func namesFile(arg string) bool {
	if _, err := os.Stat(arg); err == nil {
		return true
	}
	_, extension, _ := strings.Cut(arg, ".")
	return !strings.ContainsAny(arg, " \t\n{[\"'") && (strings.Contains(arg, "/") || strings.Trim(extension, ".0123456789abcdefABCDEF") != "")
}

func (s *session) readInputFile(path string, o inputOptions) ([]*input, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, fileError("read", path, err)
	}
	s.closers = append(s.closers, file)
	var inputs []*input
	if info, failed := file.Stat(); failed == nil && info.Mode().IsRegular() && info.Size() > sniffSize && (o.raw || !startsAsText(file)) {
		inputs, err = rawInput(file, info.Size(), o)
	} else {
		var data []byte
		if data, err = readAll(file, path); err != nil {
			return nil, err
		}
		inputs, err = parseInput(data, o)
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return inputs, nil
}

func startsAsText(file io.ReaderAt) bool {
	_, ok := hexin.Text(fileMemory{file: file, size: sniffSize}.Bytes(0, sniffSize))
	return ok
}

func parseInput(data []byte, o inputOptions) ([]*input, error) {
	text, isText := hexin.Text(data)
	switch {
	case len(data) == 0:
		return nil, hexin.ErrEmpty
	case o.raw || !isText:
		return rawInput(bytes.NewReader(data), int64(len(data)), o)
	case hexin.IsJSON(text):
		records, err := hexin.ParseJSON(text)
		inputs := make([]*input, len(records))
		for i, record := range records {
			inputs[i] = &input{inputOptions: o, record: record, isJSON: true}
		}
		return inputs, err
	}
	dump, err := hexin.Parse(text, o.order())
	return []*input{{inputOptions: o, dump: dump}}, err
}

func rawInput(file io.ReaderAt, size int64, o inputOptions) ([]*input, error) {
	whole := fileMemory{file: file, size: size}
	if err := containerOf(whole.Bytes(0, 4)); err != nil && !o.raw && o.offset == 0 {
		return nil, fmt.Errorf("%w. --raw or --offset reads the bytes as they are", err)
	}
	if o.offset >= size {
		return nil, errPastEnd(o.offset, size)
	}
	run := hexin.Run{Address: layout.Address(o.offset), Bytes: whole.Bytes(layout.Address(o.offset), maxRawRun)}
	in := &input{inputOptions: o, record: hexin.Record{Cell: run}, unread: size - o.offset - int64(len(run.Bytes))}
	in.offset = 0
	if o.placed {
		whole.base = o.base
		in.file = whole
	}
	return []*input{in}, nil
}

func errPastEnd(offset, size int64) error {
	return fmt.Errorf("--offset is %d, but the input has only %d bytes", offset, size)
}

// A fileMemory is a file's bytes at an address.
type fileMemory struct {
	file io.ReaderAt
	size int64
	base layout.Address
}

func (m fileMemory) Bytes(a layout.Address, n int) []byte {
	if n <= 0 || a < m.base || uint64(a-m.base) >= uint64(m.size) {
		return nil
	}
	offset := int64(a - m.base)
	data := make([]byte, min(int64(n), m.size-offset))
	read, _ := m.file.ReadAt(data, offset) // what cannot be read is a hole
	return data[:read]
}

// runs returns the bytes on a target: the values first, then other memory.
// Addressed reports whether the values have an address.
func (in *input) runs(t layout.Target) (runs []hexin.Run, addressed bool) {
	if in.dump == nil {
		runs, addressed = append([]hexin.Run{in.record.Cell}, in.record.Memory...), in.record.Addressed
	} else {
		runs, addressed = in.dump.Runs(t.BigEndian()), in.dump.Addressed
	}
	if in.placed && !in.isJSON {
		shift := in.base
		if in.dump != nil {
			shift -= runs[0].Address
		}
		for i := range runs {
			runs[i].Address += shift
		}
	}
	return runs, addressed || in.placed && !in.isJSON
}

// A placedInput is an input as it lies on one target. Its Cell is the whole first run.
type placedInput struct {
	layout.Input
	absent    []bool         // which bytes of Cell the text left out; nil if none
	chunks    []layout.Chunk // all memory with an address, Cell included
	addressed bool
}

// on lays the input out for a target, whose byte order a dump of words depends on.
func (in *input) on(t layout.Target) (placedInput, error) {
	runs, addressed := in.runs(t)
	first := runs[0]
	if in.offset > 0 && in.offset >= int64(len(first.Bytes)) {
		return placedInput{}, errPastEnd(in.offset, int64(len(first.Bytes)))
	}
	placed := placedInput{Input: layout.Input{Target: t, Cell: first.Bytes, Memory: in.file}, absent: first.Absent, addressed: addressed}
	if addressed {
		placed.Address = first.Address
	} else {
		runs = runs[1:]
	}
	placed = placed.cut(int(in.offset), len(first.Bytes))
	for _, run := range runs {
		placed.chunks = appendPresent(placed.chunks, run)
	}
	if symbols := in.record.Symbols; len(symbols) > 0 {
		placed.Symbol = func(number uint32) (string, bool) {
			spelling, ok := symbols[number]
			return spelling, ok
		}
	}
	if in.file != nil {
		return placed, nil
	}
	memory, err := layout.NewSparse(placed.chunks...)
	placed.Memory = memory
	return placed, err
}

// cut narrows Cell to the bytes between two offsets, or to as many as there are.
func (p placedInput) cut(from, to int) placedInput {
	to = min(to, len(p.Cell))
	p.Cell = p.Cell[from:to:to]
	if p.absent != nil {
		p.absent = p.absent[from:to]
	}
	if p.addressed {
		p.Address = p.Address.Add(from)
	}
	return p
}

// appendPresent appends the stretches of run that the text did not leave out.
func appendPresent(chunks []layout.Chunk, run hexin.Run) []layout.Chunk {
	if run.Absent == nil {
		return append(chunks, layout.Chunk{Address: run.Address, Data: run.Bytes})
	}
	for start := 0; start < len(run.Bytes); {
		length := slices.Index(run.Absent[start:], true)
		if length < 0 {
			length = len(run.Bytes) - start
		}
		if length > 0 {
			chunks = append(chunks, layout.Chunk{Address: run.Address.Add(start), Data: run.Bytes[start : start+length]})
		}
		start += length + 1
	}
	return chunks
}

// describe says what the input was recognised as.
func (in *input) describe() string {
	switch {
	case in.isJSON:
		return "JSON"
	case in.dump == nil:
		return "raw bytes"
	case in.dump.Order != hexin.Memory && in.dump.HasWords():
		return fmt.Sprintf("%s (%v)", in.dump.Notation, in.dump.Order)
	}
	return in.dump.Notation
}

// options returns the flags' choices, with what JSON input says of itself where they name none.
func (in *input) options(flags targetOptions) (o targetOptions, err error) {
	o = flags
	if r := in.record; r.Arch != "" && o.targets == nil {
		o.targets = make([]layout.Target, 1)
		if o.targets[0], err = parseTarget(r.Arch); err != nil {
			return o, fmt.Errorf(`in "arch": %w`, err)
		}
	}
	if r := in.record; r.Profile != "" && o.releases == nil {
		release, err := parseRelease(r.Profile)
		if err != nil {
			return o, fmt.Errorf(`in "profile": %w`, err)
		}
		o.releases = append(o.releases, release)
	}
	if r := in.record; r.Model != "" && o.models == nil {
		o.models = make([]string, 1)
		if o.models[0], err = parseModel(r.Model); err != nil {
			return o, fmt.Errorf(`in "model": %w`, err)
		}
	}
	return o, nil
}
