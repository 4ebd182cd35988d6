package interp

import (
	"slices"

	starresolve "go.starlark.net/resolve"
	"go.starlark.net/starlark"
	"go.starlark.net/syntax"
)

// Borrows reports whether fn provably keeps no reference to its first argument,
// a sequence of immutable items, so that the caller may reuse it.
//
// This analysis earns its place in sweeps of millions of questions to a one-line
// function: with a new point for each call, a run takes up to a fifth longer.
func (s *Session) Borrows(fn starlark.Callable) bool {
	d, _ := s.definitionOf(fn)
	return d.borrows
}

// readers are the built-ins that return nothing of their one argument but its items.
var readers = []string{"all", "any", "enumerate", "len", "list", "max", "min", "sorted", "sum"}

// borrows reports whether every use of the first parameter only reads its items.
func borrows(f *starresolve.Function) bool {
	if len(f.Params) == 0 {
		return false
	}
	param, ok := f.Params[0].(*syntax.Ident)
	if !ok || param.Binding.(*starresolve.Binding).Scope != starresolve.Local { // a closure makes it a cell
		return false
	}
	isParam := func(n syntax.Node) bool {
		id, ok := n.(*syntax.Ident)
		return ok && id.Binding == param.Binding
	}
	escapes := 0
	for _, stmt := range f.Body {
		syntax.Walk(stmt, func(n syntax.Node) bool {
			if isParam(n) {
				escapes++
			} else if isParam(itemsRead(n)) {
				escapes--
			}
			return true
		})
	}
	return escapes == 0
}

// itemsRead returns the operand of which n takes only the items, or nil.
func itemsRead(n syntax.Node) syntax.Expr {
	switch n := n.(type) {
	case *syntax.IndexExpr:
		return n.X
	case *syntax.DotExpr:
		return n.X
	case *syntax.ForStmt:
		return n.X
	case *syntax.ForClause:
		return n.X
	case *syntax.AssignStmt:
		if _, unpacks := n.LHS.(*syntax.TupleExpr); unpacks {
			return n.RHS
		}
	case *syntax.CallExpr:
		if id, ok := n.Fn.(*syntax.Ident); ok && len(n.Args) == 1 && slices.Contains(readers, id.Name) {
			if scope := id.Binding.(*starresolve.Binding).Scope; scope == starresolve.Universal || scope == starresolve.Predeclared {
				return n.Args[0]
			}
		}
	}
	return nil
}
