package framework

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/mrec-lab/mrec-lab/framework/internal/gate"
	"github.com/mrec-lab/mrec-lab/framework/internal/noise"
	"github.com/mrec-lab/mrec-lab/framework/internal/store"
)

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
func (e *engine) doubts(model noise.Model) (doubts []doubt, sum float64, err error) {
	support, err := e.support()
	var asked, resting [3]float64 // by value
	for _, t := range e.evidence.all() {
		if !t.check {
			asked[t.believed]++
		}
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
		d.risk = share * math.Exp(-d.weight(model))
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
		model := e.confirmingModel()
		doubts, excess, err := e.doubts(model)
		excess -= f.allowedRisk()
		if err != nil || excess <= 0 {
			return err
		}
		if e.evidence.excess {
			// Rates that are wrong may never be satisfied: under a false_yes of 0, no
			// number of noes outweighs one yes.
			doubts = slices.DeleteFunc(doubts, func(d doubt) bool { return d.weight(model) < 0 || d.calls() >= mostAtOnce })
			excess = -f.allowedRisk()
			for _, d := range doubts {
				excess += d.risk
			}
			if excess <= 0 {
				return nil
			}
		}
		random.Shuffle(len(doubts), func(i, j int) { doubts[i], doubts[j] = doubts[j], doubts[i] })
		slices.SortStableFunc(doubts, func(a, b doubt) int { return cmp.Compare(b.risk, a.risk) })
		// Take as many as should do if each is borne out once more.
		n := 0
		for ; n < len(doubts) && excess > 0 && doubts[n].risk >= doubts[0].risk/2; n++ {
			excess -= doubts[n].risk * (1 - math.Exp(-once(doubts[n].believed).weight(model)))
		}
		err = inParallel(e, doubts[:n], func(q *inquiry, d doubt) error {
			return q.strengthen(d.tally, model, d.weight(model))
		})
		if err != nil {
			return err
		}
	}
}

// confirmingModel returns the stated rates, raised if the calls strain them, so
// that more calls will show whether they hold. Once they are exceeded, they are
// used as stated: the user has agreed to pay for no more.
func (e *engine) confirmingModel() noise.Model {
	stated, v := e.flaky.stated, e.evidence
	switch {
	case stated == nil:
		return v.errors
	case v.excess || !v.errors.Strains(*stated):
		return *stated
	}
	seen := v.errors.Estimate()
	return noise.Rates{FalseNo: max(stated.FalseNo, seen.FalseNo), FalseYes: max(stated.FalseYes, seen.FalseYes)}
}

// once returns the tally of a single call.
func once(value Value) tally {
	if value == Unit {
		return tally{Count: noise.Count{Yes: 1}, believed: value}
	}
	return tally{Count: noise.Count{No: 1}, believed: value}
}

// mostAtOnce is how many calls a point gets before the rates are looked at again.
const mostAtOnce = 32

// strengthen repeats a point until its weight is over the given one. If its
// answer turns first, the strategy must start over.
func (q *inquiry) strengthen(was tally, model noise.Model, weight float64) error {
	release := q.evidence.claim(was.point)
	defer release()
	for {
		switch t := q.evidence.at(was.point); {
		case t.believed != was.believed:
			return q.startOver()
		case t.weight(model) > weight+1e-9, t.calls() >= was.calls()+mostAtOnce:
			return nil
		}
		if _, err := q.call(was.point, gate.Query); err != nil {
			return err
		}
	}
}

// confirmEarly follows a new answer. A wrong one that stays on the border breeds
// many more that are right but needless, each one step beyond it.
// So an answer that has gathered a few such neighbours is confirmed at once.
func (q *inquiry) confirmEarly(p Point, value Value) error {
	if q.flaky == nil {
		return nil
	}
	rates := q.evidence.rates()
	// This is a little less than the end will ask, so that no call is wasted.
	weight := math.Log(float64(q.evidence.size()) / 16 / q.flaky.allowedRisk())
	for _, t := range q.evidence.leanOn(p, value, leaners) {
		if t.weight(rates) > weight || !q.onBorder(t) {
			continue
		}
		if err := q.strengthen(t, rates, weight); err != nil {
			return err
		}
	}
	return nil
}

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
		var model noise.Model = rates
		if f.stated == nil {
			model = e.evidence.errors
		}
		_, risk, err := e.doubts(model)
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
