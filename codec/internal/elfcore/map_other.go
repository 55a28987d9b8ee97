//go:build !(linux || darwin || freebsd || netbsd || openbsd)

package elfcore

import "os"

// mapFile reads file by pages, on demand.
func mapFile(file *os.File, size uint64) source { return newPaged(file, size) }
