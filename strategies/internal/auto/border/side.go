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
	frontier []point // some of it, the right way up

	spent        int     // rounds in the finished searches, with the probes that began them
	finished     int     // searches that ran to their end, and were not overtaken
	hits, misses float64 // the probes, fading with age, that were border points, and that began a search
	// Hits come in runs, so the recent probes are counted apart by whether the one before was a hit.
	recent  [2]struct{ hits, all float64 }
	lastHit int
}

// view returns p as the side sees it, or the other way round. Neither may change afterwards.
func (s *side) view(p point) point {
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
	for _, level := range s.view(p) {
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
// whose searches take longer, each having more to tell.
func (a *policy) shareDown() float64 {
	t := a.tuning
	usual := float64(a.down.spent+a.up.spent+1) / float64(a.down.finished+a.up.finished+1)
	promise := func(s *side) float64 {
		cost := (float64(s.spent) + usual) / float64(s.finished+1)
		return t.LeanCost*math.Log(cost) + t.LeanHits*math.Log((s.hits+2)/(s.misses+2))
	}
	return 1 / (1 + math.Exp(promise(a.up)-promise(a.down)-a.leanDown))
}

// chooseSide returns the side that is behind its share.
func (a *policy) chooseSide() *side { return a.sideOf(a.owedDown+a.shareDown() >= 0.5) }

// countSearch counts a new search against its side's share.
func (a *policy) countSearch(s *side) {
	a.owedDown += a.shareDown()
	if s == a.down {
		a.owedDown--
	}
	a.owedDown = min(max(a.owedDown, -1), 1+a.tuning.HeadStart)
	s.countProbe(false)
}
