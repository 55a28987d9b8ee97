package cli

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math/rand/v2"
	"os"
	"os/signal"
	"path/filepath"
	"strings"
	"syscall"

	"github.com/rebdump/rebdump/cmd/rebdump/internal/hexin"
)

// maxInput limits what is read whole: source text, pasted hex and JSON.
const maxInput = 256 << 20

// readAll reads a stream that the user knows by name, up to maxInput.
func readAll(r io.Reader, name string) ([]byte, error) {
	data, err := io.ReadAll(io.LimitReader(r, maxInput+1))
	if err != nil {
		return nil, fileError("read", name, err)
	}
	if len(data) > maxInput {
		return nil, fmt.Errorf("%s is over the limit of %d MB", name, maxInput>>20)
	}
	return data, nil
}

// wantsStdin reports whether the operands leave the input to standard input.
func wantsStdin(args []string) bool { return len(args) == 0 || len(args) == 1 && args[0] == "-" }

// readStdin reads all standard input. It does not wait on a terminal unless the operand "-" asks for that.
func (s *session) readStdin(args []string) ([]byte, error) {
	if _, ok := terminal(s.Stdin); ok && len(args) == 0 {
		return nil, errNoInput
	}
	return readAll(s.Stdin, "standard input")
}

// sourceText returns the expression that the operands spell, or else standard input.
func (s *session) sourceText(args []string) (string, error) {
	text := strings.Join(args, " ")
	if wantsStdin(args) {
		data, err := s.readStdin(args)
		if err != nil {
			return "", err
		}
		text = decodeSource(data)
		if only := strings.TrimSpace(text); !strings.Contains(only, "\n") {
			text = only // a blank line above it would set the value's LINE option
		}
	}
	if strings.TrimSpace(text) == "" {
		return "", errors.New("the input is empty; give a value, as in: rebdump 42\nIf the shell ate it, as it does $1 and #\"a\", put it in single quotes")
	}
	return text, nil
}

// decodeSource undoes a byte order mark, UTF-16 and CRLF. Text in no known
// encoding is left for the scanner to refuse.
func decodeSource(data []byte) string {
	text := string(data)
	if len(data) >= 2 && (data[0] >= 0xFE || data[0] == 0 || data[1] == 0) {
		if decoded, ok := hexin.Text(data); ok {
			text = decoded
		}
	}
	return strings.ReplaceAll(strings.TrimPrefix(text, "\uFEFF"), "\r\n", "\n")
}

// writeFile replaces a file with what write gives, or leaves it as it was: the
// bytes go to a temporary file beside it, which is then renamed. A device or
// pipe is written directly.
func writeFile(path string, write func(io.Writer) error) error {
	var err error
	switch old, _ := os.Stat(path); {
	case old == nil:
		err = replaceFile(followLinks(path), nil, write)
	case old.Mode().IsRegular():
		if err = checkWritable(path); err == nil {
			err = replaceFile(followLinks(path), old, write)
		}
	default:
		var file *os.File
		if file, err = os.OpenFile(path, os.O_WRONLY, 0); err == nil {
			err = errors.Join(writeBuffered(file, write), file.Close())
		}
	}
	if err != nil {
		return fileError("write", path, err)
	}
	return nil
}

// followLinks returns the path that symbolic links lead to, whether a file is there or not.
func followLinks(path string) string {
	const most = 40 // as in Linux
	for range most {
		target, err := os.Readlink(path)
		if err != nil {
			break
		}
		if !filepath.IsAbs(target) {
			folder, _ := filepath.Split(path)
			target = folder + target // not Join, which would take ".." out of a linked folder's name
		}
		path = target
	}
	return path
}

// checkWritable refuses a read-only file, which renaming would replace all the same.
func checkWritable(path string) error {
	file, err := os.OpenFile(path, os.O_WRONLY, 0)
	if err != nil {
		return err
	}
	return file.Close()
}

func replaceFile(path string, old fs.FileInfo, write func(io.Writer) error) (err error) {
	// An interrupt waits, so that it leaves no temporary file behind.
	interrupts := make(chan os.Signal, 1)
	for _, sig := range []os.Signal{os.Interrupt, syscall.SIGTERM, syscall.SIGHUP, syscall.SIGQUIT} {
		if !signal.Ignored(sig) {
			signal.Notify(interrupts, sig)
		}
	}
	defer signal.Stop(interrupts)

	folder, _ := filepath.Split(path)
	temporary := fmt.Sprintf("%s.rebdump-%016x.tmp", folder, rand.Uint64())
	file, err := os.OpenFile(temporary, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return err
	}
	defer func() {
		if err != nil {
			_ = file.Close() // the first error is the one to report
			_ = os.Remove(temporary)
		}
	}()
	if old != nil {
		if err := file.Chmod(old.Mode().Perm()); err != nil {
			return err
		}
	}
	if err := writeBuffered(file, write); err != nil {
		return err
	}
	if err := errors.Join(file.Sync(), file.Close()); err != nil {
		return err
	}
	if len(interrupts) > 0 {
		return errors.New("interrupted, so nothing was replaced")
	}
	return os.Rename(temporary, path)
}

func writeBuffered(w io.Writer, write func(io.Writer) error) error {
	buffered := bufio.NewWriterSize(w, 64<<10)
	if err := write(buffered); err != nil {
		return err
	}
	return buffered.Flush()
}
