package cli

import "time"

// runtimeOptions bound the evaluation of Rebol code.
type runtimeOptions struct {
	timeout   time.Duration
	maxMemory int64
}
