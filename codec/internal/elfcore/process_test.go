package elfcore

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"os/exec"
	"reflect"
	"runtime"
	"strconv"
	"strings"
	"syscall"
	"testing"

	"github.com/rebdump/rebdump/layout"
)

const childVariable = "ELFCORE_TEST_CHILD"

func childText() []byte { return []byte(strings.Repeat("held by the child ", 3000)) }

// TestMain lets the test binary be its own child: one that prints the address of some text, then waits.
func TestMain(m *testing.M) {
	if os.Getenv(childVariable) == "" {
		os.Exit(m.Run())
	}
	text := childText()
	fmt.Println(reflect.ValueOf(text).Pointer())
	io.Copy(io.Discard, os.Stdin)
	runtime.KeepAlive(text)
}

func TestProcess(t *testing.T) {
	if runtime.GOOS != "linux" {
		t.Skip("processes are read only on Linux")
	}
	child := exec.Command(os.Args[0])
	child.Env = append(os.Environ(), childVariable+"=1")
	stdin, _ := child.StdinPipe()
	stdout, _ := child.StdoutPipe()
	if err := child.Start(); errors.Is(err, syscall.ENOEXEC) {
		t.Skip("under an emulator the test cannot start itself")
	} else if err != nil {
		t.Fatal(err)
	}
	defer child.Wait()
	defer stdin.Close()
	var addr layout.Address
	if _, err := fmt.Fscan(stdout, &addr); err != nil {
		t.Fatal(err)
	}

	f, err := OpenProcess(child.Process.Pid)
	if err != nil && strings.Contains(err.Error(), "no permission") {
		t.Skip(err)
	} else if err != nil {
		t.Fatal(err)
	}
	defer f.Close()
	want := childText()
	if f.Bits != strconv.IntSize || string(f.Bytes(addr, len(want))) != string(want) || string(f.Bytes(addr+5, 2)) != "by" {
		t.Errorf("%d bits, text %.40q", f.Bits, f.Bytes(addr, len(want)))
	}
	if f.Mapped(0x10) || len(f.Bytes(0x10, 4)) > 0 {
		t.Error("address 0x10 is mapped")
	}

	stdin.Close()
	child.Wait()
	if _, err := OpenProcess(child.Process.Pid); err == nil || !strings.Contains(err.Error(), "there is no process") {
		t.Errorf("after the child's end: %v", err)
	}
}

func TestRefusalGivesTheRemedy(t *testing.T) {
	if err := processError(7, fs.ErrPermission); !strings.Contains(err.Error(), "ptrace_scope") {
		t.Error(err)
	}
}

func TestParseMaps(t *testing.T) {
	got, err := parseMaps("1000-3000 rw-p 00000000 00:00 0 [heap]\n3000-4000 ---p 00000000 00:00 0\n" +
		"5000-6000 rw-s 00000000 00:05 9 /dev/dri/card0\n")
	want := []Segment{{0x1000, 0x2000, 0x2000, true, 0x1000}, {0x3000, 0x1000, 0, false, 0x3000}, {0x5000, 0x1000, 0, true, 0x5000}}
	if err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("got %v, %v; want %v", got, err, want)
	}
	if _, err := parseMaps("3000-1000 rw-p\n"); err == nil {
		t.Error("a mapping that ends before it starts was accepted")
	}
}
