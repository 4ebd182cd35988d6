package noise

import (
	"maps"
	"math"
	"slices"
)

// A Line is what some calls say of a function on one axis. Such a function is
// its cut: the first level that is yes, or one past the last level. All cuts
// are equally likely beforehand.
//
// Asking where the chances are evenly split (Horstein's bisection) shares every
// call among all cuts, and so takes far fewer than repeating each question.
type Line struct {
	stretches []Stretch // They are in order, and cover every cut.
	rates     Rates
}

// A Stretch is the cuts from First to Last. No call tells them apart.
type Stretch struct {
	First, Last int
	Chance      float64
	// Errors are the calls as they would be judged if the cut were here.
	Errors Errors
}

// NewLine weighs the calls by level on an axis whose last level is top. The
// rates are nil if they are unknown.
func NewLine(top int, calls map[int]Count, stated *Rates) *Line {
	falseNo, falseYes := unknownRates, unknownRates
	if stated != nil {
		falseNo, falseYes = []float64{stated.FalseNo}, []float64{stated.FalseYes}
	}
	var errors Errors
	for _, c := range calls {
		errors.Add(c, true, 1)
	}
	l, first := new(Line), 0
	var logs []float64
	for _, last := range append(slices.Sorted(maps.Keys(calls)), top+1) {
		l.stretches = append(l.stretches, Stretch{First: first, Last: last, Errors: errors})
		logs = append(logs, math.Log(float64(last-first+1))+
			logMixture(errors.AtYes.No, errors.AtYes.Yes, falseNo)+logMixture(errors.AtNo.Yes, errors.AtNo.No, falseYes))
		errors.Add(calls[last], true, -1)
		errors.Add(calls[last], false, 1)
		first = last + 1
	}
	total := logSum(logs)
	for i := range l.stretches {
		l.stretches[i].Chance = math.Exp(logs[i] - total)
	}
	l.rates = l.Likeliest().Errors.Estimate()
	if stated != nil {
		l.rates = *stated
	}
	return l
}

// Likeliest returns the stretch with the greatest chance.
func (l *Line) Likeliest() Stretch {
	best := l.stretches[0]
	for _, s := range l.stretches {
		if s.Chance > best.Chance {
			best = s
		}
	}
	return best
}

// Next returns n levels to ask at once. They may repeat.
func (l *Line) Next(n int) []int {
	if n == 1 {
		// A call that errs more one way tells most somewhat off the middle.
		best := 0.5
		for chance := 0.3; chance < 0.7; chance += 0.01 {
			if l.information(chance) > l.information(best) {
				best = chance
			}
		}
		return []int{l.levelAt(best)}
	}
	levels := make([]int, n)
	for i := range levels {
		levels[i] = l.levelAt(float64(i+1) / float64(n+1))
	}
	return levels
}

// levelAt returns the level that is yes with about the given chance. Of the two
// on either side of it, that is the one whose call tells more.
func (l *Line) levelAt(chance float64) int {
	top, below := l.stretches[len(l.stretches)-1].Last-1, 0.0
	for _, s := range l.stretches {
		if below+s.Chance < chance {
			below += s.Chance
			continue
		}
		each := s.Chance / float64(s.Last-s.First+1)
		steps := min(int((chance-below)/each), s.Last-s.First)
		level, before := s.First+steps, below+float64(steps)*each
		if level > top || level > 0 && l.information(before) > l.information(before+each) {
			level--
		}
		return level
	}
	return top
}

// information is what one call tells about a point that is yes with that chance.
func (l *Line) information(chance float64) float64 {
	entropy := func(p float64) float64 {
		if p <= 0 || p >= 1 {
			return 0
		}
		return -p*math.Log(p) - (1-p)*math.Log1p(-p)
	}
	r := l.rates
	return entropy(chance*(1-r.FalseNo)+(1-chance)*r.FalseYes) - chance*entropy(r.FalseNo) - (1-chance)*entropy(r.FalseYes)
}
