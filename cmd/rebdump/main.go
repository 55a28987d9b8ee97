// Rebdump shows how a Rebol 3 value lies in memory, and turns such bytes back
// into values. Run "rebdump help" for its commands.
package main

import (
	"context"
	"os"

	"github.com/rebdump/rebdump/cmd/rebdump/internal/cli"
)

func main() {
	env := cli.Env{Stdin: os.Stdin, Stdout: os.Stdout, Stderr: os.Stderr, Getenv: os.Getenv}
	os.Exit(cli.Main(context.Background(), os.Args[1:], env))
}
