package auto

import (
	"context"
	"slices"

	"github.com/mrec-lab/mrec-lab/framework"
)

const (
	// tolerance is the overlap from which a probe is put off, unless a worker would be idle.
	tolerance, idleTolerance = 0.2, 2.0
	targets                  = 8
	// lookAhead is how many frontier points to choose from, for each question in flight.
	lookAhead = 12
	// crowd bounds the lists that are searched for each question.
	crowd = 64
	// maxFlying is the most questions in flight. Each new one is compared with them all.
	maxFlying = 256
	// fewFlying is how many are allowed from the start.
	fewFlying = 32
)

// busy reports whether enough is in flight. More searches than the border has
// points to find would only race each other, so their number grows with the run.
func (a *player) busy() bool {
	searching := 0
	for _, q := range a.flying {
		if q.search != nil {
			searching++
		}
	}
	return searching >= fewFlying+(a.down.record.finished+a.up.record.finished)/8 || len(a.flying) >= min(fewFlying+a.ledger.asked/16, maxFlying)
}

// sample returns a few of the guesses, as points, in proportion to their weights.
func (b *box) sample(guesses []guess) (points []point) {
	total := 0.5 / targets
	for _, x := range guesses {
		for total += x.weight; total*targets >= float64(len(points)+1); {
			points = append(points, b.place(x.levels))
		}
	}
	return points
}

func (b *box) place(levels []int) point {
	p := slices.Clone(b.high)
	for i, axis := range b.free {
		p[axis] = levels[i]
	}
	return p
}

// overlap is about how many of the questions in flight will lead to an answer
// that settles p, a point on the side's frontier. It stops counting at a limit.
func (a *player) overlap(s *side, p point, limit float64) (sum float64) {
	if slices.ContainsFunc(a.flying, func(q question) bool { return slices.Equal(p, q.point) }) {
		return limit
	}
	own := s.turn(p)
	for _, q := range a.flying {
		switch {
		case sum >= limit:
			return sum
		case q.search != nil && q.search.side == s:
			for _, target := range q.search.targets {
				if target.Leq(own) {
					sum += 1.0 / targets
				}
			}
		case q.search == nil && s.turn(q.point).Leq(own):
			sum += 0.5
		}
	}
	return sum
}

// entangled reports whether an answer in flight may settle p.
func (a *player) entangled(p point) bool {
	return slices.ContainsFunc(a.flying, func(q question) bool {
		return q.search == nil && (p.Leq(q.point) || q.Leq(p)) || slices.Equal(p, q.point)
	})
}

// probeApart returns the frontier point with the least overlap, if that is below a limit.
func (a *player) probeApart(ctx context.Context, s *side, limit float64) (question, error) {
	// A frontier point stays one for as long as it is unknown.
	s.frontier = slices.DeleteFunc(s.frontier, func(p point) bool { return a.run.Known(p) != framework.Unknown })
	for fresh := false; ; fresh = true {
		q, least := question{side: s}, limit
		for _, p := range s.frontier {
			if overlap := a.overlap(s, p, least); overlap < least {
				if q.point, least = p, overlap; least == 0 {
					break
				}
			}
		}
		if q.point != nil || fresh {
			return q, nil
		}
		open, err := a.run.Frontier(ctx, s.yes(), len(a.flying)+lookAhead*min(len(a.flying), crowd))
		if err != nil {
			return question{}, err
		}
		a.random.Shuffle(len(open), func(i, j int) { open[i], open[j] = open[j], open[i] })
		s.frontier = open
	}
}

// overtaken reports whether another search stands at or under the top of this one.
func (a *player) overtaken(x *search) bool {
	under := func(y *search) bool { return y != nil && y.side == x.side && y.high.Leq(x.high) }
	return slices.ContainsFunc(a.ready, under) ||
		slices.ContainsFunc(a.flying, func(q question) bool { return under(q.search) }) ||
		a.guesser.shared && slices.ContainsFunc(latest(x.units, crowd), func(u point) bool { return u.Leq(x.high) })
}

// scouts returns a few random unknown points between the two frontiers, each
// with the side on which the model puts it.
func (a *player) scouts(s *side) (starts []question) {
	for try := 0; try < 4 && len(s.frontier) > 0; try++ {
		from := s.frontier[a.random.IntN(len(s.frontier))]
		p := slices.Clone(from)
		if a.run.Slide(p, a.sideOf(s.mirrored).yes(), a.random.Perm(len(p))) != nil {
			break
		}
		for axis, level := range from {
			p[axis] = min(p[axis], level) + int(a.random.Uint64N(uint64(max(p[axis]-level, level-p[axis]))+1))
		}
		starts = append(starts, question{point: p, side: a.sideOf(a.aimer.model.score(p) >= 0)})
	}
	return starts
}
