package framework

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"
	"sync/atomic"

	"golang.org/x/sync/errgroup"

	"github.com/mrec-lab/mrec-lab/framework/internal/gate"
	"github.com/mrec-lab/mrec-lab/framework/internal/noise"
	"github.com/mrec-lab/mrec-lab/framework/internal/store"
)

// A result is exact if the answers that it rests on are right, whatever the
// others were. So a noisy run searches with answers that are only fairly sure,
// and then repeats those on the border until the chance that any is wrong is
// small enough. When one turns, the strategy starts over from what still stands.

// flakiness is how a run deals with noise. It changes only between passes.
type flakiness struct {
	stated       *noise.Rates // nil if they are to be estimated
	confidence   float64
	searchWeight float64 // of the calls at a point, before the search builds on them
	oneAxis      bool    // see bisectUnderNoise
	lineChance   float64 // that the result on one axis is right
	lineInDoubt  bool    // a check has gone against it
	conflicts    [][2]Point
}

// spentRisk is the share of the allowed risk that a run takes. The rest is a
// margin, so that the share of exact runs is above the promise in any large trial.
const spentRisk = 0.7

// newFlakiness returns nil for a test that is never wrong.
func newFlakiness(g Grid, o *Options) *flakiness {
	if o.Noise == nil || *o.Noise == (Noise{}) {
		return nil
	}
	axes := 0
	for _, most := range g.Maxima() {
		axes += min(most, 1)
	}
	f := &flakiness{confidence: cmp.Or(o.Confidence, DefaultConfidence), searchWeight: SearchWeight(axes)}
	f.oneAxis = axes == 1 && o.Exclude == nil && len(o.Known) == 0
	if !o.Noise.Estimate {
		f.stated = &noise.Rates{FalseNo: o.Noise.FalseNo, FalseYes: o.Noise.FalseYes}
	}
	return f
}

var SearchWeight = func(axes int) float64 { return 3.5 }
var Leaners = 3

func (f *flakiness) allowedRisk() float64 { return -math.Log1p(-spentRisk * (1 - f.confidence)) }

// weight is how strongly the calls at a point speak for what is believed of it.
func (t tally) weight(r noise.Rates) float64 {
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

// A doubt is the chance that one answer of the result is wrong.
type doubt struct {
	tally
	risk float64
}

// doubts returns those of the answers that the result rests on, and their sum.
//
// Each point that was asked has a chance of at most e^-w to reach the weight w
// for the wrong answer. A wrong answer misleads the search and so tends to end
// on the border. The noes there therefore share the chances of all the points
// that are yes, and the other way round.
func (e *engine) doubts(rates noise.Rates) (doubts []doubt, sum float64, err error) {
	support, err := e.support()
	var asked, resting [3]float64 // by value
	for _, t := range e.evidence.all() {
		asked[t.believed]++
	}
	for _, p := range support {
		t := e.evidence.at(p)
		if t.believed != Unknown && !e.isKnown(p, t.believed) {
			doubts = append(doubts, doubt{tally: t})
			resting[t.believed]++
		}
	}
	for i := range doubts {
		d := &doubts[i]
		share := max(1, asked[Unit+Zero-d.believed]/resting[d.believed])
		d.risk = share * math.Exp(-d.weight(rates))
		sum += d.risk
	}
	return doubts, sum, err
}

// confirm repeats the answers that the result rests on, the least sure first,
// until the confidence is reached or one of them turns.
func (e *engine) confirm() error {
	f := e.flaky
	if f == nil {
		return nil
	}
	if f.oneAxis || len(f.conflicts) > 0 {
		return e.budget.Refusal() // only that can have left the work undone
	}
	random := rand.New(rand.NewPCG(uint64(e.options.Seed), uint64(len(e.history.records))))
	for {
		rates := e.evidence.rates()
		if f.stated != nil {
			rates = *f.stated // the user has agreed to pay for no more
		}
		doubts, excess, err := e.doubts(rates)
		excess -= f.allowedRisk()
		if err != nil || excess <= 0 {
			return err
		}
		random.Shuffle(len(doubts), func(i, j int) { doubts[i], doubts[j] = doubts[j], doubts[i] })
		slices.SortStableFunc(doubts, func(a, b doubt) int { return cmp.Compare(b.risk, a.risk) })
		// Take as many as should do if each is borne out once more.
		n := 0
		for ; n < len(doubts) && excess > 0 && doubts[n].risk >= doubts[0].risk/2; n++ {
			excess -= doubts[n].risk * (1 - math.Exp(-once(doubts[n].believed).weight(rates)))
		}
		err = inParallel(e, doubts[:n], func(q *inquiry, d doubt) error {
			return q.strengthen(d.tally, rates, d.weight(rates))
		})
		if err != nil {
			return err
		}
	}
}

// once returns the tally of a single call.
func once(value Value) tally {
	if value == Unit {
		return tally{Count: noise.Count{Yes: 1}, believed: value}
	}
	return tally{Count: noise.Count{No: 1}, believed: value}
}

// strengthen repeats a point until its weight is over the given one. If its
// answer turns first, the strategy must start over.
func (q *inquiry) strengthen(was tally, rates noise.Rates, weight float64) error {
	release := q.evidence.claim(was.point)
	defer release()
	for {
		switch t := q.evidence.at(was.point); {
		case t.believed != was.believed:
			return q.startOver()
		case t.weight(rates) > weight+1e-9:
			return nil
		}
		if _, err := q.call(was.point, gate.Query); err != nil {
			return err
		}
	}
}

// confirmEarly follows a new answer. A wrong one that stays on the border breeds
// many more that are right but needless, each a step beyond it on a single axis.
// So an answer that has gathered a few such neighbours is confirmed at once.
func (q *inquiry) confirmEarly(p Point, value Value) error {
	if q.flaky == nil {
		return nil
	}
	rates := q.evidence.rates()
	weight := math.Log(float64(q.evidence.size())/2/q.flaky.allowedRisk()) - Slack
	for _, t := range q.evidence.leanOn(p, value, Leaners) {
		if t.weight(rates) > weight || !q.onBorder(t) {
			continue
		}
		if err := q.strengthen(t, rates, weight); err != nil {
			return err
		}
	}
	return nil
}

var Slack = 1.0

// onBorder reports whether no other answer implies that of t.
func (e *engine) onBorder(t tally) bool {
	p, step := slices.Clone(t.point), 1
	if t.believed == Unit {
		step = -1
	}
	e.root.mu.Lock()
	defer e.root.mu.Unlock()
	for axis, most := range e.grid.Maxima() {
		p[axis] += step
		if p[axis] >= 0 && p[axis] <= most && e.facts.Value(p) == store.Value(t.believed) {
			return false
		}
		p[axis] -= step
	}
	return true
}

// confidence returns the rates and the confidence of a result.
func (e *engine) confidence() (*Noise, float64) {
	f := e.flaky
	if f == nil && e.options.Noise != nil {
		return &Noise{}, 1
	} else if f == nil {
		return nil, 0
	}
	rates, chance := e.evidence.rates(), f.lineChance
	if !f.oneAxis {
		_, risk, err := e.doubts(rates)
		chance = math.Exp(-risk)
		if err != nil {
			chance = 0
		}
	}
	if e.evidence.excess {
		// The calls may not even be independent, so the promise is never made.
		chance = min(chance, f.confidence*f.confidence)
	}
	return &Noise{rates.FalseNo, rates.FalseYes, f.stated == nil || e.evidence.excess}, chance
}

// inParallel does the jobs on the run's workers, within its budget, and stops at
// the first error.
func inParallel[T any](e *engine, jobs []T, do func(*inquiry, T) error) error {
	var group errgroup.Group
	var next atomic.Int64
	workers := make([]inquiry, min(e.workers, len(jobs)))
	for i := range workers {
		q := &workers[i]
		*q = inquiry{engine: e, ctx: e.ctx, quota: e.root.quota}
		group.Go(func() error {
			for {
				job := int(next.Add(1)) - 1
				if job >= len(jobs) {
					return nil
				}
				if err := do(q, jobs[job]); err != nil {
					return err
				}
			}
		})
	}
	err := group.Wait()
	rounds := 0
	for _, q := range workers {
		rounds = max(rounds, q.rounds)
	}
	e.root.mu.Lock()
	defer e.root.mu.Unlock()
	e.root.depth += rounds
	return err
}
