package stalls

import (
	"encoding/json"
	"flag"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/mrec-lab/mrec-lab/framework"
)

var (
	folder = flag.String("trees", "", "the `folder` of the fault trees to measure on; generated ones if empty")
	draw   = flag.Uint64("draw", 1, "the `seed` of the generated trees")
)

// A tree is a fault tree. The events come first among its values, and then the gates.
type tree struct {
	name          string
	Events, Top   int
	Gates         []gate
	Probabilities []float64
	// The rest is 0 where it is not published.
	CutSets     int     `json:"cut_sets"`
	PathSets    int     `json:"path_sets"`
	Probability float64 `json:"p_top"`
	// maximum is the greatest level of an event. The tree fails from half of it on.
	maximum int
}

// A gate takes the highest level that so many of its inputs reach.
type gate struct {
	least  int
	inputs []int
}

func (g *gate) UnmarshalJSON(data []byte) error {
	return json.Unmarshal(data, &[]any{&g.least, &g.inputs})
}

func (t tree) grid() framework.Grid {
	g, _ := framework.Box(slices.Repeat([]int{t.maximum}, t.Events)...) // the trees are small enough
	return g
}

// oracle fails each input of a gate from a level of its own, so that an event
// which feeds two gates has two levels that matter.
func (t tree) oracle() framework.Oracle {
	return framework.Predicate(func(p framework.Point) bool {
		failed := make([]bool, len(t.Gates))
		for i, g := range t.Gates {
			count := 0
			for _, in := range g.inputs {
				if in < t.Events && p[in] > (i+in)%t.maximum || in >= t.Events && failed[in-t.Events] {
					count++
				}
			}
			failed[i] = count >= g.least
		}
		return failed[t.Top-t.Events]
	})
}

func (t tree) distributions() (dists [][]float64) {
	for _, q := range t.Probabilities {
		dists = append(dists, append([]float64{1 - q}, slices.Repeat([]float64{q / float64(t.maximum)}, t.maximum)...))
	}
	return dists
}

// grow makes a tree whose events are in no order, and some of which feed several
// gates. It returns how many cut sets and path sets it would have if none did.
func grow(random *rand.Rand, events, maximum int) (t tree, cuts, paths float64) {
	t = tree{Events: events, maximum: maximum, Probabilities: slices.Repeat([]float64{0.01}, events)}
	order := random.Perm(events)
	var branch func(from, to int, all bool) (value int, cuts, paths float64)
	branch = func(from, to int, all bool) (int, float64, float64) {
		if to == from+1 {
			if random.IntN(8) == 0 {
				from = max(0, from-random.IntN(12))
			}
			return order[from], 1, 1
		}
		g, sum, product := gate{least: 1}, 0.0, 1.0
		most := to - from - 1
		for from < to {
			size := min(1+random.IntN(most), to-from)
			in, cuts, paths := branch(from, from+size, !all && random.IntN(3) > 0)
			if !all {
				cuts, paths = paths, cuts
			}
			g.inputs, from, sum, product = append(g.inputs, in), from+size, sum+paths, product*cuts
		}
		if all {
			g.least, sum, product = len(g.inputs), product, sum
		}
		t.Gates = append(t.Gates, g)
		return events + len(t.Gates) - 1, sum, product
	}
	t.Top, cuts, paths = branch(0, events, random.IntN(2) == 0)
	return t, cuts, paths
}

// generate returns a tree with about so many points on each side of its border.
func generate(seed uint64, events, maximum int, size float64) tree {
	random := rand.New(rand.NewPCG(seed, uint64(events)))
	for {
		t, cuts, paths := grow(random, events, maximum)
		if min(cuts, paths) > size/3 && max(cuts, paths) < 2*size {
			t.name = fmt.Sprintf("tree-%dx%d", events, maximum)
			return t
		}
	}
}

// trees reads the folder's JSON files, or generates trees if none was given.
func trees(tb testing.TB) (all []tree) {
	tb.Helper()
	if *folder == "" {
		return []tree{generate(*draw, 70, 1, 3000), generate(*draw, 100, 1, 6000), generate(*draw, 130, 1, 15000), generate(*draw, 80, 3, 5000)}
	}
	paths, _ := filepath.Glob(filepath.Join(*folder, "*.json"))
	if len(paths) == 0 {
		tb.Fatalf("%s has no .json files (a relative -trees starts from strategies/internal/stalls)", *folder)
	}
	for _, path := range paths {
		t := tree{name: strings.TrimSuffix(filepath.Base(path), ".json"), maximum: 1}
		data, err := os.ReadFile(path)
		if err == nil {
			err = json.Unmarshal(data, &t)
		}
		if err != nil {
			tb.Fatalf("%s: %v", path, err)
		}
		all = append(all, t)
	}
	return all
}
