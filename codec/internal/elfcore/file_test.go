package elfcore

import (
	"bytes"
	"compress/gzip"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"github.com/rebdump/rebdump/layout"
)

func formats() []Format {
	return []Format{
		{32, binary.LittleEndian, 3}, {64, binary.LittleEndian, 62}, {32, binary.BigEndian, 20}, {64, binary.BigEndian, 22},
	}
}

func build(t testing.TB, format Format, notes []Note, loads ...Load) []byte {
	t.Helper()
	file, err := Head(format, notes, loads)
	if err != nil {
		t.Fatal(err)
	}
	for _, load := range loads {
		file = append(file, load.Data...)
	}
	return file
}

// sample has two segments that touch but are apart in the file, and one that is partly missing.
func sample(t testing.TB, format Format) []byte {
	status := make([]byte, 18)
	format.Order.PutUint16(status[12:], 11)
	return build(t, format, []Note{{Name: "LINUX", Type: 1, Data: []byte("thirteen byte")}, {Name: "CORE", Type: 1, Data: status}},
		Load{Address: 0x1004, Data: []byte("efgh")},
		Load{Address: 0x1000, Data: []byte("abcd")},
		Load{Address: 0x2000, Data: []byte("wxyz"), Missing: 4})
}

func checkSample(t *testing.T, f *File) {
	t.Helper()
	for _, c := range []struct {
		addr   layout.Address
		n      int
		want   string
		mapped bool
	}{
		{0x1000, 2, "ab", true}, {0x1002, 4, "cdef", true}, {0x1001, 1 << 30, "bcdefgh", true},
		{0x1008, 1, "", false}, {0xFFF, 4, "", false}, {0x2002, 4, "yz", true}, {0x2007, 1, "", true},
		{0x2008, 1, "", false}, {^layout.Address(0), 8, "", false}, {0x1000, -1, "", true},
	} {
		if got := f.Bytes(c.addr, c.n); string(got) != c.want || f.Mapped(c.addr) != c.mapped {
			t.Errorf("%d bytes at %v = %q, mapped %v; want %q, %v", c.n, c.addr, got, f.Mapped(c.addr), c.want, c.mapped)
		}
	}
	if signal, ok := f.Signal(); signal != 11 || !ok {
		t.Errorf("signal = %d, %v; want 11", signal, ok)
	}
	if f.Truncated || len(f.Warnings) > 0 {
		t.Errorf("a whole file is truncated (%v) or has warnings %q", f.Truncated, f.Warnings)
	}
}

func packed(data []byte) []byte {
	var out bytes.Buffer
	w := gzip.NewWriter(&out)
	w.Write(data)
	w.Close()
	return out.Bytes()
}

func written(t *testing.T, data []byte) string {
	path := filepath.Join(t.TempDir(), "core")
	if err := os.WriteFile(path, data, 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestEveryWayOfOpening(t *testing.T) {
	for _, format := range formats() {
		data := sample(t, format)
		for name, open := range map[string]func() (*File, error){
			"memory": func() (*File, error) { return Parse(data) },
			"file":   func() (*File, error) { return Open(written(t, data), nil) },
			"gzip":   func() (*File, error) { return Open(written(t, packed(data)), nil) },
			"stream": func() (*File, error) { return OpenStream(bytes.NewReader(data), 0, nil) },
			"paged": func() (*File, error) {
				file, err := os.Open(written(t, data))
				if err != nil {
					return nil, err
				}
				return parse(newPaged(file, uint64(len(data))), uint64(len(data)))
			},
		} {
			t.Run(fmt.Sprint(format.Machine, name), func(t *testing.T) {
				f, err := open()
				if err != nil {
					t.Fatal(err)
				}
				defer f.Close()
				if f.Format != format {
					t.Errorf("format = %v, want %v", f.Format, format)
				}
				checkSample(t, f)
			})
		}
	}
}

func TestEveryTruncationIsNoticed(t *testing.T) {
	for _, format := range formats() {
		data := sample(t, format)
		for n := 1; n < len(data); n++ {
			f, err := Parse(data[:n])
			switch {
			case err != nil && !strings.Contains(err.Error(), "truncated"):
				t.Fatalf("cut at %d: %v", n, err)
			case err == nil && (!f.Truncated || f.Claimed != uint64(len(data)) || !f.Mapped(0x2003) || len(f.Bytes(0x2003, 1)) > 0):
				t.Fatalf("cut at %d: truncated %v, claimed %d, last byte %q", n, f.Truncated, f.Claimed, f.Bytes(0x2003, 1))
			}
		}
	}
}

func TestManySegments(t *testing.T) {
	for _, format := range formats() {
		data := sample(t, format)
		var header fileHeader
		header.fields(&cursor{Format: format, rest: data[identSize:]})
		section := make([]byte, 16+6*format.Bits/8)
		format.Order.PutUint32(section[format.sectionInfo():], uint32(header.programCount))
		header.programCount, header.sections, header.sectionSize = manySegments, uint64(len(data)), uint16(len(section))
		header.fields(&cursor{Format: format, rest: data[identSize:], writing: true})

		whole, err := Parse(append(data, section...))
		if err != nil {
			t.Fatal(err)
		}
		checkSample(t, whole)
		cut, err := Parse(data)
		if err != nil || !cut.Truncated || len(cut.Segments) != 3 {
			t.Fatalf("without the section that counts them: %+v, %v", cut, err)
		}
	}
}

func TestSegmentsCannotShareBytes(t *testing.T) {
	format := formats()[1]
	loads := []Load{{Address: 0x1000, Data: make([]byte, 4096)}, {Address: 0x8000}, {Address: 0x1800, Missing: 16}}
	data := build(t, format, nil, loads...)
	twin := programHeader{kind: programLoad, address: 0x8000, fileSize: 4096, memSize: 4096}
	twin.fields(&cursor{Format: format, rest: data[format.headerSize()+2*format.programSize():], writing: true})
	f, err := Parse(data)
	if err != nil {
		t.Fatal(err)
	}
	if len(f.Warnings) != 2 || len(f.Segments) != 2 || f.Segments[1].Held != 0 {
		t.Errorf("segments %+v, warnings %q", f.Segments, f.Warnings)
	}
}

func TestOtherFilesAreNamed(t *testing.T) {
	program := sample(t, formats()[1])
	program[identSize] = 2
	for content, want := range map[string]string{
		"":                             "it is empty",
		"\x28\xb5\x2f\xfd....":         "zstd -dc",
		"\xfd7zXZ\x00....":             "xz -dc",
		"\x04\x22\x4d\x18....":         "lz4 -dc",
		"MDMP....":                     "minidump",
		"REBOL []":                     `starts with "REBOL []"`,
		string(packed([]byte("text"))): `starts with "text"`,
		"\x1f\x8bnot gzip at all":      "gzip header",
		string(program):                "a program, not a core file",
		"\x7fELF\x03\x01" + strings.Repeat("\x00", 60): "class 3",
	} {
		if _, err := Open(written(t, []byte(content)), nil); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.12q: error %v, want one with %q", content, err, want)
		}
	}
	if _, err := Parse([]byte("text")); !errors.Is(err, ErrNotELF) {
		t.Errorf("error %v, want ErrNotELF", err)
	}
}

func TestDamagedGzipGivesWhatItCan(t *testing.T) {
	noise := make([]byte, 300_000)
	rand.NewChaCha8([32]byte{1}).Read(noise)
	data := packed(build(t, formats()[0], nil, Load{Address: 0x1000, Data: noise}))

	var done, total uint64
	f, err := Open(written(t, data[:len(data)/2]), func(d, n uint64) { done, total = d, n })
	if err != nil {
		t.Fatal(err)
	}
	defer f.Close()
	got := f.Bytes(0x1000, len(noise))
	if !f.Truncated || len(f.Warnings) != 1 || len(got) < 100_000 || !bytes.HasPrefix(noise, got) {
		t.Errorf("truncated %v, warnings %q, %d bytes", f.Truncated, f.Warnings, len(got))
	}
	if done != total || total != uint64(len(data)/2) {
		t.Errorf("progress ended at %d of %d", done, total)
	}

	data[len(data)-5] ^= 1
	flipped, err := Open(written(t, data), nil)
	if err != nil {
		t.Fatal(err)
	}
	defer flipped.Close()
	if len(flipped.Warnings) != 1 || !strings.Contains(flipped.Warnings[0], "checksum") {
		t.Errorf("warnings %q, want one about the checksum", flipped.Warnings)
	}
}

func TestTemporaryFileHasNoName(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("on Windows the file keeps its name until it is closed")
	}
	path, folder := written(t, packed(sample(t, formats()[0]))), t.TempDir()
	t.Setenv("TMPDIR", folder)
	f, err := Open(path, nil)
	if err != nil {
		t.Fatal(err)
	}
	defer f.Close()
	if left, _ := os.ReadDir(folder); len(left) > 0 {
		t.Errorf("%s could be left behind", left[0].Name())
	}
	t.Setenv("TMPDIR", filepath.Join(folder, "absent"))
	if _, err := Open(path, nil); err == nil || !strings.Contains(err.Error(), "set TMPDIR") {
		t.Errorf("without a temporary folder: %v", err)
	}
}

func TestUnpackingIsBounded(t *testing.T) {
	out, err := anonymousFile()
	if err != nil {
		t.Fatal(err)
	}
	defer out.Close()
	if _, err := copySparse(out, bytes.NewReader(make([]byte, 200_000)), 100_000); err == nil {
		t.Error("a stream past the limit was copied")
	}
}

// Bytes must stay right after their pages were given back, in a walk that jumps about as well.
func TestLargeFileInAnyOrder(t *testing.T) {
	const size, step = 96 << 20, 1 << 20
	head := build(t, formats()[1], nil, Load{Address: 0})
	entry := programHeader{kind: programLoad, offset: step, fileSize: size, memSize: size}
	entry.fields(&cursor{Format: formats()[1], rest: head[64+56:], writing: true})
	path := written(t, head)
	file, err := os.OpenFile(path, os.O_WRONLY, 0)
	if err != nil {
		t.Fatal(err)
	}
	for i := range size / step {
		file.WriteAt([]byte{byte(i)}, int64(i+2)*step-1)
	}
	file.Close()
	f, err := Open(path, nil)
	if err != nil {
		t.Fatal(err)
	}
	defer f.Close()
	random := rand.New(rand.NewPCG(1, 2))
	for range 2000 {
		i := random.IntN(size / step)
		if got := f.Bytes(layout.Address((i+1)*step-1), 1); len(got) != 1 || got[0] != byte(i) {
			t.Fatalf("mark %d reads as %v", i, got)
		}
	}
}

func FuzzParse(f *testing.F) {
	for _, format := range formats() {
		f.Add(sample(f, format))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		file, err := Parse(data)
		if err != nil {
			return
		}
		file.Signal()
		total := 0
		for _, s := range file.Segments {
			total += len(file.Bytes(s.Address, int(s.Held)))
			if file.Held(s.Address, s.Held) != s.Held || !file.Mapped(s.Address+layout.Address(s.Size-1)) {
				t.Fatalf("segment %+v cannot be read", s)
			}
		}
		if total > len(data) {
			t.Fatalf("%d bytes of memory from a file of %d", total, len(data))
		}
		if err := file.WriteRange(io.Discard, 0, file.Size); err != nil {
			t.Fatal(err)
		}
	})
}
