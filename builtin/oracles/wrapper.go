package oracles

import (
	"cmp"
	"context"
	"crypto/sha256"
	"fmt"
	"slices"
	"strings"
	"sync"

	"github.com/mrec-lab/mrec-lab/framework"
)

// A wrapper is an oracle made of others. Every one in this package is built on it,
// so that one rule holds for them all: a wrapper has each ability that all its
// members have, where a member in memory has them all. What any member needs,
// such as one call at a time or word of a new recognition, the wrapper needs too.
//
// Its fields are set before its first use, and it is then safe for concurrent use.
type wrapper struct {
	operation string // begins the identity
	members   []*member
	observe   func(ctx context.Context, scale framework.Scale, points []framework.Point, seen []framework.Observation) error

	inner    func(framework.Point) framework.Point // the members' point for one of the wrapper's
	repeats  int                                   // the most calls that a member gets for one of the wrapper's
	measures bool                                  // it passes on measurements
	// resumed, if set, hears of the calls that earlier runs have made.
	resumed func(spent []framework.Point)
}

func wrap(operation string, members ...framework.Oracle) *wrapper {
	w := &wrapper{operation: operation, inner: func(p framework.Point) framework.Point { return p }, repeats: 1}
	for _, o := range members {
		w.members = append(w.members, &member{Oracle: o})
	}
	return w
}

// Ask implements [framework.Oracle].
func (w *wrapper) Ask(ctx context.Context, points []framework.Point, answers []bool) error {
	return framework.AskObserver(ctx, w, points, answers)
}

// Observe implements [framework.Observer].
func (w *wrapper) Observe(ctx context.Context, scale framework.Scale, points []framework.Point, seen []framework.Observation) error {
	return w.observe(ctx, scale, points, seen)
}

// BatchSize implements [framework.Batcher].
func (w *wrapper) BatchSize() int {
	var sizes []int
	for _, m := range w.members {
		if batcher, ok := m.Oracle.(framework.Batcher); ok {
			sizes = append(sizes, batcher.BatchSize())
		} else if _, quick := m.Oracle.(framework.InMemory); !quick {
			return 1
		}
	}
	if len(sizes) == 0 {
		return 1
	}
	return slices.Min(sizes)
}

// Describe implements [framework.Describer]. The order of the members changes the
// cost alone, and so neither the identity nor the fingerprint.
func (w *wrapper) Describe() framework.Description {
	var (
		whole                    framework.Description
		identities, fingerprints []string
	)
	for _, m := range w.members {
		d := framework.Describe(m.Oracle)
		identities = append(identities, cmp.Or(d.Identity, "a function"))
		if d.Fingerprint != "" {
			fingerprints = append(fingerprints, d.Fingerprint)
		}
		whole.Conventions = append(whole.Conventions, d.Conventions...)
		whole.Serial = whole.Serial || d.Serial
		whole.Measures = w.measures && d.Measures
	}
	slices.Sort(identities)
	slices.Sort(fingerprints)
	whole.Identity = w.operation + " (" + strings.Join(identities, "; ") + ")"
	if len(fingerprints) > 0 {
		whole.Fingerprint = fmt.Sprintf("%.8x", sha256.Sum256(fmt.Appendf(nil, "%q", fingerprints)))
	}
	return whole
}

// inMemory returns the members, if they are all in memory.
func (w *wrapper) inMemory() (quick []framework.InMemory, ok bool) {
	for _, m := range w.members {
		o, ok := m.Oracle.(framework.InMemory)
		if !ok {
			return nil, false
		}
		quick = append(quick, o)
	}
	return quick, true
}

// predicate returns the form that a wrapper takes if its members are in memory.
func (w *wrapper) predicate(eval framework.Predicate) framework.Oracle { return quickWrapper{eval, w} }

type quickWrapper struct {
	framework.Predicate
	wrapper *wrapper
}

// Describe gives no identity, since journals know such an oracle as "a function".
func (q quickWrapper) Describe() framework.Description {
	return framework.Description{Fingerprint: q.wrapper.Describe().Fingerprint}
}

// Resume implements [framework.Resumer]. The calls that members have kept are not
// the wrapper's, so they stay out of j, and each serves once when its point comes up.
func (w *wrapper) Resume(ctx context.Context, j framework.Journal) (framework.Journal, error) {
	var spent []framework.Point
	for _, call := range callsOf(j) {
		spent = append(spent, call.Point)
	}
	return j, w.resume(ctx, spent)
}

// resume takes a point for each call of the wrapper that earlier runs may have made.
func (w *wrapper) resume(ctx context.Context, spent []framework.Point) error {
	if w.resumed != nil {
		w.resumed(spent)
	}
	var inner []framework.Point
	for _, p := range spent {
		inner = append(inner, slices.Repeat([]framework.Point{w.inner(p)}, w.repeats)...)
	}
	for _, m := range w.members {
		if err := m.resume(ctx, inner); err != nil {
			return err
		}
	}
	return nil
}

// callsOf returns the calls in any journal, or none for nil.
func callsOf(j framework.Journal) (calls []framework.Call) {
	switch j := j.(type) {
	case nil:
	case framework.CallJournal:
		return j.Calls()
	default:
		for _, a := range j.Answers() {
			calls = append(calls, framework.Call{Point: a.Point, Observation: framework.Observed(a.Unit)})
		}
	}
	return calls
}

// A member is an oracle within a wrapper. It is safe for concurrent use.
type member struct {
	framework.Oracle

	mu   sync.Mutex
	kept map[string][]framework.Observation // calls of an earlier run that are still unused, by point
}

// resume collects the calls that the member has kept. Those that may have gone
// into an answer already are dropped, or a repeat would only echo that answer.
func (m *member) resume(ctx context.Context, spent []framework.Point) error {
	if nested, ok := m.Oracle.(*wrapper); ok {
		return nested.resume(ctx, spent)
	}
	j, err := framework.Resume(ctx, m.Oracle, nil)
	if err != nil {
		return err
	}
	kept := map[string][]framework.Observation{}
	for _, call := range callsOf(j) {
		key := call.Point.String()
		kept[key] = append(kept[key], call.Observation)
	}
	for i := 0; i < len(spent) && len(kept) > 0; i++ {
		takeFirst(kept, spent[i])
	}
	m.mu.Lock()
	defer m.mu.Unlock()
	m.kept = kept
	return nil
}

func takeFirst(kept map[string][]framework.Observation, p framework.Point) (first framework.Observation, ok bool) {
	if len(kept) == 0 {
		return first, false
	}
	key := p.String()
	calls := kept[key]
	if len(calls) == 0 {
		return first, false
	}
	kept[key] = calls[1:]
	return calls[0], true
}

// observe calls the member where it has kept no call, and refuses a reply that is
// not on the scale, since a wrapper would take it for something else.
func (m *member) observe(ctx context.Context, scale framework.Scale, points []framework.Point, seen []framework.Observation) error {
	var (
		open  []int
		batch []framework.Point
	)
	m.mu.Lock()
	for i, p := range points {
		var kept bool
		seen[i], kept = takeFirst(m.kept, p)
		if !kept {
			open, batch = append(open, i), append(batch, p)
		}
	}
	m.mu.Unlock()
	if len(batch) > 0 {
		replies := make([]framework.Observation, len(batch))
		if err := framework.Observe(ctx, m.Oracle, scale, batch, replies); err != nil {
			return err
		}
		for j, i := range open {
			seen[i] = replies[j]
		}
	}
	for _, s := range seen {
		if !onScale(scale, s) {
			return fmt.Errorf("a member gave %v, where the run wants %s", s, scaleName(scale))
		}
	}
	return nil
}

func onScale(scale framework.Scale, s framework.Observation) bool {
	switch s.Outcome {
	case framework.Yes:
		return !measuring(scale)
	case framework.Measured:
		return scale.Numbers && len(scale.Grades) == 0
	case framework.Graded:
		return slices.Contains(scale.Grades, s.Grade)
	}
	return true
}

func scaleName(scale framework.Scale) string {
	switch {
	case len(scale.Grades) > 0:
		return "one of the grades " + strings.Join(scale.Grades, ", ")
	case scale.Numbers:
		return "a number"
	}
	return "yes or no"
}
