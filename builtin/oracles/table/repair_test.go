package table

import (
	"fmt"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/mrec-lab/mrec-lab/framework"
)

type rated struct {
	point framework.Point
	rank  int
}

// csvOf writes the rows below a header, so that row i is on line i+2.
func csvOf(axes int, rows []rated, labels []string) string {
	var b strings.Builder
	for i := range axes {
		fmt.Fprintf(&b, "x%d,", i+1)
	}
	b.WriteString("class\n")
	for _, r := range rows {
		fmt.Fprintf(&b, "%s,%s\n", strings.Trim(r.point.String(), "()"), labels[r.rank])
	}
	return b.String()
}

// bruteRepair tries every monotone function for "rank k or better", and returns
// the best as a set of the points.
func bruteRepair(points []framework.Point, rows []rated, k int, repair Repair) (best int) {
	fewest := len(rows) + 1
sets:
	for set := range 1 << len(points) {
		for i, p := range points {
			for j, q := range points {
				if set>>i&1 > set>>j&1 && p.Leq(q) {
					continue sets
				}
			}
		}
		wrong := 0
		for _, r := range rows {
			yes := set>>slices.IndexFunc(points, func(p framework.Point) bool { return slices.Equal(p, r.point) })&1 == 1
			if yes == (r.rank >= k) {
				continue
			}
			if repair == Up && !yes || repair == Down && yes {
				continue sets
			}
			wrong++
		}
		if wrong < fewest || wrong == fewest && repair == Down {
			best, fewest = set, wrong
		}
	}
	return best
}

func TestRepairsOfRowsThatRepeatMatchBruteForce(t *testing.T) {
	path, grades := write(t, ""), []string{"poor", "fair", "good"}
	rapid.Check(t, func(t *rapid.T) {
		g, _ := framework.Box(rapid.SampledFrom([][]int{{5}, {2, 2}, {1, 1, 1}, {3, 1}}).Draw(t, "maxima")...)
		points := slices.Collect(framework.Points(g))
		rows := rapid.SliceOfN(rapid.Custom(func(t *rapid.T) rated {
			return rated{rapid.SampledFrom(points).Draw(t, "point"), rapid.IntRange(0, 2).Draw(t, "rank")}
		}), 1, 25).Draw(t, "rows")
		repair := rapid.SampledFrom([]Repair{Up, Down, Fewest}).Draw(t, "repair")
		_ = os.WriteFile(path, []byte(csvOf(len(g.Maxima()), rows, grades)), 0o666)
		graded, err := Open(t.Context(), g, path, Options{}, repair)
		seen := make([]framework.Observation, len(points))
		if err == nil {
			err = graded.Observe(t.Context(), framework.Scale{Grades: grades}, points, seen)
		}
		if err != nil {
			t.Fatal(err)
		}
		for k := 1; k <= 2; k++ {
			labels := []string{"no", "no", "yes"}
			labels[k] = "yes"
			_ = os.WriteFile(path, []byte(csvOf(len(g.Maxima()), rows, labels)), 0o666)
			var overruled, wantOverruled []int
			opts := Options{Overruled: func(lines []int) error { overruled = lines; return nil }}
			o, err := Load(t.Context(), g, path, opts, repair)
			if err != nil {
				t.Fatal(err)
			}
			want := bruteRepair(points, rows, k, repair)
			for i, p := range points {
				if yes := want>>i&1 == 1; o.Eval(p) != yes || slices.Index(grades, seen[i].Grade) >= k != yes {
					t.Fatalf("rank %d or better at %v: got %v and %v, want %v", k, p, o.Eval(p), seen[i], yes)
				}
			}
			for i, r := range rows {
				if o.Eval(r.point) != (r.rank >= k) {
					wantOverruled = append(wantOverruled, i+2)
				}
			}
			if !slices.Equal(overruled, wantOverruled) {
				t.Fatalf("overruled %v, want %v", overruled, wantOverruled)
			}
			answers, err := RepairedAnswers(t.Context(), g, path, opts, repair)
			wrong := func(a framework.Answer) bool { return o.Eval(a.Point) != a.Unit }
			if err != nil || len(answers) == 0 || slices.ContainsFunc(answers, wrong) || !slices.Equal(overruled, wantOverruled) {
				t.Fatalf("as answers: got %v, %v, overruling %v", answers, err, overruled)
			}
			checkConflictCount(t, g, path, rows, k)
		}
	})
}

func checkConflictCount(t *rapid.T, g framework.Grid, path string, rows []rated, k int) {
	conflicting := 0
	for _, a := range rows {
		if slices.ContainsFunc(rows, func(b rated) bool {
			return a.rank >= k && b.rank < k && a.point.Leq(b.point) || a.rank < k && b.rank >= k && b.point.Leq(a.point)
		}) {
			conflicting++
		}
	}
	_, err := Answers(t.Context(), g, path, Options{})
	if (err != nil) != (conflicting > 0) || err != nil && !strings.Contains(err.Error(), fmt.Sprintf("all, %d of the %d rows conflict", conflicting, len(rows))) {
		t.Fatalf("got %v, want %d rows in conflict", err, conflicting)
	}
}

func TestRepairTellsWhatItDid(t *testing.T) {
	path := write(t, "x1,ok\n0,yes\n1,no\n1,no\n3,yes\n3,no\n3,yes\n")
	var notices []string
	var opts Options
	opts.File.Notice = func(message string) { notices = append(notices, strings.TrimPrefix(message, path+": ")) }
	g, _ := framework.Box(4)
	o, err := Open(t.Context(), g, path, opts, Fewest)
	if err != nil {
		t.Fatal(err)
	}
	want := []string{
		"6 of the 6 rows conflict with another, and the repair overruled 2\n  now taken as yes: line 6\n  now taken as no: line 2",
		"the table is missing 2 of the grid's 5 points, and 1 of them follow from no row: " +
			"the repair guesses the worst value that the rows allow. To leave them unknown, use read_answers",
	}
	if !slices.Equal(notices, want) {
		t.Errorf("got %q", notices)
	}
	if got := o.(answering).Warnings(); !slices.Equal(got, []string{path + ": " + want[1]}) {
		t.Errorf("got the warnings %q", got)
	}
}

// observeAll returns what a table on one axis gives at its four levels.
func observeAll(t *testing.T, labels string, repair Repair, scale framework.Scale) string {
	g, _ := framework.Box(3)
	text := "x1;ms\n"
	for i, label := range strings.Fields(labels) {
		text += fmt.Sprintf("%d;%s\n", i%4, label)
	}
	o, err := Open(t.Context(), g, write(t, text), Options{}, repair)
	seen := make([]framework.Observation, 4)
	if err == nil {
		err = framework.Observe(t.Context(), o, scale, slices.Collect(framework.Points(g)), seen)
	}
	if err != nil {
		return err.Error()
	}
	return fmt.Sprint(seen)
}

func TestNumbersAndGrades(t *testing.T) {
	numbers, grades := framework.Scale{Numbers: true}, framework.Scale{Grades: []string{"C", "B", "A"}}
	atMost := func(limits ...float64) framework.Scale {
		return framework.Scale{Numbers: true, AtMost: true, Limits: limits}
	}
	for _, c := range []struct {
		labels string
		repair Repair
		scale  framework.Scale
		want   string
	}{
		{"1 2,5 2,50 1e3", Refuse, numbers, "[1 2.5 2.5 1000]"},
		{"failed 90 80 70", Refuse, numbers, "[no 90 80 70]"},
		{"90 95 50 60", Refuse, atMost(70), "[90 95 50 60]"},
		{"90 95 50 60 91 99 55 10", Refuse, atMost(70), "[91 99 55 60]"},
		{"90 95 50 60", Refuse, atMost(70, 55), "line 4 says 50 at (2), but line 5 says 60 at (3)"},
		{"1 2 3 4", Refuse, atMost(2), "not monotone"},
		{"90 40 80 70", Fewest, atMost(75), "[90 80 80 70]"},
		{"90 40 80 70", Up, atMost(75), "[90 40 40 40]"},
		{"0 0 1 1", Refuse, numbers, "[0 0 1 1]"},
		{"0 0 1 1", Refuse, framework.Scale{}, "[no no yes yes]"},
		{"1 3 2 4", Refuse, numbers, "line 3 says 3 at (1), but line 4 says 2 at (2)"},
		{"1 3 2 4", Up, numbers, "[1 3 3 4]"},
		{"4 2 3 1", Up, numbers, "[4 2 2 1]"},
		{"1 3 2 4", Down, numbers, "[1 2 2 4]"},
		{"1 2 fast 4", Refuse, numbers, `line 4: the label "fast" is not a number`},
		{"1 2 #DIV/0! 4", Up, numbers, `line 4: "#DIV/0!" is a spreadsheet's error`},
		{"1 2 3 4", Refuse, framework.Scale{}, `line 3: the label "2" is neither yes nor no`},
		{"c b B a", Refuse, grades, `["C" "B" "B" "A"]`},
		{"A B B B", Fewest, grades, `["B" "B" "B" "B"]`},
		{"C B B A C B A A", Refuse, grades, `line 8: the rows conflict: (2) is "A" here, but "B" on line 4`},
		{"D B B A", Up, grades, `line 2: the label "D" is not one of the grades`},
		{"no no yes yes", Refuse, framework.Scale{Grades: []string{"no", "yes"}}, `["no" "no" "yes" "yes"]`},
	} {
		if got := observeAll(t, c.labels, c.repair, c.scale); !strings.Contains(got, c.want) {
			t.Errorf("%s: got %s, want %s", c.labels, got, c.want)
		}
	}
}

// BenchmarkFewest reads and repairs 100,000 rows, of which one in ten has a random label.
func BenchmarkFewest(b *testing.B) {
	for _, shape := range [][2]int{{2, 1000}, {5, 10}, {10, 10}, {40, 2}} {
		axes, levels := shape[0], shape[1]
		b.Run(fmt.Sprintf("axes=%d/levels=%d", axes, levels), func(b *testing.B) {
			random, rows := rand.New(rand.NewPCG(1, 1)), make([]rated, 100_000)
			for i := range rows {
				sum := 0
				for range axes {
					level := random.IntN(levels)
					rows[i].point, sum = append(rows[i].point, level), sum+level
				}
				rows[i].rank = 2 * sum / (axes*(levels-1) + 1)
				if random.IntN(10) == 0 {
					rows[i].rank = random.IntN(2)
				}
			}
			g, _ := framework.Box(slices.Repeat([]int{levels - 1}, axes)...)
			path := write(b, csvOf(axes, rows, []string{"no", "yes"}))
			for b.Loop() {
				if _, err := RepairedAnswers(b.Context(), g, path, Options{}, Fewest); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
