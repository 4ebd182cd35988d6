package remote

import (
	"context"
	"fmt"
	"math"
	"path/filepath"
	"reflect"
	"strings"
	"testing"
	"time"

	"github.com/mrec-lab/mrec-lab/framework"
)

var (
	numbers = framework.Scale{Numbers: true}
	grades  = framework.Scale{Grades: []string{"poor", "good"}}
)

// samples are what a test gives at the points of a line, by their names in the fixture.
var samples = []struct {
	name  string
	scale framework.Scale
	seen  framework.Observation
}{
	{"skip", framework.Scale{}, framework.Observation{Outcome: framework.Skipped, Detail: "no such version"}},
	{"number", numbers, framework.Observation{Outcome: framework.Measured, Number: 0.1}},
	{"zero", framework.Scale{Numbers: true, AtMost: true, Limits: []float64{2.5, math.Inf(1)}}, framework.Observation{Outcome: framework.Measured}},
	{"infinite", numbers, framework.Observation{Outcome: framework.Measured, Number: math.Inf(-1)}},
	{"grade", grades, framework.Observation{Outcome: framework.Graded, Grade: "good"}},
	{"no", numbers, framework.Observation{}},
	{"remark", framework.Scale{}, framework.Observation{Remark: framework.Crashed, Detail: "KeyError"}},
}

func TestVersion2(t *testing.T) {
	t.Parallel()
	fixture, g, broker := readFixture("testdata/version2.txt"), must(framework.Box(len(samples)-1)), startServer(t)
	o := open(t, broker, g)
	q := o.queue
	questions := must(q.conn.SubscribeSync(q.subject(subjectQuestion, ">")))
	serve(t, g, framework.ObserverFunc(func(_ context.Context, scale framework.Scale, p framework.Point) (framework.Observation, error) {
		if want := samples[p[0]].scale; !reflect.DeepEqual(scale, want) {
			t.Errorf("got the scale %v, want %v", scale, want)
		}
		return samples[p[0]].seen, nil
	}), WorkerOptions{Broker: broker, Name: "ann"})
	for i, sample := range samples {
		if seen := must(observe(t.Context(), o, sample.scale, i)); seen != sample.seen {
			t.Errorf("got %#v, want %#v", seen, sample.seen)
		}
		m := must(questions.NextMsg(time.Minute))
		key := q.key(subjectQuestion, m.Subject)
		for name, got := range map[string]string{
			sample.name + "-key":      strings.Replace(key, o.ticket.run, "RUN", 1),
			sample.name + "-question": string(m.Data),
			sample.name + "-outcome":  string(must(q.last(t.Context(), q.records, q.subject(subjectRecord, key))).Data),
		} {
			if got != fixture[name] {
				t.Errorf("got\n%s %s\nwant\n%s", name, got, fixture[name])
			}
		}
	}
	if r := decodeRecord([]byte(`{"version":3,"answer":true}`)); r.observed() || !strings.Contains(r.Error, "has version 3") {
		t.Errorf("a later version was read as %+v", r)
	}
}

func TestAnObservationOnAnotherScaleIsAFailure(t *testing.T) {
	t.Parallel()
	cases := []struct {
		scale framework.Scale
		seen  framework.Observation
		want  string
	}{
		{numbers, framework.Observed(true), "gave yes, but the run has a threshold"},
		{numbers, framework.Observation{Outcome: framework.Measured, Number: math.NaN()}, "measured NaN"},
		{grades, framework.Observation{Outcome: framework.Graded, Grade: "fair"}, `one of the grades ["poor" "good"]`},
		{framework.Scale{}, framework.Observation{Outcome: framework.Measured, Number: 1}, "the number 1, but the run has no threshold"},
	}
	g, broker := must(framework.Box(len(cases)-1)), startServer(t)
	serve(t, g, framework.ObserverFunc(func(_ context.Context, _ framework.Scale, p framework.Point) (framework.Observation, error) {
		return cases[p[0]].seen, nil
	}), WorkerOptions{Broker: broker})
	o := open(t, broker, g)
	for i, c := range cases {
		_, err := observe(t.Context(), o, c.scale, i)
		wantError(t, err, c.want)
	}
}

type fingerprinted struct {
	framework.Predicate
	fingerprint string
}

func (o fingerprinted) Describe() framework.Description {
	return framework.Description{Fingerprint: o.fingerprint}
}

func TestARunHasItsWorkersFingerprintAndTellsOfAnEdit(t *testing.T) {
	t.Parallel()
	broker, tickets := startServer(t), []string{filepath.Join(t.TempDir(), "ticket")}
	for start, fingerprint := range []string{"first", "first", "mended"} {
		t.Run(fingerprint, func(t *testing.T) {
			var worker, run notices
			serve(t, square, fingerprinted{func(framework.Point) bool { return true }, fingerprint}, WorkerOptions{Broker: broker, Notice: worker.add})
			worker.await(t, "serves the queue")
			o := openWith(t, square, Options{Broker: broker, Tickets: tickets, Notice: run.add})
			until(t, "the fingerprint", func() bool { return o.Describe().Fingerprint == fingerprint })
			must(o.Resume(t.Context(), nil))
			must(ask(t, o, 1, 1))
			must(0, o.Suspend())
			if strings.Contains(run.text, "has changed") != (start == 2) {
				t.Errorf("the run said %q", run.text)
			}
		})
	}
}

func TestSubsetsOf20000Items(t *testing.T) {
	t.Parallel()
	items, all := make([]any, 20_000), make([]int, 20_000)
	for i := range items {
		items[i], all[i] = fmt.Sprintf("line %d of a file that is not at all short", i/2), 1
	}
	g, broker, ticket := must(framework.Subsets(items...)), startServer(t), filepath.Join(t.TempDir(), "ticket")
	startWorker(t, broker, g, func(p framework.Point) (bool, error) { return p[19_999] == 1, nil })
	o := open(t, broker, g, ticket)
	must(o.Resume(t.Context(), nil))
	const calls = 100 // more than one batch of records
	for i := range calls {
		if all[19_999] = i % 2; must(ask(t, o, all...)) != (i%2 == 1) {
			t.Fatalf("call %d is wrong", i)
		}
	}
	must(0, o.Suspend())
	if got := len(resumedCalls(t, open(t, broker, g, ticket), nil)); got != calls {
		t.Errorf("%d of %d calls came back", got, calls)
	}

	items[19_999] = "another"
	_, err := ask(t, open(t, broker, must(framework.Subsets(items...))), all...)
	wantError(t, err, "it serves another grid")
}

func TestALongIntervalIsComparedByItsSpan(t *testing.T) {
	grid := func(stop float64) *outline {
		return outlineOf(must(framework.NewGrid(framework.Interval("x", framework.Span{Stop: stop, Tolerance: 1e-8}))))
	}
	if got := grid(1).difference(grid(2)); !strings.Contains(got, "[interval(0, 2, ") {
		t.Errorf("got %q", got)
	}
}
