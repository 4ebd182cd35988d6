package chains

import (
	"context"
	"iter"
	"slices"

	"github.com/mrec-lab/mrec-lab/framework"
)

// searchSeveral is [Search] on several workers. A chain goes ahead as soon as no
// earlier one can tell anything about its stretch, so it is asked just what it
// would be asked in its turn.
func searchSeveral(ctx context.Context, run *framework.Run) error {
	pull, stop := iter.Pull(All(run.Grid()))
	defer stop()
	s := &schedule{run: run, pull: pull, window: min(1+32*(run.Workers()-1), 2048)}
	if err := run.AskEach(ctx, func() []framework.Point { return s.next(ctx) }, s.answered); err != nil {
		return err
	}
	return context.Cause(ctx)
}

// A schedule holds the chains that are begun and not finished. It is used by one goroutine.
type schedule struct {
	run    *framework.Run
	pull   func() (Chain, bool)
	window int     // how many unfinished chains to look through
	open   []*task // in the order of their chains
}

// A task is the search of one chain.
type task struct {
	stretch
	least, most framework.Point // the ends of the stretch
	asking      bool            // about stretch.point
	blocker     *task           // the earlier task that last held it up
}

// next returns the question of the first chain that is free to ask, if there is one.
func (s *schedule) next(ctx context.Context) []framework.Point {
	for i := 0; ctx.Err() == nil && (i < len(s.open) || s.admit()); {
		t := s.open[i]
		if t.asking || t.blocker != nil && t.blocker.touches(t) {
			i++
			continue
		}
		if !t.narrow(s.run) {
			s.close(i)
			continue
		}
		t.least, t.most = t.chain.at(t.least, t.from), t.chain.at(t.most, t.to)
		if at := slices.IndexFunc(s.open[:i], t.touches); at >= 0 {
			t.blocker = s.open[at]
			i++
			continue
		}
		t.asking, t.blocker = true, nil
		return []framework.Point{t.middle()}
	}
	return nil
}

func (s *schedule) answered(p framework.Point, _ bool) {
	at := slices.IndexFunc(s.open, func(t *task) bool { return t.asking && slices.Equal(t.point, p) })
	s.open[at].asking = false
}

// admit begins one more chain, and reports whether there was one and room for it.
func (s *schedule) admit() bool {
	if len(s.open) >= s.window {
		return false
	}
	c, ok := s.pull()
	if ok {
		t := new(task)
		t.begin(c)
		s.open = append(s.open, t)
	}
	return ok
}

func (s *schedule) close(i int) {
	done := s.open[i]
	s.open = slices.Delete(s.open, i, i+1)
	for _, t := range s.open[i:] {
		if t.blocker == done {
			t.blocker = nil
		}
	}
}

// touches reports whether an answer in one stretch could settle a point of the other.
func (t *task) touches(u *task) bool { return t.least.Leq(u.most) || u.least.Leq(t.most) }
