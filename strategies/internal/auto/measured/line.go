package measured

import (
	"cmp"
	"context"
	"math"
	"math/bits"
	"slices"
	"sort"

	"github.com/mrec-lab/mrec-lab/framework"
	"github.com/mrec-lab/mrec-lab/strategies/internal/auto/flight"
)

// spareRounds is how many rounds the search of a line may take beyond the worst case
// of bisection, which is at most one over its best.
const spareRounds = 4

// A line is the search of a grid on which only one axis has several levels. It
// interpolates, under the guard of the ITP method (Oliveira and Takahashi): no
// question is so far off the middle that bisection could not still finish in time.
type line struct {
	run    *framework.Run
	values *values
	axis   int
	scales [2]scale

	no, yes int // These are the greatest known no and the least known yes. Until there is one, each lies just off the axis.
	left    int // This many rounds are left, and yes-no is never over 2^left.
}

func searchLine(ctx context.Context, run *framework.Run, v *values, axis int) error {
	l := &line{run: run, values: v, axis: axis}
	l.scales[0], l.scales[1] = scalesOf(run.Grid().Axis(axis))
	l.bracket()
	l.left = bits.Len(uint(l.yes-l.no-1)) + spareRounds
	for ; l.yes-l.no > 1; l.left-- {
		v.read(run)
		if err := flight.AskAll(ctx, run, l.round(), func(point, bool) {}); err != nil {
			return err
		}
		l.bracket()
	}
	return nil
}

func (l *line) point(level int) point {
	p := make(point, len(l.run.Grid().Maxima()))
	p[l.axis] = level
	return p
}

// bracket brings no and yes up to date.
func (l *line) bracket() {
	levels := l.run.Grid().Maxima()[l.axis] + 1
	l.no = sort.Search(levels, func(i int) bool { return l.run.Known(l.point(i)) != framework.Zero }) - 1
	l.yes = sort.Search(levels, func(i int) bool { return l.run.Known(l.point(i)) == framework.Unit })
}

// round returns a question for each worker that is of use.
func (l *line) round() []point {
	var levels []int
	workers, width := l.run.Workers(), l.yes-l.no
	if at, doubt, ok := l.estimate(); ok {
		doubt = min(doubt, float64(width))
		levels = []int{l.guard(at, doubt), int(at - doubt), int(at+doubt) + 1}
		levels = levels[:min(workers, len(levels))]
		if doubt < float64(width)/16 {
			workers = 0
		}
	}
	// An odd number of even steps includes the middle, which the guard needs.
	if rest := min(workers-len(levels), width); rest > 0 {
		rest -= 1 - rest%2
		for i := range rest {
			levels = append(levels, l.no+int(int64(width)*int64(i+1)/int64(rest+1)))
		}
	}
	var points []point
	for i, level := range levels {
		if level > l.no && level < l.yes && !slices.Contains(levels[:i], level) {
			points = append(points, l.point(level))
		}
	}
	return points
}

// guard returns the level to ask for an estimate. Estimates tend to close in from
// one side, which leaves the bracket wide, so once the spare rounds run low it
// steps past the estimate, to the side of the far end.
func (l *line) guard(at, doubt float64) int {
	middle, allowed := float64(l.no+l.yes)/2, math.Ldexp(1, l.left-1)
	if 4*float64(l.yes-l.no) > allowed {
		at += math.Copysign(min(doubt, math.Abs(middle-at)), middle-at)
	}
	// The level stays so near the middle that one answer cannot use up all the spare rounds.
	reach := min(allowed, math.Sqrt(allowed*float64(l.yes-l.no)/2))
	reach = max(reach, math.Ceil(float64(l.yes-l.no)/2))
	level := math.Ceil(at)
	if at > middle {
		level--
	}
	level = min(max(level, math.Ceil(float64(l.yes)-reach)), math.Floor(float64(l.no)+reach))
	return min(max(int(level), l.no+1), l.yes-1)
}

// estimate returns where the values cross the threshold, and how far off that may
// be, in levels. It draws a curve through the nearest samples on each pair of
// scales, and takes the one that changes least when a sample is added.
func (l *line) estimate() (at, doubt float64, ok bool) {
	doubt = math.Inf(1)
	for _, log := range []bool{false, true} {
		margins, levels := l.nearest(log)
		for _, place := range l.scales {
			places := make([]float64, len(levels))
			for i, level := range levels {
				places[i] = place(level)
			}
			roots := crossings(margins, places)
			for n := len(roots) - 1; n >= max(len(roots)-2, 1); n-- {
				level := l.level(place, roots[n])
				change := math.Abs(level - l.level(place, roots[n-1]))
				if l.allows(level) && change < doubt {
					at, doubt, ok = level, change, true
				}
			}
		}
	}
	return min(max(at, float64(l.no)), float64(l.yes)), doubt, ok
}

// allows reports whether the answers so far allow a crossing there. It may be
// any distance beyond an end of the axis that has not been asked.
func (l *line) allows(level float64) bool {
	return (l.no < 0 || level >= float64(l.no)-0.5) && (l.yes > l.run.Grid().Maxima()[l.axis] || level <= float64(l.yes)+0.5)
}

// nearest returns the few samples whose values are nearest to the threshold.
func (l *line) nearest(log bool) (margins []float64, levels []int) {
	const mostSamples = 5
	v := l.values
	near := slices.DeleteFunc(slices.Clone(v.samples), func(s sample) bool { return log && !v.hasRatio(s.value) })
	slices.SortStableFunc(near, func(a, b sample) int {
		return cmp.Compare(math.Abs(v.margin(a.value, log)), math.Abs(v.margin(b.value, log)))
	})
	for _, s := range near[:min(len(near), mostSamples)] {
		margin := v.margin(s.value, log)
		if slices.Contains(margins, margin) {
			break // Values that repeat say no more than yes or no.
		}
		margins, levels = append(margins, margin), append(levels, s.at[l.axis])
	}
	return margins, levels
}

// level is the inverse of a scale, with fractions. It goes on beyond the axis.
func (l *line) level(place scale, x float64) float64 {
	top := l.run.Grid().Maxima()[l.axis]
	i := sort.Search(top-1, func(i int) bool { return place(i+1) >= x })
	return float64(i) + (x-place(i))/(place(i+1)-place(i))
}

// crossings returns the place at which the margin is 0, by Thiele's continued
// fraction through the first sample, the first two, and so on.
func crossings(margins, places []float64) []float64 {
	terms, roots := slices.Clone(places), make([]float64, len(places))
	for n := range terms {
		for i := range n {
			terms[n] = (margins[n] - margins[i]) / (terms[n] - terms[i])
		}
		roots[n] = terms[n]
		for i := n - 1; i >= 0; i-- {
			roots[n] = terms[i] - margins[i]/roots[n]
		}
		if n > 0 && math.IsNaN(roots[n]) { // Fewer samples fit exactly.
			roots[n] = roots[n-1]
		}
	}
	return roots
}
