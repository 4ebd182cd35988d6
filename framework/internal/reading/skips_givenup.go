package reading

import (
	"slices"

	"github.com/mrec-lab/mrec-lab/framework/internal/coords"
	"github.com/mrec-lab/mrec-lab/framework/internal/store"
)

// givenUp holds the levels that one pass takes for untestable as a whole.
// Strategies are shown the value of the next lower level there.
type givenUp struct {
	maxima []int
	levels []coords.Level
}

// has reports whether p lies on one of the levels.
func (g givenUp) has(p []int) bool {
	return slices.ContainsFunc(g.levels, func(l coords.Level) bool { return p[l.Axis] == l.Level })
}

func (g givenUp) hasLevel(axis, level int) bool {
	return slices.Contains(g.levels, coords.Level{Axis: axis, Level: level})
}

// nextLevel returns the level above or below the given one that is not given
// up, and whether there is one.
func (g givenUp) nextLevel(axis, level int, up bool) (int, bool) {
	step := -1
	if up {
		step = 1
	}
	level += step
	for g.hasLevel(axis, level) {
		level += step
	}
	return level, level >= 0 && level <= g.maxima[axis]
}

// lower returns the greatest point at or below p that is on none of the levels,
// or false if there is none.
func (g givenUp) lower(p []int) ([]int, bool) {
	for _, l := range g.levels {
		if p[l.Axis] != l.Level {
			continue
		}
		level, ok := g.nextLevel(l.Axis, l.Level, false)
		if !ok {
			return nil, false
		}
		p = coords.With(p, l.Axis, level)
	}
	return p, true
}

// raise moves a zero over the levels that lie just above it.
func (g givenUp) raise(zero []int) []int {
	for _, l := range g.levels {
		if zero[l.Axis] == l.Level-1 {
			above, _ := g.nextLevel(l.Axis, l.Level, true)
			zero = coords.With(zero, l.Axis, above-1)
		}
	}
	return zero
}

// Shown returns a new store of what strategies are shown at the start of the pass.
func (r *Reader) Shown(facts store.Store) store.Store {
	g, shown := r.givenUp, facts.Clone()
	if len(g.levels) == 0 {
		return shown
	}
	addZero := func(p []int) {
		if p = g.raise(p); shown.Value(p) == store.Unknown {
			shown.Add(p, false)
		}
	}
	for p := range facts.Border(false) {
		addZero(p)
	}
	for axis := range g.maxima {
		if g.hasLevel(axis, 0) { // Nothing testable lies at or below the first level.
			addZero(coords.With(g.maxima, axis, -1))
		}
	}
	return shown
}
