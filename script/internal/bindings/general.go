package bindings

import (
	"errors"
	"fmt"
	"iter"
	"math"
	"math/big"
	"strconv"

	starmath "go.starlark.net/lib/math"
	"go.starlark.net/starlark"
	"go.starlark.net/starlarkstruct"
	"go.starlark.net/syntax"

	"github.com/mrec-lab/mrec-lab/framework/textfile"
	"github.com/mrec-lab/mrec-lab/script/internal/interp"
)

const (
	maxLinspace  = 1 << 24
	maxFileBytes = 1 << 30
)

func init() {
	topicGeneral.Func("param(name, default)", `
		Returns the value given with ´--set name=value´, or else ´default´.

		The text is parsed as the type of the default. A list is written ´1,2,3´ or ´[1, 2, 3]´; if the
		default holds only strings, so does the value, and ´3.10´ keeps its zero. If the default is ´None´, the
		text is a literal where it reads as one, and otherwise a string. Setting a name that no ´param´ reads
		is an error.`, param)
	topicGeneral.Func("sum(values, start=0)", `Adds up a sequence. ´True´ counts as 1 and ´False´ as 0.`, sum)
	topicGeneral.Func("linspace(start, stop, num)", `
		Returns ´num´ evenly spaced floats from ´start´ to ´stop´, both included. They are rounded to 15
		digits, so that a level reads 0.3 and not 0.30000000000000004.`, linspace)
	topicData.Func("read_file(path)", `
		Returns the text of a file of up to 1 GiB. It may be UTF-8 or UTF-16; a byte-order mark is dropped,
		and every line end becomes ´"\n"´.`, readFile)
	topicGeneral.Statement("load", `
		´load("lib.star", "name", alias = "other")´ takes names from another script, which runs once. The
		path is relative to the script that loads it.`)
	topicGeneral.Value("struct", `´struct(a = 1, b = 2)´ makes a record with the fields ´a´ and ´b´.`,
		starlark.NewBuiltin("struct", starlarkstruct.Make))
	topicGeneral.Value("json", `
		Starlark's JSON module: ´json.encode(x)´, ´json.encode_indent(x)´, ´json.decode(text)´ and
		´json.indent(text)´. A value may be nested up to 10,000 deep.`, interp.JSON())
	topicGeneral.Value("math", `
		Starlark's mathematics module: ´math.sqrt´, ´math.pow´, ´math.exp´, ´math.log´, ´math.floor´,
		´math.ceil´, ´math.round´, ´math.pi´, the trigonometric functions and more.`, starmath.Module)
}

func param(c *interp.Call) (starlark.Value, error) {
	var (
		name     string
		fallback starlark.Value
	)
	if err := c.Unpack(&name, &fallback); err != nil {
		return nil, err
	}
	return c.Param(name, fallback)
}

func readFile(c *interp.Call) (starlark.Value, error) {
	var path interp.Path
	if err := c.Unpack(&path); err != nil {
		return nil, err
	}
	text, err := textfile.Read(string(path), maxFileBytes)
	return starlark.String(text), err
}

func sum(c *interp.Call) (starlark.Value, error) {
	var (
		values starlark.Iterable
		total  starlark.Value
	)
	err := c.Unpack(&values, &total)
	if err != nil {
		return nil, err
	}
	iter := values.Iterate()
	defer iter.Done()
	var v starlark.Value
	for i := 1; err == nil && iter.Next(&v); i++ {
		if b, ok := v.(starlark.Bool); ok {
			v = bitValue(bool(b))
		}
		if total, err = starlark.Binary(syntax.PLUS, total, v); err == nil && i%4096 == 0 {
			err = c.Context().Err()
		}
	}
	return total, err
}

func bitValue(set bool) starlark.Value {
	if set {
		return starlark.MakeInt(1)
	}
	return starlark.MakeInt(0)
}

func linspace(c *interp.Call) (starlark.Value, error) {
	var (
		start, stop float64
		num         int
	)
	if err := c.Unpack(&start, &stop, &num); err != nil {
		return nil, err
	}
	if num < 1 || num > maxLinspace {
		return nil, fmt.Errorf("num is %d, want 1 to %d", num, maxLinspace)
	}
	if span := stop - start; math.IsNaN(span) || math.IsInf(span, 0) {
		return nil, fmt.Errorf("the range from %v to %v is not finite", start, stop)
	}
	values := make([]starlark.Value, num)
	values[num-1], values[0] = starlark.Float(stop), starlark.Float(start)
	// The digits are counted on the larger end, so that a step across zero lands on it.
	decimals := 14 - int(math.Floor(math.Log10(max(math.Abs(start), math.Abs(stop), 1e-300))))
	for i := 1; i < num-1; i++ {
		x := start + (stop-start)*(float64(i)/float64(num-1))
		x, _ = strconv.ParseFloat(strconv.FormatFloat(x, 'f', max(decimals, 0), 64), 64) // A finite float always parses back.
		values[i] = starlark.Float(x + 0)                                                // Adding 0 turns -0 into 0.
	}
	return starlark.NewList(values), nil
}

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
