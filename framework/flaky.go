package framework

import (
	"cmp"
	"math"
	"slices"

	"github.com/mrec-lab/mrec-lab/framework/internal/gate"
	"github.com/mrec-lab/mrec-lab/framework/internal/noise"
)

// A result is exact if the answers that it rests on are right, whatever the
// others were. So a noisy run searches with answers that are only fairly sure,
// and then repeats those on the border until the chance that any is wrong is
// small enough. When one turns, the strategy starts over from what still stands.

// flakiness is how a run deals with noise. It changes only between passes.
type flakiness struct {
	stated      *noise.Rates // nil if they are to be estimated
	confidence  float64
	oneAxis     bool    // see bisectUnderNoise
	lineChance  float64 // that the result on one axis is right
	lineInDoubt bool    // a check has gone against it
	conflicts   [][2]Point
}

const (
	// searchWeight is how much the calls at a point must weigh before the search
	// builds on them: odds of about 30 to 1. Surer answers cost more calls than
	// the mistakes that they prevent.
	searchWeight = 3.5
	// spentRisk is the share of the allowed risk that a run takes. The rest is a
	// margin, so that the share of exact runs is above the promise in any large trial.
	// Estimates from a short run may be far too low, and need a wider margin.
	spentRisk, spentRiskIfEstimated = 0.7, 0.17
	// leaners is how many answers must lie one step beyond another for it to be
	// confirmed early. Fewer would confirm many that never reach the border.
	leaners = 4
)

// newFlakiness returns nil for a test that is never wrong.
func newFlakiness(g Grid, o *Options) *flakiness {
	if o.Noise == nil || *o.Noise == (Noise{}) {
		return nil
	}
	axes := 0
	for _, most := range g.Maxima() {
		axes += min(most, 1)
	}
	f := &flakiness{confidence: cmp.Or(o.Confidence, DefaultConfidence)}
	f.oneAxis = axes == 1 && o.Exclude == nil && len(o.Known) == 0
	if !o.Noise.Estimate {
		f.stated = &noise.Rates{FalseNo: o.Noise.FalseNo, FalseYes: o.Noise.FalseYes}
	}
	return f
}

func (f *flakiness) allowedRisk() float64 {
	share := spentRisk
	if f.stated == nil {
		share = spentRiskIfEstimated
	}
	return -math.Log1p(-share * (1 - f.confidence))
}

// weight is how strongly the calls at a point speak for what is believed of it.
func (t tally) weight(r noise.Model) float64 {
	if t.believed == Zero {
		return -r.Weight(t.Count)
	}
	return r.Weight(t.Count)
}

// addBeliefs adds to the facts what is believed, the surest first, and lists the
// beliefs that had to give way.
func (e *engine) addBeliefs() {
	f := e.flaky
	if f == nil {
		return
	}
	f.oneAxis = f.oneAxis && !f.lineInDoubt && e.history.skips.Load() == 0
	f.conflicts = nil
	if f.oneAxis {
		return
	}
	rates, all := e.evidence.rates(), e.evidence.all()
	slices.SortStableFunc(all, func(a, b tally) int { return cmp.Compare(b.weight(rates), a.weight(rates)) })
	for _, t := range all {
		if t.believed == Unknown {
			continue
		}
		if c := learn(e.facts, t.point, t.believed == Unit); c != nil {
			f.conflicts = append(f.conflicts, [2]Point{c.Unit, c.Zero})
		}
	}
}

// beyondDoubt is the weight at which two answers that contradict each other are
// both taken to be right, so that the function is not monotone.
const beyondDoubt = 16

// settleConflicts repeats a yes that lies under a no, and that no, until one turns.
func (e *engine) settleConflicts() error {
	if e.flaky == nil || len(e.flaky.conflicts) == 0 {
		return nil
	}
	err := inParallel(e, e.flaky.conflicts, func(q *inquiry, pair [2]Point) error {
		for {
			weights := [2]float64{math.Inf(1), math.Inf(1)} // of a known answer
			for i, value := range [2]Value{Unit, Zero} {
				t := e.evidence.at(pair[i])
				switch {
				case e.isKnown(pair[i], value):
				case t.believed != value:
					return nil
				default:
					weights[i] = t.weight(e.evidence.rates())
				}
			}
			weaker := 0
			if weights[1] < weights[0] {
				weaker = 1
			}
			if weights[weaker] >= beyondDoubt {
				return e.contradict(&ContradictionError{Unit: pair[0], Zero: pair[1]})
			}
			if _, err := q.call(pair[weaker], gate.Query); err != nil {
				return err
			}
		}
	})
	if err != nil {
		return err
	}
	return e.startOver()
}

// isKnown reports whether Options.Known gives p that value. Such an answer is
// taken as certain.
func (e *engine) isKnown(p Point, value Value) bool {
	return slices.ContainsFunc(e.options.Known, func(a Answer) bool { return valueOf(a.Unit) == value && slices.Equal(a.Point, p) })
}
