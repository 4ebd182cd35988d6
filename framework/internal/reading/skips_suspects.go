package reading

import (
	"cmp"
	"slices"

	"github.com/mrec-lab/mrec-lab/framework/internal/coords"
	"github.com/mrec-lab/mrec-lab/framework/internal/gate"
)

const (
	// skipsToSuspect is how many skips with something in common start a search for their cause.
	skipsToSuspect = 3
	// skipsToFail is how many calls may skip before any has answered.
	skipsToFail = 10
	// mostPointsOfSmallLevel is the size of a level whose points are all tried, and which is never given up.
	mostPointsOfSmallLevel = 12
	// mostUselessDraws bounds the random points that turn out to be known as untestable.
	mostUselessDraws = 100
	// mostUnclearProbes is how many probes in a row may have several suspects to blame.
	mostUnclearProbes = 6
	// chanceOfMistake is how seldom a sound level may skip often enough to be given up.
	chanceOfMistake = 1e-5
)

// explainSkip follows a new skip at p. If one of its levels has skipped several
// times and never answered, points far apart on it are tried until one answers,
// or the level can be given up.
func (q *Inquiry) explainSkip(p []int) error {
	for useless, unclear := 0, 0; useless < mostUselessDraws && !q.evidence.allAnswered(p); {
		s := q.suspects()
		level, found := s.likeliest(p)
		switch {
		case s.nothingAnswered && len(s.skipped) >= skipsToSuspect, found && s.proves(level):
			return ErrStartOver // The next pass also knows the calls that are now in flight.
		case s.nothingAnswered || !found:
			return nil
		case unclear >= mostUnclearProbes:
			return q.separateSuspects()
		}
		probe := coords.With(q.sampler.point(), level.Axis, level.Level)
		called, err := q.probe(probe)
		if err == nil && !q.evidence.hasAnswered(level) && !s.alone(level, probe) {
			// Another suspect may be to blame. An answer from beside the level clears it.
			other := q.sampler.intN(q.config.Maxima[level.Axis])
			if other >= level.Level {
				other++
			}
			_, err = q.probe(coords.With(probe, level.Axis, other))
		}
		unclear++
		if _, answered := q.evidence.untestable(); answered > s.answered || s.alone(level, probe) {
			unclear = 0
		}
		if err != nil {
			return err
		} else if !called {
			useless++
		}
	}
	return nil
}

// separateSuspects is for a test with many broken levels, such as a file with
// lines that it cannot do without, where hardly any random point avoids them all.
// It tries each suspect with no other beside it. The least tried goes first, so
// that the sound ones are cleared, and the probes scatter, before any is given up.
func (q *Inquiry) separateSuspects() error {
	sites := q.evidence.all()
	sound := slices.IndexFunc(sites, func(s site) bool { return !s.untestable() })
	for useless := 0; useless < mostUselessDraws && sound >= 0; {
		s := q.suspects()
		level, found := s.leastTried()
		if !found {
			return nil
		} else if s.proves(level) {
			return ErrStartOver
		}
		probe := q.sampler.point()
		for axis, at := range probe {
			if s.isSuspect(axis, at) || q.givenUp.hasLevel(axis, at) {
				probe[axis] = sites[sound].point[axis]
			}
		}
		called, err := q.probe(coords.With(probe, level.Axis, level.Level))
		if err != nil {
			return err
		} else if !called {
			useless++
		}
	}
	return nil
}

// seekAnAnswer begins a pass in which several calls have skipped and none has
// answered. It tries random points, each followed by its mirror image, which
// shares as few levels with it as can be. The last try is the top of the grid,
// such as a whole file of which few parts will run. If they all skip, the run fails.
func (q *Inquiry) seekAnAnswer() error {
	top := q.config.Maxima
	mostSkips := skipsToFail + q.config.Workers - 1 // The workers' first calls may all lie together.
	var p []int
	for try := range mostUselessDraws {
		switch s := q.suspects(); {
		case !s.nothingAnswered || len(s.skipped) < skipsToSuspect:
			return nil
		case len(s.skipped) >= mostSkips:
			return ErrNothingAnswered
		case len(s.skipped) == mostSkips-1 && !slices.Equal(p, top):
			p = slices.Clone(top)
		case try%2 == 0:
			p = q.sampler.point()
		default:
			for axis := range p {
				p[axis] = top[axis] - p[axis]
			}
		}
		if _, err := q.probe(p); err != nil {
			return err
		}
	}
	return nil
}

// probe judges p, and reports false if it was already known to be untestable.
func (q *Inquiry) probe(p []int) (called bool, err error) {
	untestable, err := q.Untestable(p)
	if untestable || err != nil {
		return false, err
	}
	_, err = q.judge(p, gate.Probe)
	return true, err
}

// reviewLevels returns the levels to give up in a new pass: those of the last
// that still have not answered, and those that have skipped enough since.
func (r *Reader) reviewLevels(last givenUp) givenUp {
	g := givenUp{r.config.Maxima, slices.DeleteFunc(slices.Clone(last.levels), r.evidence.hasAnswered)}
	s := r.suspectsBesides(g)
	for _, p := range s.skipped {
		if level, found := s.likeliest(p); found && !g.has(p) && s.proves(level) {
			g.levels = append(g.levels, level)
		}
	}
	return g
}

// suspects are the levels that have skipped and never answered, at one moment.
type suspects struct {
	skipped         [][]int // None of these points is on a level that is given up.
	answered        int     // So many points have answered.
	nothingAnswered bool
	skips           map[coords.Level]int
}

func (r *Reader) suspects() *suspects { return r.suspectsBesides(r.givenUp) }

func (r *Reader) suspectsBesides(g givenUp) *suspects {
	s := &suspects{skips: map[coords.Level]int{}}
	s.skipped, s.answered = r.evidence.untestable()
	s.skipped = slices.DeleteFunc(s.skipped, g.has)
	s.nothingAnswered = s.answered+len(r.config.Known) == 0
	for axis, top := range r.config.Maxima {
		if top == 0 || coords.SizeAtMost(r.config.Maxima, mostPointsOfSmallLevel*(top+1)) {
			continue
		}
		for _, p := range s.skipped {
			if l := (coords.Level{Axis: axis, Level: p[axis]}); !r.evidence.hasAnswered(l) {
				s.skips[l]++
			}
		}
	}
	return s
}

func (s *suspects) isSuspect(axis, level int) bool {
	return s.skips[coords.Level{Axis: axis, Level: level}] >= skipsToSuspect
}

// likeliest returns the suspect among the levels of p that has the most skips.
func (s *suspects) likeliest(p []int) (level coords.Level, found bool) {
	most := skipsToSuspect - 1
	for axis, at := range p {
		if l := (coords.Level{Axis: axis, Level: at}); s.skips[l] > most {
			level, most, found = l, s.skips[l], true
		}
	}
	return level, found
}

// leastTried returns the suspect with the fewest skips that are its alone.
func (s *suspects) leastTried() (level coords.Level, found bool) {
	own := map[coords.Level]int{}
	for _, p := range s.skipped {
		if l, suspect := s.likeliest(p); suspect && s.alone(l, p) {
			own[l]++
		}
	}
	for l, skips := range s.skips {
		if skips >= skipsToSuspect && (!found || cmp.Or(own[l]-own[level], l.Axis-level.Axis, l.Level-level.Level) < 0) {
			level, found = l, true
		}
	}
	return level, found
}

// proves reports whether a level has skipped too often for chance, given how
// common skips are elsewhere. Those that another suspect may explain do not count.
func (s *suspects) proves(level coords.Level) bool {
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
	return !s.nothingAnswered && own >= 2*skipsToSuspect && chance <= chanceOfMistake
}

// alone reports whether p lies on the level, and on no other suspect.
func (s *suspects) alone(level coords.Level, p []int) bool {
	for axis, at := range p {
		if axis != level.Axis && s.isSuspect(axis, at) {
			return false
		}
	}
	return p[level.Axis] == level.Level
}
