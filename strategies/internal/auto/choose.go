package auto

import "math"

// What a probe turns out to be.
const (
	miss = iota // the start of a search
	hit         // a border point
)

// A record tells how a side's probes and searches have gone.
type record struct {
	count    [2]int // of misses and of hits
	spent    int    // questions in searches, with their probes
	finished int    // searches that ran to their end, and were not overtaken
	last     int
	// Hits come in runs, so the recent outcomes are kept apart by the one before.
	recent [2][2]float64
}

func (r *record) note(outcome int) {
	after := &r.recent[r.last]
	after[miss], after[hit] = 0.95*after[miss], 0.95*after[hit]
	after[outcome]++
	r.count[outcome]++
	r.last = outcome
}

// hitChance is the chance that the next probe hits.
func (r *record) hitChance() float64 {
	after, atFirst := r.recent[r.last], [...]float64{miss: 0.1, hit: 0.6}
	return (after[hit] + atFirst[r.last]) / (after[miss] + after[hit] + 1)
}

// The weights of the signs that a side has the fewer border points to find.
const (
	leanDown   = 1.0
	leanCost   = 4.0
	leanHits   = 1.5
	leanVolume = 2.5
	// headStart is how many searches down come before any up, since a side's
	// first are dear and a small border cannot repay two of them.
	headStart = 1.5
)

// shareDown is the share of the searches that should go down. Either side can
// finish alone, and gets the other's border points free, so the one with fewer
// of its own is the cheaper. That is the side whose probes hit more often, whose
// searches take longer, each having more to tell, and whose part of the grid is
// the smaller.
func (a *player) shareDown() float64 {
	down, up := &a.down.record, &a.up.record
	usual := float64(down.spent+up.spent+1) / float64(down.finished+up.finished+1)
	signs := func(r *record) float64 {
		cost := (float64(r.spent) + usual) / float64(r.finished+1)
		return leanCost*math.Log(cost) + leanHits*math.Log(float64(r.count[hit]+2)/float64(r.count[miss]+2))
	}
	return 1 / (1 + math.Exp(signs(up)-signs(down)-leanDown+leanVolume*a.aimer.model.volume()))
}

func (a *player) chooseSide() *side { return a.sideOf(a.turn+a.shareDown() >= 0.5) }

// begun counts a search against its side's share.
func (a *player) begun(s *side) {
	if a.turn += a.shareDown(); s == a.down {
		a.turn--
	}
	a.turn = min(max(a.turn, -1), 1+headStart)
	s.record.note(miss)
	s.record.spent++
}
