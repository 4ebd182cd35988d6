// Package flight asks the questions of a search, and keeps the list of those in
// flight: the ones that have been chosen, and whose answers have not been heard.
//
// With several workers, a search must choose a question before the earlier ones
// are answered. It looks into the list to keep the new one apart from them, and
// with each answer it gets back what it had noted about that question.
package flight

import (
	"cmp"
	"context"
	"slices"

	"github.com/mrec-lab/mrec-lab/framework"
)

// A Question is a point, with whatever a search needs to know when the answer comes.
type Question interface {
	// At returns the point, which must not change while the question is in flight.
	At() framework.Point
}

// A List holds the questions in flight, the oldest first. Its zero value is empty.
// It is not safe for concurrent use.
type List[Q Question] struct {
	questions []Q
	points    []framework.Point // These are the questions' points, in the same order.
}

// Ask keeps the run's workers busy, as [framework.Run.AskEach] does. It calls next
// whenever a worker is free, and adds the questions to the list. It takes a question
// off the list before it passes it to answered. Once next has failed, Ask does not
// call it again, and returns its error after the questions in flight are answered.
func (l *List[Q]) Ask(ctx context.Context, run *framework.Run, next func(context.Context) ([]Q, error), answered func(q Q, unit bool)) error {
	var failure error
	err := run.AskEach(ctx, func() []framework.Point {
		if failure != nil {
			return nil
		}
		var questions []Q
		questions, failure = next(ctx)
		before := l.Len()
		for _, q := range questions {
			l.questions, l.points = append(l.questions, q), append(l.points, q.At())
		}
		return slices.Clone(l.points[before:])
	}, func(p framework.Point, unit bool) {
		i := l.index(p)
		q := l.questions[i]
		l.questions, l.points = slices.Delete(l.questions, i, i+1), slices.Delete(l.points, i, i+1)
		answered(q, unit)
	})
	return cmp.Or(err, failure)
}

// Len returns the number of questions in flight.
func (l *List[Q]) Len() int { return len(l.points) }

// Questions returns the questions in flight. The caller must not keep or change the slice.
func (l *List[Q]) Questions() []Q { return l.questions }

// Points returns the points in flight. The caller must not keep or change the slice.
func (l *List[Q]) Points() []framework.Point { return l.points }

// Has reports whether p is in flight.
func (l *List[Q]) Has(p framework.Point) bool { return l.index(p) >= 0 }

// MaySettle reports whether a point in flight lies at, above or below p, so that its answer may settle p.
func (l *List[Q]) MaySettle(p framework.Point) bool {
	return slices.ContainsFunc(l.points, func(q framework.Point) bool { return p.Leq(q) || q.Leq(p) })
}

func (l *List[Q]) index(p framework.Point) int {
	return slices.IndexFunc(l.points, func(q framework.Point) bool { return slices.Equal(p, q) })
}

// AskAll asks the points at once, as far as there are workers, and waits for all
// the answers. It serves a search that works in rounds, and so needs no [List].
func AskAll(ctx context.Context, run *framework.Run, points []framework.Point, answered func(p framework.Point, unit bool)) error {
	return run.AskEach(ctx, func() (all []framework.Point) {
		all, points = points, nil
		return all
	}, answered)
}
