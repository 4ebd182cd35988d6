package guess

import (
	"cmp"
	"math"
	"slices"
)

// dropAxes returns a question for a box that is too wide for guesses. It drops
// to the floor so many of the least needed axes that a yes has about the chance
// keep. This is group testing, and its time follows the number of axes.
func (s *Search) dropAxes(floor point, keep float64) point {
	need, total := make([]float64, len(floor)), 0.0
	var axes []int
	for _, axis := range s.free {
		if floor[axis] < s.high[axis] {
			axes = append(axes, axis)
			need[axis] = s.usualNeed(axis, floor[axis])
		}
	}
	// The lower unit needs one of each clause's axes, so those of a short clause are likely.
	for _, c := range s.clauses {
		for _, way := range c {
			need[way.axis] = max(need[way.axis], 1/float64(len(c)))
		}
	}
	for _, axis := range axes {
		total += need[axis]
	}
	slices.SortStableFunc(axes, func(a, b int) int { return cmp.Compare(need[a], need[b]) })

	// With k needed axes among them, a share x holds none with the chance (1-x)^k.
	needed := 1.0
	if slices.Equal(floor, s.low) {
		found, cleared := float64(len(s.raised)), float64(len(floor)-len(s.free))
		needed = max(needed, found*float64(len(axes))/(cleared+1))
	}
	left := total * (1 - math.Pow(keep, 1/needed))
	q, dropped := slices.Clone(s.high), 0
	for ; dropped < len(axes)-1 && left >= need[axes[dropped]]/2; dropped++ {
		axis := axes[dropped]
		q[axis], left = floor[axis], left-need[axis]
	}
	if axis := axes[0]; dropped <= 1 {
		q[axis] = floor[axis] + (s.high[axis]-floor[axis])/2
	}
	return q
}

// usualNeed is the chance that the lower unit lies above a level of an axis, if it is like the earlier ones.
func (s *Search) usualNeed(axis, level int) float64 {
	spread, high := s.history.habits.spreads[axis], s.high[axis]
	return spread.within(typicalShape, 0, level+1, high) / spread.within(typicalShape, 0, s.low[axis], high)
}
