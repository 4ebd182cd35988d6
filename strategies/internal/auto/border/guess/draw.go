package guess

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/mrec-lab/mrec-lab/strategies/internal/auto/tuning"
)

// A guess is a candidate for the lower unit that a search is after.
type guess struct {
	levels []int // There is a level for each free axis of the box.
	weight float64
	kind   int
}

// A drawer draws guesses, by sequential importance sampling. It only holds
// memory for reuse.
type drawer struct {
	random   *rand.Rand
	source   *rand.PCG // The inner loop reads the source of random directly, which is faster.
	bottom   point
	narrowed []int // On these axes the box is not the whole grid.
	hunches  []hunch
	centres  []int
	ladders  [][]rung
	order    []int       // The free axes are drawn in this order, which indexes box.free.
	later    []clauseSet // For each place in that order, the axes after it can meet these clauses.
	guesses  []guess
	levels   []int
}

func newDrawer(n int, source *rand.PCG) drawer {
	return drawer{random: rand.New(source), source: source, bottom: make(point, n), ladders: make([][]rung, n), later: make([]clauseSet, n)}
}

// draw returns about count guesses within the box, whose weights add up to 1.
// They are valid until the next call.
func (h *History) draw(b *box, count int) []guess {
	d, t := &h.drawer, h.tuning
	clauses := b.ladders(d.ladders)
	d.guesses, d.levels, d.order, d.narrowed = d.guesses[:0], d.levels[:0], d.order[:0], d.narrowed[:0]
	for axis, m := range h.top {
		if b.low[axis] > 0 || b.high[axis] < m {
			d.narrowed = append(d.narrowed, axis)
		}
	}
	for i := range b.free {
		d.order = append(d.order, i)
	}
	// A kind's scale is the logarithm of a factor on the weights of all its guesses.
	var scales [kinds]float64
	for kind, prior := range [kinds]float64{nearCorner: t.CornerWeight, typical: 1, nearUnit: t.NearWeight, analogous: t.AnalogyWeight} {
		scales[kind] = math.Inf(-1)
		// A kind that has had little weight gets few guesses, or mostly none.
		share := int(float64(count)*(h.usage[kind]+tuning.LeastUsage) + d.random.Float64())
		if prior == 0 || share < 2 && kind != typical && d.random.Float64() > tuning.RareUsage {
			continue
		}
		share = max(share, 2)
		if among := h.collect(b, kind, count); len(d.hunches) > 0 {
			scales[kind] = d.weigh(h.habits.spreads, b) + math.Log(h.trust[kind]*prior/float64(among*share))
			d.sample(h.habits.spreads, b, clauses, kind, share)
		}
	}
	h.habits.favourHeight(b, d.guesses, t.OddHeightWeight)
	normalize(d.guesses, scales)
	for _, g := range d.guesses {
		h.usage[g.kind] += t.UsageRate * g.weight
	}
	for kind := range h.usage {
		h.usage[kind] /= 1 + t.UsageRate
	}
	return d.guesses
}

// normalize scales the weights of each kind, and then makes all add up to 1.
func normalize(guesses []guess, scales [kinds]float64) {
	most, total := slices.Max(scales[:]), 0.0
	for kind := range scales {
		scales[kind] = math.Exp(scales[kind] - most)
	}
	for i, g := range guesses {
		guesses[i].weight = g.weight*scales[g.kind] + 1e-300 // The total must not be 0.
		total += guesses[i].weight
	}
	for i := range guesses {
		guesses[i].weight /= total
	}
}

// sample adds count guesses, shared among the hunches in proportion to their masses.
func (d *drawer) sample(spreads []*spread, b *box, clauses clauseSet, kind, count int) {
	total, at, offset := d.hunches[len(d.hunches)-1].mass, 0, d.random.Float64()
	for i := range count {
		for at < len(d.hunches)-1 && d.hunches[at].mass < total*(float64(i)+offset)/float64(count) {
			at++
		}
		if len(d.guesses)%tuning.GuessesPerOrder == 0 {
			d.shuffle(b)
		}
		levels, weight := d.one(spreads, b, &d.hunches[at], clauses)
		d.guesses = append(d.guesses, guess{levels, weight, kind})
	}
}

// shuffle orders the axes anew, and notes which clauses the later ones can meet.
func (d *drawer) shuffle(b *box) {
	var later clauseSet
	for k := len(d.order) - 1; k >= 0; k-- {
		j := d.random.IntN(k + 1)
		d.order[k], d.order[j] = d.order[j], d.order[k]
		ladder := d.ladders[b.free[d.order[k]]]
		d.later[k], later = later, later|ladder[len(ladder)-1].meets
	}
}

// one draws a point from a hunch, axis by axis. The last axis that can meet a
// clause is made to, and the weight is the chance that it would have anyway.
func (d *drawer) one(spreads []*spread, b *box, h *hunch, unmet clauseSet) (levels []int, weight float64) {
	start := len(d.levels)
	d.levels = slices.Grow(d.levels, len(b.free))[:start+len(b.free)]
	levels, weight = d.levels[start:], 1
	for k, i := range d.order {
		axis := b.free[i]
		ladder, r, s, centre, high := d.ladders[axis], 0, spreads[axis], h.centre[axis], b.high[axis]
		for unmet&^d.later[k]&^ladder[r].meets != 0 {
			r++
		}
		level := ladder[r].level
		if r > 0 {
			weight *= s.within(h.shape, centre, level, high) / s.within(h.shape, centre, b.low[axis], high)
		}
		if level < high {
			u := float64(int64(d.source.Uint64()>>11)) / (1 << 53)
			if s.top == 1 { // This is the usual case on many axes, so it has no call or branch.
				level = int(math.Float64bits(s.table(h.shape, centre)[1]-u) >> 63)
				r = level * (len(ladder) - 1)
			} else {
				level = s.pick(h.shape, centre, level, high, u)
			}
		}
		for r+1 < len(ladder) && ladder[r+1].level <= level {
			r++
		}
		levels[i], unmet = level, unmet&^ladder[r].meets
	}
	return levels, weight
}
