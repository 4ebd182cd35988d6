package interp

import (
	"context"
	"errors"
	"path/filepath"
	"sync"

	"go.starlark.net/starlark"
	"go.starlark.net/syntax"
)

// maxNesting bounds callbacks within callbacks, such as an oracle that
// recognises itself. Starlark's own limit sees only one thread's stack.
const maxNesting = 200

// A turn lets one script function run at a time.
//
// Script values are not safe for concurrent use, so at any moment at most one
// Thread runs. Each call of a built-in has a turn of its own, carried by its
// context, and the functions that it calls back take that one. The caller keeps
// whatever turn it has. So an oracle function is never interleaved with
// another, even while it waits for a command, and yet may itself call recognize.
type turn struct {
	mu    sync.Mutex
	depth int
	idle  []*Thread // guarded by mu
}

// end releases the threads, once the built-in has returned.
func (t *turn) end() {
	t.mu.Lock()
	defer t.mu.Unlock()
	for _, thread := range t.idle {
		thread.unwatch()
	}
	t.idle = nil
}

// take returns an idle thread that the end of ctx cancels, or nil. A run gives
// one context with all its calls, so that a call seldom pays for a new thread.
func (t *turn) take(ctx context.Context) *Thread {
	last := len(t.idle) - 1
	done := ctx.Done()
	for i := last; i >= 0; i-- {
		if thread := t.idle[i]; thread.done == done {
			t.idle[i] = t.idle[last]
			t.idle = t.idle[:last]
			thread.ctx = ctx
			return thread
		}
	}
	// An oracle, a cost and a strategy may each have a context. More are past runs'.
	if len(t.idle) >= 8 {
		t.idle[0].unwatch()
		t.idle = t.idle[1:]
	}
	return nil
}

type turnKey struct{}

const threadKey = "interp.Thread"

// A Thread is the right to run script code, from Enter until Leave.
type Thread struct {
	thread  starlark.Thread
	session *Session
	turn    *turn // nil at the top level
	ctx     context.Context
	done    <-chan struct{}   // that of ctx, which may be swapped for another that ends with it
	unwatch func() bool       // stops done from cancelling the thread
	args    [1]starlark.Value // saves an allocation for each call
}

// newThread returns a thread that stops at its next step once ctx has ended.
func (s *Session) newThread(ctx context.Context, turn *turn) *Thread {
	t := &Thread{session: s, turn: turn, ctx: ctx, done: ctx.Done()}
	t.thread.SetLocal(threadKey, t)
	t.thread.Load = func(_ *starlark.Thread, name string) (starlark.StringDict, error) { return s.load(t, name) }
	t.thread.Print = func(thread *starlark.Thread, line string) {
		if err := s.Console.Print(line); err != nil {
			thread.Cancel("cannot print: " + err.Error())
		}
	}
	t.unwatch = context.AfterFunc(ctx, func() { t.thread.Cancel("interrupted") })
	return t
}

func threadOf(thread *starlark.Thread) *Thread { return thread.Local(threadKey).(*Thread) }

func (t *Thread) depth() int {
	if t.turn == nil {
		return 0
	}
	return t.turn.depth
}

// position returns the innermost place on the stack that is in a script.
func (t *Thread) position() syntax.Position {
	for i := range t.thread.CallStackDepth() {
		if pos := t.thread.CallFrame(i).Pos; pos.Line > 0 {
			return pos
		}
	}
	return syntax.Position{}
}

// dir returns the folder of the innermost script file on the stack.
func (t *Thread) dir() string { return filepath.Dir(t.position().Filename()) }

// Enter waits until script code may run. Any goroutine may call it, with a
// context that descends from the Call.Context of a built-in still running.
func (s *Session) Enter(ctx context.Context) (*Thread, error) {
	turn, ok := ctx.Value(turnKey{}).(*turn)
	if !ok {
		return nil, errors.New("internal error: a script function was called without the context of a built-in")
	}
	if turn.depth > maxNesting {
		return nil, errors.New("oracles or strategies call each other without end")
	}
	turn.mu.Lock()
	t := turn.take(ctx)
	if t == nil {
		t = s.newThread(ctx, turn)
	}
	return t, nil
}

// Leave lets the next function run.
func (t *Thread) Leave() {
	t.turn.idle = append(t.turn.idle, t)
	t.turn.mu.Unlock()
}

// Yield lets other script functions run while wait does. It is for a recognizer
// or a strategy that waits for an answer; wait must touch no script value.
func (t *Thread) Yield(wait func()) {
	t.turn.mu.Unlock()
	defer t.turn.mu.Lock()
	wait()
}

// Call calls a script function with one argument. If the context ends first, it
// returns the context's error. Other errors carry the function's stack, for as
// long as they are wrapped with %w.
func (t *Thread) Call(fn starlark.Callable, arg starlark.Value) (v starlark.Value, err error) {
	defer recoverInto(&err)
	t.args[0] = arg
	args := t.args[:]
	if _, copies := fn.(*starlark.Function); !copies {
		args = starlark.Tuple{arg} // a built-in might keep it
	}
	if v, err = starlark.Call(&t.thread, fn, args, nil); err == nil {
		return v, nil
	}
	t.thread.Uncancel() // a failed print cancels it too
	if t.ctx.Err() != nil {
		t.thread.Cancel("interrupted")
		return nil, t.ctx.Err()
	}
	return nil, &callbackError{err}
}

// A callbackError holds a Starlark error whose stack starts on another thread.
type callbackError struct{ error }

func (e *callbackError) Unwrap() error { return e.error }
