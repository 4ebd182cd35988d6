package framework_test

import (
	"context"
	"math/rand/v2"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/mrec-lab/mrec-lab/framework"
)

func box(tb testing.TB, maxima ...int) framework.Grid {
	tb.Helper()
	g, err := framework.Box(maxima...)
	if err != nil {
		tb.Fatal(err)
	}
	return g
}

// sumAtLeast is yes from that layer up.
func sumAtLeast(layer int) framework.Predicate {
	return func(p framework.Point) bool {
		sum := 0
		for _, level := range p {
			sum += level
		}
		return sum >= layer
	}
}

// scan asks each unknown point in lexicographic order, on all its workers.
var scan = framework.StrategyFunc(func(ctx context.Context, run *framework.Run) error {
	return together(slices.Collect(framework.Points(run.Grid()))...).Recognize(ctx, run)
})

// together asks the points at once.
func together(points ...framework.Point) framework.Strategy {
	return framework.StrategyFunc(func(ctx context.Context, run *framework.Run) error {
		left := points
		return run.AskEach(ctx, func() (all []framework.Point) {
			all, left = left, nil
			return all
		}, func(framework.Point, bool) {})
	})
}

func anyPoint(random *rand.Rand, maxima framework.Point) framework.Point {
	p := make(framework.Point, len(maxima))
	for i, m := range maxima {
		p[i] = random.IntN(m + 1)
	}
	return p
}

func wantError(tb testing.TB, err error, parts ...string) {
	tb.Helper()
	for _, part := range parts {
		if err == nil || !strings.Contains(err.Error(), part) {
			tb.Errorf("got the error %v, want one with %q", err, part)
		}
	}
}

// memoryJournal is a framework.Journal that lasts as long as the test.
type memoryJournal struct {
	mu      sync.Mutex
	answers []framework.Answer
	err     error
}

func (j *memoryJournal) Answers() []framework.Answer { return slices.Clone(j.answers) }

func (j *memoryJournal) Record(a framework.Answer) error {
	j.mu.Lock()
	defer j.mu.Unlock()
	a.Point = slices.Clone(a.Point)
	j.answers = append(j.answers, a)
	return j.err
}

func (j *memoryJournal) Retract(p framework.Point) error {
	j.answers = slices.DeleteFunc(j.answers, func(a framework.Answer) bool { return slices.Equal(a.Point, p) })
	return nil
}
