package interp

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"math/big"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"go.starlark.net/starlark"
	"go.starlark.net/syntax"
)

// ErrUsage marks an error in how a script was started, not in the script.
var ErrUsage = errors.New("wrong usage")

type usageError struct{ error }

func (e usageError) Unwrap() []error { return []error{e.error, ErrUsage} }

// Param returns the value set for name, parsed as the type of fallback, or else
// fallback itself.
func (s *Session) Param(name string, fallback starlark.Value) (starlark.Value, error) {
	s.mu.Lock()
	s.read[name] = true
	s.mu.Unlock()
	text, ok := s.Options.Params[name]
	if !ok {
		return fallback, nil
	}
	v, ok := parseLike(text, fallback)
	if !ok {
		return nil, usageError{fmt.Errorf("--set %s=%s: want a value of type %s, like the default %s", name, text, fallback.Type(), Brief(fallback))}
	}
	return v, nil
}

func parseLike(text string, model starlark.Value) (starlark.Value, bool) {
	trimmed := strings.TrimSpace(text)
	switch model := model.(type) {
	case starlark.String:
		return starlark.String(text), true
	case starlark.Bool:
		word := strings.ToLower(trimmed)
		yes := slices.Contains([]string{"true", "yes", "on", "1"}, word)
		return starlark.Bool(yes), yes || slices.Contains([]string{"false", "no", "off", "0"}, word)
	case starlark.Int:
		n, ok := new(big.Int).SetString(strings.ReplaceAll(trimmed, "_", ""), 10)
		if !ok {
			return nil, false
		}
		return starlark.MakeBigInt(n), true
	case starlark.Float:
		f, err := strconv.ParseFloat(trimmed, 64)
		return starlark.Float(f), err == nil && !math.IsNaN(f)
	case starlark.NoneType:
		if v, ok := parseLiteral(trimmed); ok {
			return v, true
		}
		return starlark.String(text), true
	case *starlark.List:
		items, ok := parseItems(trimmed, model)
		return starlark.NewList(items), ok
	case starlark.Tuple:
		items, ok := parseItems(trimmed, model)
		return starlark.Tuple(items), ok
	}
	v, ok := parseLiteral(trimmed)
	return v, ok && v.Type() == model.Type()
}

// parseItems reads a list literal, or items between commas that are like the
// first item of model.
func parseItems(text string, model starlark.Indexable) (items []starlark.Value, ok bool) {
	if text == "" {
		return nil, true
	}
	if text[0] == '[' || text[0] == '(' {
		v, _ := parseLiteral(text)
		list, ok := v.(starlark.Iterable)
		if !ok {
			return nil, false
		}
		return slices.Collect(starlark.Elements(list)), true
	}
	first := starlark.Value(starlark.None)
	if model.Len() > 0 {
		first = model.Index(0)
	}
	for field := range strings.SplitSeq(text, ",") {
		item, ok := parseLike(strings.TrimSpace(field), first)
		if !ok {
			return nil, false
		}
		items = append(items, item)
	}
	return items, true
}

func parseLiteral(text string) (starlark.Value, bool) {
	expr, err := dialect.ParseExpr("", text, 0)
	if err != nil {
		return nil, false
	}
	return literal(expr)
}

// isLiteral reports whether an expression is made only of constants and brackets.
func isLiteral(expr syntax.Expr) bool {
	ok := true
	syntax.Walk(expr, func(n syntax.Node) bool {
		switch n := n.(type) {
		case nil, *syntax.Literal, *syntax.UnaryExpr, *syntax.ParenExpr, *syntax.ListExpr,
			*syntax.TupleExpr, *syntax.DictExpr, *syntax.DictEntry:
		case *syntax.Ident:
			ok = ok && (n.Name == "True" || n.Name == "False" || n.Name == "None")
		default:
			ok = false
		}
		return ok
	})
	return ok
}

// literal evaluates a literal, and reports false for any other expression.
func literal(expr syntax.Expr) (starlark.Value, bool) {
	if !isLiteral(expr) {
		return nil, false
	}
	v, err := starlark.EvalExprOptions(&dialect, new(starlark.Thread), expr, nil)
	return v, err == nil
}

// checkParamsAhead refuses a misspelt --set before hours are spent on the
// default. It can where every use of param spells out its name.
func (s *Session) checkParamsAhead(m *module) error {
	names := map[string]bool{}
	if len(s.Options.Params) == 0 || !s.findParams(m, names, map[*module]bool{}) {
		return nil
	}
	return s.checkParams(names)
}

// findParams adds the names that m and the files it loads may read, and
// reports whether those are all.
func (s *Session) findParams(m *module, names map[string]bool, seen map[*module]bool) bool {
	if seen[m] {
		return true
	}
	seen[m] = true
	isParam := func(n syntax.Node) bool {
		id, ok := n.(*syntax.Ident)
		return ok && id.Name == "param"
	}
	unexplained := 0
	syntax.Walk(m.file, func(n syntax.Node) bool {
		if isParam(n) {
			unexplained++
		}
		if call, ok := n.(*syntax.CallExpr); ok && isParam(call.Fn) && len(call.Args) > 0 {
			if name, ok := call.Args[0].(*syntax.Literal); ok && name.Token == syntax.STRING {
				names[name.Value.(string)] = true
				unexplained--
			}
		}
		return true
	})
	for i := range m.program.NumLoads() {
		name, _ := m.program.Load(i)
		loaded, err := s.compile(resolve(filepath.Dir(m.file.Path), name))
		if err != nil || !s.findParams(loaded, names, seen) {
			return false
		}
	}
	return unexplained == 0
}

func (s *Session) checkParamsRead() error {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.checkParams(s.read)
}

func (s *Session) checkParams(read map[string]bool) error {
	known := slices.Sorted(maps.Keys(read))
	for _, name := range slices.Sorted(maps.Keys(s.Options.Params)) {
		if read[name] {
			continue
		}
		cure := fmt.Sprintf("read it with param(%q, default)", name)
		if len(known) > 0 {
			cure = "the script reads " + strings.Join(known, ", ")
		}
		return usageError{fmt.Errorf("--set %s: no param reads this name%s; %s", name, Suggest(name, known), cure)}
	}
	return nil
}
