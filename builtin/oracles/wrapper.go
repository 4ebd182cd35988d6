package oracles

import (
	"cmp"
	"context"
	"crypto/sha256"
	"fmt"
	"slices"
	"strings"

	"github.com/mrec-lab/mrec-lab/framework"
	"github.com/mrec-lab/mrec-lab/framework/advice"
)

// A wrapper is an oracle made of others. Every one in this package is built on it,
// so that one rule holds for them all: a wrapper has each ability that all its
// members have, and a member in memory takes batches of any size. What any member
// needs, such as one call at a time or word of a new recognition, it needs too.
// The findings of its members are its own.
//
// Its fields are set before its first use, and it is then safe for concurrent use.
type wrapper struct {
	operation string // It begins the identity.
	members   []*member
	observe   func(ctx context.Context, scale framework.Scale, points []framework.Point, seen []framework.Observation) error

	inner    func(framework.Point) framework.Point // It returns the members' point for one of the wrapper's.
	repeats  int                                   // A member gets at most this many calls for one of the wrapper's.
	measures bool                                  // The wrapper passes on measurements.
	swaps    bool                                  // The wrapper's yes is a member's no.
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
	whole.Inverted = len(w.members) > 0 && !w.swaps
	for _, m := range w.members {
		d := framework.Describe(m.Oracle)
		identities = append(identities, cmp.Or(d.Identity, "a function"))
		if d.Fingerprint != "" {
			fingerprints = append(fingerprints, d.Fingerprint)
		}
		whole.Conventions = append(whole.Conventions, d.Conventions...)
		whole.Inverted = whole.Inverted && d.Inverted
		whole.Serial = whole.Serial || d.Serial
		whole.Measures = whole.Measures || w.measures && d.Measures
	}
	slices.Sort(identities)
	slices.Sort(fingerprints)
	whole.Identity = w.operation + " (" + strings.Join(identities, "; ") + ")"
	if len(fingerprints) > 0 {
		whole.Fingerprint = fmt.Sprintf("%.8x", sha256.Sum256(fmt.Appendf(nil, "%q", fingerprints)))
	}
	return whole
}

// Findings passes on those of the members, for [advice.Of].
func (w *wrapper) Findings() (findings []advice.Finding) {
	for _, m := range w.members {
		findings = append(findings, advice.Of(m.Oracle)...)
	}
	return findings
}

// inMemoryAs returns w, unless all its members are in memory. It then returns an
// oracle in memory that answers by eval.
func (w *wrapper) inMemoryAs(eval func(members []framework.InMemory, p framework.Point) bool) framework.Oracle {
	var members []framework.InMemory
	observes := true
	for _, m := range w.members {
		o, ok := m.Oracle.(framework.InMemory)
		if !ok {
			return w
		}
		_, observer := o.(framework.Observer)
		members, observes = append(members, o), observes && observer
	}
	quick := quickWrapper{func(p framework.Point) bool { return eval(members, p) }, w}
	if observes && len(members) > 0 {
		return quickObserver{quick}
	}
	return quick
}

// A quickWrapper is a wrapper whose members all answer from memory.
type quickWrapper struct {
	framework.Predicate
	wrapper *wrapper
}

// Describe gives no identity, since journals know such an oracle as "a function".
func (q quickWrapper) Describe() framework.Description {
	d := q.wrapper.Describe()
	return framework.Description{Fingerprint: d.Fingerprint, Measures: d.Measures, Inverted: d.Inverted}
}

func (q quickWrapper) Findings() []advice.Finding { return q.wrapper.Findings() }

// A quickObserver has members that answer from memory but can also measure, as a table can.
type quickObserver struct{ quickWrapper }

func (q quickObserver) Observe(ctx context.Context, scale framework.Scale, points []framework.Point, seen []framework.Observation) error {
	return q.wrapper.observe(ctx, scale, points, seen)
}

// Resume implements [framework.Resumer]. The calls that members have kept are not
// the wrapper's, so they stay out of j, and each serves once when its point comes up.
func (w *wrapper) Resume(ctx context.Context, j framework.Journal) (framework.Journal, error) {
	var spent []framework.Point
	for _, call := range framework.CallsOf(j) {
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
