package border

import (
	"math"

	"github.com/mrec-lab/mrec-lab/framework"
	"github.com/mrec-lab/mrec-lab/strategies/internal/auto/border/guess"
	"github.com/mrec-lab/mrec-lab/strategies/internal/auto/tuning"
)

// A side is one of the two directions in which to search. Searches always go
// down to a lower unit, so the mirrored side sees the grid upside down, and its
// units are the function's zeros.
type side struct {
	top      point
	mirrored bool
	history  *guess.History
	frontier []point // This is a part of the frontier, and is not mirrored.

	rounds       int     // This counts the rounds of the finished searches, with the probes that began them.
	finished     int     // This counts the searches that ran to their end, and were not overtaken.
	hits, misses float64 // These count the probes that were border points and those that were not. Both fade with age.
	// Hits come in runs, so the recent probes are counted apart by whether the one before was a hit.
	recent  [2]struct{ hits, all float64 }
	lastHit int
}

// orient returns p as the side sees it, or the other way round. Neither may change afterwards.
func (s *side) orient(p point) point {
	if !s.mirrored {
		return p
	}
	q := make(point, len(p))
	for axis, m := range s.top {
		q[axis] = m - p[axis]
	}
	return q
}

// volume is the logarithm of the number of points at or under p, as the side sees it.
func (s *side) volume(p point) (sum float64) {
	for _, level := range s.orient(p) {
		sum += math.Log1p(float64(level))
	}
	return sum
}

// yes is the value that the side sees as a unit.
func (s *side) yes() framework.Value {
	if s.mirrored {
		return framework.Zero
	}
	return framework.Unit
}

// countProbe notes whether a probe was a hit, a border point, or else began a search.
func (s *side) countProbe(hit bool) {
	s.hits, s.misses = tuning.SideMemory*s.hits, tuning.SideMemory*s.misses
	r := &s.recent[s.lastHit]
	r.hits, r.all, s.lastHit = tuning.ProbeMemory*r.hits, tuning.ProbeMemory*r.all+1, 0
	if hit {
		r.hits++
		s.hits++
		s.lastHit = 1
	} else {
		s.misses++
	}
}

// hitChance is the chance that the next probe is a border point.
func (s *side) hitChance() float64 {
	r, atFirst := s.recent[s.lastHit], [...]float64{tuning.HitAfterMiss, tuning.HitAfterHit}
	return (r.hits + atFirst[s.lastHit]) / (r.all + 1)
}

// sideOf returns the side to which an answer is a yes.
func (a *policy) sideOf(unit bool) *side {
	if unit {
		return a.down
	}
	return a.up
}

func (a *policy) opposite(s *side) *side { return a.sideOf(s.mirrored) }

// shareDown is the share of the searches that should go down. Either side can
// finish alone, and gets the other's border points free, so the one with fewer
// of its own is the cheaper. That is the side whose probes hit more often, and
// whose searches take longer, since each of them rules out more.
func (a *policy) shareDown() float64 {
	t := a.tuning
	usual := float64(a.down.rounds+a.up.rounds+1) / float64(a.down.finished+a.up.finished+1)
	promise := func(s *side) float64 {
		cost := (float64(s.rounds) + usual) / float64(s.finished+1)
		return t.CostWeight*math.Log(cost) + t.HitWeight*math.Log((s.hits+2)/(s.misses+2))
	}
	return 1 / (1 + math.Exp(promise(a.up)-promise(a.down)-a.downLogOdds))
}

// chooseSide returns the side that is behind its share.
func (a *policy) chooseSide() *side { return a.sideOf(a.lagDown+a.shareDown() >= 0.5) }

// countSearch counts a new search against its side's share.
func (a *policy) countSearch(s *side) {
	a.lagDown += a.shareDown()
	if s == a.down {
		a.lagDown--
	}
	a.lagDown = min(max(a.lagDown, -1), 1+a.tuning.FirstSearchesDown)
	s.countProbe(false)
}
