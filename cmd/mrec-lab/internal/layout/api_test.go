package layout

import (
	"flag"
	"fmt"
	"go/importer"
	"go/token"
	"go/types"
	"io"
	"os"
	"slices"
	"strings"
	"testing"
)

var update = flag.Bool("update", false, "add new exported names to "+apiListing)

const apiListing = "testdata/go-api.txt"

// A line of the listing is a promise. -update only adds lines, so that breaking
// one takes an edit by hand.
func TestGoAPIIsKept(t *testing.T) {
	text, err := os.ReadFile(apiListing)
	if err != nil {
		t.Fatal(err)
	}
	pinned := strings.FieldsFunc(string(text), func(r rune) bool { return r == '\n' || r == '\r' })
	current := exportedAPI(t)
	for _, line := range pinned {
		if !slices.Contains(current, line) {
			t.Errorf("removed or changed, which breaks programs that use it: %s", line)
		}
	}
	added := slices.DeleteFunc(current, func(line string) bool { return slices.Contains(pinned, line) })
	if *update {
		all := slices.Sorted(slices.Values(slices.Concat(pinned, added)))
		if err := os.WriteFile(apiListing, []byte(strings.Join(all, "\n")+"\n"), 0o644); err != nil {
			t.Fatal(err)
		}
		return
	}
	for _, line := range added {
		t.Errorf("newly exported; to keep it for good, run go test ./cmd/mrec-lab/internal/layout -update: %s", line)
	}
}

func exportedAPI(t *testing.T) (lines []string) {
	own, all := packages(t)
	loader := importer.ForCompiler(token.NewFileSet(), "gc", func(path string) (io.ReadCloser, error) {
		return os.Open(all[path].Export)
	})
	for path, p := range own {
		if p.Name == "main" || slices.Contains(strings.Split(path, "/"), "internal") {
			continue
		}
		pkg, err := loader.Import(p.ImportPath)
		if err != nil {
			t.Fatal(err)
		}
		for _, name := range pkg.Scope().Names() {
			if object := pkg.Scope().Lookup(name); object.Exported() {
				for _, line := range describe(object) {
					lines = append(lines, path+": "+line)
				}
			}
		}
	}
	return lines
}

func describe(object types.Object) []string {
	name := object.Name()
	switch object := object.(type) {
	case *types.Const:
		return []string{fmt.Sprintf("const %s %s = %s", name, typeText(object.Type()), object.Val())}
	case *types.Var:
		return []string{fmt.Sprintf("var %s %s", name, typeText(object.Type()))}
	case *types.Func:
		return []string{"func " + name + signatureText(object.Signature())}
	}
	return describeType(name, object.Type())
}

func describeType(name string, t types.Type) (lines []string) {
	switch under := t.Underlying().(type) {
	case *types.Interface:
		// One line for all methods, since a new one breaks every implementation.
		var methods []string
		for m := range under.Methods() {
			methods = append(methods, m.Name()+signatureText(m.Signature()))
		}
		return []string{fmt.Sprintf("type %s interface{ %s }", name, strings.Join(methods, "; "))}
	case *types.Struct:
		lines = append(lines, "type "+name+" struct")
		for field := range under.Fields() {
			if field.Exported() {
				lines = append(lines, fmt.Sprintf("field %s.%s %s", name, field.Name(), typeText(field.Type())))
			}
		}
	default:
		lines = append(lines, "type "+name+" "+typeText(under))
	}
	onValue := types.NewMethodSet(t)
	for method := range types.NewMethodSet(types.NewPointer(t)).Methods() {
		m, receiver := method.Obj().(*types.Func), name
		if onValue.Lookup(m.Pkg(), m.Name()) == nil {
			receiver = "*" + name
		}
		if m.Exported() {
			lines = append(lines, fmt.Sprintf("method (%s) %s%s", receiver, m.Name(), signatureText(m.Signature())))
		}
	}
	return lines
}

// signatureText leaves out the names of parameters, which no caller depends on.
func signatureText(s *types.Signature) string {
	list := func(tuple *types.Tuple, variadic bool) string {
		var parts []string
		for v := range tuple.Variables() {
			parts = append(parts, typeText(v.Type()))
		}
		if variadic {
			parts[len(parts)-1] = "..." + strings.TrimPrefix(parts[len(parts)-1], "[]")
		}
		return "(" + strings.Join(parts, ", ") + ")"
	}
	return strings.TrimSuffix(list(s.Params(), s.Variadic())+" "+list(s.Results(), false), " ()")
}

func typeText(t types.Type) string {
	if s, ok := t.(*types.Signature); ok {
		return "func" + signatureText(s)
	}
	return types.TypeString(t, (*types.Package).Name)
}
