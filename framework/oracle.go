package framework

import (
	"context"
	"errors"
	"fmt"
)

// An Oracle answers questions about a monotone function.
type Oracle interface {
	// Ask sets answers[i] to whether points[i] is a unit. It must not keep or
	// change the points, and should return soon after ctx ends. It is called
	// from up to Options.Workers goroutines at once, with one point each time
	// unless it is a Batcher, so that a failure loses no other answer.
	Ask(ctx context.Context, points []Point, answers []bool) error
}

// A Batcher is an oracle that answers several points for little more than the
// price of one. It gets the questions that a strategy has ready together.
type Batcher interface {
	Oracle
	// BatchSize is the most points that one call should get.
	BatchSize() int
}

// InMemory is an oracle that is quick, never fails and is safe for concurrent
// use. The engine calls it directly, and from every core where that changes no
// count.
type InMemory interface {
	Oracle
	// Eval reports whether p is a unit. It must not keep or change p.
	Eval(p Point) bool
}

// OracleFunc makes an [Oracle] of a function of one point.
type OracleFunc func(ctx context.Context, p Point) (bool, error)

// Ask implements [Oracle].
func (f OracleFunc) Ask(ctx context.Context, points []Point, answers []bool) (err error) {
	for i, p := range points {
		if answers[i], err = f(ctx, p); err != nil {
			return err
		}
	}
	return nil
}

// Predicate makes an [InMemory] oracle of a function.
type Predicate func(p Point) bool

// Eval implements [InMemory].
func (f Predicate) Eval(p Point) bool { return f(p) }

// Ask implements [Oracle].
func (f Predicate) Ask(_ context.Context, points []Point, answers []bool) error {
	for i, p := range points {
		answers[i] = f(p)
	}
	return nil
}

// An oracle that speaks for a person returns these in place of an answer.
var (
	// ErrStop ends the run with [StopUser] and what is known so far.
	ErrStop = errors.New("stopped by the user")
	// ErrUndo takes back the latest answer, even one replayed from the journal.
	// Its question is put again, and the strategy starts over from the answers
	// that remain.
	//
	// If the person is one member of a composed oracle, that answer may be
	// another's. An error that wraps ErrUndo may therefore have a method Pending()
	// bool, true until the person is asked again: the undo goes on back till then.
	ErrUndo = errors.New("undo the latest answer")
)

// An OracleError is an oracle's failure to answer.
type OracleError struct {
	Grid  Grid
	Point Point // the first of its batch
	Err   error
}

func (e *OracleError) Error() string {
	return fmt.Sprintf("the oracle failed at %s: %v", Format(e.Grid, e.Point), e.Err)
}

func (e *OracleError) Unwrap() error { return e.Err }

// An Answer is what an oracle said about a point.
type Answer struct {
	Point Point
	Unit  bool
	// Verify marks an answer that was asked for by Options.Verify.
	Verify bool
}

// A Journal keeps answers from one run to the next. Package journal has one on disk.
type Journal interface {
	// Answers returns the answers of earlier runs that still stand, oldest first.
	Answers() []Answer
	// Record returns once a is safely stored. It must not keep a.Point, and is
	// called from many goroutines at once.
	Record(a Answer) error
	// Retract takes back the answer for p.
	Retract(p Point) error
}
