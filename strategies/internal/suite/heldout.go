package suite

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/mrec-lab/mrec-lab/framework"
)

// HeldOut returns functions of families that no constant of auto was chosen on.
// Keep it so: tune on [Generate], and run these only to report.
func HeldOut(seed uint64) []Recipe {
	random := rand.New(rand.NewPCG(seed, 1))
	return []Recipe{
		network(random, 9, 17, 1), network(random, 5, 7, 4), versions(random, 6, 30), versions(random, 25, 8),
		budgets(random, 4, 9), budgets(random, 3, 40), quorum(random, 4, 4), queues(random, 3, 30),
	}
}

// network is yes where the narrowest cut of a random network, whose links have
// the levels as capacities, lets a demand through.
func network(random *rand.Rand, nodes, links, m int) Recipe {
	ends := make([][2]int, links)
	for i := range ends {
		ends[i] = [2]int{i, i + 1}
		if i >= nodes-1 {
			ends[i] = [2]int(random.Perm(nodes))
		}
	}
	return Recipe{shape("network", links, m), uniform(links, m), func(p framework.Point) bool {
		for side := 1; side < 1<<(nodes-1); side += 2 {
			capacity := 0
			for i, e := range ends {
				capacity += p[i] * ((side>>e[0] ^ side>>e[1]) & 1)
			}
			if capacity < (m+2)/2 {
				return false
			}
		}
		return true
	}}
}

// versions is yes where a few packages are new enough, and so is one of each of a few pairs.
func versions(random *rand.Rand, n, m int) Recipe {
	type need struct{ axis, level int }
	var clauses [][]need
	for _, size := range []int{1, 1, 1, 2, 2, 2} {
		var clause []need
		for _, axis := range random.Perm(n)[:size] {
			clause = append(clause, need{axis, 1 + random.IntN(m)})
		}
		clauses = append(clauses, clause)
	}
	return Recipe{shape("versions", n, m), uniform(n, m), func(p framework.Point) bool {
		return !slices.ContainsFunc(clauses, func(clause []need) bool {
			return !slices.ContainsFunc(clause, func(w need) bool { return p[w.axis] >= w.level })
		})
	}}
}

// budgets is yes where each of three weighted sums is large enough.
func budgets(random *rand.Rand, n, m int) Recipe {
	var parts []Recipe
	for range 3 {
		parts = append(parts, smooth(random, "", n, m, func(x float64) float64 { return x }))
	}
	return Recipe{shape("budgets", n, m), uniform(n, m), func(p framework.Point) bool {
		return !slices.ContainsFunc(parts, func(r Recipe) bool { return !r.Eval(p) })
	}}
}

// quorum is yes where most groups of machines have enough of theirs up.
func quorum(random *rand.Rand, groups, each int) Recipe {
	order, needs := random.Perm(groups*each), make([]int, groups)
	for i := range needs {
		needs[i] = 1 + random.IntN(each)
	}
	return Recipe{shape("quorum", len(order), 1), uniform(len(order), 1), func(p framework.Point) bool {
		met := 0
		for i, need := range needs {
			for _, axis := range order[i*each:][:each] {
				need -= p[axis]
			}
			if need <= 0 {
				met++
			}
		}
		return 2*met > groups
	}}
}

// queues is yes where the waits at a row of queues, whose speeds are the levels, add up to little enough.
func queues(random *rand.Rand, n, m int) Recipe {
	loads, limit := make([]float64, n), float64(n)/(float64(m)*(0.1+0.2*random.Float64()))
	for axis := range loads {
		loads[axis] = float64(m) * (0.1 + 0.4*random.Float64())
	}
	return Recipe{shape("queues", n, m), uniform(n, m), func(p framework.Point) bool {
		wait := 0.0
		for axis, level := range p {
			wait += 1 / math.Max(float64(level)-loads[axis], 1e-9)
		}
		return wait <= limit
	}}
}
