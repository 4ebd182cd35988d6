package auto

import (
	"slices"

	"github.com/mrec-lab/mrec-lab/framework"
)

// A side is what the searches in one direction have learnt. Searches always go
// down to a lower unit: the mirrored side sees the grid upside down, and its
// units are the function's zeros.
type side struct {
	top      point
	mirrored bool
	room     int

	units []point // the latest that are, or are taken to be, lower units
	found int     // how many there have been
	zeros []point // the latest answers of no
	noes  int     // how many there have been

	habits habits
	moves  []move // from one unit to another close by
	moved  int    // found, when the moves were last brought up to date
	// For each kind of hunch, its prior weight, and its share of the latest guesses' weight.
	trust, usage [kinds]float64

	frontier []point // some of it, the right way up
	record   record
}

// A move changes a few axes of a point.
type move []change

type change struct{ axis, from, to int }

const (
	maxUnits     = 128
	maxChanges   = 4
	movesPerUnit = 4
)

// room is how many points of n axes a list keeps, to stay within a few megabytes.
func room(n int) int { return min(max(1<<18/max(n, 1), 8), 2048) }

func latest[T any](list []T, n int) []T { return list[max(len(list)-n, 0):] }

func newSide(top point, mirrored bool) *side {
	s := &side{top: top, mirrored: mirrored, room: room(len(top))}
	for kind := range s.trust {
		s.trust[kind], s.usage[kind] = 1, 0.25
	}
	return s
}

// turn returns p as the side sees it, or the other way round. Neither may change afterwards.
func (s *side) turn(p point) point {
	if !s.mirrored {
		return p
	}
	q := make(point, len(p))
	for axis, m := range s.top {
		q[axis] = m - p[axis]
	}
	return q
}

// yes is the value that the side sees as a unit.
func (s *side) yes() framework.Value {
	if s.mirrored {
		return framework.Zero
	}
	return framework.Unit
}

func (s *side) addZero(p point) {
	s.zeros = append(latest(s.zeros, s.room), p)
	s.noes++
}

func (s *side) addUnit(p point) {
	s.units = append(latest(s.units, min(s.room, maxUnits)), p)
	s.found++
}

// study learns from the units that were added since the last call. It is left
// until a search needs it, since one side may never search.
func (s *side) study() {
	news := slices.Clone(latest(s.units, min(s.found-s.moved, 32)))
	s.units, s.moved = s.units[:len(s.units)-len(news)], s.found
	for _, p := range news {
		s.units = slices.DeleteFunc(s.units, p.Leq)
		var near []move
		for _, u := range slices.Backward(s.units) {
			if m := moveBetween(u, p); m != nil {
				near = append(near, m)
			}
		}
		slices.SortStableFunc(near, func(a, b move) int { return len(a) - len(b) })
		for _, m := range near[:min(len(near), movesPerUnit/2)] {
			back := slices.Clone(m)
			for i, c := range m {
				back[i].from, back[i].to = c.to, c.from
			}
			s.moves = append(latest(s.moves, 2*maxUnits), m, back)
		}
		s.units = append(s.units, p)
	}
	if h := &s.habits; h.spreads == nil || s.found > h.found+min(h.found/16, 64) {
		*h = newHabits(s.top, s.units, s.found)
	}
}

// moveBetween returns nil if the points differ on too many axes.
func moveBetween(from, to point) move {
	var buffer [maxChanges]change
	m := buffer[:0]
	for axis, level := range from {
		if level != to[axis] {
			if len(m) == maxChanges {
				return nil
			}
			m = append(m, change{axis, level, to[axis]})
		}
	}
	return append(move(nil), m...)
}
