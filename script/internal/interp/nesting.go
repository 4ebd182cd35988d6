package interp

import (
	"fmt"
	"maps"
	"slices"

	starjson "go.starlark.net/lib/json"
	"go.starlark.net/starlark"
	"go.starlark.net/starlarkstruct"
	"go.starlark.net/syntax"

	"github.com/mrec-lab/mrec-lab/framework/notation"
)

// Starlark goes through source, JSON and values by recursion, and Go ends the
// whole process when a stack is full. This file refuses what is too deep first.

// maxDepth is far beyond any real data, and is the limit of Go's own JSON reader.
const maxDepth = 10_000

var errTooDeep = fmt.Errorf("the value is nested more than %s deep, which is the limit", notation.Count(maxDepth))

func init() {
	for _, name := range []string{"print", "repr", "str"} {
		declare(name, guardDepth(starlark.Universe[name], tooDeep))
	}
}

// JSON returns Starlark's json module, with a limit on nesting.
func JSON() *starlarkstruct.Module {
	members := maps.Clone(starjson.Module.Members)
	members["decode"] = guardDepth(members["decode"], jsonTooDeep)
	members["encode"] = guardDepth(members["encode"], tooDeep)
	members["encode_indent"] = guardDepth(members["encode_indent"], tooDeep)
	return &starlarkstruct.Module{Name: "json", Members: members}
}

func guardDepth(builtin starlark.Value, refuses func(starlark.Value) bool) *starlark.Builtin {
	original := builtin.(*starlark.Builtin)
	return starlark.NewBuiltin(original.Name(), func(thread *starlark.Thread, _ *starlark.Builtin, args starlark.Tuple, kwargs []starlark.Tuple) (starlark.Value, error) {
		for _, v := range args {
			if refuses(v) {
				return nil, fmt.Errorf("%s: %w", original.Name(), errTooDeep)
			}
		}
		for _, keyword := range kwargs {
			if keyword[0] == starlark.String("x") && refuses(keyword[1]) { // json.decode(x = text)
				return nil, fmt.Errorf("%s: %w", original.Name(), errTooDeep)
			}
		}
		return original.CallInternal(thread, args, kwargs)
	})
}

// jsonTooDeep counts the brackets of a JSON text that are outside its strings.
func jsonTooDeep(v starlark.Value) bool {
	text, _ := starlark.AsString(v)
	depth, inString := 0, false
	for i := 0; i < len(text) && depth <= maxDepth; i++ {
		switch c := text[i]; {
		case c == '"':
			inString = !inString
		case inString && c == '\\':
			i++
		case !inString && (c == '[' || c == '{'):
			depth++
		case !inString && (c == ']' || c == '}'):
			depth--
		}
	}
	return depth > maxDepth
}

// tooDeep reports whether v holds containers more than maxDepth within each other.
func tooDeep(v starlark.Value) bool {
	var seen depthWalk
	return seen.deeper(v, 0)
}

// A depthWalk holds the lists and dicts that it has entered. Each is entered
// once, since it may hold itself.
type depthWalk map[starlark.Value]bool

func (w *depthWalk) deeper(v starlark.Value, depth int) bool {
	var items []starlark.Value
	switch v := v.(type) {
	case starlark.Tuple:
		items = v
	case *starlarkstruct.Struct:
		for _, field := range v.Entries() {
			items = append(items, field)
		}
	case *starlark.List:
		if w.enter(v) {
			items = slices.Collect(v.Elements())
		}
	case *starlark.Dict:
		if w.enter(v) {
			for key, value := range v.Entries() {
				items = append(items, key, value)
			}
		}
	default:
		return false
	}
	return depth == maxDepth || slices.ContainsFunc(items, func(item starlark.Value) bool { return w.deeper(item, depth+1) })
}

func (w *depthWalk) enter(v starlark.Value) (first bool) {
	if *w == nil {
		*w = depthWalk{}
	}
	first = !(*w)[v]
	(*w)[v] = true
	return first
}

// maxChain bounds the depth of a script's syntax tree. The parser bounds its
// brackets, but not a chain such as a + b + c, f()()() or one elif after another.
const maxChain = 100_000

func checkChains(file *syntax.File) (err error) {
	var (
		depths = []int{0} // of the nodes from the root to the one in hand
		place  syntax.Position
	)
	syntax.Walk(file, func(n syntax.Node) bool {
		if n == nil {
			depths = depths[:len(depths)-1]
			return true
		}
		depth := depths[len(depths)-1] + 1
		// A node's own Span would recurse as deep as the chain is long.
		switch n := n.(type) {
		case *syntax.BinaryExpr:
			place = n.OpPos
		case *syntax.DotExpr:
			place = n.Dot
		case *syntax.CallExpr:
			place = n.Lparen
		case *syntax.IndexExpr:
			place = n.Lbrack
		case *syntax.SliceExpr:
			place = n.Lbrack
		case *syntax.IfStmt:
			place = n.If
		case *syntax.Comprehension:
			place, depth = n.Lbrack, depth+len(n.Clauses)
		}
		if depth > maxChain && err == nil {
			err = syntax.Error{Pos: place, Msg: fmt.Sprintf("more than %s operations are chained, which is the limit; use a list and a loop", notation.Count(maxChain))}
		}
		if err == nil {
			depths = append(depths, depth)
		}
		return err == nil
	})
	return err
}
