package store

import (
	"context"
	"math/rand/v2"
	"slices"
)

// A method is a way to look for unknown points other than the dualizers' walk.
type method interface {
	// step does a little of the search. It may use the given work on a part that
	// cannot be cut short, and may hold the given bytes.
	step(ctx context.Context, work int, bytes int64) (finding, error)
	bytes() int64
}

// A finding is the outcome of one step of a method.
type finding struct {
	work     int   // The step read about this many words.
	point    []int // If set, this is an unknown point, in a new slice.
	complete bool  // The step has proved that no point is unknown.
}

// A race takes over where the dualizers' walk stalls. The walk visits the dual
// of every prefix of the border, which on a structured function is far larger
// than the border itself. Two other methods then compete with it on each side: a
// [sampler], which is quick while much is unknown, and a [lister], which is quick
// once one border is nearly whole.
//
// The walk and each method have a load, which is a count of their recent work. A
// load grows by the work of each step. It shrinks with each point that its owner
// finds, and slowly while the others work. The one with the least load goes next.
// So the one that finds points with the least work gets most of the steps, and
// while none finds anything, all get some.
//
// A nil race never takes over. A race is for one goroutine.
type race struct {
	store *Sparse
	// slack is the work that the walk was lately allowed for its leaves, less the
	// work that it did. The walk has stalled while that is below -maxOverrun.
	slack    int
	walkLoad int
	entrants []*entrant // There are none until the walk first stalls.
	random   *rand.Rand
	axes     []int // This lists every axis, in the order of the latest shuffle.
	complete bool  // A method has proved that no point is unknown.

	// These describe the latest call of frontiers.find.
	upper, ordered bool
	wanted, work   int
	found          [][]int // These points are on the frontier, and all differ.
}

// An entrant is a method with the counts that decide when it has its turn.
type entrant struct {
	method
	upper         bool
	proves        bool // The method can prove that no point is unknown.
	load          int
	decayRatio    int // The load falls by one for this many words that others read.
	workSinceFind int
}

const (
	// The walk has stalled once it has done maxOverrun more work than it was
	// allowed. Its slack is counted down to four times that, so a walk that has
	// stalled must go well for a while before it runs alone again.
	maxOverrun = 1 << 20
	// maxSlack is the most unused work that the walk carries forward. A walk that
	// has gone well can do about that much without a leaf before it stalls.
	maxSlack = 1 << 26
	// Each point found takes 1/findsPerLoad off the finder's load. A load thus
	// settles near the work that it takes to find that many points.
	findsPerLoad = 8
	// A load falls by one for every decayRatio words that the others read, so that
	// each method is tried again in time. A lister's load falls faster, because it
	// does most of its work, the diagram, before it can find any point.
	decayRatio, listerDecayRatio = 32, 8
	// A method's work counts once more for every workPerSurcharge words that it has
	// read since it last found a point. The walk's work always counts once, since
	// the walk alone is sure to end within the memory limit.
	workPerSurcharge = 1 << 28
	// What a method finds is mostly a border point on its own side's frontier. If the
	// call wants the other side, the point is moved there, and the strategy must then
	// search for the border. The method's load grows by otherSideWork for that.
	otherSideWork = 1 << 19
)

func (r *race) start() {
	r.random, r.axes = rand.New(rand.NewPCG(0, 0)), upTo(len(r.store.units.maxima))
	for _, upper := range []bool{true, false} {
		r.entrants = append(r.entrants,
			&entrant{method: newSampler(r, upper), upper: upper, decayRatio: decayRatio},
			&entrant{method: &lister{store: r.store, upper: upper, point: make([]int, len(r.axes))}, upper: upper, proves: true, decayRatio: listerDecayRatio})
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

// begin starts a call. It keeps the points that the last call found if they are
// on the same side and still unknown, since they are then still on the frontier.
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
	return len(r.found) >= r.wanted || r.work > soloWork
}

func (r *race) points() (points [][]int) {
	for _, p := range r.found[:min(r.wanted, len(r.found))] {
		points = append(points, slices.Clone(p))
	}
	return points
}

// next returns the entrant whose turn it is, or nil if it is the walk's.
func (r *race) next() (next *entrant) {
	if r == nil || r.slack >= -maxOverrun || r.ordered && len(r.found) > 0 {
		return nil
	}
	least := r.walkLoad
	if r.ordered { // Only a proof can help, and most calls do not end in one.
		least = r.work / 4
	}
	for _, e := range r.entrants {
		if e.load < least && (e.proves || !r.ordered) {
			next, least = e, e.load
		}
	}
	return next
}

// walked counts a step of the walk. Every leaf adds to the slack, even a known
// one, since the walk has to pass each of them once.
func (r *race) walked(work int, leaf, found bool) {
	if r == nil {
		return
	}
	r.addWork(&r.walkLoad, work, found)
	if r.slack > -4*maxOverrun {
		r.slack -= work
	}
	if leaf { // A leaf is allowed about the least work that another method would take for a point.
		allowance := soloWork/16 + 12*(r.store.units.findCost()+r.store.zeros.findCost())
		r.slack = min(r.slack+allowance, maxSlack)
	}
	if r.slack >= -maxOverrun { // This keeps the load from before a race from deciding the turns in it.
		r.walkLoad = min(r.walkLoad, maxOverrun)
	} else if r.entrants == nil {
		r.start()
	}
}

// run gives an entrant one step.
func (r *race) run(ctx context.Context, e *entrant, bytes int64) error {
	f, err := e.step(ctx, e.workSinceFind, bytes)
	if err != nil {
		return err
	}
	if f.point != nil {
		f.work += r.slideAtRandom(f.point, r.upper)
	}
	e.workSinceFind += f.work
	isNew := f.point != nil && !slices.ContainsFunc(r.found, func(p []int) bool { return slices.Equal(p, f.point) })
	if isNew {
		r.found, e.workSinceFind = append(r.found, f.point), 0
	}
	r.addWork(&e.load, f.work, isNew)
	e.load += f.work * (e.workSinceFind / workPerSurcharge)
	if isNew && e.upper != r.upper {
		e.load += otherSideWork
	}
	r.complete = f.complete
	return nil
}

// addWork adds the work of a step to the load of the one that took it, and lowers the other loads.
func (r *race) addWork(load *int, work int, found bool) {
	r.work += work
	own := *load + work
	if found {
		own -= own / findsPerLoad
	}
	// Another load falls no further than to just under this one, and not at all if it is there already.
	lower := func(other *int, part int) { *other = max(*other-work/part, min(*other, own-1)) }
	lower(&r.walkLoad, decayRatio)
	for _, e := range r.entrants {
		lower(&e.load, e.decayRatio)
	}
	*load = own
}

// slideAtRandom moves p as far towards one side as it goes, and returns the work.
func (r *race) slideAtRandom(p []int, up bool) int {
	r.random.Shuffle(len(r.axes), func(i, j int) { r.axes[i], r.axes[j] = r.axes[j], r.axes[i] })
	return 4*len(p) + r.store.slider.slide(r.store.side(up), p, r.axes)
}
