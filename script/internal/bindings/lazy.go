package bindings

import (
	"errors"
	"iter"
	"math/big"

	"go.starlark.net/starlark"
)

// lazy returns a value that a script can loop over, any number of times.
func lazy[T any](name string, items iter.Seq[T], value func(T) starlark.Value) starlark.Iterable {
	return &lazySequence[T]{name, items, value}
}

// A sized sequence knows its length, so that listing too much is refused at once.
type sized struct {
	starlark.Iterable
	size *big.Int
}

func (s sized) Size() *big.Int { return s.size }

type lazySequence[T any] struct {
	name  string
	items iter.Seq[T]
	value func(T) starlark.Value
}

func (s *lazySequence[T]) String() string        { return "<" + s.name + ": loop over it, or make a list>" }
func (s *lazySequence[T]) Type() string          { return s.name }
func (s *lazySequence[T]) Freeze()               {}
func (s *lazySequence[T]) Truth() starlark.Bool  { return true }
func (s *lazySequence[T]) Hash() (uint32, error) { return 0, errors.New("unhashable type: " + s.name) }

func (s *lazySequence[T]) Iterate() starlark.Iterator {
	next, stop := iter.Pull(s.items)
	return &lazyIterator[T]{next, stop, s.value}
}

type lazyIterator[T any] struct {
	next  func() (T, bool)
	stop  func()
	value func(T) starlark.Value
}

func (it *lazyIterator[T]) Done() { it.stop() }

func (it *lazyIterator[T]) Next(v *starlark.Value) bool {
	item, ok := it.next()
	if ok {
		*v = it.value(item)
	}
	return ok
}
