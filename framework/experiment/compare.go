package experiment

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"iter"
	"runtime"
	"slices"
	"sync"
	"time"

	"github.com/mrec-lab/mrec-lab/framework"
)

// An Entry is a strategy with the name that its row gets.
type Entry struct {
	Name     string
	Strategy framework.Strategy
	// Serial has its runs go one at a time, in the order of the cases, so that
	// a strategy which keeps state between runs gives the same counts each time.
	Serial bool
}

// Options adjust a comparison.
type Options struct {
	// Name labels the rows.
	Name string
	// Workers is the most runs at once. Each run asks one question at a time, so
	// no count depends on it. At 0, oracles in memory get every core, and the
	// others one run at a time.
	Workers int
	// Seed is that of every run, so [framework.Recognize] can repeat any one.
	Seed int64
	// Budget, TimeLimit and MemoryLimit hold for each run, as in
	// [framework.Options]. A run that they cut short counts as failed.
	Budget      *int
	TimeLimit   time.Duration
	MemoryLimit int64
	// Goal, if set, is what each run must prove, in place of the whole border.
	Goal framework.Goal
	// Noise, if set, has each run get wrong answers at these rates, and allow for
	// them. Confidence is as in [framework.Options]. [Row.Exact] counts the runs
	// that were right all the same.
	Noise      *framework.Noise
	Confidence float64
	// Noisy puts the Noise into a function, as oracles.Noisy does, and must be set
	// with it. Each run on function i, from 0, gets the seed Seed<<32 + i.
	Noisy func(o framework.Oracle, noise framework.Noise, seed int64) (framework.Oracle, error)
	// Progress, if set, gets the number of functions done a few times a second,
	// on the goroutine that called Compare.
	Progress func(functions int)
}

// Cases makes unnamed cases of oracles, such as those of [AllFunctions].
func Cases[O framework.Oracle](oracles iter.Seq[O]) iter.Seq[Case] {
	return func(yield func(Case) bool) {
		for o := range oracles {
			if !yield(Case{Oracle: o}) {
				return
			}
		}
	}
}

// Compare runs each strategy on each case. It reads the cases once, on the
// calling goroutine, and holds only a few for each worker.
//
// A strategy that fails is noted in its row, and the comparison goes on. A
// function that fails, is not monotone, or on which two strategies disagree
// ends it with an error, as does the end of ctx. That error comes with the
// comparison of the cases before.
func Compare(ctx context.Context, g framework.Grid, cases iter.Seq[Case], entries []Entry, options Options) (*Comparison, error) {
	if err := checkEntries(entries); err != nil {
		return nil, err
	}
	if err := options.check(ctx, g); err != nil {
		return nil, err
	}
	c := &contest{grid: g, entries: entries, options: options, sums: make([]rowSums, len(entries))}
	err := c.hold(ctx, cases)
	if err == nil && c.done == 0 {
		return nil, errors.New("there are no functions to compare on; give at least one")
	}
	comparison := new(Comparison)
	for i, sums := range c.sums {
		row := sums.finish()
		row.Name, row.Grid, row.Seed, row.Strategy = options.Name, g, options.Seed, entries[i].Name
		if options.Goal != nil {
			row.Goal = options.Goal.String()
		}
		if options.Noise != nil {
			row.Noise, row.Confidence = options.Noise, cmp.Or(options.Confidence, framework.DefaultConfidence)
		}
		comparison.Rows = append(comparison.Rows, row)
	}
	return comparison, err
}

func checkEntries(entries []Entry) error {
	if len(entries) == 0 {
		return errors.New("there are no strategies to compare; give at least one")
	}
	for i, e := range entries {
		if e.Strategy == nil {
			return fmt.Errorf("strategy %q is nil", e.Name)
		}
		if slices.ContainsFunc(entries[:i], func(other Entry) bool { return other.Name == e.Name }) {
			return fmt.Errorf("two strategies are named %q; give each its own name", e.Name)
		}
	}
	return nil
}

// check keeps a bad option from passing for a failure of every strategy.
func (o Options) check(ctx context.Context, g framework.Grid) error {
	switch {
	case o.Workers < 0 || o.Workers > framework.MaxWorkers:
		return fmt.Errorf("workers is %d; give a number from 1 to %d", o.Workers, framework.MaxWorkers)
	case o.Budget != nil && *o.Budget < 0, o.TimeLimit < 0, o.MemoryLimit < 0:
		return errors.New("the budget, the time limit and the memory limit must not be negative")
	case o.Noise != nil && o.Noise.Estimate:
		return errors.New("a comparison makes the noise itself, so it needs the rates; give one such as 0.05")
	case o.Noise != nil && o.Noisy == nil:
		return errors.New("there is Noise, but no Noisy to make it; set that to oracles.Noisy")
	case o.Noise == nil && o.Goal == nil:
		return nil
	}
	// The engine checks the rest, in a run that asks nothing.
	idle := framework.StrategyFunc(func(context.Context, *framework.Run) error { return nil })
	never := framework.Predicate(func(framework.Point) bool { return false })
	dry := o.ofRun()
	dry.Budget = new(0)
	_, err := framework.Recognize(ctx, g, never, idle, dry)
	return err
}

// ofRun returns the options of each run.
func (o Options) ofRun() framework.Options {
	return framework.Options{
		Workers: 1, Seed: o.Seed, Budget: o.Budget, TimeLimit: o.TimeLimit, MemoryLimit: o.MemoryLimit,
		Goal: o.Goal, Noise: o.Noise, Confidence: o.Confidence,
	}
}

// A contest is a comparison under way. Trials end in any order, but are added up
// in the order of their cases, so that not even rounding depends on the workers.
type contest struct {
	grid    framework.Grid
	entries []Entry
	options Options

	sums []rowSums
	done int
}

// A task is one strategy's run in a trial.
type task struct {
	trial *trial
	entry int
}

func (c *contest) hold(ctx context.Context, cases iter.Seq[Case]) error {
	workers := cmp.Or(c.options.Workers, runtime.GOMAXPROCS(0))
	window := min(16*workers, workers+1024) // This many trials keep the workers busy behind a slow one.
	trials := make(chan *trial, window)
	tasks, serialTasks := make(chan task, window*len(c.entries)), make(chan task, window*len(c.entries))

	ctx, cancel := context.WithCancel(ctx)
	var group sync.WaitGroup
	defer group.Wait()
	defer cancel()
	over := make(chan struct{})
	defer close(over)
	group.Go(func() { c.work(ctx, tasks, serialTasks, over) })
	for range workers - 1 {
		group.Go(func() { c.work(ctx, tasks, nil, over) })
	}
	ticker := time.NewTicker(200 * time.Millisecond)
	defer ticker.Stop()
	collectUntil := func(left int) (err error) {
		for len(trials) > left && err == nil {
			err = c.collect(ctx, <-trials, ticker.C)
		}
		return err
	}

	for next := range cases {
		t, err := c.newTrial(next, c.done+len(trials))
		if err != nil {
			return cmp.Or(collectUntil(0), err)
		}
		trials <- t
		serial := c.isSerial(next.Oracle)
		for i, entry := range c.entries {
			if serial || entry.Serial {
				serialTasks <- task{t, i}
			} else {
				tasks <- task{t, i}
			}
		}
		if len(trials) == window { // Collecting half of them at once wakes this goroutine less often.
			if err := collectUntil(window / 2); err != nil {
				return err
			}
		}
	}
	return cmp.Or(collectUntil(0), context.Cause(ctx))
}

// isSerial reports whether an oracle gets one run at a time.
func (c *contest) isSerial(oracle framework.Oracle) bool {
	_, quick := oracle.(framework.InMemory)
	return !quick && (c.options.Workers == 0 || framework.Describe(oracle).Serial)
}

// work runs tasks until the contest is over. Only one worker gets serialTasks.
func (c *contest) work(ctx context.Context, tasks, serialTasks <-chan task, over <-chan struct{}) {
	for {
		select {
		case t := <-serialTasks:
			c.run(ctx, t.trial, t.entry)
		case t := <-tasks:
			c.run(ctx, t.trial, t.entry)
		case <-over:
			return
		}
	}
}

// collect waits for a trial and adds it to the rows.
func (c *contest) collect(ctx context.Context, t *trial, tick <-chan time.Time) error {
	for waiting := true; waiting; {
		select {
		case <-t.over:
			waiting = false
		case <-tick:
			if c.options.Progress != nil {
				c.options.Progress(c.done)
			}
		}
	}
	if ctx.Err() != nil {
		return context.Cause(ctx)
	}
	if t.err != nil {
		return fmt.Errorf("%s: %w", t, t.err)
	}
	for entry := range c.sums {
		c.sums[entry].add(t, entry)
	}
	c.done++
	return nil
}
