package interp

import (
	"context"
	"fmt"
	"math/big"
	"slices"

	"go.starlark.net/starlark"
	"go.starlark.net/syntax"

	"github.com/mrec-lab/mrec-lab/framework/notation"
)

// Starlark's own functions on sequences cannot be interrupted, and ask for any
// amount of memory. This file puts a guard in front of each.

const (
	// maxItems keeps an endless sequence, such as the points of a huge grid, from
	// filling the memory when a list is expected.
	maxItems = 1 << 26

	// shortItems is the length up to which a sequence is over too soon to need interrupting.
	shortItems = 1 << 18
)

var errTooLong = fmt.Errorf("the sequence is too long to hold, with more than %s items; loop over it instead", notation.Count(maxItems))

// tooLong reports whether v is known to have more than maxItems items. A lazy
// sequence may tell by a Size method, since its length need not fit an int.
func tooLong(v starlark.Value) bool {
	if lazy, ok := v.(interface{ Size() *big.Int }); ok {
		return lazy.Size().Cmp(big.NewInt(maxItems)) > 0
	}
	_, iterable := v.(starlark.Iterable)
	return iterable && starlark.Len(v) > maxItems
}

func init() {
	for _, name := range []string{"all", "any", "max", "min"} {
		guardSequence(name, false)
	}
	for _, name := range []string{"enumerate", "list", "reversed", "set", "sorted", "tuple", "zip"} {
		guardSequence(name, true)
	}
}

// guardSequence replaces one of Starlark's functions whose first argument is a
// sequence. One that collects holds all the items at once.
func guardSequence(name string, collects bool) {
	original := starlark.Universe[name].(*starlark.Builtin)
	declare(name, starlark.NewBuiltin(name, func(thread *starlark.Thread, _ *starlark.Builtin, args starlark.Tuple, kwargs []starlark.Tuple) (starlark.Value, error) {
		// max(a, b) compares its arguments, and loops over neither.
		if len(args) == 0 || len(args) > 1 && !collects || !mayBeLong(args[0]) {
			return original.CallInternal(thread, args, kwargs)
		}
		endsEarly := name == "zip" && slices.ContainsFunc(args, func(v starlark.Value) bool { return !tooLong(v) })
		if collects && tooLong(args[0]) && !endsEarly {
			return nil, fmt.Errorf("%s: %w", name, errTooLong)
		}
		ctx := threadOf(thread).ctx
		args = slices.Clone(args)
		args[0] = interruptible(ctx, args[0].(starlark.Iterable))
		if name == "sorted" {
			return sortLong(thread, original, args, kwargs)
		}
		return original.CallInternal(thread, args, kwargs)
	}))
}

func mayBeLong(v starlark.Value) bool {
	_, iterable := v.(starlark.Iterable)
	n := starlark.Len(v)
	return iterable && (n < 0 || n > shortItems)
}

// abortIfEnded ends the running function if ctx has ended.
func abortIfEnded(ctx context.Context) {
	if err := ctx.Err(); err != nil {
		panic(Abort{err})
	}
}

// interruptible returns the same sequence, whose loop ends the running function once ctx ends.
func interruptible(ctx context.Context, v starlark.Iterable) starlark.Iterable {
	if n := starlark.Len(v); n >= 0 {
		return watchedSequence{watchedIterable{v, ctx}, n}
	}
	return watchedIterable{v, ctx}
}

type (
	watchedIterable struct {
		starlark.Iterable
		ctx context.Context
	}
	watchedSequence struct {
		watchedIterable
		n int
	}
	watchedIterator struct {
		starlark.Iterator
		ctx context.Context
	}
)

func (w watchedIterable) Iterate() starlark.Iterator {
	return watchedIterator{w.Iterable.Iterate(), w.ctx}
}

func (w watchedSequence) Len() int { return w.n }

func (w watchedIterator) Next(v *starlark.Value) bool {
	abortIfEnded(w.ctx)
	return w.Iterator.Next(v)
}

// sortLong is sorted with keys that watch the context, since comparing takes far
// longer than collecting.
func sortLong(thread *starlark.Thread, sorted *starlark.Builtin, args starlark.Tuple, kwargs []starlark.Tuple) (starlark.Value, error) {
	var (
		items   starlark.Iterable
		key     starlark.Callable
		reverse bool
	)
	if err := starlark.UnpackArgs("sorted", args, kwargs, "iterable", &items, "key?", &key, "reverse?", &reverse); err != nil {
		return nil, err
	}
	ctx := threadOf(thread).ctx
	watchKey := starlark.NewBuiltin("key", func(thread *starlark.Thread, _ *starlark.Builtin, item starlark.Tuple, _ []starlark.Tuple) (v starlark.Value, err error) {
		if v = item[0]; key != nil {
			v, err = starlark.Call(thread, key, item, nil)
		}
		return &watchedKey{v, ctx}, err
	})
	return sorted.CallInternal(thread, starlark.Tuple{items, watchKey, starlark.Bool(reverse)}, nil)
}

type watchedKey struct {
	starlark.Value
	ctx context.Context
}

func (k *watchedKey) CompareSameType(op syntax.Token, other starlark.Value, depth int) (bool, error) {
	abortIfEnded(k.ctx)
	return starlark.CompareDepth(op, k.Value, other.(*watchedKey).Value, depth)
}
