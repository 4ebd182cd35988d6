package auto

import (
	"context"
	"math"
	"slices"
	"sort"

	"github.com/mrec-lab/mrec-lab/framework"
)

// An aimer keeps the model, and the record by which it is trusted.
type aimer struct {
	model *model // nil on a grid of too many axes
	heard int
	merit float64 // the bits by which it has lately beaten a coin
}

const (
	trustedNoise = 0.08
	// worthAShot is the least chance of a border point for which to pass over a probe.
	worthAShot = 0.1
	aims       = 3 // from each start
)

// learn passes on an answer. A telling one was meant to be hard to predict.
func (m *aimer) learn(p point, unit, telling bool) {
	// A model that does not fit gets just enough answers to notice if that changes.
	if m.heard++; m.model == nil || m.model.noise > 3*trustedNoise && m.heard > 200 && m.heard%(m.heard/100) != 0 {
		return
	}
	if chance := m.model.learn(p, unit); telling {
		m.merit = 0.98*m.merit + math.Log2(0.06+1.88*chance)
	}
}

// trusted reports whether to aim. The less noise the model needs to explain
// the answers, the less merit it has to show.
func (m *aimer) trusted() bool {
	return m.model != nil && m.model.noise < trustedNoise && m.merit > 1+4*math.Log2(m.model.noise/0.03)
}

// aim returns the likeliest border point that the model sees from the side's
// probe q or from the other frontier, if any is worth a shot.
func (a *player) aim(ctx context.Context, s *side, q question) (question, error) {
	if q.point != nil && s.record.hitChance() > sureHit && (a.aimer.model.score(q.point) < 0) != s.mirrored {
		return q, nil
	}
	other, err := a.probe(ctx, a.sideOf(s.mirrored))
	if err != nil {
		return question{}, err
	}
	starts := []question{q, other}
	if q.point == nil || other.point == nil {
		starts = append(starts, a.scouts(s)...)
	}
	best, most := question{purpose: shot}, 0.0
	for i, from := range starts {
		for try, moved := 0, from.point != nil; try < aims && moved && most < sureHit; try++ {
			p := a.project(from.side, from.point)
			moved = !slices.Equal(p, from.point)
			if chance := a.borderChance(p, true, most); chance > most && !a.entangled(p) {
				if best.point, best.side, most = p, nil, chance; !moved && i == 0 {
					best.side = s
				}
			}
		}
	}
	if best.point == nil || a.borderChance(best.point, false, 0) < worthAShot {
		return question{}, nil
	}
	return best, nil
}

// project moves a point on the side's frontier inward, along the axes in a
// random order, as far as it stays unknown and the model's answer is the side's yes.
func (a *player) project(s *side, from point) point {
	m, p, sign := a.aimer.model, slices.Clone(from), 1
	if s.mirrored {
		sign = -1
	}
	score := m.score(p)
	if float64(sign)*score < 0 {
		return p
	}
	for _, axis := range a.random.Perm(len(p)) {
		level, room := p[axis], p[axis]
		if s.mirrored {
			room = a.top[axis] - level
		}
		rest := score - m.term(axis, level)
		p[axis] = level - sign*sort.Search(room, func(k int) bool {
			p[axis] = level - sign*(k+1)
			return float64(sign)*(rest+m.term(axis, p[axis])) < 0 || a.run.Known(p) != framework.Unknown
		})
		score = rest + m.term(axis, p[axis])
	}
	return p
}

// borderChance is the model's chance that p is a lower unit or an upper zero.
// Unless in doubt, it takes its curves for right, so that only the noise counts.
// It may give up, and return 0, once the chance cannot beat the given one.
func (a *player) borderChance(p point, doubt bool, beat float64) (total float64) {
	m := a.aimer.model
	score, deviation := m.score(p), m.noise
	if doubt {
		_, variance := m.belief(m.features(p))
		deviation = math.Sqrt(variance + m.noise*m.noise)
	}
	for _, sign := range []int{1, -1} {
		scale := float64(sign) / deviation
		chance := normal(scale * score)
		other := total // the most that the other sign adds
		if sign == 1 {
			other = 1 - chance
		}
		for axis := 0; axis < len(p) && chance > 1e-3; axis++ {
			if chance+other < beat {
				return 0
			}
			level := p[axis]
			if p[axis] -= sign; p[axis] >= 0 && p[axis] <= a.top[axis] {
				// The look-up is the dear part, and changes nothing where the model is sure.
				factor := normal(-scale * (score - m.term(axis, level) + m.term(axis, p[axis])))
				if factor < 1 && a.run.Known(p) == framework.Unknown {
					chance *= factor
				}
			}
			p[axis] = level
		}
		total += chance
	}
	return total
}
