package framework

import (
	"cmp"
	"slices"
	"sync"

	"github.com/mrec-lab/mrec-lab/framework/internal/noise"
)

// A tally is the calls at one point, and what is made of them.
type tally struct {
	point Point
	check bool // the first call was made to verify, and not to search
	noise.Count
	skips      int
	neighbours int // see leanOn
	// believed is the answer that the run builds on. Under noise it is Unknown
	// until the calls weigh enough, and changes when they weigh enough the other way.
	believed Value
}

// untestable lets answers outweigh skips, since a skip may be a passing mishap.
func (t tally) untestable() bool { return t.skips > t.Yes+t.No }

func (t tally) calls() int { return t.Yes + t.No + t.skips }

// evidence is the history arranged by point. It is safe for concurrent use.
type evidence struct {
	flaky *flakiness // nil without noise

	mu       sync.Mutex
	byPoint  map[string]*tally
	tallies  []*tally           // in the order of their first calls
	skipped  []*tally           // those with a skip
	answered map[AxisLevel]bool // the levels on which some point has answered
	errors   noise.Errors       // of the tallies that are believed
	excess   bool               // more calls were wrong than the stated rates allow
	claimed  pointSet
	released sync.Cond
}

func newEvidence(records []record, flaky *flakiness) *evidence {
	v := &evidence{flaky: flaky, byPoint: map[string]*tally{}, answered: map[AxisLevel]bool{}, claimed: pointSet{}}
	v.released.L = &v.mu
	for _, r := range records {
		v.add(r)
	}
	return v
}

// add counts a call, and reports whether the calls are too noisy to go on. It
// keeps the record's point.
func (v *evidence) add(r record) (hopeless bool) {
	key := r.Point.key()
	v.mu.Lock()
	defer v.mu.Unlock()
	t := v.byPoint[key]
	if t == nil {
		t = &tally{point: r.Point, check: r.Verify}
		v.byPoint[key], v.tallies = t, append(v.tallies, t)
	}
	v.countErrors(t, -1)
	switch {
	case r.skipped():
		t.skips++
	case r.Unit:
		t.Yes++
	default:
		t.No++
	}
	if r.skipped() && t.skips == 1 {
		v.skipped = append(v.skipped, t)
	} else if !r.skipped() && t.Yes+t.No == 1 {
		for axis, level := range t.point {
			v.answered[AxisLevel{axis, level}] = true
		}
	}
	t.believed = v.belief(t)
	v.countErrors(t, 1)
	if f := v.flaky; f != nil && !f.oneAxis {
		v.excess = v.excess || v.errors.Exceeds(*cmp.Or(f.stated, &noise.MostEstimable))
	}
	return v.excess && v.flaky.stated == nil
}

func (v *evidence) belief(t *tally) Value {
	switch {
	case t.untestable():
		return Unknown
	case v.flaky == nil:
		return valueOf(t.Yes > 0)
	}
	weight := v.lockedRates().Weight(t.Count)
	switch {
	case weight >= searchWeight:
		return Unit
	case weight <= -searchWeight:
		return Zero
	}
	return t.believed
}

func (v *evidence) countErrors(t *tally, sign int) {
	if t.believed != Unknown {
		v.errors.Add(t.Count, t.believed == Unit, sign)
	}
}

// rates returns the stated rates, or estimates if there are none to trust.
func (v *evidence) rates() noise.Rates {
	v.mu.Lock()
	defer v.mu.Unlock()
	return v.lockedRates()
}

func (v *evidence) lockedRates() noise.Rates {
	if v.flaky.stated == nil || v.excess {
		return v.errors.Estimate()
	}
	return *v.flaky.stated
}

// at returns a copy of the tally of p, which is empty if p was never called.
func (v *evidence) at(p Point) tally {
	key := p.key()
	v.mu.Lock()
	defer v.mu.Unlock()
	if t := v.byPoint[key]; t != nil {
		return *t
	}
	return tally{}
}

// all returns a copy of every tally.
func (v *evidence) all() []tally {
	v.mu.Lock()
	defer v.mu.Unlock()
	all := make([]tally, len(v.tallies))
	for i, t := range v.tallies {
		all[i] = *t
	}
	return all
}

// untestablePoints also counts the points that have answered.
func (v *evidence) untestablePoints() (points []Point, others int) {
	v.mu.Lock()
	defer v.mu.Unlock()
	for _, t := range v.skipped {
		if t.untestable() {
			points = append(points, t.point)
		}
	}
	return slices.Clip(points), len(v.tallies) - len(points)
}

func (v *evidence) hasAnswered(l AxisLevel) bool {
	v.mu.Lock()
	defer v.mu.Unlock()
	return v.answered[l]
}

// allAnswered reports whether every level of p has.
func (v *evidence) allAnswered(p Point) bool {
	v.mu.Lock()
	defer v.mu.Unlock()
	for axis, level := range p {
		if !v.answered[AxisLevel{axis, level}] {
			return false
		}
	}
	return true
}

// claim waits until no other goroutine is judging p, so that two never pay for
// the same call.
func (v *evidence) claim(p Point) (release func()) {
	key := p.key()
	v.mu.Lock()
	defer v.mu.Unlock()
	for _, busy := v.claimed[key]; busy; _, busy = v.claimed[key] {
		v.released.Wait()
	}
	v.claimed[key] = struct{}{}
	return func() {
		v.mu.Lock()
		defer v.mu.Unlock()
		delete(v.claimed, key)
		v.released.Broadcast()
	}
}

func (v *evidence) size() int {
	v.mu.Lock()
	defer v.mu.Unlock()
	return len(v.tallies)
}

func (v *evidence) setErrors(errors noise.Errors) {
	v.mu.Lock()
	defer v.mu.Unlock()
	v.errors = errors
}

// recent is how many of the latest points a new answer is held against.
const recent = 1000

// leanOn counts a new answer at p for each opposite one that it misses
// contradicting by a single step. It returns those that have at least so many.
func (v *evidence) leanOn(p Point, value Value, enough int) (found []tally) {
	v.mu.Lock()
	defer v.mu.Unlock()
	for _, t := range v.tallies[max(0, len(v.tallies)-recent):] {
		if t.believed != Unit+Zero-value {
			continue
		}
		unit, zero, escapes := p, t.point, 0
		if value == Zero {
			unit, zero = zero, unit
		}
		for axis := 0; axis < len(p) && escapes < 2; axis++ {
			escapes += max(0, unit[axis]-zero[axis])
		}
		if escapes == 1 {
			t.neighbours++
		}
		if escapes == 1 && t.neighbours >= enough {
			found = append(found, *t)
		}
	}
	return found
}
