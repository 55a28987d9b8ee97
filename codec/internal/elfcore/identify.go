package elfcore

import (
	"bytes"
	"fmt"
)

const gzipMagic = "\x1f\x8b"

// A CompressedError is the error for a file packed by a compressor other than gzip.
type CompressedError struct {
	Compressor string // also the name of its command
}

func (e *CompressedError) Error() string {
	return fmt.Sprintf("the file is compressed with %s; unpack it first: %[1]s -dc FILE > core", e.Compressor)
}

// foreignFormats are the files that people mistake for a core file, by their first bytes.
var foreignFormats = [...]struct{ magic, compressor, description string }{
	{magic: "\x28\xb5\x2f\xfd", compressor: "zstd"},
	{magic: "\xfd7zXZ\x00", compressor: "xz"},
	{magic: "\x04\x22\x4d\x18", compressor: "lz4"},
	{magic: "\x02\x21\x4c\x18", compressor: "lz4"},
	{magic: "BZh", compressor: "bzip2"},
	{magic: gzipMagic, compressor: "gzip"},
	{magic: "MDMP", description: "a Windows minidump"},
	{magic: "\xcf\xfa\xed\xfe", description: "a Mach-O file"},
	{magic: "\xce\xfa\xed\xfe", description: "a Mach-O file"},
	{magic: "PK\x03\x04", description: "a zip archive; take the file out of it first"},
	{magic: "ProblemType:", description: "an apport report; apport-unpack FILE DIR takes the CoreDump out of it"},
}

// identify returns nil if start begins an ELF file, and otherwise says what it begins.
func identify(start []byte) error {
	if len(start) == 0 {
		return fmt.Errorf("%w: it is empty", ErrNotELF)
	}
	if n := min(len(start), len(magic)); string(start[:n]) == magic[:n] {
		return nil
	}
	for _, format := range foreignFormats {
		switch {
		case !bytes.HasPrefix(start, []byte(format.magic)):
		case format.compressor != "":
			return &CompressedError{format.compressor}
		default:
			return fmt.Errorf("%w: it is %s", ErrNotELF, format.description)
		}
	}
	return fmt.Errorf("%w: it starts with %q", ErrNotELF, start[:min(len(start), 8)])
}
