package cli

import "golang.org/x/sys/windows"

// enableColour asks a console to obey ANSI sequences, and reports whether it does.
func enableColour(fd int) bool {
	var mode uint32
	console := windows.Handle(fd)
	return windows.GetConsoleMode(console, &mode) == nil &&
		windows.SetConsoleMode(console, mode|windows.ENABLE_VIRTUAL_TERMINAL_PROCESSING) == nil
}
