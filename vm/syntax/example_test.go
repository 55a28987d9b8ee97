package syntax_test

import (
	"fmt"
	"log"

	"github.com/rebdump/rebdump/vm/syntax"
)

func Example() {
	block, err := syntax.Scan(`0.30000000000000004 #[string! "abc" 2]`, syntax.Options{})
	if err != nil {
		log.Fatal(err)
	}
	source, _ := syntax.Source(block, 1000)
	fmt.Println(syntax.Form(block, syntax.Style{}))
	fmt.Println(syntax.Mold(block, syntax.Style{}))
	fmt.Println(source)
	// Output:
	// 0.3 bc
	// [0.3 "bc"]
	// [0.30000000000000004 #[string! "abc" 2]]
}

func ExampleError() {
	_, err := syntax.Scan("[\n  1.2.300]", syntax.Options{File: "colours.reb"})
	fmt.Println(err)
	// Output: colours.reb, line 2, column 3: 1.2.300 is not a valid tuple: each part of a tuple is a number from 0 to 255
}
