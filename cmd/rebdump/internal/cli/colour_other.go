//go:build !windows

package cli

// enableColour reports whether a terminal obeys ANSI sequences. Outside Windows, all do.
func enableColour(int) bool { return true }
