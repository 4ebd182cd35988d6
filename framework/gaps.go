package framework

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"sync"

	"github.com/mrec-lab/mrec-lab/framework/internal/store"
)

// gaps is what is known of the untestable points beyond those that were asked.
// The levels given up change only between passes. The methods are safe for
// concurrent use.
type gaps struct {
	maxima  Point
	givenUp []AxisLevel

	mu      sync.Mutex
	random  *rand.Rand
	guessed Point // an untestable point under which a region was only sampled
}

func newGaps(g Grid, seed int64) *gaps {
	return &gaps{maxima: g.Maxima(), random: rand.New(rand.NewPCG(uint64(seed), 2))}
}

func (g *gaps) intN(n int) int {
	g.mu.Lock()
	defer g.mu.Unlock()
	return g.random.IntN(n)
}

func (g *gaps) shuffledAxes() []int {
	g.mu.Lock()
	defer g.mu.Unlock()
	return g.random.Perm(len(g.maxima))
}

// noteGuess records that a walk from p ended before it had seen every point.
// Only the walk down decides anything by ending.
func (g *gaps) noteGuess(p Point, up bool) {
	g.mu.Lock()
	defer g.mu.Unlock()
	if !up {
		g.guessed = slices.Clone(p)
	}
}

func (g *gaps) onLevelGivenUp(p Point) bool {
	return slices.ContainsFunc(g.givenUp, func(l AxisLevel) bool { return p[l.Axis] == l.Level })
}

// nextLevel returns the level above or below the given one that is not given
// up, and whether there is one.
func (g *gaps) nextLevel(axis, level int, up bool) (int, bool) {
	step := -1
	if up {
		step = 1
	}
	level += step
	for slices.Contains(g.givenUp, AxisLevel{axis, level}) {
		level += step
	}
	return level, level >= 0 && level <= g.maxima[axis]
}

// lower returns the greatest point at or below p that is on no level given up,
// or nil if there is none. Strategies are shown the same value for both.
func (g *gaps) lower(p Point) Point {
	for _, l := range g.givenUp {
		if p[l.Axis] != l.Level {
			continue
		}
		level, ok := g.nextLevel(l.Axis, l.Level, false)
		if !ok {
			return nil
		}
		p = slices.Clone(p)
		p[l.Axis] = level
	}
	return p
}

// extend raises a zero over the levels given up that lie just above it.
func (g *gaps) extend(p Point, unit bool) Point {
	for _, l := range g.givenUp {
		if !unit && p[l.Axis] == l.Level-1 {
			above, _ := g.nextLevel(l.Axis, l.Level, true)
			p = slices.Clone(p)
			p[l.Axis] = above - 1
		}
	}
	return p
}

// fill returns the facts as strategies are shown them.
func (g *gaps) fill(facts store.Store) store.Store {
	shown := facts.Clone()
	if len(g.givenUp) == 0 {
		return shown
	}
	addZero := func(p Point) {
		if p = g.extend(p, false); shown.Value(p) == store.Unknown {
			shown.Add(p, false)
		}
	}
	for p := range facts.Border(false) {
		addZero(p)
	}
	for axis := range g.maxima {
		if slices.Contains(g.givenUp, AxisLevel{axis, 0}) {
			underAll := slices.Clone(g.maxima)
			underAll[axis] = -1
			addZero(underAll)
		}
	}
	return shown
}

const (
	// suspicious is how many skips with something in common start a search for their cause.
	suspicious = 3
	// hopeless is how many calls may skip before any has answered.
	hopeless = 10
	// smallLevel is the most points of a level that are all tried sooner than give it up.
	smallLevel = 12
	// byChance is how seldom a sound level may skip often enough to be given up.
	byChance = 1e-5
)

// explainSkip follows a new skip at p. If nothing has answered yet, or nothing on
// one of the levels of p, it tries points far apart until something does. If
// none does, the run fails or the level is given up.
func (q *inquiry) explainSkip(p Point) error {
	for misses := 0; misses < 100; {
		skipped, answered := q.evidence.untestablePoints()
		level, skips, enough := q.suspect(p, skipped, answered)
		probe := make(Point, len(p))
		for axis, most := range q.gaps.maxima {
			probe[axis] = q.gaps.intN(most + 1)
		}
		switch nothing := answered == 0 && len(q.options.Known) == 0; {
		case nothing && len(skipped) >= hopeless:
			return q.fail(errNothingAnswered)
		case nothing && len(skipped) >= suspicious:
		case nothing || skips < suspicious:
			return nil
		case skips >= enough:
			return q.startOver()
		default:
			probe[level.Axis] = level.Level
		}
		untestable, err := q.knownUntestable(q.ctx, probe)
		if untestable {
			misses++
		} else if err == nil {
			_, err = q.judge(probe)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// suspect returns the level of p with the most skips among those that have never
// answered, that number, and how many are enough to give it up. That depends on
// how common skips are elsewhere.
func (e *engine) suspect(p Point, skipped []Point, answered int) (level AxisLevel, skips, enough int) {
	skipped = slices.DeleteFunc(slices.Clone(skipped), e.gaps.onLevelGivenUp)
	maxima := e.grid.Maxima()
	for axis, at := range p {
		l := AxisLevel{axis, at}
		if maxima[axis] == 0 || e.evidence.hasAnswered(l) || sizeAtMost(maxima, smallLevel*(maxima[axis]+1)) {
			continue
		}
		count := 0
		for _, s := range skipped {
			if s[axis] == at {
				count++
			}
		}
		if count > skips {
			level, skips = l, count
		}
	}
	elsewhere := float64(len(skipped) - skips)
	rate := (elsewhere + 1) / (elsewhere + float64(answered) + 4)
	return level, skips, max(2*suspicious, int(math.Ceil(math.Log(byChance)/math.Log(rate))))
}

// reviewLevels gives up the levels that have skipped enough, between passes.
func (e *engine) reviewLevels() {
	g := e.gaps
	g.givenUp = slices.DeleteFunc(g.givenUp, e.evidence.hasAnswered)
	skipped, answered := e.evidence.untestablePoints()
	for _, p := range skipped {
		if answered+len(e.options.Known) == 0 || g.onLevelGivenUp(p) {
			continue
		}
		if level, skips, enough := e.suspect(p, skipped, answered); skips >= enough {
			g.givenUp = append(g.givenUp, level)
		}
	}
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
