//go:build !unix

package console

import "os"

// readable cannot tell on this system, and leaves the waiting to the read.
func readable(*os.File) bool { return true }
