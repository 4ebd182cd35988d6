package store

import (
	"context"
	"math/rand/v2"
	"slices"
)

// A method is a way to look for unknown points other than the dualizers' walk.
type method interface {
	// step does a little of the search. It may use the given work on a part that
	// cannot be cut short, and the given bytes.
	step(ctx context.Context, work int, bytes int64) (finding, error)
	bytes() int64
}

// A finding is the outcome of one step of a method.
type finding struct {
	work     int   // about how many words were read
	point    []int // if set, a new slice with an unknown point
	complete bool  // the step has proved that no point is unknown
}

// A race takes over where the dualizers' walk stalls. The walk visits the dual
// of every prefix of the border, which on a structured function is far larger
// than the border itself. Two other methods then compete with it on each side: a
// [sampler], which is quick while much is unknown, and a [lister], which is quick
// once one border is nearly whole.
//
// Each has a debt, which grows with its work and shrinks with each point that it
// finds, and the one with the least goes next. So the best of the moment gets most
// of the work, and while none finds anything, all get some. Only work is counted,
// never time, so the same answers always lead to the same points.
//
// A nil race never takes over. A race is for one goroutine.
type race struct {
	store *Sparse
	// savings is how much less work the walk has lately taken than is fair for
	// its leaves. The race is on while that is below -stalled.
	savings  int
	walkDebt int
	entrants []*entrant // none until the walk first stalls
	random   *rand.Rand
	axes     []int // all, in some order
	complete bool

	// The latest call of frontiers.find.
	upper, ordered bool
	wanted, work   int
	found          [][]int // different points on the frontier
}

// An entrant is a method and its account.
type entrant struct {
	method
	upper, proves  bool
	debt, forgiven int
	fruitless      int // the work since it last found a point
}

const (
	// These bound the walk's savings. A walk that has gone well is thus trusted
	// through a long dry spell, and one that has stalled must recover for a while.
	stalled, mostSaved = 1 << 20, 1 << 26
	// Each point found cancels this part of a debt, which thus stands near the
	// work for that many points.
	repaid = 8
	// All other debts fall by this part of any work, so that each method is tried again in time.
	// A lister pays long before it earns, so it is forgiven more.
	forgiven, listerForgiven = 32, 8
	// A method pays once more for its work after each such stretch of it that found
	// nothing. The walk does not, since it alone is sure to end within the memory.
	hopeless = 1 << 28
	// What a method finds is mostly a border point on its own side's frontier. Moved
	// to the other, it costs the strategy a search, which is charged as this much work.
	detour = 1 << 19
)

func (r *race) start() {
	r.random, r.axes = rand.New(rand.NewPCG(0, 0)), upTo(len(r.store.units.maxima))
	for _, upper := range []bool{true, false} {
		r.entrants = append(r.entrants,
			&entrant{method: newSampler(r, upper), upper: upper, forgiven: forgiven},
			&entrant{method: &lister{store: r.store, upper: upper, point: make([]int, len(r.axes))}, upper: upper, proves: true, forgiven: listerForgiven})
	}
}

func (r *race) proved() bool { return r != nil && r.complete }

func (r *race) bytes() (sum int64) {
	if r == nil {
		return 0
	}
	for _, e := range r.entrants {
		sum += e.bytes()
	}
	return sum + 8*int64(len(r.axes)*(1+len(r.found)))
}

// begin starts a call. A point of the last one that is still unknown is still on its frontier.
func (r *race) begin(upper bool, n int, ordered bool) {
	if r == nil {
		return
	}
	r.found = slices.DeleteFunc(r.found, func(p []int) bool { return upper != r.upper || r.store.Value(p) != Unknown })
	r.upper, r.wanted, r.ordered, r.work = upper, n, ordered, 0
}

// done reports whether the call can end with r.points.
func (r *race) done() bool {
	switch {
	case r == nil:
		return false
	case r.ordered || len(r.found) == 0:
		return r.complete
	}
	return len(r.found) >= r.wanted || r.work > patience
}

func (r *race) points() (points [][]int) {
	for _, p := range r.found[:min(r.wanted, len(r.found))] {
		points = append(points, slices.Clone(p))
	}
	return points
}

// next returns the entrant whose turn it is, or nil if it is the walk's.
func (r *race) next() (next *entrant) {
	if r == nil || r.savings >= -stalled || r.ordered && len(r.found) > 0 {
		return nil
	}
	least := r.walkDebt
	if r.ordered { // only a proof can help, and most calls do not end in one
		least = r.work / 4
	}
	for _, e := range r.entrants {
		if e.debt < least && (e.proves || !r.ordered) {
			next, least = e, e.debt
		}
	}
	return next
}

// walked enters a step of the walk. It earns by any leaf, also a known one,
// since it has to pass each of them once.
func (r *race) walked(work int, leaf, found bool) {
	if r == nil {
		return
	}
	r.charge(&r.walkDebt, work, found)
	if r.savings > -4*stalled {
		r.savings -= work
	}
	if leaf { // a fair price is about the least that another method would take
		fair := patience/16 + 12*(r.store.units.findCost()+r.store.zeros.findCost())
		r.savings = min(r.savings+fair, mostSaved)
	}
	if r.savings >= -stalled { // so that a race starts level
		r.walkDebt = min(r.walkDebt, stalled)
	} else if r.entrants == nil {
		r.start()
	}
}

// run gives an entrant one step.
func (r *race) run(ctx context.Context, e *entrant, bytes int64) error {
	f, err := e.step(ctx, e.fruitless, bytes)
	if err != nil {
		return err
	}
	if f.point != nil {
		f.work += r.slideAtRandom(f.point, r.upper)
	}
	e.fruitless += f.work
	isNew := f.point != nil && !slices.ContainsFunc(r.found, func(p []int) bool { return slices.Equal(p, f.point) })
	if isNew {
		r.found, e.fruitless = append(r.found, f.point), 0
	}
	r.charge(&e.debt, f.work, isNew)
	e.debt += f.work * (e.fruitless / hopeless)
	if isNew && e.upper != r.upper {
		e.debt += detour
	}
	r.complete = f.complete
	return nil
}

// charge adds work to one debt, and lowers the others.
func (r *race) charge(debt *int, work int, found bool) {
	r.work += work
	own := *debt + work
	if found {
		own -= own / repaid
	}
	// Debts that stand above the worker's come down to it, and no further.
	lower := func(other *int, part int) { *other = max(*other-work/part, min(*other, own-1)) }
	lower(&r.walkDebt, forgiven)
	for _, e := range r.entrants {
		lower(&e.debt, e.forgiven)
	}
	*debt = own
}

// slideAtRandom moves p as far towards one side as it goes, and returns the work.
func (r *race) slideAtRandom(p []int, up bool) int {
	r.random.Shuffle(len(r.axes), func(i, j int) { r.axes[i], r.axes[j] = r.axes[j], r.axes[i] })
	return 4*len(p) + r.store.slider.slide(r.store.side(up), p, r.axes)
}
