package auto

import (
	"math"
	"math/rand/v2"
	"slices"
)

// A guess is a candidate for the lower unit that a search is after.
type guess struct {
	levels []int // on the box's free axes
	weight float64
	kind   int
}

// A guesser draws guesses, by sequential importance sampling. It only holds
// memory for reuse.
type guesser struct {
	random   *rand.Rand
	source   *rand.PCG // of random, which is too slow for the inner loop
	shared   bool      // among several workers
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

func newGuesser(n int, source *rand.PCG) *guesser {
	return &guesser{random: rand.New(source), source: source, bottom: make(point, n), ladders: make([][]rung, n), later: make([]clauseSet, n)}
}

const (
	leastUsage = 0.08
	usageRate  = 0.05
)

// draw returns about count guesses within the box, whose weights add up to 1.
// They are valid until the next call.
func (g *guesser) draw(s *side, b *box, count int) []guess {
	s.study()
	clauses := b.ladders(g.ladders)
	g.guesses, g.levels, g.order, g.narrowed = g.guesses[:0], g.levels[:0], g.order[:0], g.narrowed[:0]
	for axis, m := range s.top {
		if b.low[axis] > 0 || b.high[axis] < m {
			g.narrowed = append(g.narrowed, axis)
		}
	}
	for i := range b.free {
		g.order = append(g.order, i)
	}
	var masses [kinds]float64
	for kind := range kinds {
		masses[kind] = math.Inf(-1)
		// A kind that has had little weight gets few guesses, or now and then none.
		share := int(float64(count)*(s.usage[kind]+leastUsage) + g.random.Float64())
		if share < 2 && kind != typical && g.random.IntN(8) > 0 {
			continue
		}
		share = max(share, 2)
		among := g.collect(s, b, kind, count)
		if len(g.hunches) == 0 {
			continue
		}
		masses[kind] = g.weigh(s.habits.spreads, b) + math.Log(s.trust[kind]/float64(among*share))
		total, at, offset := g.hunches[len(g.hunches)-1].mass, 0, g.random.Float64()
		for i := range share {
			for at < len(g.hunches)-1 && g.hunches[at].mass < total*(float64(i)+offset)/float64(share) {
				at++
			}
			if len(g.guesses)%8 == 0 {
				g.shuffle(b)
			}
			levels, weight := g.one(s.habits.spreads, b, &g.hunches[at], clauses)
			g.guesses = append(g.guesses, guess{levels, weight, kind})
		}
	}
	most := slices.Max(masses[:])
	for kind := range masses {
		masses[kind] = math.Exp(masses[kind] - most)
	}
	s.habits.favourHeight(b, g.guesses)
	total := 0.0
	for i := range g.guesses {
		x := &g.guesses[i]
		x.weight = x.weight*masses[x.kind] + 1e-300
		total += x.weight
	}
	for i := range g.guesses {
		g.guesses[i].weight /= total
		s.usage[g.guesses[i].kind] += usageRate * g.guesses[i].weight
	}
	for kind := range s.usage {
		s.usage[kind] /= 1 + usageRate
	}
	return g.guesses
}

// shuffle orders the axes anew, and notes which clauses the later ones can meet.
func (g *guesser) shuffle(b *box) {
	var later clauseSet
	for k := len(g.order) - 1; k >= 0; k-- {
		j := g.random.IntN(k + 1)
		g.order[k], g.order[j] = g.order[j], g.order[k]
		ladder := g.ladders[b.free[g.order[k]]]
		g.later[k], later = later, later|ladder[len(ladder)-1].meets
	}
}

// one draws a point from a hunch, axis by axis. The last axis that can meet a
// clause is made to, and the weight is the chance that it would have anyway.
func (g *guesser) one(spreads []spread, b *box, h *hunch, unmet clauseSet) (levels []int, weight float64) {
	start := len(g.levels)
	g.levels = slices.Grow(g.levels, len(b.free))[:start+len(b.free)]
	levels, weight = g.levels[start:], 1
	for k, i := range g.order {
		axis := b.free[i]
		ladder, r, s, centre, high := g.ladders[axis], 0, &spreads[axis], h.centre[axis], b.high[axis]
		for unmet&^g.later[k]&^ladder[r].meets != 0 {
			r++
		}
		level := ladder[r].level
		if r > 0 {
			weight *= s.within(h.shape, centre, level, high) / s.within(h.shape, centre, b.low[axis], high)
		}
		if level < high {
			u := float64(int64(g.source.Uint64()>>11)) / (1 << 53)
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
