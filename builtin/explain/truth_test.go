package explain

import (
	"context"
	"math/rand/v2"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/mrec-lab/mrec-lab/framework"
	"github.com/mrec-lab/mrec-lab/framework/experiment"
)

// A reader takes an explanation at its word, knowing only how the levels compare
// in everyday terms.
type reader struct {
	t    *testing.T
	grid framework.Grid
}

// amounts are the levels of the test's axes, as a person would rank them.
var amounts = map[string]float64{
	"0": 0, "1": 1, "2": 2, "3": 3, "500": 500, "2000": 2000, "5000": 5000,
	"512M": 0.5, "1G": 1, "16G": 16, "3.9": 309, "3.10": 310, "3.11": 311,
}

func mixedAxes() []framework.Axis {
	return []framework.Axis{
		framework.Range("cpus", 3), framework.Levels("users", 5000, 2000, 500), framework.Levels("memory", "512M", "1G", "16G"),
		framework.Levels("python", "3.9", "3.10", "3.11"), framework.Levels("old", "3.11", "3.10", "3.9"), framework.Levels("cache", false, true),
		framework.Levels("tier", "free", "basic", "plus", "pro", "team", "max"), framework.Levels("odd", 2, 0, 3), framework.Levels("one", "only"),
	}
}

// holds reads "4 or more", "plus or max" or "any" for the level of p on the named axis.
func (r reader) holds(name, words string, p framework.Point) bool {
	axis := 0
	for r.grid.Axis(axis).Name() != name {
		axis++
	}
	a := r.grid.Axis(axis)
	level := a.Text(p[axis])
	switch limit, rest, _ := strings.Cut(words, " or "); rest {
	case "more", "later":
		return amounts[level] >= amounts[limit]
	case "less", "earlier":
		return amounts[level] <= amounts[limit]
	case "any level after it", "any level before it":
		at, _ := a.Index(limit)
		return p[axis] == at || p[axis] > at == strings.Contains(rest, "after")
	}
	return words == "any" || slices.Contains(regexp.MustCompile(`, | or `).Split(words, -1), level)
}

var (
	claim     = regexp.MustCompile(`(?m)^(Passes|Known so far to pass|Known to fail) when (.*?)(?:\.(?: |$)|:((?:\n  .*)+))`)
	condition = regexp.MustCompile(`(\w+) is (.+?)(?:, (\w+ is .*)| and (.*)|$)`)
	gap       = regexp.MustCompile(`  +`)
)

func (r reader) all(conditions string, p framework.Point) bool {
	m := condition.FindStringSubmatch(conditions)
	return m == nil || r.holds(m[1], m[2], p) && r.all(m[3]+m[4], p)
}

// covers reads one match of claim.
func (r reader) covers(m []string, p framework.Point) bool {
	if m[3] == "" {
		return slices.ContainsFunc(strings.Split(m[2], ", or when "), func(c string) bool { return r.all(c, p) })
	}
	lines := strings.Split(m[3], "\n")[1:]
	if strings.HasPrefix(m[2], "all ") {
		return !slices.ContainsFunc(lines, func(c string) bool { return !r.all(c, p) })
	}
	head := gap.Split(strings.TrimSpace(lines[0]), -1)
	return r.all(m[2], p) && slices.ContainsFunc(lines[1:], func(line string) bool {
		for i, cell := range gap.Split(strings.TrimSpace(line), -1) {
			name, way, _ := strings.Cut(strings.NewReplacer("(", "", ")", "").Replace(head[i]), " ")
			if name != "status" && !r.holds(name, strings.TrimSpace(cell+" "+way), p) {
				return false
			}
		}
		return true
	})
}

// value returns what the text says of p.
func (r reader) value(text string, p framework.Point) framework.Value {
	if strings.HasPrefix(text, "Every point passes") {
		return framework.Unit
	}
	for _, m := range claim.FindAllStringSubmatch(text, -1) {
		if r.covers(m, p) {
			return map[bool]framework.Value{true: framework.Zero, false: framework.Unit}[m[1] == "Known to fail"]
		}
	}
	if strings.HasPrefix(text, "Passes") && !strings.Contains(text, "undecided") || strings.HasPrefix(text, "No point passes") {
		return framework.Zero
	}
	return framework.Unknown
}

func (r reader) checkIdle(text string, truth *experiment.Function, complete bool) {
	sentence := regexp.MustCompile(`(?m)(?:^|\. )([\w, ]+) makes? no difference\.`).FindStringSubmatch(text)
	constant := !strings.Contains(text, " when ")
	for axis, most := range r.grid.Maxima() {
		idle := most > 0
		for p := range framework.Points(r.grid) {
			was := truth.Eval(p)
			p[axis] = 0
			idle = idle && truth.Eval(p) == was
		}
		named := sentence != nil && strings.Contains(sentence[1], r.grid.Axis(axis).Name())
		if named && !idle || complete && !constant && idle && (!named || strings.Count(text, r.grid.Axis(axis).Name()) > 1) {
			r.t.Errorf("axis %s: idle is %v, but the text is\n%s", r.grid.Axis(axis).Name(), idle, text)
		}
	}
}

func TestEveryClaimIsTrue(t *testing.T) {
	for seed := range int64(400) {
		random, axes := rand.New(rand.NewPCG(uint64(seed), 0)), mixedAxes()
		random.Shuffle(len(axes), func(i, j int) { axes[i], axes[j] = axes[j], axes[i] })
		g := must(framework.NewGrid(axes[:1+random.IntN(4)]...))
		truth := must(experiment.RandomFunction(t.Context(), g, seed))
		if few, err := experiment.FewUnits(g, 1+random.IntN(2), seed); err == nil && seed%2 == 0 {
			truth = few
		}
		options, broken := framework.Options{Seed: seed}, map[string]bool{}
		if seed%3 == 1 {
			options.Budget = new(random.IntN(12))
		}
		for p := range framework.Points(g) {
			broken[p.String()] = seed%5 == 0 && random.IntN(6) == 0
		}
		oracle := framework.ObserverFunc(func(_ context.Context, _ framework.Scale, p framework.Point) (framework.Observation, error) {
			if broken[p.String()] {
				return framework.Observation{Outcome: framework.Skipped}, nil
			}
			return framework.Observed(truth.Eval(p)), nil
		})
		r, err := framework.Recognize(t.Context(), g, oracle, anyUnknown, options)
		if err != nil {
			continue // every point is broken
		}
		text, read := Result(r), reader{t, g}
		for p := range framework.Points(g) {
			said, known := read.value(text, p), r.Value(p)
			// Only a partial result may keep quiet, and only about a no.
			if said != known && (said != framework.Unknown || known == framework.Unit || r.Complete) || said == framework.Unit && !truth.Eval(p) {
				t.Fatalf("seed %d: %s is %v, but the text makes it %v:\n%s", seed, framework.Format(g, p), known, said, text)
			}
		}
		read.checkIdle(text, truth, r.Complete)
		if open := strings.Contains(text, "not finished") || strings.Contains(text, "undecided"); open == r.Complete {
			t.Errorf("seed %d: complete is %v, but the text is\n%s", seed, r.Complete, text)
		}
		provisional := slices.ContainsFunc(r.LowerUnits(), func(p framework.Point) bool { return !r.Proven(p) })
		if strings.Contains(text, "provisional") != provisional {
			t.Errorf("seed %d: provisional is %v, but the text is\n%s", seed, provisional, text)
		}
	}
}
