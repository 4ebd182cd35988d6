package interp

import (
	"context"
	"fmt"
	"slices"

	"go.starlark.net/starlark"
)

// A Call is one call of a built-in. The built-in's error is shown under its
// name, at the calling line, so it need only give the cause and the cure.
type Call struct {
	*Session

	thread *Thread
	sig    *signature
	values []starlark.Value // Each parameter has one, which is nil if the argument is absent.
	ctx    context.Context  // It is made on first use, together with turn.
	turn   *turn
}

// A builtinError is the error of one of our built-ins, under its name.
type builtinError struct {
	name  string
	cause error
}

func (e *builtinError) Error() string { return e.name + ": " + e.cause.Error() }
func (e *builtinError) Unwrap() error { return e.cause }

func (s *signature) call(thread *starlark.Thread, args starlark.Tuple, kwargs []starlark.Tuple, fn Builtin) (v starlark.Value, err error) {
	t := threadOf(thread)
	t.session.busy.Add(1)
	defer func() {
		t.session.busy.Add(-1)
		if err != nil {
			err = &builtinError{s.name, err}
		}
	}()
	defer recoverInto(&err)
	c := &Call{Session: t.session, thread: t, sig: s}
	if c.values, err = s.match(args, kwargs); err != nil {
		return nil, err
	}
	v, err = fn(c)
	if c.turn != nil {
		c.turn.end()
	}
	if v == nil {
		v = starlark.None
	}
	return v, err
}

// match pairs arguments with parameters.
func (s *signature) match(args starlark.Tuple, kwargs []starlark.Tuple) ([]starlark.Value, error) {
	values := make([]starlark.Value, len(s.params))
	n := copy(values[:s.positional], args)
	var keywords *starlark.Dict
	for i, p := range s.params {
		switch p.stars {
		case 1:
			values[i], n = slices.Clone(args[n:]), len(args)
		case 2:
			keywords = new(starlark.Dict)
			values[i] = keywords
		}
	}
	if n < len(args) {
		return nil, fmt.Errorf("got %d arguments without a name, want at most %d; the form is %s", len(args), s.positional, s.text)
	}
	for _, kv := range kwargs {
		name := string(kv[0].(starlark.String))
		switch i := s.index(name); {
		case i >= 0 && values[i] != nil:
			return nil, fmt.Errorf("got two values for %s", name)
		case i >= 0:
			values[i] = kv[1]
		case keywords != nil:
			if err := keywords.SetKey(kv[0], kv[1]); err != nil {
				return nil, err
			}
		default:
			var names []string
			for _, p := range s.params {
				names = append(names, p.name)
			}
			return nil, fmt.Errorf("unexpected keyword argument %s%s; the form is %s", name, Suggest(name, names), s.text)
		}
	}
	for i, p := range s.params {
		if values[i] == nil && !p.optional {
			return nil, fmt.Errorf("missing argument for %s; the form is %s", p.name, s.text)
		}
		if values[i] == starlark.None && p.optional {
			values[i] = nil
		}
	}
	return values, nil
}

func (s *signature) index(name string) int {
	return slices.IndexFunc(s.params, func(p parameter) bool { return p.name == name && p.stars == 0 })
}

// Unpack stores the arguments through ptrs, one for each parameter of the
// signature, by the rules of Convert. An optional argument that is absent or
// None takes its default if that is a literal; otherwise its variable is left
// alone. *args is a sequence, and **kwargs a *starlark.Dict.
func (c *Call) Unpack(ptrs ...any) error {
	if len(ptrs) != len(c.values) {
		return fmt.Errorf("internal error: %d variables for %s", len(ptrs), c.sig.text)
	}
	for i, v := range c.values {
		if v == nil {
			v = c.sig.params[i].preset
		}
		if v == nil {
			continue
		}
		if err := c.Convert(v, ptrs[i]); err != nil {
			return fmt.Errorf("for parameter %s: %w", c.sig.params[i].name, err)
		}
	}
	return nil
}

// Name returns the full name of the built-in.
func (c *Call) Name() string { return c.sig.name }

// Notice shows a message under the name of the built-in, unless the console is quiet.
// The user of a Source has never seen that name, and gets the message alone.
func (c *Call) Notice(message string) {
	if !c.generated {
		message = c.Name() + ": " + message
	}
	c.Console.Notice("%s", message)
}

// Given reports whether the script gave the parameter a value other than None.
func (c *Call) Given(name string) bool { return c.values[c.sig.index(name)] != nil }

// Context returns the context for all that the built-in does. Ctrl-C cancels
// it, and it carries the turn that script functions take when they are called
// back, so it must reach every oracle and strategy. It must not be kept for
// use after the built-in returns, except to watch for cancellation.
func (c *Call) Context() context.Context {
	if c.ctx == nil {
		c.turn = &turn{depth: c.thread.depth() + 1}
		c.ctx = context.WithValue(c.thread.ctx, turnKey{}, c.turn)
	}
	return c.ctx
}

// Nested reports whether the caller is a script function that Go called back,
// such as an oracle, and not the script's own course.
func (c *Call) Nested() bool { return c.thread.turn != nil }

// Position returns the place in the script of the call, as file:line:column.
func (c *Call) Position() string { return c.thread.position().String() }

// Dir returns the folder of the script file that made the call.
func (c *Call) Dir() string { return c.thread.dir() }

// Path returns path as seen from the script file that made the call.
func (c *Call) Path(path string) string { return resolve(c.Dir(), path) }
