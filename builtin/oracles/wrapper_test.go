package oracles_test

import (
	"context"
	"fmt"
	"math"
	"reflect"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/mrec-lab/mrec-lab/builtin/oracles"
	"github.com/mrec-lab/mrec-lab/framework"
	"github.com/mrec-lab/mrec-lab/framework/advice"
)

var (
	line, _ = framework.Box(3)
	yes, no = framework.Observed(true), framework.Observed(false)
	skip    = framework.Observation{Outcome: framework.Skipped, Detail: "does not build"}
	atMost  = framework.Scale{Numbers: true, AtMost: true, Limits: []float64{2}}
	atLeast = framework.Scale{Numbers: true, Limits: []float64{2}}
)

func number(x float64) framework.Observation {
	return framework.Observation{Outcome: framework.Measured, Number: x}
}

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

// wrappers has every wrapper, each in a form that gives what its member gives.
// Those that swap yes and no are applied twice.
var wrappers = map[string]func(framework.Oracle) framework.Oracle{
	"any_of":   func(o framework.Oracle) framework.Oracle { return oracles.AnyOf(o) },
	"all_of":   func(o framework.Oracle) framework.Oracle { return oracles.AllOf(o) },
	"at_least": func(o framework.Oracle) framework.Oracle { return oracles.AtLeast(1, oracles.AllOf(o)) },
	"dual":     func(o framework.Oracle) framework.Oracle { return oracles.Dual(line, oracles.Dual(line, o)) },
	"vote":     func(o framework.Oracle) framework.Oracle { return must(oracles.Vote(o, 1)) },
	"noisy":    func(o framework.Oracle) framework.Oracle { return must(oracles.Noisy(o, framework.Noise{}, 1)) },
}

// An able oracle has every ability, and replies from a list that it goes round.
type able struct {
	replies     []framework.Observation
	description framework.Description
	kept        []framework.Call
	batches     []int
	calls       int
}

func giving(replies ...framework.Observation) *able { return &able{replies: replies} }

func (a *able) BatchSize() int                  { return 4 }
func (a *able) Describe() framework.Description { return a.description }

func (a *able) Ask(ctx context.Context, points []framework.Point, answers []bool) error {
	return framework.AskObserver(ctx, a, points, answers)
}

func (a *able) Observe(_ context.Context, _ framework.Scale, points []framework.Point, seen []framework.Observation) error {
	a.batches = append(a.batches, len(points))
	for i := range points {
		seen[i] = a.replies[a.calls%len(a.replies)]
		a.calls++
	}
	return nil
}

func (a *able) Resume(_ context.Context, j framework.Journal) (framework.Journal, error) {
	if j != nil {
		return nil, fmt.Errorf("a member was given the wrapper's journal")
	}
	return &notebook{calls: a.kept}, nil
}

// A notebook is a journal that is only read.
type notebook struct {
	framework.CallJournal
	calls []framework.Call
}

func (n *notebook) Calls() []framework.Call { return n.calls }

func observe(t *testing.T, o framework.Oracle, scale framework.Scale, p ...int) (framework.Observation, error) {
	var seen [1]framework.Observation
	err := framework.Observe(t.Context(), o, scale, []framework.Point{p}, seen[:])
	return seen[0], err
}

func forEachWrapper(t *testing.T, test func(t *testing.T, name string, wrap func(framework.Oracle) framework.Oracle)) {
	for name, wrap := range wrappers {
		t.Run(name, func(t *testing.T) { test(t, name, wrap) })
	}
}

type quickAndAble struct{ *able }

func (quickAndAble) Eval(framework.Point) bool { return true }

func TestWrappersStayInMemory(t *testing.T) {
	forEachWrapper(t, func(t *testing.T, name string, wrap func(framework.Oracle) framework.Oracle) {
		o := wrap(framework.Predicate(func(p framework.Point) bool { return p[0] > 2 }))
		quick, ok := o.(framework.InMemory)
		if ok != (name != "noisy") || ok && (quick.Eval(framework.Point{2}) || !quick.Eval(framework.Point{3}) || framework.Describe(o).Identity != "") {
			t.Errorf("in memory: %t, with %+v", ok, framework.Describe(o))
		}
		if _, ok := wrap(giving(yes)).(framework.InMemory); ok {
			t.Error("it is in memory, and its member is not")
		}
	})
}

// doubted gives an oracle a warning, as a table has after a repair.
type doubted struct{}

func (doubted) Warnings() []string { return []string{"some values are guessed"} }

func TestWrappersPassOnFindings(t *testing.T) {
	members := map[string]framework.Oracle{
		"slow": struct {
			*able
			doubted
		}{able: giving(yes)},
		"in memory": struct {
			framework.Predicate
			doubted
		}{},
		"in memory and measuring": struct {
			quickAndAble
			doubted
		}{quickAndAble: quickAndAble{giving(yes)}},
	}
	forEachWrapper(t, func(t *testing.T, _ string, wrap func(framework.Oracle) framework.Oracle) {
		for name, member := range members {
			got := advice.Of(oracles.AnyOf(framework.Predicate(nil), wrap(member)))
			if len(got) != 1 || got[0].Text(advice.Script) != "some values are guessed" {
				t.Errorf("of a member that is %s it passes on %v", name, got)
			}
		}
	})
}

func TestWrappersPassOnBatches(t *testing.T) {
	forEachWrapper(t, func(t *testing.T, _ string, wrap func(framework.Oracle) framework.Oracle) {
		member := giving(no, yes, yes, no)
		o, answers := wrap(member).(framework.Batcher), make([]bool, 4)
		err := o.Ask(t.Context(), slices.Collect(framework.Points(line)), answers)
		if err != nil || o.BatchSize() != 4 || !slices.Equal(member.batches, []int{4}) || !slices.Equal(answers, []bool{false, true, true, false}) {
			t.Errorf("got %v and %v from batches of %v, and the size %d", answers, err, member.batches, o.BatchSize())
		}
	})
	for want, other := range map[int]framework.Oracle{4: framework.Predicate(nil), 1: framework.OracleFunc(nil)} {
		if got := oracles.AnyOf(giving(yes), other).(framework.Batcher).BatchSize(); got != want {
			t.Errorf("beside a %T the batch size is %d, want %d", other, got, want)
		}
	}
	first, second := giving(no, yes, yes, no), giving(yes)
	if err := oracles.AnyOf(first, second).Ask(t.Context(), slices.Collect(framework.Points(line)), make([]bool, 4)); err != nil || !slices.Equal(second.batches, []int{2}) {
		t.Errorf("the second member got batches of %v, want the two open points; %v", second.batches, err)
	}
}

func TestWrappersPassOnDescriptions(t *testing.T) {
	forEachWrapper(t, func(t *testing.T, name string, wrap func(framework.Oracle) framework.Oracle) {
		member := &able{description: framework.Description{Identity: "my test", Conventions: []string{"a rule"}, Fingerprint: "1", Serial: true, Measures: true, Inverted: true}}
		d := framework.Describe(wrap(member))
		if !strings.Contains(d.Identity, "(my test)") || !slices.Equal(d.Conventions, []string{"a rule"}) || !d.Serial || d.Measures == (name == "dual" || name == "noisy") {
			t.Errorf("got %+v", d)
		}
		if d.Inverted == (name == "dual") || framework.Describe(oracles.AnyOf(wrap(member), giving(yes))).Inverted {
			t.Error("a wrapper is inverted if all its members are, and it keeps their yes")
		}
		for _, o := range []framework.Oracle{wrap(member), wrap(quickAndAble{member})} {
			before := framework.Describe(o)
			member.description.Fingerprint += "1"
			if after := framework.Describe(o); after.Fingerprint == before.Fingerprint || after.Identity != before.Identity {
				t.Errorf("an edit made %+v of %+v", after, before)
			}
		}
	})
}

func TestWrappersPassOnObservations(t *testing.T) {
	forEachWrapper(t, func(t *testing.T, name string, wrap func(framework.Oracle) framework.Oracle) {
		for _, want := range []framework.Observation{
			yes, no, skip, {Remark: framework.Crashed, Detail: "KeyError"}, {Remark: framework.TimedOut}, {Outcome: framework.Yes, Remark: framework.PrintedNumber},
		} {
			if got, err := observe(t, wrap(giving(want)), framework.Scale{}, 0); got != want || err != nil {
				t.Errorf("got %+v and %v, want %+v", got, err, want)
			}
		}
		for want, scale := range map[framework.Observation]framework.Scale{
			number(3): atMost, no: atLeast, skip: atMost, {Outcome: framework.Graded, Grade: "b"}: {Grades: []string{"a", "b"}},
		} {
			for _, member := range []framework.Oracle{giving(want), quickAndAble{giving(want)}} {
				got, err := observe(t, wrap(member), scale, 0)
				if name == "dual" || name == "noisy" {
					if err == nil || !strings.Contains(err.Error(), "no measurement to give") {
						t.Errorf("got %v and %v, want a refusal", got, err)
					}
				} else if got != want || err != nil {
					t.Errorf("got %v and %v, want %v", got, err, want)
				}
			}
		}
		if got, err := observe(t, wrap(giving(number(1))), framework.Scale{}, 0); err == nil {
			t.Errorf("a number was taken for %v", got)
		}
		if got, err := observe(t, wrap(giving(yes)), atMost, 0); err == nil {
			t.Errorf("a yes was taken for %v", got)
		}
	})
}

func TestWrappersResume(t *testing.T) {
	forEachWrapper(t, func(t *testing.T, _ string, wrap func(framework.Oracle) framework.Oracle) {
		member := giving(no)
		member.kept = []framework.Call{{Point: framework.Point{0}, Observation: yes}, {Point: framework.Point{1}, Observation: yes}}
		o, own := wrap(member), &notebook{calls: member.kept[:1]}
		if j := must(framework.Resume(t.Context(), o, own)); j != own {
			t.Error("the member's calls were taken for the wrapper's")
		}
		// The call at 0 is in the journal already, and that at 1 serves once.
		got := []framework.Observation{must(observe(t, o, framework.Scale{}, 0)), must(observe(t, o, framework.Scale{}, 1)), must(observe(t, o, framework.Scale{}, 1))}
		if !slices.Equal(got, []framework.Observation{no, yes, no}) || member.calls != 2 {
			t.Errorf("got %v for %d calls", got, member.calls)
		}
	})
}

func TestAVoteResumesInItsMiddle(t *testing.T) {
	member := giving(no)
	member.kept = []framework.Call{{Point: framework.Point{3}, Observation: yes}, {Point: framework.Point{3}, Observation: no}}
	o := oracles.Dual(line, must(oracles.Vote(member, 3)))
	must(framework.Resume(t.Context(), o, nil))
	if got := must(observe(t, o, framework.Scale{}, 0)); got.Outcome != framework.Yes || got.Remark != framework.Disagreed || member.calls != 1 {
		t.Errorf("got %+v for %d calls", got, member.calls)
	}
}

// tuples returns every list of n of the values.
func tuples[T any](n int, values ...T) (all [][]T) {
	if n == 0 {
		return [][]T{nil}
	}
	for _, rest := range tuples(n-1, values...) {
		for _, v := range values {
			all = append(all, append([]T{v}, rest...))
		}
	}
	return all
}

func joined(k int, replies []framework.Observation) framework.Oracle {
	var members []framework.Oracle
	for _, reply := range replies {
		members = append(members, giving(reply))
	}
	return oracles.AtLeast(k, members...)
}

// byDefinition is what k of the replies say, where a skip may have gone either way.
func byDefinition(k int, replies []framework.Observation, passes func(framework.Observation) bool) framework.Outcome {
	least, most := 0, 0
	for _, reply := range replies {
		if reply == skip {
			most++
		} else if passes(reply) {
			least, most = least+1, most+1
		}
	}
	switch {
	case least >= k:
		return framework.Yes
	case most < k:
		return framework.No
	}
	return framework.Skipped
}

func TestSkipsAmongMembersAndInVotes(t *testing.T) {
	isYes := func(o framework.Observation) bool { return o == yes }
	for _, replies := range tuples(5, yes, no, skip) {
		for k := range 7 {
			if got, want := must(observe(t, joined(k, replies), framework.Scale{}, 0)), byDefinition(k, replies, isYes); got.Outcome != want {
				t.Fatalf("%d of %v gave %v", k, replies, got)
			}
		}
		member := giving(replies...)
		got := must(observe(t, must(oracles.Vote(member, 5)), framework.Scale{}, 0))
		heard := replies[:member.calls]
		disagreed := slices.Contains(heard, yes) && slices.Contains(heard, no) && got != skip
		if got.Outcome != byDefinition(3, replies, isYes) || (got.Remark == framework.Disagreed) != disagreed {
			t.Fatalf("the vote of %v gave %+v", replies, got)
		}
	}
}

func TestJoinedMeasurementsHoldAtEveryThreshold(t *testing.T) {
	for _, replies := range tuples(3, no, skip, number(1), number(2), number(3)) {
		for _, scale := range []framework.Scale{atMost, atLeast} {
			for k := 1; k <= 4; k++ {
				all := []framework.Observation{must(observe(t, joined(k, replies), scale, 0))}
				if k == 2 && !slices.Contains(replies, skip) {
					all = append(all, must(observe(t, must(oracles.Vote(giving(replies...), 3)), scale, 0)))
				}
				open := false
				for limit := range 5 {
					threshold := framework.Threshold{Value: float64(limit), AtMost: scale.AtMost}
					passes := func(o framework.Observation) bool {
						return o.Outcome == framework.Measured && threshold.Passes(o.Number)
					}
					want := byDefinition(k, replies, passes)
					open = open || want == framework.Skipped
					for _, got := range all {
						if got != skip && framework.Observed(passes(got)).Outcome != want {
							t.Fatalf("%d of %v gave %v, which is wrong for %v", k, replies, got, &threshold)
						}
					}
				}
				if (all[0] == skip) != open {
					t.Fatalf("%d of %v gave %v", k, replies, all[0])
				}
			}
		}
	}
	if _, err := observe(t, oracles.AnyOf(giving(number(1))), framework.Scale{Numbers: true}, 0); err == nil {
		t.Error("the best number was chosen with no threshold")
	}
}

func TestNoiseHasItsRatesInAnyOrder(t *testing.T) {
	const points, repeats = 100, 200
	truth := framework.Predicate(func(p framework.Point) bool { return p[0]%2 == 1 })
	noise := framework.Noise{FalseNo: 0.3, FalseYes: 0.05}
	draw := func(seed int64, parallel bool) (all [points][repeats]bool) {
		o := must(oracles.Noisy(truth, noise, seed))
		var group sync.WaitGroup
		for p := range points {
			group.Go(func() {
				for i := range repeats {
					all[p][i] = must(observe(t, o, framework.Scale{}, p)) == yes
				}
			})
			if !parallel {
				group.Wait()
			}
		}
		group.Wait()
		return all
	}
	all := draw(1, false)
	if all != draw(1, true) || all == draw(2, false) {
		t.Error("the answers must depend on the seed, and on nothing else")
	}
	var wrong [2]float64
	for p := range points {
		for _, answer := range all[p] {
			if answer != truth(framework.Point{p}) {
				wrong[p%2] += 2.0 / (points * repeats)
			}
		}
	}
	if math.Abs(wrong[0]-noise.FalseYes) > 0.01 || math.Abs(wrong[1]-noise.FalseNo) > 0.02 {
		t.Errorf("the rates of false yes and false no are %v", wrong)
	}

	// After a restart the sequence goes on, and does not repeat its errors.
	o, got := must(oracles.Noisy(truth, noise, 1)), []bool{}
	must(framework.Resume(t.Context(), o, &notebook{calls: slices.Repeat([]framework.Call{{Point: framework.Point{1}}}, 50)}))
	for range repeats - 50 {
		got = append(got, must(observe(t, o, framework.Scale{}, 1)) == yes)
	}
	if !reflect.DeepEqual(got, all[1][50:]) {
		t.Error("a resumed oracle began again")
	}
	for _, bad := range []framework.Noise{{Estimate: true}, {FalseNo: -0.1}, {FalseYes: 1.5}, {FalseNo: math.NaN()}} {
		if _, err := oracles.Noisy(truth, bad, 0); err == nil {
			t.Errorf("%+v was taken", bad)
		}
	}
}
