package interp

import (
	"math"
	"math/big"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"go.starlark.net/starlark"
	"go.starlark.net/syntax"
)

// parseLike reads the text of a --set as a value of the same type as model.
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
		if v, ok := parseLiteralLike(trimmed, model); ok {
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
	v, ok := parseLiteralLike(trimmed, model)
	return v, ok && v.Type() == model.Type()
}

// parseItems reads a list literal, or items between commas that are like the
// first item of model.
func parseItems(text string, model starlark.Indexable) (items []starlark.Value, ok bool) {
	if text == "" {
		return nil, true
	}
	if text[0] == '[' || text[0] == '(' {
		v, _ := parseLiteralLike(text, model)
		if list, ok := v.(starlark.Iterable); ok {
			return slices.Collect(starlark.Elements(list)), true
		}
		// A shell takes the quotes out of ["a","b"], and 1.2.3 is no literal.
		if !holdsStrings(model) || !bareList.MatchString(text) {
			return nil, false
		}
		text = text[1 : len(text)-1]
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

var bareList = regexp.MustCompile(`^\[[^][()"']*\]$`)

func parseLiteralLike(text string, model starlark.Value) (starlark.Value, bool) {
	expr, err := dialect.ParseExpr("", text, 0)
	if err != nil {
		return nil, false
	}
	if holdsStrings(model) {
		syntax.Walk(expr, keepSpelling)
	}
	return literal(expr)
}

// holdsStrings reports whether model is a string, or a container of nothing else.
func holdsStrings(model starlark.Value) bool {
	var items []starlark.Value
	switch model := model.(type) {
	case starlark.String:
		return true
	case *starlark.Dict:
		for key, value := range model.Entries() {
			items = append(items, key, value)
		}
	case *starlark.List, starlark.Tuple:
		items = slices.Collect(starlark.Elements(model.(starlark.Iterable)))
	}
	return len(items) > 0 && !slices.ContainsFunc(items, func(item starlark.Value) bool { return !holdsStrings(item) })
}

// keepSpelling turns a number into the string of its digits as they were typed,
// so that the version 3.10 does not become 3.1.
func keepSpelling(n syntax.Node) bool {
	if number, ok := n.(*syntax.Literal); ok && (number.Token == syntax.INT || number.Token == syntax.FLOAT) {
		number.Token, number.Value = syntax.STRING, number.Raw
	}
	return true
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
