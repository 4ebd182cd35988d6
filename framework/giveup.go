package framework

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
)

const (
	// suspicious is how many skips with something in common start a search for their cause.
	suspicious = 3
	// hopeless is how many calls may skip before any has answered.
	hopeless = 10
	// smallLevel is the most points of a level that are all tried sooner than give it up.
	smallLevel = 12
	// mostMisses bounds the draws of a random point that come to nothing.
	mostMisses = 100
	// crowded is how many random probes in a row may have several suspects to blame.
	crowded = 6
	// byChance is how seldom a sound level may skip often enough to be given up.
	byChance = 1e-5
)

// explainSkip follows a new skip at p. If one of its levels has skipped several
// times and never answered, points far apart on it are tried until one answers,
// or the level can be given up.
func (q *inquiry) explainSkip(p Point) error {
	for misses, inVain := 0, 0; misses < mostMisses && !q.evidence.allAnswered(p); {
		s := q.suspects()
		level, found := s.likeliest(p)
		switch {
		case s.nothingAnswered && len(s.skipped) >= suspicious, found && s.proves(level):
			return q.startOver() // which also waits for the calls in flight
		case s.nothingAnswered || !found:
			return nil
		case inVain >= crowded:
			return q.separateSuspects()
		}
		probe := withLevel(q.gaps.randomPoint(), level.Axis, level.Level)
		called, err := q.probe(probe)
		if err == nil && !q.evidence.hasAnswered(level) && !s.alone(level, probe) {
			// Another suspect may be to blame. An answer from beside the level clears it.
			other := q.gaps.intN(q.gaps.maxima[level.Axis])
			if other >= level.Level {
				other++
			}
			_, err = q.probe(withLevel(probe, level.Axis, other))
		}
		inVain++
		if _, answered := q.evidence.untestablePoints(); answered > s.answered || s.alone(level, probe) {
			inVain = 0
		}
		if err != nil {
			return err
		} else if !called {
			misses++
		}
	}
	return nil
}

// separateSuspects is for a test with many broken levels, such as a file with
// lines that it cannot do without, where hardly any random point avoids them all.
// It tries each suspect with no other beside it. The least tried goes first, so
// that the sound ones are cleared, and the probes scatter, before any is given up.
func (q *inquiry) separateSuspects() error {
	tallies := q.evidence.all()
	sound := slices.IndexFunc(tallies, func(t tally) bool { return !t.untestable() })
	for misses := 0; misses < mostMisses && sound >= 0; {
		s := q.suspects()
		level, found := s.leastTried()
		if !found {
			return nil
		} else if s.proves(level) {
			return q.startOver()
		}
		probe := q.gaps.randomPoint()
		for axis, at := range probe {
			if l := (AxisLevel{axis, at}); s.skips[l] >= suspicious || slices.Contains(q.gaps.givenUp, l) {
				probe[axis] = tallies[sound].point[axis]
			}
		}
		called, err := q.probe(withLevel(probe, level.Axis, level.Level))
		if err != nil {
			return err
		} else if !called {
			misses++
		}
	}
	return nil
}

// probe judges p, and reports false if it was already known to be untestable.
func (q *inquiry) probe(p Point) (called bool, err error) {
	untestable, err := q.knownUntestable(q.ctx, p)
	if untestable || err != nil {
		return false, err
	}
	_, err = q.judge(p)
	return true, err
}

// suspects are the levels that have skipped and never answered, at one moment.
type suspects struct {
	skipped         []Point // but for those on levels given up
	answered        int     // points
	nothingAnswered bool
	skips           map[AxisLevel]int
}

func (e *engine) suspects() *suspects {
	s := &suspects{skips: map[AxisLevel]int{}}
	s.skipped, s.answered = e.evidence.untestablePoints()
	s.skipped = slices.DeleteFunc(s.skipped, e.gaps.onLevelGivenUp)
	s.nothingAnswered = s.answered+len(e.options.Known) == 0
	maxima := e.grid.Maxima()
	for axis, most := range maxima {
		if most == 0 || sizeAtMost(maxima, smallLevel*(most+1)) {
			continue
		}
		for _, p := range s.skipped {
			if l := (AxisLevel{axis, p[axis]}); !e.evidence.hasAnswered(l) {
				s.skips[l]++
			}
		}
	}
	return s
}

// likeliest returns the level of p with the most skips, if they are suspicious.
func (s *suspects) likeliest(p Point) (level AxisLevel, found bool) {
	most := suspicious - 1
	for axis, at := range p {
		if l := (AxisLevel{axis, at}); s.skips[l] > most {
			level, most, found = l, s.skips[l], true
		}
	}
	return level, found
}

// leastTried returns the suspicious level with the fewest skips that are its alone.
func (s *suspects) leastTried() (level AxisLevel, found bool) {
	own := map[AxisLevel]int{}
	for _, p := range s.skipped {
		if l, suspect := s.likeliest(p); suspect && s.alone(l, p) {
			own[l]++
		}
	}
	for l, skips := range s.skips {
		if skips >= suspicious && (!found || cmp.Or(own[l]-own[level], l.Axis-level.Axis, l.Level-level.Level) < 0) {
			level, found = l, true
		}
	}
	return level, found
}

// proves reports whether a level has skipped too often for chance, given how
// common skips are elsewhere. Those that another suspect may explain do not count.
func (s *suspects) proves(level AxisLevel) bool {
	own, elsewhere := 0, 0.0
	for _, p := range s.skipped {
		if s.alone(level, p) {
			own++
		} else if _, explained := s.likeliest(p); !explained {
			elsewhere++
		}
	}
	// The rate is not known, so each skip in a row makes the next one likelier.
	chance := 1.0
	for i := range own {
		chance *= (elsewhere + 1 + float64(i)) / (elsewhere + float64(s.answered+i) + 6)
	}
	return !s.nothingAnswered && own >= 2*suspicious && chance <= byChance
}

// alone reports whether p lies on the level, and on no other that is suspicious.
func (s *suspects) alone(level AxisLevel, p Point) bool {
	for axis, at := range p {
		if axis != level.Axis && s.skips[AxisLevel{axis, at}] >= suspicious {
			return false
		}
	}
	return p[level.Axis] == level.Level
}

// reviewLevels gives up the levels that have skipped enough, between passes.
func (e *engine) reviewLevels() {
	g := e.gaps
	g.givenUp = slices.DeleteFunc(g.givenUp, e.evidence.hasAnswered)
	s := e.suspects()
	for _, p := range s.skipped {
		if level, found := s.likeliest(p); found && !g.onLevelGivenUp(p) && s.proves(level) {
			g.givenUp = append(g.givenUp, level)
		}
	}
}

// seekAnAnswer begins a pass in which several calls have skipped and none has
// answered. It tries random points, each followed by its mirror image, which
// shares as few levels with it as can be. The last try is the top of the grid,
// such as a whole file of which few parts will run. If they all skip, the run fails.
func (e *engine) seekAnAnswer() error {
	if e.gaps == nil {
		return nil
	}
	q := &inquiry{engine: e, ctx: e.ctx, quota: e.budget}
	defer func() { e.root.depth += q.rounds }()
	mirror := Whole(e.grid).Reflect()
	most := hopeless + e.workers - 1 // the workers' first calls may all lie together
	var p Point
	for try := range mostMisses {
		switch s := e.suspects(); {
		case !s.nothingAnswered || len(s.skipped) < suspicious:
			return nil
		case len(s.skipped) >= most:
			return e.fail(errNothingAnswered)
		case len(s.skipped) == most-1 && !slices.Equal(p, e.grid.Maxima()):
			p = slices.Clone(e.grid.Maxima())
		case try%2 == 0:
			p = e.gaps.randomPoint()
		default:
			p = mirror.Origin(p)
		}
		if _, err := q.probe(p); err != nil {
			return err
		}
	}
	return nil
}

var errNothingAnswered = errors.New("every call so far has skipped")

func (e *engine) failIfNothingAnswered() error {
	if e.gaps == nil || e.history.skips.Load() == 0 || e.facts.ScanCost() > 0 {
		return nil
	}
	return e.fail(errNothingAnswered)
}

// blameTheTest returns the error of a run in which nothing has answered. Its
// skips are taken back, so that the mended test is asked those points again.
func (e *engine) blameTheTest() error {
	skipped, _ := e.evidence.untestablePoints()
	var last record
	for _, r := range e.history.records {
		if r.skipped() {
			last = r
		}
	}
	err := fmt.Errorf("all %d calls so far have skipped, so the test itself seems broken; check that it can run at all "+
		"(a program skips by exiting with 125, which Docker also does when it cannot start)", len(skipped))
	if last.seen.Detail != "" {
		err = fmt.Errorf("%w\nits output at %s ended:\n  %s", err, Format(e.grid, last.Point), strings.ReplaceAll(last.seen.Detail, "\n", "\n  "))
	}
	for _, p := range skipped {
		if j := e.options.Journal; j != nil {
			if failure := j.Retract(p); failure != nil {
				return errors.Join(err, failure)
			}
		}
	}
	return err
}
