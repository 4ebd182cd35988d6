package reading

import (
	"cmp"
	"slices"
	"sync"

	"github.com/mrec-lab/mrec-lab/framework/internal/coords"
	"github.com/mrec-lab/mrec-lab/framework/internal/gate"
	"github.com/mrec-lab/mrec-lab/framework/internal/noise"
	"github.com/mrec-lab/mrec-lab/framework/internal/store"
)

// A site is a point that has been called, with what its calls gave.
type site struct {
	point []int
	noise.Count
	skips int
	// checked says that the first call was a check, and not part of the search.
	checked bool
	// believed is the answer that the run builds on. Under noise it is Unknown
	// until the calls weigh enough, and flips when they weigh enough the other way.
	believed store.Value
	// neighbours counts the later, opposite answers that lie one step beyond it.
	neighbours int
}

// untestable lets answers outweigh skips, since a skip may be a passing mishap.
func (s site) untestable() bool { return s.skips > s.Yes+s.No }

func (s site) calls() int { return s.Yes + s.No + s.skips }

// weight is how strongly the calls speak for what is believed.
func (s site) weight(m noise.Model) float64 {
	if s.believed == store.Zero {
		return -m.Weight(s.Count)
	}
	return m.Weight(s.Count)
}

// evidence is the calls arranged by point. It is safe for concurrent use.
type evidence struct {
	noise *Noise

	mu       sync.Mutex
	byPoint  map[string]*site
	sites    []*site               // They are in the order of their first calls.
	skipped  []*site               // These have had a skip.
	answered map[coords.Level]bool // Some point on each of these levels has answered.

	errors     noise.Errors // It sums the calls at the sites that are believed.
	testsRates bool         // Each new call is held against the rates.
	exceeded   bool         // More calls were wrong than the rates allow.

	claimed  coords.Set
	released sync.Cond
}

func newEvidence(n *Noise, testsRates bool) *evidence {
	v := &evidence{noise: n, testsRates: testsRates, byPoint: map[string]*site{}, answered: map[coords.Level]bool{}, claimed: coords.Set{}}
	v.released.L = &v.mu
	return v
}

// add counts a call, whose value is Unknown for a skip, and keeps p. It reports
// whether the calls are too noisy to go on.
func (v *evidence) add(p []int, phase gate.Phase, value store.Value) (tooNoisy bool) {
	key := coords.Key(p)
	v.mu.Lock()
	defer v.mu.Unlock()
	s := v.byPoint[key]
	if s == nil {
		s = &site{point: p, checked: phase.IsCheck()}
		v.byPoint[key], v.sites = s, append(v.sites, s)
	}
	v.countErrors(s, -1)
	switch value {
	case store.Unknown:
		s.skips++
	case store.Unit:
		s.Yes++
	case store.Zero:
		s.No++
	}
	if value == store.Unknown && s.skips == 1 {
		v.skipped = append(v.skipped, s)
	} else if value != store.Unknown && s.Yes+s.No == 1 {
		for axis, level := range p {
			v.answered[coords.Level{Axis: axis, Level: level}] = true
		}
	}
	s.believed = v.belief(s)
	v.countErrors(s, 1)
	if v.noise != nil && v.testsRates {
		v.exceeded = v.exceeded || v.errors.Exceeds(*cmp.Or(v.noise.Stated, &noise.MostEstimable))
	}
	return v.exceeded && v.noise.Stated == nil
}

// searchWeight is how much the calls at a point must weigh before the search
// builds on them: odds of about 30 to 1. Surer answers cost more calls than the
// mistakes that they prevent.
const searchWeight = 3.5

func (v *evidence) belief(s *site) store.Value {
	switch {
	case s.untestable():
		return store.Unknown
	case v.noise == nil:
		return store.ValueOf(s.Yes > 0)
	}
	switch weight := v.lockedRates().Weight(s.Count); {
	case weight >= searchWeight:
		return store.Unit
	case weight <= -searchWeight:
		return store.Zero
	}
	return s.believed
}

func (v *evidence) countErrors(s *site, sign int) {
	if s.believed != store.Unknown {
		v.errors.Add(s.Count, s.believed == store.Unit, sign)
	}
}

// rates returns the stated rates, or estimates if there are none to trust.
func (v *evidence) rates() noise.Rates {
	v.mu.Lock()
	defer v.mu.Unlock()
	return v.lockedRates()
}

func (v *evidence) lockedRates() noise.Rates {
	if v.noise.Stated == nil || v.exceeded {
		return v.errors.Estimate()
	}
	return *v.noise.Stated
}

// wrongCalls also reports whether they are more than the rates allow.
func (v *evidence) wrongCalls() (errors noise.Errors, exceeded bool) {
	v.mu.Lock()
	defer v.mu.Unlock()
	return v.errors, v.exceeded
}

// setWrongCalls is for the search of one axis, which judges all calls together.
func (v *evidence) setWrongCalls(errors noise.Errors) {
	v.mu.Lock()
	defer v.mu.Unlock()
	v.errors = errors
}

// testRates has each further call held against the rates.
func (v *evidence) testRates() {
	v.mu.Lock()
	defer v.mu.Unlock()
	v.testsRates = true
}

// at returns a copy of the site at p, which is empty if p was never called.
func (v *evidence) at(p []int) site {
	key := coords.Key(p)
	v.mu.Lock()
	defer v.mu.Unlock()
	if s := v.byPoint[key]; s != nil {
		return *s
	}
	return site{}
}

// all returns a copy of every site.
func (v *evidence) all() []site {
	v.mu.Lock()
	defer v.mu.Unlock()
	all := make([]site, len(v.sites))
	for i, s := range v.sites {
		all[i] = *s
	}
	return all
}

func (v *evidence) size() int {
	v.mu.Lock()
	defer v.mu.Unlock()
	return len(v.sites)
}

func (v *evidence) hasSkips() bool {
	v.mu.Lock()
	defer v.mu.Unlock()
	return len(v.skipped) > 0
}

// untestable returns the points that could not be tested, and counts the others.
func (v *evidence) untestable() (points [][]int, others int) {
	v.mu.Lock()
	defer v.mu.Unlock()
	for _, s := range v.skipped {
		if s.untestable() {
			points = append(points, s.point)
		}
	}
	return points, len(v.sites) - len(points)
}

func (v *evidence) hasAnswered(l coords.Level) bool {
	v.mu.Lock()
	defer v.mu.Unlock()
	return v.answered[l]
}

// allAnswered reports whether every level of p has had an answer.
func (v *evidence) allAnswered(p []int) bool {
	v.mu.Lock()
	defer v.mu.Unlock()
	for axis, level := range p {
		if !v.answered[coords.Level{Axis: axis, Level: level}] {
			return false
		}
	}
	return true
}

// claim waits until no other goroutine is calling p, so that two never make a
// call where one would do.
func (v *evidence) claim(p []int) (release func()) {
	v.mu.Lock()
	defer v.mu.Unlock()
	for !v.claimed.Add(p) {
		v.released.Wait()
	}
	return func() {
		v.mu.Lock()
		defer v.mu.Unlock()
		delete(v.claimed, coords.Key(p))
		v.released.Broadcast()
	}
}

// addBeliefs adds to the facts what is believed, the surest first. It returns the
// conflicts of the beliefs that had to give way.
func (v *evidence) addBeliefs(facts store.Store) (conflicts []store.Conflict) {
	rates, sites := v.rates(), v.all()
	slices.SortStableFunc(sites, func(a, b site) int { return cmp.Compare(b.weight(rates), a.weight(rates)) })
	for _, s := range sites {
		if s.believed == store.Unknown {
			continue
		}
		if c := store.Learn(facts, s.point, s.believed == store.Unit); c != nil {
			conflicts = append(conflicts, *c)
		}
	}
	return conflicts
}

// countNeighbour counts a new answer at p for each opposite one that it misses
// contradicting by a single step. It returns those that have at least so many.
func (v *evidence) countNeighbour(p []int, value store.Value, enough int) (found []site) {
	const latestSites = 1000 // Only these are compared, to bound the work for each answer.
	v.mu.Lock()
	defer v.mu.Unlock()
	for _, s := range v.sites[max(0, len(v.sites)-latestSites):] {
		if s.believed != value.Opposite() {
			continue
		}
		unit, zero, steps := p, s.point, 0
		if value == store.Zero {
			unit, zero = zero, unit
		}
		for axis := 0; axis < len(p) && steps < 2; axis++ {
			steps += max(0, unit[axis]-zero[axis])
		}
		if steps == 1 {
			s.neighbours++
		}
		if steps == 1 && s.neighbours >= enough {
			found = append(found, *s)
		}
	}
	return found
}
