package framework

import (
	"math/rand/v2"
	"slices"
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

func (g *gaps) randomPoint() Point {
	p := make(Point, len(g.maxima))
	for axis, most := range g.maxima {
		p[axis] = g.intN(most + 1)
	}
	return p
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
		p = g.extend(p, false)
		if shown.Value(p) == store.Unknown {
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
