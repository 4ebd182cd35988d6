package store

import (
	"context"
	"math/bits"
	"slices"
)

// A sampler looks for unknown points next to the known border, since most
// border points differ from some other by an exchange of a few axes. It raises
// one axis of an upper zero, and lowers others at random until the point is no
// known unit. The result is a known zero, or unknown. The sampler that starts
// from the lower units does the same upside down.
//
// It proves nothing, and is for the goroutine of its race.
type sampler struct {
	*race
	upper bool

	// axisLoads counts for each axis the work of the samples that raised it. A sample
	// that finds an unknown point halves the count. Each sample raises the axis
	// with the least, so most go to the axes that have led to unknown points.
	axisLoads []int

	// The rest is scratch for one step.
	point, unit, choices []int
	below                []blockPart // These units lie under the raised point.
	lost                 []loss
}

// A loss is the lowering of one axis of the sampled point. It escapes the units
// that exceed the new level on that axis, since they are no longer below the point.
type loss struct {
	axis int
	to   probe
}

// recentPoints is how many of the newest border points start half of the samples,
// since what is unknown lies mostly near what has just been found.
const recentPoints = 32

func newSampler(r *race, upper bool) *sampler {
	return &sampler{race: r, upper: upper, axisLoads: make([]int, len(r.axes)), point: make([]int, len(r.axes)), unit: make([]int, len(r.axes))}
}

func (s *sampler) step(context.Context, int, int64) (finding, error) {
	f := finding{work: 4*len(s.point) + 16}
	raised := s.start(s.store.side(!s.upper), s.point)
	if raised < 0 {
		return f, nil
	}
	work, unknown := s.exchange(s.point, raised)
	f.work += work
	s.axisLoads[raised] += f.work
	if unknown {
		s.axisLoads[raised] /= 2
		f.point = slices.Clone(s.point)
	}
	return f, nil
}

// exchange lowers other axes of p than the raised one until it is no known unit,
// and reports whether it is then unknown.
func (s *sampler) exchange(p []int, raised int) (work int, unknown bool) {
	units, zeros := s.store.side(s.upper), s.store.side(!s.upper)
	s.below, s.lost = units.allBelow(s.below[:0], p), s.lost[:0]
	work = 2 * units.findCost()
	for i := range s.below {
		for left := s.stillBelow(units, i, -1); left != 0; left = s.stillBelow(units, i, -1) {
			units.point(s.unit, s.below[i].block<<6|bits.TrailingZeros64(left))
			work += 2 * len(p)
			axis := s.anyAbove0(s.unit, raised)
			if axis < 0 {
				return work, false
			}
			s.lost = append(s.lost, loss{axis, units.probe(axis, s.unit[axis]-1)})
		}
	}
	work += len(s.below) * len(s.lost) * 4
	for i := len(s.lost) - 1; i >= 0; i-- {
		if s.needless(units, i) {
			s.lost = slices.Delete(s.lost, i, i+1)
		}
	}
	for _, l := range s.lost {
		units.setLevel(p, l.axis, min(units.level(p, l.axis), l.to.level))
	}
	return work + zeros.findCost(), zeros.find(p) < 0
}

// stillBelow returns the points of s.below[i] that no loss but the excepted one escapes.
func (s *sampler) stillBelow(units antichain, i, except int) uint64 {
	b, left := s.below[i].block, s.below[i].points
	block := units.block(b)
	for j := 0; j < len(s.lost) && left != 0; j++ {
		if j != except {
			left &^= units.over(block, b, s.lost[j].to)
		}
	}
	return left
}

// needless reports whether the other losses escape all units without this one.
func (s *sampler) needless(units antichain, loss int) bool {
	for i := range s.below {
		if s.stillBelow(units, i, loss) != 0 {
			return false
		}
	}
	return true
}

// start writes a point just above a known zero over p. It returns the axis that
// it has raised, or -1 if it drew no zero that can be raised.
func (s *sampler) start(zeros antichain, p []int) int {
	if zeros.size == 0 {
		return -1
	}
	among := zeros.size
	if s.random.IntN(2) == 0 {
		among = min(among, recentPoints)
	}
	at := zeros.size - 1 - s.random.IntN(among)
	if zeros.live[at>>6]>>(at&63)&1 == 0 {
		return -1
	}
	zeros.point(p, at)
	raised := -1
	for axis, level := range p {
		if level > 0 && (raised < 0 || s.axisLoads[axis] < s.axisLoads[raised]) {
			raised = axis
		}
	}
	if raised >= 0 {
		p[raised]--
	}
	if zeros.mirrored {
		mirror(p, zeros.maxima)
	}
	return raised
}

// anyAbove0 returns a random axis of p that is above level 0, other than the one excepted, or -1.
func (s *sampler) anyAbove0(p []int, except int) int {
	s.choices = s.choices[:0]
	for axis, level := range p {
		if level > 0 && axis != except {
			s.choices = append(s.choices, axis)
		}
	}
	if len(s.choices) == 0 {
		return -1
	}
	return s.choices[s.random.IntN(len(s.choices))]
}

func (s *sampler) bytes() int64 { return 40 * int64(len(s.point)) }
