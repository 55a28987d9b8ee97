package syntax_test

import (
	"bytes"
	"encoding/json"
	"errors"
	"os"
	"strings"
	"testing"

	"github.com/rebdump/rebdump/vm/internal/fault"
	"github.com/rebdump/rebdump/vm/syntax"
	"github.com/rebdump/rebdump/vm/value"
)

type recordedCase struct {
	ID, Source, Want, Error, Profile string
}

func readCases(t testing.TB, name string) []recordedCase {
	t.Helper()
	data, err := os.ReadFile("../../fixtures/cases/" + name)
	if err != nil {
		t.Fatal(err)
	}
	var cases []recordedCase
	for line := range bytes.Lines(data) {
		var c recordedCase
		if err := json.Unmarshal(line, &c); err != nil {
			t.Fatal(err)
		}
		cases = append(cases, c)
	}
	return cases
}

func scan(t testing.TB, text string) value.Value {
	t.Helper()
	block, err := syntax.Scan(text, syntax.Options{})
	if err != nil {
		t.Fatalf("%q: %v", text, err)
	}
	return block
}

func flat(v value.Value) string { return syntax.Mold(v, syntax.Style{Flat: true}) }

func errorID(err error) string {
	if f, ok := errors.AsType[*fault.Fault](err); ok {
		return f.ID.String()
	}
	return ""
}

// replay does, without an evaluator, a case that only loads or molds a literal.
func replay(t *testing.T, source string) (result value.Value, err error, understood bool) {
	const typed = " reduce [type? first b b]"
	code := scan(t, strings.TrimSuffix(strings.TrimPrefix(source, "b: "), typed)).Items()
	if len(code) != 2 || code[1].Is(1<<value.KindWord|1<<value.KindGetWord|1<<value.KindLitWord|1<<value.KindParen|value.AnyPath) {
		return result, nil, false
	}
	switch verb, argument := flat(code[0]), code[1]; verb {
	case "load/all":
		if result, err = syntax.Scan(argument.UTF8(), syntax.Options{}); err == nil && strings.HasSuffix(source, typed) {
			result = value.NewBlock(value.Datatype(result.Items()[0].Kind()), result)
		}
		return result, err, true
	case "form":
		return value.NewString(syntax.Form(argument, syntax.Style{})), nil, true
	case "mold", "mold/all", "mold/only", "mold/flat":
		style := syntax.Style{All: verb == "mold/all", Only: verb == "mold/only", Flat: verb == "mold/flat"}
		return value.NewString(syntax.Mold(argument, style)), nil, true
	}
	return result, nil, false
}

func TestRecordedCases(t *testing.T) {
	replayed := 0
	for _, c := range readCases(t, "lang/syntax.jsonl") {
		result, err, understood := replay(t, c.Source)
		if !understood {
			continue
		}
		if replayed++; errorID(err) != c.Error || err == nil && flat(result) != c.Want {
			t.Errorf("%s: %s: got %s, %v; want %s%s", c.ID, c.Source, flat(result), err, c.Want, c.Error)
		}
	}
	t.Logf("%d cases need no evaluator", replayed)
	if replayed < 450 {
		t.Errorf("only %d cases were replayed", replayed)
	}
}
