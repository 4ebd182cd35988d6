package reading

import (
	"context"
	"errors"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/mrec-lab/mrec-lab/framework/internal/gate"
	"github.com/mrec-lab/mrec-lab/framework/internal/store"
)

// An Inquiry is the calls that a reader makes for one goroutine, under one
// context and one quota.
type Inquiry struct {
	*Reader
	ctx   context.Context
	quota *gate.Quota
	// Rounds counts the queries so far that were made one after another.
	Rounds int
}

// Inquire returns a new inquiry. Checks do not count against the quota.
func (r *Reader) Inquire(ctx context.Context, quota *gate.Quota) *Inquiry {
	return &Inquiry{Reader: r, ctx: ctx, quota: quota}
}

// Prepare makes the calls that must come before the strategy's questions. If
// the reader [Reader.Bisects], they are the whole search.
func (q *Inquiry) Prepare() error {
	if q.line != nil {
		return q.bisect()
	}
	if err := q.seekAnAnswer(); err != nil {
		return err
	}
	return q.settleConflicts()
}

// Check calls points whose values are facts already.
func (q *Inquiry) Check(points [][]int) error {
	return inParallel(q, points, (*Inquiry).check)
}

func (q *Inquiry) check(p []int) error {
	value, err := q.call(p, gate.Check)
	switch {
	case value == store.Unknown || err != nil:
		return err
	case q.config.Noise == nil:
		return q.accept(p, value)
	case value == q.knowledge.Fact(p):
		return nil
	}
	_, err = q.judge(p, gate.Confirm)
	if err != nil && q.line != nil {
		q.line.doubted.Store(true)
	}
	return err
}

// Repeat returns the answer for p once it has had that many calls in all, or
// Unknown if it cannot be tested. It is not steady if a test that is said never
// to be wrong has given both answers there. It adds nothing to the knowledge.
func (q *Inquiry) Repeat(p []int, calls int) (value store.Value, steady bool, err error) {
	for {
		untestable, err := q.Untestable(p)
		switch s := q.evidence.at(p); {
		case untestable || err != nil:
			return store.Unknown, true, err
		case q.config.Noise == nil && s.Yes > 0 && s.No > 0:
			return store.Unknown, false, nil
		case s.calls() >= calls && s.believed != store.Unknown:
			return s.believed, true, nil
		}
		if _, err := q.call(p, gate.Diagnose); err != nil {
			return store.Unknown, true, err
		}
	}
}

// call makes one more call at p, and returns Unknown for a skip.
func (q *Inquiry) call(p []int, phase gate.Phase) (store.Value, error) {
	quota, rounds := q.quota, 1
	if phase.IsCheck() {
		quota, rounds = nil, 0
	}
	seen, err := q.config.Test.Call(q.ctx, quota, phase, p)
	if err != nil {
		return store.Unknown, err
	}
	value := q.valueOf(seen)
	if tooNoisy := q.evidence.add(slices.Clone(p), phase, value); tooNoisy {
		return store.Unknown, ErrTooNoisy
	}
	q.Rounds += rounds
	return value, nil
}

// judge calls p until it has an answer to believe, and accepts that. It returns
// Unknown if p turns out to be untestable.
func (q *Inquiry) judge(p []int, phase gate.Phase) (store.Value, error) {
	release := q.evidence.claim(p)
	defer release()
	for {
		switch s := q.evidence.at(p); {
		case s.untestable():
			return store.Unknown, nil
		case s.believed != store.Unknown:
			return s.believed, q.accept(p, s.believed)
		}
		if _, err := q.call(p, phase); err != nil {
			return store.Unknown, err
		}
	}
}

// accept adds an answer to the facts, and shows it to the strategies.
func (q *Inquiry) accept(p []int, value store.Value) error {
	switch conflict := q.knowledge.AddFact(p, value == store.Unit); {
	case conflict == nil:
		return q.show(p, value)
	case q.config.Noise != nil:
		return ErrStartOver // The next pass finds out which of the two answers is wrong.
	default:
		return conflict
	}
}

func (q *Inquiry) show(p []int, value store.Value) error {
	shown := p
	if value == store.Zero {
		shown = q.givenUp.raise(p)
	}
	return q.knowledge.Show(q.ctx, shown, value == store.Unit, p)
}

// inParallel does the jobs on the run's workers. After an error no further call
// begins, and the gravest of the errors is returned.
func inParallel[T any](q *Inquiry, jobs []T, do func(*Inquiry, T) error) error {
	ctx, cancel := context.WithCancelCause(q.ctx)
	defer cancel(nil)
	var (
		group   sync.WaitGroup
		taken   atomic.Int64
		workers = make([]*Inquiry, min(q.config.Workers, len(jobs)))
		errs    = make([]error, len(workers))
	)
	for i := range workers {
		workers[i] = q.Inquire(ctx, q.quota)
		group.Go(func() {
			for job := taken.Add(1) - 1; job < int64(len(jobs)); job = taken.Add(1) - 1 {
				if errs[i] = do(workers[i], jobs[job]); errs[i] != nil {
					cancel(errs[i])
					return
				}
			}
		})
	}
	group.Wait()
	var gravest error
	rounds := 0
	for i, w := range workers {
		rounds = max(rounds, w.Rounds)
		if gravity(errs[i]) > gravity(gravest) {
			gravest = errs[i]
		}
	}
	q.Rounds += rounds
	return gravest
}

// gravity puts the reader's own errors first, since the engine learns of them in
// no other way. It knows already when the test fails or the quota is spent.
func gravity(err error) int {
	switch {
	case err == nil:
		return 0
	case errors.As(err, new(*store.Conflict)):
		return 4
	case errors.Is(err, ErrTooNoisy):
		return 3
	case errors.Is(err, ErrStartOver):
		return 2
	}
	return 1
}
