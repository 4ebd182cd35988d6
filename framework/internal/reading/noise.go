package reading

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/mrec-lab/mrec-lab/framework/internal/gate"
	"github.com/mrec-lab/mrec-lab/framework/internal/noise"
	"github.com/mrec-lab/mrec-lab/framework/internal/store"
)

// Noise says how often a test is wrong, and how sure its result must be.
type Noise struct {
	// Stated is nil if the rates are to be estimated from the calls.
	Stated     *noise.Rates
	Confidence float64
}

// allowedRisk is the sum of risks at which a run may stop. The package comment
// explains the two shares.
func (n *Noise) allowedRisk() float64 {
	share := 0.7
	if n.Stated == nil {
		share = 0.17
	}
	return -math.Log1p(-share * (1 - n.Confidence))
}

// A doubt is one answer of the support, with its share of the chance that the result is wrong.
type doubt struct {
	site
	risk float64
}

// doubts returns those of the support, as the package comment derives them.
func (r *Reader) doubts(ctx context.Context, model noise.Model) (doubts []doubt, err error) {
	support, err := r.knowledge.Support(ctx)
	var asked, supporting [3]float64 // These count points by their value.
	for _, s := range r.evidence.all() {
		if !s.checked {
			asked[s.believed]++
		}
	}
	for _, p := range support {
		if s := r.evidence.at(p); s.believed != store.Unknown && !r.isKnown(p, s.believed) {
			doubts = append(doubts, doubt{site: s})
			supporting[s.believed]++
		}
	}
	for i := range doubts {
		d := &doubts[i]
		d.risk = max(1, asked[d.believed.Opposite()]/supporting[d.believed]) * math.Exp(-d.weight(model))
	}
	return doubts, err
}

func totalRisk(doubts []doubt) (sum float64) {
	for _, d := range doubts {
		sum += d.risk
	}
	return sum
}

// Confirm repeats the answers that the result rests on, the least sure first,
// until the confidence is reached or one of them flips.
func (q *Inquiry) Confirm() error {
	if q.config.Noise == nil {
		return nil
	}
	if q.line != nil || len(q.conflicts) > 0 {
		return q.quota.Refusal() // Prepare has done this work, unless the quota stopped it.
	}
	calls := 0
	for _, s := range q.evidence.all() {
		calls += s.calls()
	}
	random := rand.New(rand.NewPCG(uint64(q.config.Seed), uint64(calls)))
	for {
		model := q.confirmingModel()
		doubts, err := q.doubts(q.ctx, model)
		if _, exceeded := q.evidence.wrongCalls(); exceeded {
			// Rates that are wrong may never be satisfied: if no yes can be false,
			// no number of noes outweighs one yes.
			doubts = slices.DeleteFunc(doubts, func(d doubt) bool { return d.weight(model) < 0 || d.calls() >= mostRepeats })
		}
		excess := totalRisk(doubts) - q.config.Noise.allowedRisk()
		if err != nil || excess <= 0 {
			return err
		}
		random.Shuffle(len(doubts), func(i, j int) { doubts[i], doubts[j] = doubts[j], doubts[i] })
		slices.SortStableFunc(doubts, func(a, b doubt) int { return cmp.Compare(b.risk, a.risk) })
		// Take as many as should do if each is borne out once more.
		n := 0
		for ; n < len(doubts) && excess > 0 && doubts[n].risk >= doubts[0].risk/2; n++ {
			excess -= doubts[n].risk * (1 - math.Exp(-weightOfOneCall(model, doubts[n].believed)))
		}
		err = inParallel(q, doubts[:n], func(q *Inquiry, d doubt) error { return q.strengthen(d.site, model, d.weight(model)) })
		if err != nil {
			return err
		}
	}
}

// confirmingModel returns the stated rates, raised if the calls strain them, so
// that more calls will show whether they hold. Once they are exceeded, they are
// used as stated, since the user has agreed to no more calls than those need.
func (r *Reader) confirmingModel() noise.Model {
	stated := r.config.Noise.Stated
	errors, exceeded := r.evidence.wrongCalls()
	switch {
	case stated == nil:
		return errors
	case exceeded || !errors.Strains(*stated):
		return *stated
	}
	seen := errors.Estimate()
	return noise.Rates{FalseNo: max(stated.FalseNo, seen.FalseNo), FalseYes: max(stated.FalseYes, seen.FalseYes)}
}

func weightOfOneCall(model noise.Model, value store.Value) float64 {
	if value == store.Unit {
		return model.Weight(noise.Count{Yes: 1})
	}
	return -model.Weight(noise.Count{No: 1})
}

// mostRepeats is how many calls a point gets before the rates are looked at again.
const mostRepeats = 32

// strengthen repeats a point until its weight is over the given one. If its
// answer flips first, the strategy must start over.
func (q *Inquiry) strengthen(was site, model noise.Model, weight float64) error {
	release := q.evidence.claim(was.point)
	defer release()
	for {
		switch s := q.evidence.at(was.point); {
		case s.believed != was.believed:
			return ErrStartOver
		case s.weight(model) > weight+1e-9, s.calls() >= was.calls()+mostRepeats:
			return nil
		}
		if _, err := q.call(was.point, gate.Confirm); err != nil {
			return err
		}
	}
}

// neighboursToConfirm is how many answers must lie one step beyond another for it
// to be confirmed early. Fewer would confirm many that never reach the border.
const neighboursToConfirm = 4

// confirmEarly follows a new answer. A wrong one that stays on the border leads to
// many more that are right but needless, each one step beyond it. So an answer
// that has gathered a few such neighbours is confirmed at once.
func (q *Inquiry) confirmEarly(p []int, value store.Value) error {
	if q.config.Noise == nil {
		return nil
	}
	rates := q.evidence.rates()
	// This is a little less than Confirm will want, so that no call is wasted.
	weight := math.Log(float64(q.evidence.size()) / 16 / q.config.Noise.allowedRisk())
	for _, s := range q.evidence.countNeighbour(p, value, neighboursToConfirm) {
		if s.weight(rates) > weight || !q.onBorder(s) {
			continue
		}
		if err := q.strengthen(s, rates, weight); err != nil {
			return err
		}
	}
	return nil
}

// onBorder reports whether no other answer implies that of s.
func (r *Reader) onBorder(s site) bool {
	p, step := slices.Clone(s.point), 1
	if s.believed == store.Unit {
		step = -1
	}
	for axis, top := range r.config.Maxima {
		p[axis] += step
		if p[axis] >= 0 && p[axis] <= top && r.knowledge.Fact(p) == s.believed {
			return false
		}
		p[axis] -= step
	}
	return true
}

// certainWeight is the weight at which two answers that contradict each other are
// both taken to be right, so that the function is not monotone.
const certainWeight = 16

// settleConflicts repeats each yes that lies under a no, and that no, until one flips.
func (q *Inquiry) settleConflicts() error {
	if len(q.conflicts) == 0 {
		return nil
	}
	return cmp.Or(inParallel(q, q.conflicts, (*Inquiry).settle), ErrStartOver)
}

func (q *Inquiry) settle(c store.Conflict) error {
	for {
		unitWeight, unitStands := q.weightOf(c.Unit, store.Unit)
		zeroWeight, zeroStands := q.weightOf(c.Zero, store.Zero)
		weaker := c.Unit
		switch {
		case !unitStands || !zeroStands:
			return nil
		case min(unitWeight, zeroWeight) >= certainWeight:
			return &c
		case zeroWeight < unitWeight:
			weaker = c.Zero
		}
		if _, err := q.call(weaker, gate.Confirm); err != nil {
			return err
		}
	}
}

// weightOf also reports whether p is still believed to have that value.
func (r *Reader) weightOf(p []int, value store.Value) (weight float64, stands bool) {
	if r.isKnown(p, value) {
		return math.Inf(1), true
	}
	s := r.evidence.at(p)
	return s.weight(r.evidence.rates()), s.believed == value
}

// An Assessment says how far a result under noise can be trusted.
type Assessment struct {
	// Rates are the stated ones, unless Estimated is set.
	Rates     noise.Rates
	Estimated bool
	// Errors counts the calls that agree and disagree with the believed answers.
	Errors     noise.Errors
	Confidence float64
}

// RatesExceeded reports whether more calls were wrong than the rates allow.
func (r *Reader) RatesExceeded() bool {
	_, exceeded := r.evidence.wrongCalls()
	return exceeded
}

// Assess is for a reader with noise. The confidence is 0 if the support cannot be found.
func (r *Reader) Assess(ctx context.Context) Assessment {
	n := r.config.Noise
	errors, exceeded := r.evidence.wrongCalls()
	a := Assessment{Rates: r.evidence.rates(), Estimated: n.Stated == nil || exceeded, Errors: errors}
	var model noise.Model = a.Rates
	if n.Stated == nil {
		model = errors
	}
	if r.line != nil {
		a.Confidence = r.line.chance
	} else if doubts, err := r.doubts(ctx, model); err == nil {
		a.Confidence = math.Exp(-totalRisk(doubts))
	}
	if exceeded {
		// The calls may not even be independent, so the promise is never made.
		a.Confidence = min(a.Confidence, n.Confidence*n.Confidence)
	}
	return a
}
