package host

import (
	"cmp"
	"context"
	"math"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/mrec-lab/mrec-lab/framework"
	"github.com/mrec-lab/mrec-lab/plugins/internal/wire"
)

// defaultCubesInFlight spreads the cost of a message over many questions.
const defaultCubesInFlight = 256

// Recognizer returns the plugin's recognizer of that name, or its only one if
// the name is empty. An argument is a bool, an int, a float64, a string, or a
// []any or map[string]any of those; nil leaves the default.
func (p *Plugin) Recognizer(ctx context.Context, name string, args map[string]any) (framework.CubeRecognizer, error) {
	in, err := p.create(ctx, wire.Kind_RECOGNIZER, name, args, nil)
	if err != nil {
		return nil, err
	}
	return recognizer{asker{in}}, nil
}

// Strategy is [Plugin.Recognizer] for a strategy.
func (p *Plugin) Strategy(ctx context.Context, name string, args map[string]any) (framework.Strategy, error) {
	in, err := p.create(ctx, wire.Kind_STRATEGY, name, args, nil)
	if err != nil {
		return nil, err
	}
	return strategy{asker{in}}, nil
}

// An asker is a part that chooses questions.
type asker struct{ *instance }

func (a asker) Steady() bool { return a.abilities.Steady }

func (a asker) CubesInFlight() int {
	return int(min(cmp.Or(a.abilities.CubesInFlight, defaultCubesInFlight), framework.MaxWorkers))
}

type strategy struct{ asker }

func (s strategy) Recognize(ctx context.Context, run *framework.Run) error { return s.work(ctx, run) }

type recognizer struct{ asker }

func (r recognizer) RecognizeCube(ctx context.Context, cube *framework.CubeRun) error {
	if err := r.work(ctx, cube.Run()); err != nil {
		return err
	}
	bits, open, err := cube.Run().Unknown(ctx)
	if open {
		return r.fault("returned early and left its cube unsettled: the bits %v are still unknown; it must go on until every vertex is known", bits)
	}
	return err
}

// A job is one cube or grid that a plugin is working on.
type job struct {
	asker
	run     *framework.Run
	id      uint64
	workers int
	inbox   chan event   // has room for all that the plugin may say at once
	held    int          // events that have no answer yet, under the session's lock
	paying  atomic.Int32 // questions that wait for the oracle
	done    bool
}

// work has the plugin choose the questions for run.
func (a asker) work(ctx context.Context, run *framework.Run) error {
	grid, err := wire.NewGrid(run.Grid())
	if err != nil {
		return a.fault("cannot be sent its grid: %w", err)
	}
	units, zeros := run.Border()
	j := &job{asker: a, run: run, workers: run.Workers(), inbox: make(chan event, run.Workers()+1)}
	if !a.plugin.session.begin(j, &wire.Job{
		Instance: a.id, Grid: grid, LowerUnits: wire.NewPoints(units), UpperZeros: wire.NewPoints(zeros),
		Workers: uint32(j.workers), Seed: run.Seed(), Bounded: run.Bounded(),
	}) {
		return a.plugin.Err()
	}
	defer a.plugin.session.finish(j)
	if j.workers == 1 {
		return j.serve(ctx, func(q *wire.Question) error { return j.answer(ctx, q) })
	}

	// Calls that have reached the oracle are paid for, so they land even after a failure.
	var flying sync.WaitGroup
	defer flying.Wait()
	ctx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	err = j.serve(ctx, func(q *wire.Question) error {
		flying.Go(func() {
			if err := j.answer(ctx, q); err != nil {
				cancel(err)
			}
		})
		return nil
	})
	if err != nil {
		return err
	}
	flying.Wait()
	return context.Cause(ctx)
}

// serve passes each question to ask, until the job ends.
func (j *job) serve(ctx context.Context, ask func(*wire.Question) error) error {
	for {
		select {
		case <-ctx.Done():
			return context.Cause(ctx)
		case e, ok := <-j.inbox:
			switch {
			case !ok:
				return j.plugin.Err()
			case e.done != nil:
				return j.end(e.done.Failure)
			case e.question == nil:
				return j.fault("asked more questions at once than its job has workers, which is %d", j.workers)
			}
			if err := ask(e.question); err != nil {
				return err
			}
		}
	}
}

func (j *job) end(f *wire.Failure) error {
	if j.done = true; f.GetReason() == wire.Failure_MEMORY {
		return j.run.CheckMemory(math.MaxInt64 / 2) // to stop as a built-in would
	}
	return j.failure(f)
}

func (j *job) answer(ctx context.Context, q *wire.Question) error {
	points, err := wire.DecodePoints(j.run.Grid(), q.Points)
	switch {
	case err != nil && j.part.Kind == wire.Kind_RECOGNIZER.Word():
		return j.fault("asked outside its cube: %w", err)
	case err != nil:
		return j.fault("asked outside its grid: %w", err)
	case len(points) == 0:
		return j.fault("asked a question with no points")
	}
	if slices.ContainsFunc(points, func(p framework.Point) bool { return j.run.Known(p) == framework.Unknown }) {
		j.plugin.session.moved.Store(true)
		j.paying.Add(1)
		defer j.paying.Add(-1)
	}
	units := make([]bool, len(points))
	if len(points) == 1 {
		units[0], err = j.run.Ask(ctx, points[0])
	} else {
		err = j.askEach(ctx, points, units)
	}
	if err == nil {
		j.plugin.session.answer(j, &wire.Answer{Job: j.id, Id: q.Id, Units: units})
	}
	return err
}

// askEach asks points that were chosen together, and so make one round.
func (j *job) askEach(ctx context.Context, points []framework.Point, units []bool) error {
	waiting := points
	next := func() (ready []framework.Point) {
		ready, waiting = waiting, nil
		return ready
	}
	err := j.run.AskEach(ctx, next, func(framework.Point, bool) {})
	for i, p := range points {
		units[i] = j.run.Known(p) == framework.Unit
	}
	return err
}
