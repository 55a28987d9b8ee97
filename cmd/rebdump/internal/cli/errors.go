package cli

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"runtime"
	"strconv"
	"strings"
	"syscall"

	"github.com/rebdump/rebdump/cmd/rebdump/internal/view"
)

// A usageError is a mistake in the command line itself.
type usageError string

func (e usageError) Error() string { return string(e) }

func usagef(format string, args ...any) error { return usageError(fmt.Sprintf(format, args...)) }

// An exitStatus ends the program with that status. All that needs saying has been said.
type exitStatus int

func (e exitStatus) Error() string { return "exit status " + strconv.Itoa(int(e)) }

func isExitStatus(err error) bool {
	_, ok := errors.AsType[exitStatus](err)
	return ok
}

// errNoInput stands for waiting on a terminal: the help is shown instead.
var errNoInput = errors.New("no input")

// An unsetWordError is an expression's failure on a word that has no value.
type unsetWordError struct {
	word string
	error
}

func (e unsetWordError) Unwrap() error { return e.error }

// isMistypedCommand reports whether word, taken for the start of an expression, was rather meant as a command.
func isMistypedCommand(word string, err error) bool {
	_, misused := errors.AsType[usageError](err)
	unset, _ := errors.AsType[unsetWordError](err)
	return (misused || unset.word == word) && nearest(word, commandNames()) != ""
}

func unknownCommand(name string) error {
	return usagef("unknown command %q%s", name, suggestion(name, commandNames()))
}

// isClosedPipe reports whether the reader of the output has gone, as head does.
func isClosedPipe(err error) bool {
	const brokenPipe, noData = syscall.Errno(109), syscall.Errno(232) // Windows's
	return errors.Is(err, syscall.EPIPE) || errors.Is(err, io.ErrClosedPipe) ||
		runtime.GOOS == "windows" && (errors.Is(err, brokenPipe) || errors.Is(err, noData))
}

// fileError words a failure to read or write a file, without the name of the system call.
func fileError(verb, path string, err error) error {
	if inner, ok := errors.AsType[*fs.PathError](err); ok {
		err = inner.Err
	} else if inner, ok := errors.AsType[*os.LinkError](err); ok {
		err = inner.Err
	}
	return fmt.Errorf("cannot %s %s: %w", verb, path, err)
}

// errorf says on standard error why something failed.
func (s *session) errorf(format string, args ...any) { s.say("", format, args...) }

// warnf says on standard error what was odd.
func (s *session) warnf(format string, args ...any) { s.say("warning: ", format, args...) }

// notef says on standard error what was done or assumed.
func (s *session) notef(format string, args ...any) { s.say("", format, args...) }

func (s *session) say(kind, format string, args ...any) {
	_ = s.out.Flush() // keeps the two streams in order; the error stays in out
	fmt.Fprintln(s.Stderr, "rebdump: "+kind+view.SafeLines(fmt.Sprintf(format, args...)))
}

// suggestion returns "; did you mean X?" if one of choices is close to word, or else "".
func suggestion(word string, choices []string) string {
	if best := nearest(word, choices); best != "" {
		return "; did you mean " + best + "?"
	}
	return ""
}

// nearest returns the choice that word most likely stands for, or "".
func nearest(word string, choices []string) (best string) {
	word = strings.ToLower(word)
	letters := len(strings.TrimLeft(word, "-"))
	least := changeCost*min(max(letters/3, 1), 3) + 1
	for _, choice := range choices {
		lower := strings.ToLower(choice)
		if len(word) > len(lower)+least || len(word) < 2 {
			continue
		}
		d := distance(word, lower)
		if letters >= 3 && strings.HasPrefix(lower, word) {
			d = min(d, changeCost)
		}
		if d < least {
			best, least = choice, d
		}
	}
	return best
}

// A letter dropped, doubled or swapped with its neighbour is a likelier slip than a wrong one.
const slipCost, changeCost = 3, 4

// distance is the cost of the edits that turn a into b.
func distance(a, b string) int {
	d := make([][]int, len(a)+1)
	for i := range d {
		d[i] = make([]int, len(b)+1)
		for j := range d[i] {
			if i == 0 || j == 0 {
				d[i][j] = slipCost * (i + j)
				continue
			}
			change := changeCost
			if a[i-1] == b[j-1] {
				change = 0
			}
			d[i][j] = min(d[i-1][j]+slipCost, d[i][j-1]+slipCost, d[i-1][j-1]+change)
			if i > 1 && j > 1 && a[i-1] == b[j-2] && a[i-2] == b[j-1] {
				d[i][j] = min(d[i][j], d[i-2][j-2]+slipCost)
			}
		}
	}
	return d[len(a)][len(b)]
}
