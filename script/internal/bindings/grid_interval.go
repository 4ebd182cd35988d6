package bindings

import (
	"errors"

	"go.starlark.net/starlark"

	"github.com/mrec-lab/mrec-lab/framework"
	"github.com/mrec-lab/mrec-lab/script/internal/interp"
)

// An interval is a span that has been checked, with its levels.
type interval struct {
	framework.Span
	levels framework.Axis
}

var intervalType = interp.NewType[interval](topicGrids, "levels", `
	What ´interval´ returns: the levels of an axis, which ´len´, indexing and ´for´ read without listing them.`)

func init() {
	topicGrids.Func("interval(start, stop, tolerance, log=False)", `
		Makes the levels of an axis of real numbers, as in ´Grid({"memory_gb": interval(1, 64, 0.5)})´. They
		go from ´start´, the least favourable to a yes, up or down to ´stop´, and include both.

		- ´tolerance´: the widest step. The levels are round numbers, and a finer tolerance keeps all those
		  of a coarser one, so a run can be refined from its journal. For that, the steps are even only if the
		  tolerance is 1 or 5 times a power of ten: 0.2 gives 0, 0.2, 0.4, 0.5, 0.6, 0.8, 1.
		- ´log´: the tolerance is the greatest ratio of two neighbours, such as 1.05 for 5%.

		An interval may have up to 2^31 - 1 levels, which are floats. A command gets them as they print in a
		table: ´4´, not ´4.0´.`, makeInterval)
	intervalType.Format(interval.String)
	intervalType.Equal(func(a, b interval) bool { return a.Span == b.Span }, func(v interval) uint32 { return uint32(v.levels.Max()) })
}

func makeInterval(c *interp.Call) (starlark.Value, error) {
	var s framework.Span
	if err := c.Unpack(&s.Start, &s.Stop, &s.Tolerance, &s.Log); err != nil {
		return nil, err
	}
	axis := framework.Interval("", s)
	if _, err := framework.NewGrid(axis); err != nil {
		return nil, errors.Unwrap(err) // the axis has no name yet
	}
	return intervalValue{intervalType.Object(interval{s, axis})}, nil
}

// An intervalValue is a sequence of its levels.
type intervalValue struct{ *interp.Object[interval] }

func (v intervalValue) Len() int                   { return v.Go.levels.Max() + 1 }
func (v intervalValue) Index(i int) starlark.Value { return levelValue(v.Go.levels.Level(i)) }
func (v intervalValue) Iterate() starlark.Iterator { return &levelIterator{levels: v} }

// Has serves the operator "in".
func (v intervalValue) Has(x starlark.Value) (bool, error) {
	_, ok := v.Go.levels.Index(levelOf(x))
	return ok, nil
}

type levelIterator struct {
	levels intervalValue
	next   int
}

func (it *levelIterator) Next(level *starlark.Value) bool {
	if it.next == it.levels.Len() {
		return false
	}
	*level = it.levels.Index(it.next)
	it.next++
	return true
}

func (*levelIterator) Done() {}
