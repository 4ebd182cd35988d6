package framework

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"reflect"
	"time"
)

// DefaultMemoryLimit is the memory limit of a run that sets none, in bytes.
const DefaultMemoryLimit int64 = 2 << 30

// MaxWorkers is the most workers that a run may have.
const MaxWorkers = 10_000

// DefaultConfidence is the confidence of a noisy run that sets none.
const DefaultConfidence = 0.95

// Noise says how often a call is wrong, at most, and independently of the others.
type Noise struct {
	// FalseNo is the chance of a no where yes is right, and FalseYes the reverse.
	// Their sum is under 1.
	FalseNo, FalseYes float64
	// Estimate says that the rates are not known, and come from repeated calls.
	Estimate bool
}

// Options adjust a run. The zero value asks one question at a time, with no
// limit but the one on memory.
type Options struct {
	// Name labels the result.
	Name string
	// Workers is the most oracle calls in flight. At 0 it is one, except that
	// independent cubes with an InMemory oracle use every core.
	Workers int
	// Budget, if set, is the most queries. Replayed answers and Verify are free.
	Budget *int
	// TimeLimit, if positive, ends the run and cancels the calls in flight.
	TimeLimit time.Duration
	// MemoryLimit bounds, in bytes, the knowledge and the strategy's own lists.
	MemoryLimit int64
	// Journal gets every answer before it is used. The run starts from the
	// answers that it already holds.
	Journal Journal
	// Known are answers from elsewhere to start from.
	Known []Answer
	// KnownMeasurements are numbers or grades from elsewhere. Each is read under the
	// threshold and then counts as one of Known. The result lists them first
	// among its measurements.
	KnownMeasurements []Call
	// Verify is how many points to ask afterwards whose value was only
	// inferred: first those that would show a reversed axis or a broken level,
	// then those nearest to the border. Those that an earlier run left in the
	// journal count towards it.
	Verify int
	// SelfCheck verifies the result with as many calls as suit it: at most 10,
	// plus half as many as the answers that it rests on. It replaces Verify,
	// and is left out if the budget ends the run. Checks in the journal count
	// towards it unless the search has gone on since.
	SelfCheck bool
	// Exclude, if set, names points that cannot be tested. They are never asked,
	// and earlier answers about them are left unused. It must not keep p, and is
	// called by one goroutine at a time.
	Exclude func(ctx context.Context, p Point) (bool, error)
	// Noise, if set, says that calls may be wrong, so that some are repeated.
	Noise *Noise
	// Confidence is the least probability, under Noise, that the whole result is
	// exact. At 0 it is [DefaultConfidence].
	Confidence float64
	// Threshold, if set, says that the oracle measures, and which values are yes.
	Threshold *Threshold
	// Goal, if set, ends the run as soon as it is proved.
	Goal Goal
	// Seed decides every random choice.
	Seed int64
	// Progress, if set, is called a few times a second from another goroutine,
	// and never after Recognize has returned.
	Progress func(Progress)
}

func (o *Options) check() error {
	switch {
	case o.Workers < 0 || o.Workers > MaxWorkers:
		return fmt.Errorf("workers is %d; give a number from 1 to %d", o.Workers, MaxWorkers)
	case o.Budget != nil && *o.Budget < 0:
		return fmt.Errorf("the budget is %d; give 0 or more questions", *o.Budget)
	case o.TimeLimit < 0:
		return fmt.Errorf("the time limit is %v; give a positive duration", o.TimeLimit)
	case o.MemoryLimit < 0:
		return fmt.Errorf("the memory limit is %d; give a positive number of bytes", o.MemoryLimit)
	case o.Verify < 0:
		return fmt.Errorf("verify is %d; give 0 or more points", o.Verify)
	case o.Confidence != 0 && o.Noise == nil:
		return errors.New("there is a confidence but no noise; say how often the test is wrong, or leave the confidence out")
	case !(o.Confidence >= 0 && o.Confidence < 1):
		return fmt.Errorf("the confidence is %v; give a probability above 0 and under 1, such as 0.95", o.Confidence)
	}
	if _, calls := o.Journal.(CallJournal); !calls && o.Journal != nil && (o.Noise != nil || o.Threshold != nil) {
		return errors.New("this journal keeps one yes or no for each point, and so no repeats or measurements; give a CallJournal")
	}
	return cmp.Or(o.Noise.check(), o.Threshold.check())
}

func (n *Noise) check() error {
	switch {
	case n == nil:
	case !(n.FalseNo >= 0 && n.FalseYes >= 0):
		return errors.New("a rate of noise is negative; give a probability, such as 0.05")
	case n.FalseNo+n.FalseYes >= 1:
		return fmt.Errorf("with false noes at %v and false yeses at %v, a call says nothing; the two rates must add up to less than 1", n.FalseNo, n.FalseYes)
	}
	return nil
}

func (o *Options) noisy() bool { return o.Noise != nil && *o.Noise != Noise{} }

func (o *Options) confidence() float64 { return cmp.Or(o.Confidence, DefaultConfidence) }

func (o *Options) verifies() bool { return o.Verify > 0 || o.SelfCheck }

// leaveCallsAlone reports whether only options are set that have no need to see
// each call. They are the ones listed, so that a new option is taken to need it.
func (o Options) leaveCallsAlone() bool {
	o.Name, o.Workers, o.TimeLimit, o.MemoryLimit, o.Known, o.Seed, o.Progress = "", 0, 0, 0, nil, 0, nil
	return reflect.ValueOf(&o).Elem().IsZero()
}
