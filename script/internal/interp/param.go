package interp

import (
	"errors"
	"fmt"
	"maps"
	"path/filepath"
	"slices"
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
