package cli

import (
	"context"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"syscall"
	"testing"
)

func TestArguments(t *testing.T) {
	const minusFive = "04000000 FBFFFFFF FFFFFFFF 00000000\n"
	for _, line := range []string{
		"value --arch=386 --format=hex -5",
		"--arch 386 value -5 --format hex",
		"-5 --format=HEX --arch=x86",
		"--format=hex --arch=ppc --arch=386 -- -5",
		"--format=hex --arch=386 0 - 5",
		"--format=hex --arch=386 -o - -",
	} {
		if r := rebdump("\r\n-5\r\n", strings.Fields(line)...); r != (result{stdout: minusFive}) {
			t.Errorf("%s: got %v", line, r)
		}
	}
	for _, literal := range []string{"-1x1", "-$1", "-1.5e30", "-0.5", "-1:30"} {
		if r := rebdump("", "--format=rebol", literal); r != (result{stdout: literal + "\n"}) {
			t.Errorf("%s: got %v", literal, r)
		}
	}
}

func TestNearest(t *testing.T) {
	choices := []string{"value", "decode", "layout", "run", "REBSER", "REBSRI", "completion"}
	for word, want := range map[string]string{
		"vlaue": "value", "decod": "decode", "rebsr": "REBSER", "compl": "completion", "print": "", "r": "", "42": "",
	} {
		if got := nearest(word, choices); got != want {
			t.Errorf("%s: got %q, want %q", word, got, want)
		}
	}
}

type failingWriter struct{ err error }

func (w failingWriter) Write([]byte) (int, error) { return 0, w.err }

type panickingReader struct{}

func (panickingReader) Read([]byte) (int, error) { panic("no luck") }

func TestFailingStreams(t *testing.T) {
	for _, test := range []struct {
		line   string
		stdin  io.Reader
		err    error
		status int
		want   string
	}{
		{"layout", nil, syscall.EPIPE, exitDone, ""},
		{"run -e print[1]", nil, syscall.EPIPE, exitDone, ""},
		{"42", nil, errors.New("disk full"), exitBadInput, "disk full"},
		{"decode", panickingReader{}, nil, exitBadInput, "internal error in cli.panickingReader.Read"},
	} {
		var stderr strings.Builder
		status := Main(context.Background(), strings.Fields(test.line), Env{test.stdin, failingWriter{test.err}, &stderr, os.Getenv})
		if got := stderr.String(); status != test.status || !strings.Contains(got, test.want) || test.want == "" && got != "" || strings.Contains(got, "goroutine") {
			t.Errorf("%s: got exit %d with %q", test.line, status, got)
		}
	}
}

func TestWriteFile(t *testing.T) {
	folder := t.TempDir()
	path := filepath.Join(folder, "kept")
	if err := os.WriteFile(path, []byte("old"), 0o600); err != nil {
		t.Fatal(err)
	}
	expect := func(want string) {
		t.Helper()
		data, _ := os.ReadFile(path)
		entries, _ := os.ReadDir(folder)
		if string(data) != want || len(entries) != 1 {
			t.Errorf("got %q among %v, want %q alone", data, entries, want)
		}
	}
	err := writeFile(path, func(w io.Writer) error {
		_, _ = w.Write(make([]byte, 1<<20))
		return fs.ErrInvalid
	})
	if !errors.Is(err, fs.ErrInvalid) {
		t.Errorf("got %v", err)
	}
	expect("old")
	rebdump("", "-o", path, "1 / 0")
	expect("old")
	rebdump("", "-o", path, "--format=rebol", "1 + 2")
	expect("3\n")
	if info, _ := os.Stat(path); runtime.GOOS != "windows" && info.Mode().Perm() != 0o600 {
		t.Errorf("the mode became %v", info.Mode())
	}
}

func TestParseSize(t *testing.T) {
	for text, want := range map[string]int64{"4096": 4096, "64k": 64 << 10, "512MB": 512 << 20, "1.5GiB": 3 << 29, "-1M": 0, "M": 0, "NaN": 0, "1e30": 0} {
		if got, err := parseSize(text); got != want || (err != nil) != (want == 0) {
			t.Errorf("%s: got %d, %v", text, got, err)
		}
	}
}

func TestNesting(t *testing.T) {
	for line, want := range map[string]bool{
		"f: func [a] [": true, "(1 +": true, "{a {b}": true, "#{00": true, `{^}`: true,
		`"["`: false, `#"^"" ; [`: false, "{[}": false, "] [": false, `["open`: false,
	} {
		if got := new(nesting).after(line); got != want {
			t.Errorf("%s: got %v", line, got)
		}
	}
}

func TestCompleteWord(t *testing.T) {
	head, matches, tail := completeWord(`"é" :APP x`, 8, []string{"append", "apply", "ask"})
	if head != `"é" :` || !slices.Equal(matches, []string{"append", "apply"}) || tail != " x" {
		t.Errorf("got %q, %q, %q", head, matches, tail)
	}
}
