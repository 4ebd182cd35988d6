package bindings

import (
	"context"
	"errors"
	"fmt"
	"iter"

	"go.starlark.net/starlark"

	"github.com/mrec-lab/mrec-lab/builtin/splitters"
	"github.com/mrec-lab/mrec-lab/framework"
	"github.com/mrec-lab/mrec-lab/script/internal/interp"
)

// An asker is what a script's strategy or recognizer gets: its run, for as long
// as the function is running.
type asker struct {
	ctx    context.Context
	thread *interp.Thread
	run    *framework.Run // This is nil while the asker waits, and once the function has returned.
	grid   *grid          // Only a strategy has this.
	dim    int            // Only a recognizer has this.
}

type (
	strategyRun struct{ *asker }
	cubeRun     struct{ *asker }
)

var (
	runType = interp.NewType[strategyRun](topicStrategies, "run", `
		What the function of ´strategies.custom´ gets. It is valid until that function returns.`)
	cubeRunType = interp.NewType[cubeRun](topicRecognizers, "cube_run", `
		What the function of ´recognizers.custom´ gets. It is valid until that function returns. Its ´bits´
		are a sequence of 0 and 1 of length ´dim´.`)
)

func init() {
	topicStrategies.Func("strategies.custom(fn)", `
		A strategy written in Starlark: ´fn(run)´ asks questions through a ´run´. If it returns with points
		unsettled, the result is partial, or a pipeline goes on to its next stage.`,
		custom("a strategy", "run", func(f scriptPart) starlark.Value { return newStrategy(scriptStrategy{f}, true) }))
	topicRecognizers.Func("recognizers.custom(fn)", `
		A recognizer written in Starlark: ´fn(cube)´ asks questions through a ´cube_run´. It is an error to
		return before every vertex is known.

		With several workers, the functions of other cubes run while one waits in ´cube.ask´.`,
		custom("a recognizer", "cube", func(f scriptPart) starlark.Value { return recognizerType.New(recognizer{scriptRecognizer{f}, true}) }))
	topicSplitters.Func("splitters.custom(fn)", `
		A splitter written in Starlark: ´fn(grid)´ returns a ´(bottom, top)´ pair of points for each cube. A
		cube's axes are those on which the two differ. Cubes that overlap or leave a gap are an error.`,
		custom("a splitter", "grid", func(f scriptPart) starlark.Value { return splitterType.New(splitter{scriptSplitter{f}, true}) }))

	const (
		askDoc   = "Returns whether the point is a unit. The oracle is called only if that is not known."
		knownDoc = "Returns ´True´, ´False´, or ´None´ where the value is unknown. It asks nothing."
	)
	runType.Attr("grid", `
		The grid to settle. For an ´area´, a recognizer or a ´dual´, it is that part of the grid, turned so
		that the function is increasing.`, func(r strategyRun) (starlark.Value, error) { return gridValue(r.grid), nil })
	runType.Method("ask(p)", askDoc, func(c *interp.Call, r strategyRun) (starlark.Value, error) {
		return r.ask(r.grid.pointArgument(c))
	})
	runType.Method("known(p)", knownDoc, func(c *interp.Call, r strategyRun) (starlark.Value, error) {
		return r.known(r.grid.pointArgument(c))
	})
	runType.Method("unknown()", "Returns some point that is not settled, or ´None´.",
		func(_ *interp.Call, r strategyRun) (starlark.Value, error) { return r.unknown(r.grid.pointValue) })

	cubeRunType.Attr("dim", "The number of axes, which may be 0.", func(r cubeRun) (starlark.Value, error) {
		return starlark.MakeInt(r.dim), nil
	})
	cubeRunType.Method("ask(bits)", askDoc, func(c *interp.Call, r cubeRun) (starlark.Value, error) {
		return r.ask(bitsArgument(c, r.dim))
	})
	cubeRunType.Method("known(bits)", knownDoc, func(c *interp.Call, r cubeRun) (starlark.Value, error) {
		return r.known(bitsArgument(c, r.dim))
	})
	cubeRunType.Method("unknown()", "Returns the bits of some vertex that is not settled, or ´None´.",
		func(_ *interp.Call, r cubeRun) (starlark.Value, error) {
			return r.unknown(func(bits framework.Point) starlark.Value { return intTuple(bits) })
		})
}

var errNotRunning = errors.New("only the function that was given this value can use it, and only while that function runs")

// ask takes a point with the error of its conversion, as known does.
func (a *asker) ask(p framework.Point, err error) (starlark.Value, error) {
	if v, err := a.known(p, err); v != starlark.None {
		return v, err
	}
	var unit bool
	a.await(func(run *framework.Run) { unit, err = run.Ask(a.ctx, p) })
	return starlark.Bool(unit), err
}

// await lets other script functions run while use does.
func (a *asker) await(use func(*framework.Run)) {
	run := a.run
	a.run = nil
	a.thread.Yield(func() { use(run) })
	a.run = run
}

// consult looks at what is known. It keeps its turn, unless the engine may need
// that for a script function of its own, such as a cost.
func (a *asker) consult(look func(*framework.Run)) {
	if a.ctx.Value(engineCallsBackKey{}) == true {
		a.await(look)
	} else {
		look(a.run)
	}
}

type engineCallsBackKey struct{}

// engineContext returns the context for a run with these options.
func engineContext(c *interp.Call, options framework.Options) context.Context {
	return context.WithValue(c.Context(), engineCallsBackKey{}, options.Exclude != nil || options.Goal != nil)
}

func (a *asker) known(p framework.Point, err error) (starlark.Value, error) {
	if a.run == nil {
		return nil, errNotRunning
	}
	if err != nil {
		return nil, err
	}
	var value framework.Value
	a.consult(func(run *framework.Run) { value = run.Known(p) })
	return knownValue(value), nil
}

func (a *asker) unknown(value func(framework.Point) starlark.Value) (starlark.Value, error) {
	if a.run == nil {
		return nil, errNotRunning
	}
	var (
		p    framework.Point
		open bool
		err  error
	)
	a.consult(func(run *framework.Run) { p, open, err = run.Unknown(a.ctx) })
	if !open {
		return starlark.None, err
	}
	return value(p), err
}

// A scriptPart is a script's function in the role of a strategy, recognizer or splitter.
type scriptPart struct {
	session *interp.Session
	fn      starlark.Callable
}

func custom(role, argument string, wrap func(scriptPart) starlark.Value) interp.Builtin {
	return func(c *interp.Call) (starlark.Value, error) {
		var v starlark.Value
		if err := c.Unpack(&v); err != nil {
			return nil, err
		}
		fn, err := callback(v, role, argument)
		if err != nil {
			return nil, err
		}
		return wrap(scriptPart{c.Session, fn}), nil
	}
}

func (f scriptPart) String() string { return "custom(" + f.fn.Name() + ")" }

// drive calls the function with arg, which asks through a.
func (f scriptPart) drive(a *asker, arg starlark.Value) (err error) {
	if a.thread, err = f.session.Enter(a.ctx); err != nil {
		return err
	}
	defer a.thread.Leave()
	_, err = a.thread.Call(f.fn, arg)
	a.run = nil
	return err
}

type scriptStrategy struct{ scriptPart }

func (s scriptStrategy) Recognize(ctx context.Context, run *framework.Run) error {
	g, err := detach(run.Grid())
	if err != nil {
		return err
	}
	a := &asker{ctx: ctx, run: run, grid: g}
	return s.drive(a, runType.New(strategyRun{a}))
}

type scriptRecognizer struct{ scriptPart }

func (r scriptRecognizer) RecognizeCube(ctx context.Context, cube *framework.CubeRun) error {
	a := &asker{ctx: ctx, run: cube.Run(), dim: cube.Dim()}
	return r.drive(a, cubeRunType.New(cubeRun{a}))
}

type scriptSplitter struct{ scriptPart }

func (s scriptSplitter) Split(ctx context.Context, g framework.Grid) (iter.Seq[framework.Cube], error) {
	return splitters.Func(s.list).Split(ctx, g)
}

func (s scriptSplitter) list(ctx context.Context, view framework.Grid) ([]framework.Cube, error) {
	g, err := detach(view)
	if err != nil {
		return nil, err
	}
	t, err := s.session.Enter(ctx)
	if err != nil {
		return nil, err
	}
	defer t.Leave()
	v, err := t.Call(s.fn, gridValue(g))
	if err != nil {
		return nil, err
	}
	pairs, ok := v.(starlark.Iterable)
	if !ok {
		return nil, fmt.Errorf("%s returned %s, want a list of (bottom, top) pairs", describeFunction(s.fn), interp.Brief(v))
	}
	var cubes []framework.Cube
	for item := range starlark.Elements(pairs) {
		pair, ok := item.(starlark.Indexable)
		if !ok || pair.Len() != 2 {
			return nil, fmt.Errorf("%s listed %s, want a (bottom, top) pair of points", describeFunction(s.fn), interp.Brief(item))
		}
		var corners [2]framework.Point
		for i := range corners {
			if corners[i], err = g.point(pair.Index(i)); err != nil {
				return nil, fmt.Errorf("in the pair %s from %s: %w", interp.Brief(item), describeFunction(s.fn), err)
			}
		}
		cubes = append(cubes, framework.NewCube(corners[0], corners[1]))
	}
	return cubes, nil
}
