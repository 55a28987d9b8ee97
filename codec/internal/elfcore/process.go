package elfcore

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math"
	"os"
	"runtime"
	"strings"

	"github.com/rebdump/rebdump/layout"
)

// OpenProcess opens the memory of a running Linux process, for reading only.
// The process is not stopped, so what is read can change from one moment to the next.
func OpenProcess(pid int) (*File, error) {
	if runtime.GOOS != "linux" {
		return nil, fmt.Errorf("a running process can be read only on Linux, and this is %s; a core file can be read anywhere", runtime.GOOS)
	}
	folder := fmt.Sprintf("/proc/%d/", pid)
	maps, err := os.ReadFile(folder + "maps")
	if err != nil {
		return nil, processError(pid, err)
	}
	if len(maps) == 0 {
		return nil, fmt.Errorf("process %d has no memory: it has exited, or is a thread of the kernel", pid)
	}
	segments, err := parseMaps(string(maps))
	if err != nil {
		return nil, fmt.Errorf("%smaps: %w", folder, err)
	}
	format, err := programFormat(folder + "exe")
	if err != nil {
		return nil, processError(pid, err)
	}
	memory, err := os.Open(folder + "mem")
	if err != nil {
		return nil, processError(pid, err)
	}
	f := &File{Format: format, Segments: segments, source: newPaged(memory, math.MaxInt64)}
	f.orderProcess()
	f.joinRuns()
	return f, nil
}

// orderProcess drops mappings that came out of order, as they can when the process changes them while they are listed.
func (f *File) orderProcess() {
	kept, end := f.Segments[:0], layout.Address(0)
	for _, s := range f.Segments {
		if s.Address >= end {
			kept, end = append(kept, s), s.Address+layout.Address(s.Size)
		}
	}
	f.Segments = kept
}

func processError(pid int, err error) error {
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return fmt.Errorf("there is no process %d; `pgrep -l rebol` lists the interpreters that run", pid)
	case errors.Is(err, fs.ErrPermission):
		return fmt.Errorf("no permission to read process %d: it is another user's, or kernel.yama.ptrace_scope forbids it; "+
			"run this as root, or in a container with --cap-add=SYS_PTRACE", pid)
	}
	return fmt.Errorf("cannot read process %d: %w", pid, err)
}

// programFormat reads the class and byte order of an executable.
func programFormat(path string) (Format, error) {
	program, err := os.Open(path)
	if err != nil {
		return Format{}, err
	}
	defer program.Close()
	ident := make([]byte, identSize)
	if _, err := io.ReadFull(program, ident); err != nil {
		return Format{}, err
	}
	format, ok := formatOf(ident)
	if !ok || identify(ident) != nil {
		return Format{}, fmt.Errorf("its program is %w", ErrNotELF)
	}
	return format, nil
}

// parseMaps reads the text of /proc/PID/maps. A byte's offset in /proc/PID/mem is its address.
func parseMaps(text string) ([]Segment, error) {
	var segments []Segment
	for line := range strings.Lines(text) {
		var start, end uint64
		var access string
		if _, err := fmt.Sscanf(line, "%x-%x %s", &start, &end, &access); err != nil || end <= start {
			return nil, fmt.Errorf("%q does not describe a mapping", strings.TrimSpace(line))
		}
		s := Segment{Address: layout.Address(start), Size: end - start, Writable: strings.HasPrefix(access, "rw"), offset: start}
		// Reading a device's memory can have effects, so it counts as missing.
		if access[0] == 'r' && !strings.Contains(line, " /dev/") {
			s.Held = s.Size
		}
		segments = append(segments, s)
	}
	return segments, nil
}
