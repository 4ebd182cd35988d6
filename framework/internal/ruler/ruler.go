// Package ruler divides a stretch of real numbers at round decimals.
//
// The marks depend on the tolerance alone, and not on the ends, which only cut
// them off. Those of a finer tolerance include those of every coarser one.
package ruler

import (
	"math"
	"sort"
	"strconv"
)

// MaxDigits is how many significant digits a mark may need. Decimals of that
// length are different float64 values, and print as they were written.
const MaxDigits = 15

// slack lets a tolerance that arithmetic has left a hair under 0.1 count as 0.1.
const slack = 1 + 1e-9

// patterns are the last digits that marks may have, with the widest gap that
// each leaves. Each includes the one before. Even steps alone would have to go
// from 5 straight to 1, with up to five times the marks that were asked for;
// these give at most twice as many.
var patterns = []struct {
	gap    float64
	digits []int64
}{
	{5, []int64{0, 5}},
	{3, []int64{0, 2, 5, 8}},
	{2, []int64{0, 2, 4, 5, 6, 8}},
	{1, []int64{0, 1, 2, 3, 4, 5, 6, 7, 8, 9}},
}

// A Ruler is a rising list of marks, from one end to the other. It never changes.
type Ruler struct {
	stretches []stretch
	end       float64
	count     int64 // It counts the marks before the end.
}

// A stretch is its start, and then some marks of a scale.
type stretch struct {
	index int64 // It is the index of the start among all marks.
	start float64
	scale func(n int64) float64
	next  int64 // It is the number, on the scale, of the mark after the start.
}

// Len returns the number of marks.
func (r *Ruler) Len() int64 { return r.count + 1 }

// At returns mark i.
func (r *Ruler) At(i int64) float64 {
	if i == r.count {
		return r.end
	}
	s := &r.stretches[sort.Search(len(r.stretches), func(j int) bool { return r.stretches[j].index > i })-1]
	if i == s.index {
		return s.start
	}
	return s.scale(s.next + i - s.index - 1)
}

// Linear returns marks from low to high that differ by at most gap. It reports
// false if they would need more than [MaxDigits].
func Linear(low, high, gap float64) (*Ruler, bool) {
	low, high = tidy(low, high)
	r := &Ruler{end: low}
	return r, r.divide(high, gap)
}

// Log is [Linear] for positive marks whose neighbours have at most a given ratio.
func Log(low, high, ratio float64) (*Ruler, bool) {
	low, high = tidy(low, high)
	r := &Ruler{end: low}
	leads, decades := []int64{1}, 1
	switch wide := ratio * slack; {
	case wide < 2.5:
		leads = []int64{1, 2, 3, 5}
	case wide < 10:
		leads = []int64{1, 2, 5}
	default:
		for math.Pow10(2*decades) <= wide {
			decades *= 2
		}
	}
	// Between two round numbers the steps are linear, and sized for the lesser.
	var base float64
	for power := (exponent(low)/decades - 2) * decades; r.end < high; power += decades {
		for _, lead := range leads {
			mark := decimal(lead, power)
			switch to := min(mark, high); {
			case to <= r.end:
			case ratio*slack >= 2:
				r.add(to, stretch{}, 0)
			case !r.divide(to, base*(ratio-1)):
				return nil, false
			}
			base = mark
		}
	}
	return r, true
}

// divide lengthens the ruler to a new end, in steps of at most gap.
func (r *Ruler) divide(end, gap float64) bool {
	gap *= slack
	power, digits := exponent(gap), patterns[len(patterns)-1].digits
	for _, p := range patterns {
		if p.gap*decimal(1, power) <= gap {
			digits = p.digits
			break
		}
	}
	unit, each := decimal(1, power), int64(len(digits))
	if max(math.Abs(r.end), math.Abs(end))/unit > math.Pow10(MaxDigits) {
		return false
	}
	scale := func(n int64) float64 {
		digit := (n%each + each) % each
		return decimal((n-digit)/each*10+digits[digit], power)
	}
	// The number of the first mark at or over x, from a start that is surely under it.
	reaching := func(x float64) int64 {
		n := (int64(x/unit/10) - 2) * each
		for scale(n) < x {
			n++
		}
		return n
	}
	next := reaching(math.Nextafter(r.end, end))
	r.add(end, stretch{scale: scale, next: next}, reaching(end)-next)
	return true
}

// add lengthens the ruler by a stretch with so many marks inside it.
func (r *Ruler) add(end float64, s stretch, inside int64) {
	s.index, s.start = r.count, r.end
	r.stretches, r.end, r.count = append(r.stretches, s), end, r.count+1+inside
}

// exponent returns the greatest n for which 10^n is at most x.
func exponent(x float64) int {
	n := int(math.Log10(x)) + 1
	for decimal(1, n) > x {
		n--
	}
	return n
}

// decimal returns the float64 nearest to n × 10^power.
func decimal(n int64, power int) float64 {
	const exact = 22 // A float64 holds the powers of ten exactly up to this one.
	switch {
	case power >= 0 && power <= exact:
		return float64(n) * math.Pow10(power)
	case power < 0 && power >= -exact:
		return float64(n) / math.Pow10(-power)
	}
	x, _ := strconv.ParseFloat(strconv.FormatInt(n, 10)+"e"+strconv.Itoa(power), 64)
	return x
}

// tidy takes the rounding error off an end such as 0.1 + 0.2, which would
// otherwise be a mark next to 0.3.
func tidy(low, high float64) (float64, float64) {
	short := func(x float64) float64 {
		rounded, _ := strconv.ParseFloat(strconv.FormatFloat(x, 'e', 11, 64), 64)
		if math.Abs(rounded-x) <= 5e-16*math.Abs(x) {
			return rounded + 0 // The sum turns -0 into 0.
		}
		return x
	}
	if short(low) < short(high) {
		return short(low), short(high)
	}
	return low, high
}
