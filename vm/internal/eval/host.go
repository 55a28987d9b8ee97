package eval

import (
	"os"
	"strings"

	"github.com/rebdump/rebdump/vm/value"
)

// WorkDir returns the runtime's current directory, which starts as the process's.
func (in *Interp) WorkDir() string {
	if in.Dir == "" {
		in.Dir, _ = os.Getwd() // if it is gone, each use of a file says so
	}
	return in.Dir
}

// StartDir returns the directory that the runtime started in.
func (in *Interp) StartDir() string {
	if in.startDir == "" {
		in.startDir, _ = os.Getwd()
	}
	return in.startDir
}

// ArgsBlock returns the main script's arguments as a new block of strings.
func (in *Interp) ArgsBlock() value.Value {
	args := make([]value.Value, len(in.Args))
	for i, arg := range in.Args {
		args[i] = value.NewString(arg)
	}
	return value.NewBlock(args...)
}

// Environment returns the runtime's own copy of the environment.
func (in *Interp) Environment() map[string]string {
	if in.Env == nil {
		in.Env = map[string]string{}
		for _, entry := range os.Environ() {
			if name, text, ok := strings.Cut(entry, "="); ok && name != "" {
				in.Env[name] = text
			}
		}
	}
	return in.Env
}
