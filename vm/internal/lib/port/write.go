package port

import (
	"errors"
	"io/fs"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/rebdump/rebdump/vm/internal/eval"
	"github.com/rebdump/rebdump/vm/internal/fault"
	"github.com/rebdump/rebdump/vm/internal/lib/console"
	"github.com/rebdump/rebdump/vm/internal/lib/encoding"
	"github.com/rebdump/rebdump/vm/internal/lib/series"
	"github.com/rebdump/rebdump/vm/value"
)

// maxLinks is how many symbolic links in a row a write follows, as Linux does.
const maxLinks = 40

func write(in *eval.Interp, a []value.Value) value.Value {
	t := resolve(in, a[0])
	t.checkWritable()
	data := bytesToWrite(in, a[1], a[3], a[9].Truthy(), a[11].Truthy())
	from := a[5]
	if a[6].Truthy() {
		from = value.Integer(math.MaxInt64)
	}
	switch name := t.name.UTF8(); {
	case t.open != nil:
		t.checkWritePort()
		t.writeAt(t.open, from, data)
	case name == "/dev/stdout":
		console.Print(in, string(data))
	case name == "/dev/stderr":
		in.Out.Flush() // to keep the two streams in order
		_, err := in.Err.Write(data)
		t.check(fault.WriteError, err)
	case from.Truthy():
		t.writeInPlace(0, from, data)
	default:
		t.replace(data)
	}
	if a[0].Kind() == value.KindPort {
		return a[0]
	}
	return t.name
}

// bytesToWrite converts the data of write, of which a limit may name a part.
func bytesToWrite(in *eval.Interp, v, limit value.Value, lines, all bool) []byte {
	k := v.Kind()
	switch {
	case k == value.KindChar:
		v = value.NewString(in.Form(v))
	case k != value.KindBinary && k != value.KindString && (k != value.KindBlock || !lines):
		v = in.Act("mold", v, value.None(), value.Logic(all))
	}
	if limit.Truthy() {
		start, n := series.Part(v, limit)
		v = series.Copy(in, start, n)
	}
	switch {
	case v.Kind() == value.KindBlock:
		var data []byte
		for _, line := range v.Items() {
			text := in.Form(line)
			in.Reserve(len(text), 2)
			data = append(append(eval.Grow(in, data, int64(len(text))+1), text...), '\n')
		}
		return data
	case lines && k != value.KindBinary:
		return append(encoding.Bytes(v), '\n')
	}
	return encoding.Bytes(v)
}

// writeAt writes at an offset, or at the file's position if that is none.
func (t target) writeAt(f *openFile, from value.Value, data []byte) {
	if from.Truthy() {
		f.moveTo(offset(from))
	}
	_, err := f.Write(data)
	t.check(fault.WriteError, err)
}

func (t target) writeInPlace(flags int, from value.Value, data []byte) {
	f := t.openFile(os.O_WRONLY | os.O_CREATE | flags)
	defer f.Close()
	t.writeAt(f, from, data)
	t.check(fault.WriteError, f.Close())
}

// replace makes data the whole of a file. It writes a regular file under another
// name and renames that, so that a failure loses nothing.
func (t target) replace(data []byte) {
	path, ok := linkedPath(t.path)
	old, err := os.Stat(path)
	exists := err == nil
	if !ok || exists && !old.Mode().IsRegular() || !exists && !errors.Is(err, fs.ErrNotExist) {
		t.writeInPlace(os.O_TRUNC, value.None(), data)
		return
	}
	mode := os.FileMode(0o666)
	if exists {
		mode = old.Mode().Perm()
		t.openFile(os.O_WRONLY).Close() // renaming would get round the file's permissions
	}
	dir, _ := filepath.Split(path)
	temporary, err := os.OpenFile(dir+".rebdump-"+strconv.FormatUint(rand.Uint64(), 36), os.O_WRONLY|os.O_CREATE|os.O_EXCL, mode)
	if exists && errors.Is(err, fs.ErrPermission) { // the file may be changed, but not its directory
		t.writeInPlace(os.O_TRUNC, value.None(), data)
		return
	}
	t.check(fault.CannotOpen, err)
	if exists {
		temporary.Chmod(mode) // whatever the umask; some file systems have no modes
	}
	_, err = temporary.Write(data)
	if closeErr := temporary.Close(); err == nil {
		err = closeErr
	}
	if err == nil {
		err = os.Rename(temporary.Name(), path)
	}
	if err != nil {
		os.Remove(temporary.Name())
	}
	t.check(fault.WriteError, err)
}

// linkedPath follows symbolic links to the name of a file, which need not exist.
// It reports false if there is no such name that a rename could replace.
func linkedPath(path string) (string, bool) {
	for range maxLinks {
		dir, name := filepath.Split(path)
		if name == "" || strings.HasPrefix(path, "/proc/") || strings.HasPrefix(path, "/dev/fd/") {
			break
		}
		link, err := os.Readlink(path)
		if err != nil {
			return path, true
		}
		if path = link; !filepath.IsAbs(link) {
			path = dir + link
		}
	}
	return path, false
}
