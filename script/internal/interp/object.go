package interp

import (
	"fmt"
	"hash/maphash"
	"maps"
	"slices"

	"go.starlark.net/starlark"
	"go.starlark.net/syntax"
)

// A Type shows Go values of type T to scripts, with documented attributes and
// methods. Any file may add members to it.
type Type[T any] struct {
	entry   *entry
	members map[string]func(T) (starlark.Value, error)
	format  func(T) string
	equal   func(a, b T) bool
	hash    func(T) uint32
	call    *signature
	called  func(*Call, T) (starlark.Value, error)
}

// NewType declares a type, and lets Call.Unpack fill a T from a value of it.
func NewType[T any](topic *Topic, name, doc string) *Type[T] {
	t := &Type[T]{
		entry:   &entry{name: name, doc: dedent(doc), isType: true},
		members: map[string]func(T) (starlark.Value, error){},
	}
	topic.entries = append(topic.entries, t.entry)
	Converter(func(_ *Call, v starlark.Value) (T, error) {
		x, ok := t.Get(v)
		if !ok {
			return x, Mismatch(v, name)
		}
		return x, nil
	})
	return t
}

// Format sets what print shows for a value of the type.
func (t *Type[T]) Format(format func(T) string) { t.format = format }

// Equal sets what == means for the type, with a hash that equal values share.
// By default a value equals only itself.
func (t *Type[T]) Equal(equal func(a, b T) bool, hash func(T) uint32) { t.equal, t.hash = equal, hash }

// Attr declares an attribute.
func (t *Type[T]) Attr(name, doc string, get func(T) (starlark.Value, error)) {
	t.add(name, &entry{name: t.entry.name + "." + name, doc: dedent(doc)}, get)
}

// Method declares a method, as Topic.Func does a function.
func (t *Type[T]) Method(sig, doc string, fn func(*Call, T) (starlark.Value, error)) {
	s := parseSignature(t.entry.name + "." + sig)
	t.add(s.name[len(t.entry.name)+1:], &entry{name: s.name, sig: s, doc: dedent(doc)}, func(x T) (starlark.Value, error) {
		return s.builtin(func(c *Call) (starlark.Value, error) { return fn(c, x) }), nil
	})
}

// Callable lets scripts call the type's values, with params such as "(p)".
func (t *Type[T]) Callable(params string, fn func(*Call, T) (starlark.Value, error)) {
	t.call, t.called = parseSignature(t.entry.name+params), fn
	t.entry.sig = t.call
}

func (t *Type[T]) add(name string, e *entry, get func(T) (starlark.Value, error)) {
	if t.members[name] != nil {
		panic("interp: " + e.name + " is declared twice")
	}
	t.members[name] = get
	t.entry.members = append(t.entry.members, e)
}

// New returns x as a script value.
func (t *Type[T]) New(x T) starlark.Value {
	if t.call != nil {
		return callableObject[T]{t.Object(x)}
	}
	return t.Object(x)
}

// Object returns x as a value to embed in a struct that adds abilities, such
// as iteration. Get sees through such a struct.
func (t *Type[T]) Object(x T) *Object[T] { return &Object[T]{typ: t, Go: x} }

// Get returns the Go value inside v, if v is of this type.
func (t *Type[T]) Get(v starlark.Value) (x T, ok bool) {
	if o, ok := v.(interface{ object() *Object[T] }); ok && o.object().typ == t {
		return o.object().Go, true
	}
	return x, false
}

// An Object is a script value of a Type.
type Object[T any] struct {
	typ *Type[T]
	Go  T
}

func (o *Object[T]) object() *Object[T] { return o }

// String implements starlark.Value.
func (o *Object[T]) String() string {
	if o.typ.format == nil {
		return fmt.Sprintf("<%s>", o.Type())
	}
	return o.typ.format(o.Go)
}

// Type implements starlark.Value.
func (o *Object[T]) Type() string { return o.typ.entry.name }

// Freeze implements starlark.Value. Scripts cannot change an Object.
func (o *Object[T]) Freeze() {}

// Truth implements starlark.Value.
func (o *Object[T]) Truth() starlark.Bool { return true }

var identitySeed = maphash.MakeSeed()

// Hash implements starlark.Value.
func (o *Object[T]) Hash() (uint32, error) {
	if o.typ.hash != nil {
		return o.typ.hash(o.Go), nil
	}
	return uint32(maphash.Comparable(identitySeed, o)), nil
}

// CompareSameType implements starlark.Comparable.
func (o *Object[T]) CompareSameType(op syntax.Token, y starlark.Value, _ int) (bool, error) {
	if op != syntax.EQL && op != syntax.NEQ {
		return false, fmt.Errorf("values of type %s have no order", o.Type())
	}
	other, ok := y.(interface{ object() *Object[T] })
	same := ok && (other.object() == o || o.typ.equal != nil && o.typ.equal(o.Go, other.object().Go))
	return same == (op == syntax.EQL), nil
}

// Attr implements starlark.HasAttrs.
func (o *Object[T]) Attr(name string) (starlark.Value, error) {
	if get := o.typ.members[name]; get != nil {
		return get(o.Go)
	}
	return nil, nil
}

// AttrNames implements starlark.HasAttrs.
func (o *Object[T]) AttrNames() []string { return slices.Sorted(maps.Keys(o.typ.members)) }

type callableObject[T any] struct{ *Object[T] }

func (o callableObject[T]) Name() string { return o.Type() }

func (o callableObject[T]) CallInternal(thread *starlark.Thread, args starlark.Tuple, kwargs []starlark.Tuple) (starlark.Value, error) {
	return o.typ.call.call(thread, args, kwargs, func(c *Call) (starlark.Value, error) { return o.typ.called(c, o.Go) })
}
