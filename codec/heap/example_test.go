package heap_test

import (
	"fmt"
	"log"

	"github.com/rebdump/rebdump/codec/heap"
	"github.com/rebdump/rebdump/vm/syntax"
)

// From a core file to its faults and one of its variables.
func Example() {
	h, err := heap.Open("../../fixtures/cores/healthy-amd64.core.gz", heap.Options{})
	if err != nil {
		log.Fatal(err)
	}
	defer h.Close()
	fmt.Println(h.Profile(), "with", len(h.Check()), "faults")

	at, err := h.Find("customer/name")
	if err != nil {
		log.Fatal(err)
	}
	name, err := h.Value(at, nil)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(syntax.Mold(name, syntax.Style{}))
	// Output:
	// 3.10 on amd64 with 0 faults
	// "Ada"
}
