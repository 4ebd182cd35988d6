package chains

import (
	"context"
	"fmt"
	"iter"
	"math/big"
	"slices"
	"sort"

	"github.com/mrec-lab/mrec-lab/framework"
)

// maxChains admits 27 binary axes, the most whose knowledge is packed bits.
const maxChains = 30_000_000

// CheckSize refuses a run that has too many chains to visit and nothing to end it.
func CheckSize(run *framework.Run) error {
	size := 1.0
	for _, m := range run.Grid().Maxima() {
		size *= float64(m + 1)
	}
	if size <= maxChains || run.Bounded() {
		return nil
	}
	if count := Estimate(run.Grid()); count.Cmp(big.NewFloat(maxChains)) > 0 {
		return fmt.Errorf("there are about %.2g chains to visit, and the limit is %d; "+
			"use strategies.auto(), whose cost follows the border and not the grid, or set a budget", count, maxChains)
	}
	return nil
}

// Search settles a run chain by chain, shortest first, by binary search on the
// stretch of each that is still unknown.
//
// With several workers, a chain goes ahead as soon as no earlier one can tell
// anything about its stretch. So it asks the same points as with one.
func Search(ctx context.Context, run *framework.Run) error {
	if err := CheckSize(run); err != nil {
		return err
	}
	if _, open, err := run.Unknown(ctx); !open {
		return err
	}
	pull, stop := iter.Pull(All(run.Grid()))
	defer stop()
	s := &search{run: run, pull: pull, window: min(1+32*(run.Workers()-1), 2048)}
	if err := run.AskEach(ctx, func() []framework.Point { return s.next(ctx) }, s.answered); err != nil {
		return err
	}
	return context.Cause(ctx)
}

type search struct {
	run      *framework.Run
	pull     func() (Chain, bool)
	window   int        // how many unfinished chains to look through
	open     []*stretch // in the order of their chains
	idle     []*stretch
	question [1]framework.Point
}

// A stretch is the part of a chain that may still be unknown.
type stretch struct {
	chain              Chain
	from, to           int // places; empty if from > to
	least, most, asked framework.Point
	asking             bool
	blocker            *stretch // the earlier stretch that last held it up
}

func (s *search) next(ctx context.Context) []framework.Point {
	for i := 0; ctx.Err() == nil && (i < len(s.open) || s.admit()); {
		t := s.open[i]
		if t.asking || t.blocker != nil && t.blocker.touches(t) {
			i++
			continue
		}
		if s.narrow(t); t.from > t.to {
			s.close(i)
			continue
		}
		if at := slices.IndexFunc(s.open[:i], t.touches); at >= 0 {
			t.blocker = s.open[at]
			i++
			continue
		}
		t.asking, t.blocker, t.asked = true, nil, t.chain.at(t.asked, (t.from+t.to+1)/2)
		s.question[0] = t.asked
		return s.question[:]
	}
	return nil
}

func (s *search) answered(p framework.Point, _ bool) {
	at := slices.IndexFunc(s.open, func(t *stretch) bool { return t.asking && slices.Equal(t.asked, p) })
	s.open[at].asking = false
}

func (s *search) admit() bool {
	if len(s.open) >= s.window {
		return false
	}
	c, ok := s.pull()
	if !ok {
		return false
	}
	if len(s.idle) == 0 {
		s.idle = append(s.idle, new(stretch))
	}
	t := s.idle[len(s.idle)-1]
	t.chain, t.from, t.to, t.blocker = c, 0, c.steps, nil
	s.idle, s.open = s.idle[:len(s.idle)-1], append(s.open, t)
	return true
}

func (s *search) close(i int) {
	done := s.open[i]
	s.open, s.idle = slices.Delete(s.open, i, i+1), append(s.idle, done)
	for _, t := range s.open[i:] {
		if t.blocker == done {
			t.blocker = nil
		}
	}
}

// narrow drops the known zeros from the start of t and the known units from its end.
func (s *search) narrow(t *stretch) {
	known := func(i int) framework.Value {
		t.asked = t.chain.at(t.asked, t.from+i)
		return s.run.Known(t.asked)
	}
	t.from += sort.Search(t.to-t.from+1, func(i int) bool { return known(i) != framework.Zero })
	t.to = t.from - 1 + sort.Search(t.to-t.from+1, func(i int) bool { return known(i) == framework.Unit })
	if t.from <= t.to {
		t.least, t.most = t.chain.at(t.least, t.from), t.chain.at(t.most, t.to)
	}
}

// touches reports whether an answer in one stretch could settle a point of the other.
func (t *stretch) touches(u *stretch) bool { return t.least.Leq(u.most) || u.least.Leq(t.most) }
