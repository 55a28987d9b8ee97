package elfcore

import (
	"bufio"
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"os"
)

// maxUnpacked is the most that is copied to a temporary file, from gzip or from a pipe.
const maxUnpacked = 64 << 30

// Open opens a core file, which may be packed with gzip. progress may be nil.
func Open(path string, progress Progress) (*File, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	info, err := file.Stat()
	if err != nil {
		file.Close()
		return nil, err
	}
	if info.IsDir() {
		file.Close()
		return nil, errors.New("it is a folder, not a file")
	}
	size := uint64(info.Size())
	if info.Mode().IsRegular() {
		start := make([]byte, len(gzipMagic))
		if n, _ := file.ReadAt(start, 0); string(start[:n]) != gzipMagic {
			return adopt(file, size)
		}
	}
	defer file.Close()
	return OpenStream(file, size, progress)
}

// OpenStream reads a core file, which may be packed with gzip, through a
// temporary file. size is the stream's length for progress, or 0 if unknown.
func OpenStream(stream io.Reader, size uint64, progress Progress) (*File, error) {
	if progress != nil {
		stream = &meter{Reader: stream, total: size, progress: progress}
	}
	in := bufio.NewReaderSize(stream, 64<<10)
	if start, _ := in.Peek(len(gzipMagic)); string(start) == gzipMagic {
		unpacked, err := gzip.NewReader(in)
		if err != nil {
			return nil, fmt.Errorf("the gzip header is damaged: %w", err)
		}
		in = bufio.NewReader(unpacked)
	}
	source := &failureKeeper{Reader: in}
	start := make([]byte, identSize)
	n, _ := io.ReadFull(source, start)
	if n == 0 && source.err != nil {
		return nil, fmt.Errorf("nothing can be read from it: %w", source.err)
	}
	if err := identify(start[:n]); err != nil {
		return nil, err
	}
	temp, err := anonymousFile()
	if err != nil {
		return nil, fmt.Errorf("no temporary file to unpack it to: %w; set TMPDIR to a folder that can be written", err)
	}
	copied, err := copySparse(temp, io.MultiReader(bytes.NewReader(start[:n]), source), maxUnpacked)
	if err != nil {
		temp.Close()
		return nil, err
	}
	f, err := adopt(temp, copied)
	switch {
	case source.err == nil:
	case err != nil:
		err = fmt.Errorf("%w; unpacking stopped there: %v", err, source.err)
	case errors.Is(source.err, gzip.ErrChecksum):
		f.warn("the gzip checksum does not match: some bytes of this file are wrong")
	default:
		f.warn(fmt.Sprintf("unpacking stopped after %d bytes: %v", copied, source.err))
	}
	return f, err
}

// adopt parses file, and closes it when that fails or the result is closed.
func adopt(file *os.File, size uint64) (*File, error) {
	src := mapFile(file, size)
	f, err := parse(src, size)
	if err != nil {
		src.close()
	}
	return f, err
}

// copySparse copies from in, leaving holes for runs of zeros, of which most dumps are made.
func copySparse(out *os.File, in io.Reader, limit uint64) (uint64, error) {
	block, zeros := make([]byte, 64<<10), make([]byte, 64<<10)
	failed := func(err error) (uint64, error) {
		return 0, fmt.Errorf("unpacking to a temporary file: %w; set TMPDIR to a folder with more room", err)
	}
	var size uint64
	for {
		n, end := io.ReadFull(in, block)
		if size+uint64(n) > limit {
			return 0, fmt.Errorf("it unpacks to more than %d GiB; unpack it yourself, and give the name of the result", limit>>30)
		}
		if !bytes.Equal(block[:n], zeros[:n]) {
			if _, err := out.WriteAt(block[:n], int64(size)); err != nil {
				return failed(err)
			}
		}
		size += uint64(n)
		if end != nil {
			break
		}
	}
	if err := out.Truncate(int64(size)); err != nil {
		return failed(err)
	}
	return size, nil
}

// A failureKeeper ends its stream at the first error and remembers it, so that
// what came before the damage can still be used.
type failureKeeper struct {
	io.Reader
	err error
}

func (k *failureKeeper) Read(p []byte) (int, error) {
	if k.err != nil {
		return 0, io.EOF
	}
	n, err := k.Reader.Read(p)
	if err != nil && err != io.EOF {
		k.err, err = err, io.EOF
	}
	return n, err
}

// A meter reports how much has been read.
type meter struct {
	io.Reader
	done, total uint64
	progress    Progress
}

func (m *meter) Read(p []byte) (int, error) {
	n, err := m.Reader.Read(p)
	m.done += uint64(n)
	m.progress(m.done, m.total)
	return n, err
}
