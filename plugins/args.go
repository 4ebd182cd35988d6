package plugins

import (
	"encoding/json"
	"fmt"
)

// Args holds a value for each [Param] of a part: the script's, or else the
// default. A value is nil, a bool, an int64, a float64, a string, a []any or a
// map[string]any.
//
// The host has checked the types. So the methods named after a type panic only
// on the author's own mistake: a name that no Param of that type has.
type Args map[string]any

// Bool returns the argument for a parameter whose default is a bool.
func (a Args) Bool(name string) bool { return argument[bool](a, name) }

// Int returns the argument for a parameter whose default is an int.
func (a Args) Int(name string) int { return int(argument[int64](a, name)) }

// Float returns the argument for a parameter whose default is a float64.
func (a Args) Float(name string) float64 { return argument[float64](a, name) }

// String returns the argument for a parameter whose default is a string.
func (a Args) String(name string) string { return argument[string](a, name) }

// Decode stores a list or a dict in a slice, map or struct of the author's
// own, by the rules of [json.Unmarshal].
func (a Args) Decode(name string, into any) error {
	v, ok := a[name]
	if !ok {
		return fmt.Errorf("there is no parameter %s", name)
	}
	text, err := json.Marshal(v)
	if err == nil {
		err = json.Unmarshal(text, into)
	}
	if err != nil {
		return fmt.Errorf("for parameter %s: %w", name, err)
	}
	return nil
}

func argument[T any](a Args, name string) T {
	v, ok := a[name].(T)
	if !ok {
		panic(fmt.Sprintf("the part has no parameter %s whose default is of type %T", name, v))
	}
	return v
}
