package main

import (
	"flag"
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

var update = flag.Bool("update", false, "rewrite the listing of the public API")

// Every exported name outside internal/ is a promise. The listing makes a change
// to one a deliberate act: lines may be added, but never changed or removed.
func TestPublicAPI(t *testing.T) {
	const listing = "../../fixtures/api.txt"
	var lines []string
	for path, p := range packages(t) {
		if p.IsCommand() || strings.Contains(path, "internal") {
			continue
		}
		for _, name := range p.GoFiles {
			file, err := parser.ParseFile(token.NewFileSet(), filepath.Join(p.Dir, name), nil, parser.SkipObjectResolution)
			if err != nil {
				t.Fatal(err)
			}
			for _, declaration := range file.Decls {
				for _, line := range exported(declaration) {
					lines = append(lines, path+": "+line)
				}
			}
		}
	}
	slices.Sort(lines)
	if *update {
		if err := os.WriteFile(listing, []byte(strings.Join(lines, "\n")+"\n"), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	text, err := os.ReadFile(listing)
	if err != nil {
		t.Fatal(err)
	}
	promised := strings.Split(strings.TrimSpace(string(text)), "\n")
	for _, line := range promised {
		if _, found := slices.BinarySearch(lines, line); !found {
			t.Errorf("promised but gone: %s", line)
		}
	}
	for _, line := range lines {
		if _, found := slices.BinarySearch(promised, line); !found {
			t.Errorf("not in the listing (unexport it, or run with -update): %s", line)
		}
	}
}

func exported(declaration ast.Decl) (lines []string) {
	switch d := declaration.(type) {
	case *ast.FuncDecl:
		name := d.Name.Name
		if d.Recv != nil {
			receiver := types.ExprString(d.Recv.List[0].Type)
			if !token.IsExported(strings.TrimPrefix(receiver, "*")) {
				return nil
			}
			name = "(" + receiver + ")." + name
		}
		if d.Name.IsExported() {
			return []string{"func " + name + strings.TrimPrefix(types.ExprString(d.Type), "func")}
		}
	case *ast.GenDecl:
		for _, spec := range d.Specs {
			switch s := spec.(type) {
			case *ast.ValueSpec:
				for _, name := range s.Names {
					if name.IsExported() {
						lines = append(lines, d.Tok.String()+" "+name.Name)
					}
				}
			case *ast.TypeSpec:
				if s.Name.IsExported() {
					lines = append(lines, exportedType(s)...)
				}
			}
		}
	}
	return lines
}

func exportedType(s *ast.TypeSpec) []string {
	structure, ok := s.Type.(*ast.StructType)
	if !ok {
		return []string{"type " + s.Name.Name + " " + types.ExprString(s.Type)}
	}
	lines := []string{"type " + s.Name.Name + " struct"}
	for _, field := range structure.Fields.List {
		fieldType := types.ExprString(field.Type)
		if field.Names == nil {
			lines = append(lines, "field "+s.Name.Name+" embeds "+fieldType)
		}
		for _, name := range field.Names {
			if name.IsExported() {
				lines = append(lines, "field "+s.Name.Name+"."+name.Name+" "+fieldType)
			}
		}
	}
	return lines
}
