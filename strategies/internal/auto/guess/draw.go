package guess

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/mrec-lab/mrec-lab/strategies/internal/auto/tuning"
)

// A guess is a candidate for the lower unit that a search is after.
type guess struct {
	levels []int // on the box's free axes
	weight float64
	kind   int
}

// A drawer draws guesses, by sequential importance sampling. It only holds
// memory for reuse.
type drawer struct {
	random   *rand.Rand
	source   *rand.PCG // of random, which is too slow for the inner loop
	bottom   point
	narrowed []int // the axes on which the box is not the whole grid
	hunches  []hunch
	centres  []int
	ladders  [][]rung
	order    []int       // places among the free axes
	later    []clauseSet // what the axes after each in that order can meet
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
	var masses [kinds]float64
	prior := [kinds]float64{nearCorner: t.Corner, typical: 1, nearUnit: t.Near, analogous: t.Analogy}
	for kind := range kinds {
		masses[kind] = math.Inf(-1)
		// A kind that has had little weight gets few guesses, or now and then none.
		share := int(float64(count)*(h.usage[kind]+tuning.LeastUsage) + d.random.Float64())
		if prior[kind] == 0 || share < 2 && kind != typical && d.random.IntN(8) > 0 {
			continue
		}
		share = max(share, 2)
		among := h.collect(b, kind, count)
		if len(d.hunches) == 0 {
			continue
		}
		masses[kind] = d.weigh(h.habits.spreads, b) + math.Log(h.trust[kind]*prior[kind]/float64(among*share))
		total, at, offset := d.hunches[len(d.hunches)-1].mass, 0, d.random.Float64()
		for i := range share {
			for at < len(d.hunches)-1 && d.hunches[at].mass < total*(float64(i)+offset)/float64(share) {
				at++
			}
			if len(d.guesses)%8 == 0 {
				d.shuffle(b)
			}
			levels, weight := d.one(h.habits.spreads, b, &d.hunches[at], clauses)
			d.guesses = append(d.guesses, guess{levels, weight, kind})
		}
	}
	most := slices.Max(masses[:])
	for kind := range masses {
		masses[kind] = math.Exp(masses[kind] - most)
	}
	h.habits.favourHeight(b, d.guesses, t)
	total := 0.0
	for i := range d.guesses {
		x := &d.guesses[i]
		x.weight = x.weight*masses[x.kind] + 1e-300
		total += x.weight
	}
	for i := range d.guesses {
		d.guesses[i].weight /= total
		h.usage[d.guesses[i].kind] += t.UsageRate * d.guesses[i].weight
	}
	for kind := range h.usage {
		h.usage[kind] /= 1 + t.UsageRate
	}
	return d.guesses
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
			if s.top == 1 { // the usual case on many axes, with no call or branch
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
