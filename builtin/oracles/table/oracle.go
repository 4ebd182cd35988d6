package table

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"reflect"
	"sync"

	"github.com/mrec-lab/mrec-lab/framework"
)

// predicate checks or repairs a whole table of yes and no.
func (t *table) predicate(ctx context.Context) (framework.InMemory, error) {
	ranks, err := t.answers(ctx)
	if err != nil {
		return nil, err
	}
	units := make([]bool, len(ranks))
	for at, rank := range ranks {
		units[at] = rank == 1
	}
	w := t.domain.(*whole)
	return framework.Predicate(func(p framework.Point) bool { return units[w.place(p)] }), nil
}

// An observer serves the labels of a whole table as numbers or grades. It is safe
// for concurrent use.
type observer struct {
	mu    sync.Mutex
	table *table

	// The table as it was settled for the latest scale.
	scale  framework.Scale
	values []framework.Observation // of each rank
	ranks  []int32                 // of each place
}

func (o *observer) Observe(ctx context.Context, scale framework.Scale, points []framework.Point, seen []framework.Observation) error {
	o.mu.Lock()
	defer o.mu.Unlock()
	if o.ranks == nil || !reflect.DeepEqual(scale, o.scale) {
		values, ranks, err := o.table.on(ctx, scale)
		if err != nil {
			return err
		}
		o.scale, o.values, o.ranks = scale, values, ranks
	}
	for i, p := range points {
		seen[i] = o.values[o.ranks[o.table.domain.place(p)]]
	}
	return nil
}

func (o *observer) Ask(ctx context.Context, points []framework.Point, answers []bool) error {
	return framework.AskObserver(ctx, o, points, answers)
}

// Warnings gives a run's result the reason to doubt it, if the repair has made up values.
func (o *observer) Warnings() []string {
	o.mu.Lock()
	defer o.mu.Unlock()
	if o.table.guessed == nil {
		return nil
	}
	return []string{o.table.guessed.Error()}
}

// Describe lets a journal notice that the rows have been edited.
func (o *observer) Describe() framework.Description {
	digest := sha256.New()
	fmt.Fprintln(digest, o.table.repair)
	for _, r := range o.table.rows {
		fmt.Fprintln(digest, r.place, o.table.labels[r.label].text)
	}
	return framework.Description{Fingerprint: hex.EncodeToString(digest.Sum(nil)[:8])}
}

// answering is a table of yes and no, which a run may still read as the numbers
// 1 and 0, or as two grades.
type answering struct {
	observer *observer
	framework.InMemory
}

func (a answering) Observe(ctx context.Context, scale framework.Scale, points []framework.Point, seen []framework.Observation) error {
	if wantsAnswers(scale) {
		return framework.Observe(ctx, a.InMemory, scale, points, seen)
	}
	return a.observer.Observe(ctx, scale, points, seen)
}

func (a answering) Warnings() []string { return a.observer.Warnings() }
