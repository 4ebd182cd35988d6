package interp

import (
	"crypto/sha256"
	"fmt"
	"slices"
	"sync"

	starresolve "go.starlark.net/resolve"
	"go.starlark.net/starlark"
	"go.starlark.net/syntax"
)

// A definition is what the source tells about one def or lambda. It never changes.
type definition struct {
	borrows bool // see Session.Borrows
	// outline is worked out on first use, since few functions become oracles.
	outline func() outline
}

// An outline is a function's source without its layout, comments and own name.
type outline struct {
	digest  [sha256.Size]byte
	globals []string // the names that it uses, in the order of their first use
}

// noteDefinitions examines the functions of a resolved file.
func (s *Session) noteDefinitions(file *syntax.File) {
	constants := sync.OnceValue(func() map[string]syntax.Expr { return constantsOf(file) })
	s.mu.Lock()
	defer s.mu.Unlock()
	syntax.Walk(file, func(n syntax.Node) bool {
		var resolved any
		switch n := n.(type) {
		case *syntax.DefStmt:
			resolved = n.Function
		case *syntax.LambdaExpr:
			resolved = n.Function
		}
		if f, ok := resolved.(*starresolve.Function); ok {
			s.definitions[f.Pos.String()] = definition{borrows(f), sync.OnceValue(func() outline { return outlineOf(f, constants()) })}
		}
		return true
	})
}

// definitionOf reports false for all but a function from a script file.
func (s *Session) definitionOf(v starlark.Value) (d definition, ok bool) {
	f, ok := v.(*starlark.Function)
	if !ok {
		return d, false
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	d, ok = s.definitions[f.Position().String()]
	return d, ok
}

// constantsOf returns the globals that are first set to a literal, as LIMIT = 200 is.
func constantsOf(file *syntax.File) map[string]syntax.Expr {
	constants := map[string]syntax.Expr{}
	for _, stmt := range slices.Backward(file.Stmts) {
		if assign, ok := stmt.(*syntax.AssignStmt); ok && isLiteral(assign.RHS) {
			if name, ok := assign.LHS.(*syntax.Ident); ok {
				constants[name.Name] = assign.RHS
			}
		}
	}
	return constants
}

// outlineOf hashes the syntax tree of f, and of the constants that f uses.
// Journals store what comes of it, so a change here makes old ones warn.
func outlineOf(f *starresolve.Function, constants map[string]syntax.Expr) (o outline) {
	hash := sha256.New()
	visit := func(n syntax.Node) bool {
		fmt.Fprintf(hash, "%T %q\n", n, ownText(n))
		if id, ok := n.(*syntax.Ident); ok {
			binding, _ := id.Binding.(*starresolve.Binding)
			if binding != nil && binding.Scope == starresolve.Global && !slices.Contains(o.globals, id.Name) {
				o.globals = append(o.globals, id.Name)
			}
		}
		return true
	}
	for _, param := range f.Params {
		syntax.Walk(param, visit)
	}
	for _, stmt := range f.Body {
		syntax.Walk(stmt, visit)
	}
	for _, name := range o.globals {
		if value := constants[name]; value != nil {
			syntax.Walk(value, visit)
		}
	}
	hash.Sum(o.digest[:0])
	return o
}

// ownText returns what a node says beyond its type and its children.
func ownText(n syntax.Node) string {
	switch n := n.(type) {
	case *syntax.Ident:
		return n.Name
	case *syntax.Literal:
		return fmt.Sprint(n.Token, " ", n.Value)
	case *syntax.BinaryExpr:
		return n.Op.String()
	case *syntax.UnaryExpr:
		return n.Op.String()
	case *syntax.AssignStmt:
		return n.Op.String()
	case *syntax.BranchStmt:
		return n.Token.String()
	case *syntax.IfStmt:
		return fmt.Sprint(len(n.True)) // where the else begins
	case *syntax.SliceExpr:
		return fmt.Sprint(n.Lo == nil, n.Hi == nil)
	}
	return ""
}

// Fingerprint returns a digest that changes when the source of fn is edited, or
// that of a function or a constant that it uses by name. It leaves out values that
// are computed, which may be counters or caches. Every other value that fn uses
// goes to describe, which may return text to include. The fingerprint is empty
// unless fn comes from a script file. The caller must be a built-in.
func (s *Session) Fingerprint(fn starlark.Value, describe func(starlark.Value) string) string {
	if _, ok := s.definitionOf(fn); !ok {
		return ""
	}
	hash := sha256.New()
	seen := map[*starlark.Function]bool{}
	for used := []starlark.Value{fn}; len(used) > 0; used = used[1:] {
		d, ok := s.definitionOf(used[0])
		if !ok {
			fmt.Fprint(hash, describe(used[0]))
			continue
		}
		if f := used[0].(*starlark.Function); !seen[f] {
			seen[f] = true
			o := d.outline()
			hash.Write(o.digest[:])
			used = append(used, valuesUsed(f, o.globals)...)
		}
	}
	return fmt.Sprintf("%.8x", hash.Sum(nil))
}

// valuesUsed returns what the names in f now stand for. One that is not yet set is nil.
func valuesUsed(f *starlark.Function, globals []string) (values []starlark.Value) {
	if len(globals) > 0 {
		all := f.Globals()
		for _, name := range globals {
			values = append(values, all[name])
		}
	}
	for i := range f.NumFreeVars() { // loaded names are among these
		_, v := f.FreeVar(i)
		values = append(values, v)
	}
	for i := range f.NumParams() {
		values = append(values, f.ParamDefault(i))
	}
	return values
}
