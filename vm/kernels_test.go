package vm

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// BenchmarkKernels runs the kernels in process, for profiling. The ratios to Lua
// and C Rebol come from the benchmark of the same name in cmd/rebdump.
func BenchmarkKernels(b *testing.B) {
	expected, err := os.ReadFile("../fixtures/bench/expected.tsv")
	if err != nil {
		b.Fatal(err)
	}
	paths, _ := filepath.Glob("../fixtures/bench/*.reb")
	for _, path := range paths {
		name := strings.TrimSuffix(filepath.Base(path), ".reb")
		b.Run(name, func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				var out strings.Builder
				if _, err := New(Config{Stdout: &out}).RunFile(b.Context(), path); err != nil {
					b.Fatal(err)
				}
				row := strings.TrimSuffix(name, ".rebcode") + "\t" + strings.TrimSuffix(out.String(), "\n") + "\t"
				if !strings.Contains(string(expected), row) {
					b.Fatalf("wrong output %q", out.String())
				}
			}
		})
	}
}
