package interp

import (
	"fmt"
	"strings"

	"go.starlark.net/starlark"
	"go.starlark.net/starlarkstruct"
	"go.starlark.net/syntax"
)

// The registry is filled while the program starts, and only read afterwards.
// A mistake in a declaration panics then, so any test finds it.
var (
	topics      []*Topic
	predeclared = starlark.StringDict{}
)

// A Topic is one section of the reference.
type Topic struct {
	title, intro string
	entries      []*entry
}

// An entry is one documented name.
type entry struct {
	name    string     // in full: "oracles.table", "result.save"
	sig     *signature // nil unless it is a function or method
	doc     string
	isType  bool
	members []*entry // of a type
}

// NewTopic adds a section to the reference, after the earlier ones.
func NewTopic(title, intro string) *Topic {
	t := &Topic{title: title, intro: dedent(intro)}
	topics = append(topics, t)
	return t
}

// A Builtin is the Go side of a function that scripts call.
type Builtin = func(*Call) (starlark.Value, error)

// Func declares a built-in function. The signature is written as in a def, as
// in "oracles.vote(g, o, times=3)": it names the function, drives Call.Unpack
// and heads the documentation, which is Markdown. A nil result is None.
func (t *Topic) Func(sig, doc string, fn Builtin) {
	s := parseSignature(sig)
	t.entries = append(t.entries, &entry{name: s.name, sig: s, doc: dedent(doc)})
	declare(s.name, s.builtin(fn))
}

// Value declares a constant, or a module that comes from a library.
func (t *Topic) Value(name, doc string, v starlark.Value) {
	t.entries = append(t.entries, &entry{name: name, doc: dedent(doc)})
	declare(name, v)
}

// Statement documents a part of the language that looks like a function.
func (t *Topic) Statement(name, doc string) {
	t.entries = append(t.entries, &entry{name: name, doc: dedent(doc)})
}

// declare makes a name visible to scripts, creating its namespace on first use.
func declare(name string, v starlark.Value) {
	scope := predeclared
	if space, member, ok := strings.Cut(name, "."); ok {
		if !scope.Has(space) {
			scope[space] = &starlarkstruct.Module{Name: space, Members: starlark.StringDict{}}
		}
		scope, name = scope[space].(*starlarkstruct.Module).Members, member
	}
	if scope.Has(name) {
		panic("interp: " + name + " is declared twice")
	}
	scope[name] = v
}

type signature struct {
	text       string
	name       string
	params     []parameter
	positional int // how many leading parameters may be given by position
}

type parameter struct {
	name     string
	text     string // as written
	stars    int    // 1 for *args, 2 for **kwargs
	optional bool
	preset   starlark.Value // a literal default other than None
}

func parseSignature(text string) *signature {
	text = strings.Join(strings.Fields(text), " ")
	name, list, _ := strings.Cut(text, "(")
	source := "def f(" + list + ": pass"
	file, err := dialect.Parse(name, source, 0)
	if err != nil {
		panic(fmt.Sprintf("interp: signature %q: %v", text, err))
	}
	s := &signature{text: text, name: name}
	keywordOnly := false
	for _, expr := range file.Stmts[0].(*syntax.DefStmt).Params {
		var p parameter
		switch e := expr.(type) {
		case *syntax.Ident:
			p.name, p.text = e.Name, e.Name
		case *syntax.BinaryExpr:
			p.name, p.optional = e.X.(*syntax.Ident).Name, true
			p.text = p.name + "="
			if v, ok := literal(e.Y); ok && v != starlark.None {
				v.Freeze()
				p.preset, p.text = v, p.text+v.String()
			}
		case *syntax.UnaryExpr:
			keywordOnly = true
			if e.X == nil {
				continue
			}
			p.name, p.optional, p.stars = e.X.(*syntax.Ident).Name, true, len(e.Op.String())
			p.text = e.Op.String() + p.name
		}
		if !keywordOnly {
			s.positional++
		}
		s.params = append(s.params, p)
	}
	return s
}

func (s *signature) builtin(fn Builtin) *starlark.Builtin {
	return starlark.NewBuiltin(s.name, func(thread *starlark.Thread, _ *starlark.Builtin, args starlark.Tuple, kwargs []starlark.Tuple) (starlark.Value, error) {
		return s.call(thread, args, kwargs, fn)
	})
}

// dedent removes the tabs that indent a raw string in Go source, and lets ´
// stand for the backquote, which such a string cannot hold.
func dedent(doc string) string {
	lines := strings.Split(strings.TrimSpace(doc), "\n")
	for i, line := range lines {
		lines[i] = strings.TrimLeft(line, "\t")
	}
	return strings.ReplaceAll(strings.Join(lines, "\n"), "´", "`")
}
