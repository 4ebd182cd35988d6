package cheapest

// An additive model scores a point by a sum of rising curves, one for each axis.
// It is a support vector machine with a squared hinge loss, whose weights may
// not be negative.
type additive struct {
	top     point
	first   []int       // This indexes each axis's first weight, and then that of the constant.
	weights []float64   // There is one for each basis curve.
	columns [][]float64 // Each weight's column holds its curve at each answer, negated for a no.
	margins []float64   // This holds each answer's score, negated for a no.
}

const (
	// The loss counts each answer whose score is not on its own side by margin,
	// and adds ridge times the square of each weight.
	margin, ridge = 2.0, 0.1
	// The fit takes the latest fittedAnswers answers, and makes additiveSweeps sweeps after each.
	fittedAnswers, additiveSweeps = 512, 12
	// The constant's weight is multiplied by constantSize, so that the ridge holds it back less than any curve.
	constantSize = 3.0
)

func newAdditive(top point) *additive {
	a := &additive{top: top, first: []int{0}}
	for axis := range top {
		_, count := a.basis(axis, 0)
		a.first = append(a.first, a.first[axis]+count)
	}
	count := a.first[len(top)] + 1
	a.weights, a.columns = make([]float64, count), make([][]float64, count)
	return a
}

// basis returns the curves of an axis at a level: a line, one that flattens and
// one that steepens, each with a mean of 0. Two levels need only a line, which
// is as steep as the three together.
func (a *additive) basis(axis, level int) (curves [3]float64, count int) {
	if a.top[axis] <= 1 {
		return [3]float64{1.7 * (float64(level) - 0.5)}, a.top[axis]
	}
	t := float64(level) / float64(a.top[axis])
	return [3]float64{t - 0.5, 0.25 - (1-t)*(1-t)*(1-t), t*t*t - 0.25}, len(curves)
}

// term returns one axis's part of the score.
func (a *additive) term(axis, level int) (sum float64) {
	curves, count := a.basis(axis, level)
	for k := range count {
		sum += curves[k] * a.weights[a.first[axis]+k]
	}
	return sum
}

func (a *additive) score(p point) float64 {
	sum := constantSize * a.weights[len(a.weights)-1]
	for axis, level := range p {
		sum += a.term(axis, level)
	}
	return sum
}

// row returns what each weight is multiplied by in the score of p.
func (a *additive) row(p point) []float64 {
	row := make([]float64, 0, len(a.weights))
	for axis, level := range p {
		curves, count := a.basis(axis, level)
		row = append(row, curves[:count]...)
	}
	return append(row, constantSize)
}

func (a *additive) add(p point, unit bool) {
	sign, kept := -1.0, scaled(fittedAnswers, len(p))-1
	if unit {
		sign = 1
	}
	for j, x := range a.row(p) {
		a.columns[j] = append(latest(a.columns[j], kept), sign*x)
	}
	a.margins = append(latest(a.margins, kept), sign*a.score(p))
}

// fit improves the weights by coordinate descent.
func (a *additive) fit() {
	for range scaled(additiveSweeps, len(a.top)) {
		for j, column := range a.columns {
			slope, curve := -ridge*a.weights[j], ridge
			for i, x := range column {
				if short := margin - a.margins[i]; short > 0 {
					slope += short * x
					curve += x * x
				}
			}
			// The loss is quadratic only nearby, so a step is kept short.
			step := min(max(slope/curve, -1), 1)
			if j < len(a.weights)-1 {
				step = max(step, -a.weights[j])
			}
			if step == 0 {
				continue
			}
			a.weights[j] += step
			for i, x := range column {
				a.margins[i] += step * x
			}
		}
	}
}
