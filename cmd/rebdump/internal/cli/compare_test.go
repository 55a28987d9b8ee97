package cli

import (
	"strconv"
	"strings"
	"testing"
)

func TestCompareSaysThatAValueIsTooLarge(t *testing.T) {
	if testing.Short() || strconv.IntSize < 64 {
		t.Skip("it needs about 1 GB of memory")
	}
	r := rebdump("", "compare", "--model=renc,neutrino", "--format=hex", "append/dup make binary! 270000000 #{0102030405060708} 33750000")
	if r != (result{stdout: r.stdout}) || strings.Count(r.stdout, "cannot hold it") != 2 || strings.Count(r.stdout, "more than 256 MiB") != 2 {
		t.Errorf("got %v", r)
	}
}
