package border

import (
	"context"
	"math"
	"slices"
	"sort"

	"github.com/mrec-lab/mrec-lab/framework"
	"github.com/mrec-lab/mrec-lab/strategies/internal/auto/model"
	"github.com/mrec-lab/mrec-lab/strategies/internal/auto/tuning"
)

// train passes an answer to the model. Only an informative one counts towards its merit.
func (a *policy) train(p point, unit, informative bool) {
	if a.model == nil {
		return
	}
	t, effort := a.tuning, a.effort()
	revisits := int(t.Revisits*effort + a.random.Float64())
	if a.model.Noise() > tuning.MisfitFactor*t.TrustedNoise {
		// A model that does not fit gets just enough answers to notice if that changes.
		if a.random.Float64() > effort {
			return
		}
		revisits = min(revisits, 1)
	}
	if chance := a.model.Learn(p, unit, revisits); informative {
		a.merit = tuning.MeritMemory*a.merit + math.Log2(tuning.LeastCoinShare+2*(1-tuning.LeastCoinShare)*chance)
	}
}

// trusted reports whether to aim. The less noise the model needs to explain
// the answers, the less merit it has to show.
func (a *policy) trusted() bool {
	t := a.tuning
	return a.model != nil && a.model.Noise() < t.TrustedNoise && a.merit > t.LeastMeritBits+tuning.MeritSlope*math.Log2(a.model.Noise()/t.TrustedNoise)
}

// aim returns the likeliest border point that the model sees from the side's
// probe or from the other frontier, if any is likely enough.
func (a *policy) aim(ctx context.Context, s *side, probe question) (question, error) {
	t := a.tuning
	if !a.trusted() {
		return question{}, nil
	}
	if probe.point != nil && s.hitChance() > tuning.SureChance && (a.model.Score(probe.point) < 0) != s.mirrored {
		return probe, nil
	}
	other, err := a.probe(ctx, a.opposite(s))
	if err != nil {
		return question{}, err
	}
	starts := []question{probe, other}
	for i := 0; i < tuning.RandomTries && (probe.point == nil || other.point == nil); i++ {
		if p := a.randomUnknown(); p != nil {
			starts = append(starts, question{point: p, side: a.sideOf(a.model.Score(p) >= 0)})
		}
	}
	best, most := question{single: true}, 0.0
	for i, from := range starts {
		for try := 0.0; from.point != nil && try < t.AimsPerStart*a.effort() && most < tuning.SureChance; try++ {
			p := a.project(from.side, from.point)
			moved := !slices.Equal(p, from.point)
			if chance := a.borderChance(p, a.model.Deviation(p), most); chance > most && !a.mayBeSettled(p) {
				best.point, best.side, most = p, nil, chance
				if !moved && i == 0 {
					best.side = s
				}
			}
			if !moved {
				break
			}
		}
	}
	// The choice allows for doubt about the curves. But a wrong aim lessens that doubt, so only the noise can rule aiming out.
	if best.point == nil || most < t.LeastAimChance && a.borderChance(best.point, a.model.Noise(), t.LeastAimChance) < t.LeastAimChance {
		return question{}, nil
	}
	return best, nil
}

// project moves an unknown point away from the side's frontier, along the axes
// in a random order, as far as it stays unknown and the model's answer is the side's yes.
func (a *policy) project(s *side, from point) point {
	m, p, sign := a.model, slices.Clone(from), 1
	if s.mirrored {
		sign = -1
	}
	score := m.Score(p)
	if float64(sign)*score < 0 {
		return p
	}
	for _, axis := range a.random.Perm(len(p)) {
		level, room := p[axis], p[axis]
		if s.mirrored {
			room = a.top[axis] - level
		}
		rest := score - m.Term(axis, level)
		p[axis] = level - sign*sort.Search(room, func(k int) bool {
			p[axis] = level - sign*(k+1)
			return float64(sign)*(rest+m.Term(axis, p[axis])) < 0 || a.run.Known(p) != framework.Unknown
		})
		score = rest + m.Term(axis, p[axis])
	}
	return p
}

// borderChance is the model's chance that p is a lower unit or an upper zero,
// if its scores are off by that deviation. It may give up, and return 0, once
// the chance cannot beat the given one.
func (a *policy) borderChance(p point, deviation, beat float64) (total float64) {
	m := a.model
	score := m.Score(p)
	for _, sign := range []int{1, -1} {
		scale := float64(sign) / deviation
		chance := model.Normal(scale * score)
		other := total // The other sign adds at most this much.
		if sign == 1 {
			other = 1 - chance
		}
		for axis := 0; axis < len(p) && chance > tuning.LeastBorderChance; axis++ {
			if chance+other < beat {
				return 0
			}
			level := p[axis]
			p[axis] -= sign
			if p[axis] >= 0 && p[axis] <= a.top[axis] {
				// The look-up is the slow part, and changes little where the model is sure.
				z := -scale * (score - m.Term(axis, level) + m.Term(axis, p[axis]))
				if z < tuning.SureScore && a.run.Known(p) == framework.Unknown {
					chance *= model.Normal(z)
				}
			}
			p[axis] = level
		}
		total += chance
	}
	return total
}
