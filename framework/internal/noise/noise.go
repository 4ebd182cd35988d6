// Package noise is the statistics of a test whose calls are sometimes wrong,
// each independently of the others.
//
// It gives the weight of the calls at one point, estimates the rates from repeated
// calls, and bisects a single axis by Bayes' rule. It makes no call itself. Package
// reading does, and explains why a result has the confidence that it states.
package noise

import (
	"math"
	"slices"
)

// A Model says how much the calls at a point weigh.
type Model interface {
	// Weight returns the log of the odds by which the calls favour yes.
	Weight(c Count) float64
}

// Rates are the chances that a call is wrong.
type Rates struct{ FalseNo, FalseYes float64 }

// A Count is the calls at one point.
type Count struct{ Yes, No int }

// Weight implements [Model]. If the
// right answer is no, then however often the point is asked, the chance that
// its weight ever reaches w is at most e^-w (Ville's inequality); likewise for
// yes and -w. A call that cannot be wrong has infinite weight.
func (r Rates) Weight(c Count) (weight float64) {
	if c.Yes > 0 {
		weight += float64(c.Yes) * math.Log((1-r.FalseNo)/r.FalseYes)
	}
	if c.No > 0 {
		weight -= float64(c.No) * math.Log((1-r.FalseYes)/r.FalseNo)
	}
	return weight
}

// Errors sums the calls at the points that are taken for yes, and for no.
type Errors struct{ AtYes, AtNo Count }

// Add counts the calls at a point, or takes them out again if sign is -1.
func (e *Errors) Add(c Count, yes bool, sign int) {
	side := &e.AtNo
	if yes {
		side = &e.AtYes
	}
	side.Yes += sign * c.Yes
	side.No += sign * c.No
}

// unknownRates stand for a rate that is not stated. They are equally likely
// beforehand, and reach far up, so that a few noes do not rule out a rare yes.
var unknownRates = []float64{0.01, 0.03, 0.06, 0.1, 0.15, 0.22, 0.3, 0.4, 0.5}

// Weight implements [Model] for rates that are known only from e. It allows for
// every rate that e leaves possible.
func (e Errors) Weight(c Count) float64 {
	given := func(wrong, right, moreWrong, moreRight int) float64 {
		return logMixture(wrong+moreWrong, right+moreRight, unknownRates) - logMixture(wrong, right, unknownRates)
	}
	return given(e.AtYes.No, e.AtYes.Yes, c.No, c.Yes) - given(e.AtNo.Yes, e.AtNo.No, c.Yes, c.No)
}

// MostEstimable are the highest rates that can be told from repeats alone.
var MostEstimable = Rates{1.0 / 3, 1.0 / 3}

// mostEstimated keeps an estimate under a half, where a majority means nothing.
const mostEstimated = 0.45

// Estimate returns rates that err on the high side, by about one standard
// deviation. With no calls they are about 0.15.
func (e Errors) Estimate() Rates {
	rate := func(wrong, right int) float64 {
		w := float64(wrong) + 1
		return min((w+math.Sqrt(w))/float64(wrong+right+14), mostEstimated)
	}
	return Rates{rate(e.AtYes.No, e.AtYes.Yes), rate(e.AtNo.Yes, e.AtNo.No)}
}

// Exceeds reports whether so many calls were wrong that r cannot be believed.
// Under the right rates, that happens in about one run of several thousand.
func (e Errors) Exceeds(r Rates) bool { return e.surprise(r) > 9 }

// Strains reports whether so many calls were wrong that more should be made, to
// see if r is exceeded. Under the right rates, that is so about one time in fifty.
func (e Errors) Strains(r Rates) bool { return e.surprise(r) > 3 }

func (e Errors) surprise(r Rates) float64 {
	return excess(e.AtYes.No, e.AtYes.Yes, r.FalseNo) + excess(e.AtNo.Yes, e.AtNo.No, r.FalseYes)
}

// excess is the log of how much likelier the calls are at their own rate than
// at the given one, if their own is the higher.
func excess(wrong, right int, rate float64) float64 {
	own := float64(wrong) / float64(wrong+right)
	if wrong == 0 || own <= rate {
		return 0
	}
	return logLikelihood(wrong, right, own) - logLikelihood(wrong, right, rate)
}

func logLikelihood(wrong, right int, rate float64) (sum float64) {
	if wrong > 0 {
		sum += float64(wrong) * math.Log(rate)
	}
	if right > 0 {
		sum += float64(right) * math.Log1p(-rate)
	}
	return sum
}

func logMixture(wrong, right int, rates []float64) float64 {
	logs := make([]float64, len(rates))
	for i, rate := range rates {
		logs[i] = logLikelihood(wrong, right, rate)
	}
	return logSum(logs)
}

func logSum(logs []float64) float64 {
	most, sum := slices.Max(logs), 0.0
	if math.IsInf(most, -1) {
		return most
	}
	for _, x := range logs {
		sum += math.Exp(x - most)
	}
	return most + math.Log(sum)
}
