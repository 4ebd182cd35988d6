package cheapest

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/mrec-lab/mrec-lab/framework"
)

const (
	// A draft is improved in up to mostPasses passes, each over up to passAxes axes.
	mostPasses, passAxes = 4, 256
	// An axis is tried at up to triedLevels levels, which on a short axis are all of them.
	triedLevels = 9
	// nearMissShare is the part of a rival that counts as covered, for each axis on
	// which it is above the point. It stands for its neighbours outside the sample.
	nearMissShare = 0.005
	// A rival that a yes rules out counts yesWeight times, since a cheaper yes also makes every later no cover more.
	yesWeight = 3
	// ownRivalsWeight is how much the rivals that a draft was made from count in its final worth.
	ownRivalsWeight = 0.2
)

var nearMisses = func() (powers [64]float64) {
	for axes := range powers {
		powers[axes] = math.Pow(nearMissShare, float64(axes))
	}
	return powers
}()

// choose returns an unknown point that is not in flight. It may fail to find
// one, but only if some question is in flight.
func (s *seeker) choose(ctx context.Context) (question, error) {
	judges := s.rivals[:len(s.rivals)/rivalsPerJudge]
	d := &draft{seeker: s, ctx: ctx, cursor: s.model.cursor(), sample: s.rivals[len(judges):]}
	d.over = make([]int, len(d.sample))
	best := question{worth: -1}
	for _, start := range []func(point) point{d.bestJoin, d.bestJoin, d.lifted} {
		d.moveTo(start(d.sample[s.random.IntN(len(d.sample))].point))
		q := d.climb()
		// The run may know more than the model, which has seen only its own answers.
		if q.worth < 0 || s.run.Known(q.point) != framework.Unknown {
			continue
		}
		// On many axes a draft covers the very rivals that it was made from, and hardly any others.
		q.worth = ownRivalsWeight*q.worth + worth(q, judges, axesOver(judges, q.point))
		if q.worth > best.worth {
			best = q
			best.point = slices.Clone(q.point)
		}
	}
	if best.point == nil && s.flying.Len() == 0 {
		d.moveTo(s.rivals[0].point)
		best = d.judge()
	}
	return best, d.err
}

// A draft is a question that is being improved. It starts at the top of the
// grid, and keeps up with a move along one axis in a time that is not in
// proportion to the axes.
type draft struct {
	*seeker
	ctx    context.Context
	err    error   // This is the first error from the cost function.
	cursor *cursor // The cursor holds the draft's point.
	sample []rival
	over   []int // Each rival of the sample is above the point on this many axes.
}

func (d *draft) move(axis, level int) {
	from := d.cursor.point[axis]
	if from == level {
		return
	}
	for i := range d.sample {
		d.over[i] += crossing(d.sample[i].point[axis], from, level)
	}
	d.cursor.move(axis, level)
}

// crossing is 1 if a move comes to lie below a level, -1 if it ceases to, or else 0.
func crossing(level, from, to int) (change int) {
	if level > to {
		change++
	}
	if level > from {
		change--
	}
	return change
}

func (d *draft) moveTo(p point) {
	for axis, level := range p {
		d.move(axis, level)
	}
}

// judge returns the draft as a question, whose point is not a copy.
func (d *draft) judge() question {
	p := d.cursor.point
	clues, unknown := d.cursor.clues()
	q := question{point: p, clues: clues, worth: -1}
	if !unknown || d.err != nil || d.flying.Has(p) {
		return q
	}
	q.cost, d.err = d.run.Cost(d.ctx, p)
	q.yes = d.model.chance(clues)
	q.worth = worth(q, d.sample, d.over)
	return q
}

// worth adds up, for both answers, the chance of it times the share of the rivals
// that it rules out. Each term also grows with the chance of the other answer,
// since a question whose answer is all but certain teaches the model nothing, and
// mostly rules out few rivals. Rival i is above the point on over[i] axes.
func worth(q question, rivals []rival, over []int) float64 {
	covered, beaten := 0.0, 0.0
	for i := range rivals {
		r := &rivals[i]
		covered += r.weight * nearMisses[min(over[i], len(nearMisses)-1)]
		if r.inner && r.beatenBy(q.point, q.cost) {
			beaten += 2 * r.weight
		}
	}
	return (1 - q.yes) * (math.Sqrt(math.Sqrt(q.yes))*covered + yesWeight*q.yes*beaten) / float64(len(rivals))
}

func axesOver(rivals []rival, p point) []int {
	over := make([]int, len(rivals))
	for i, r := range rivals {
		for axis, level := range r.point {
			if level > p[axis] {
				over[i]++
			}
		}
	}
	return over
}

// bestJoin returns the best of the joins of a point with the rivals nearest to it.
func (d *draft) bestJoin(from point) point {
	type neighbour struct {
		point    point
		distance float64
	}
	near := make([]neighbour, len(d.sample))
	for i, r := range d.sample {
		near[i].point = r.point
		for axis, level := range r.point {
			near[i].distance += float64(max(level-from[axis], 0)) * d.model.step[axis]
		}
	}
	slices.SortStableFunc(near, func(a, b neighbour) int { return cmp.Compare(a.distance, b.distance) })
	d.moveTo(from)
	best, most := from, d.judge().worth
	for _, r := range near {
		if r.point.Leq(d.cursor.point) {
			continue
		}
		for axis, level := range r.point {
			d.move(axis, max(level, d.cursor.point[axis]))
		}
		if q := d.judge(); q.worth > most {
			best, most = slices.Clone(q.point), q.worth
		}
	}
	return best
}

// lifted returns a high point above from that is no known yes. It passes under
// each known unit on the axis where that leaves the most rivals below it.
func (d *draft) lifted(from point) point {
	d.moveTo(d.model.top)
	for _, u := range d.model.units {
		if !u.Leq(d.cursor.point) {
			continue
		}
		chosen, most := -1, -1.0
		for axis, level := range u {
			if from[axis] >= level {
				continue
			}
			covered := 0.0
			for i, r := range d.sample {
				if d.over[i] == 0 && r.point[axis] < level {
					covered += r.weight
				}
			}
			if covered > most {
				chosen, most = axis, covered
			}
		}
		if chosen >= 0 {
			d.move(chosen, u[chosen]-1)
		}
	}
	return d.cursor.point
}

// climb moves along one axis at a time for as long as that raises the worth. At
// equal worth it takes the higher level, whose no would settle more.
func (d *draft) climb() question {
	const noticeable = 1 + 1e-9
	best, n := d.judge(), len(d.model.top)
	var levels []int
	for pass, better := 0, true; better && pass < mostPasses; pass++ {
		before := best.worth
		for _, axis := range d.random.Perm(n)[:min(n, scaled(passAxes, n))] {
			chosen := d.cursor.point[axis]
			levels = d.otherLevels(levels[:0], axis)
			for _, level := range levels {
				d.move(axis, level)
				if q := d.judge(); q.worth >= 0 && (q.worth > best.worth*noticeable || q.worth >= best.worth && level > chosen) {
					best, chosen = q, level
				}
			}
			d.move(axis, chosen)
		}
		better = best.worth > max(before*noticeable, 0)
	}
	return best
}

// otherLevels appends the levels of an axis that are worth trying.
func (d *draft) otherLevels(levels []int, axis int) []int {
	top, at := d.model.top[axis], d.cursor.point[axis]
	if top < triedLevels {
		for level := range top + 1 {
			levels = append(levels, level)
		}
	} else {
		levels = append(levels, top, min(at+1, top), max(at-1, 0))
		for len(levels) < triedLevels {
			levels = append(levels, d.sample[d.random.IntN(len(d.sample))].point[axis])
		}
	}
	return slices.DeleteFunc(levels, func(level int) bool { return level == at })
}
