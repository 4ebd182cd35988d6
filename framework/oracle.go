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
	Point Point // It is the first of its batch.
	Err   error
}

func (e *OracleError) Error() string {
	return fmt.Sprintf("the oracle failed at %s: %v", Format(e.Grid, e.Point), e.Err)
}

func (e *OracleError) Unwrap() error { return e.Err }

// A Describer is an oracle that can say what it is. One that wraps others
// passes on what they say.
type Describer interface {
	Oracle
	Describe() Description
}

// A Description is what an oracle says of itself. More fields may be added.
type Description struct {
	// Identity is one readable line that tells which function the oracle
	// answers for, such as its command. A journal stores it, and refuses an
	// oracle with another. So it holds no secret, nothing that leaves the
	// function as it is (a folder, a retry), and keeps its form for good.
	Identity string
	// Conventions are the rules that turn what would be a failure into an
	// answer, such as "status 3 means no". A journal lets them be added, but
	// refuses an oracle that has dropped one, since answers may rest on it.
	Conventions []string
	// Fingerprint changes when the test itself is edited, as a digest of its
	// program does. A journal stores it, and warns of answers under another.
	Fingerprint string
	// Serial holds a run to one worker. A person needs that: a question that
	// waits its turn may be settled by the time it comes.
	Serial bool
	// Measures says that the oracle never gives a plain yes, so that a caller
	// with no threshold of its own should ask it for numbers.
	Measures bool
	// Inverted says that yes means that the test has failed, so that a result is
	// put into words the other way round.
	Inverted bool
}

// Describe returns the description of o, which is empty unless it is a [Describer].
func Describe(o Oracle) Description {
	if d, ok := o.(Describer); ok {
		return d.Describe()
	}
	return Description{}
}

// A Resumer is an oracle that has to know where a recognition begins, such as
// one that keeps the calls of a run that was cut off. One that wraps others
// passes the word on.
type Resumer interface {
	Oracle
	// Resume prepares for a recognition whose journal is j, which may be nil,
	// and returns the journal to use instead: j, and with it the calls that the
	// oracle has kept and j lacks. Those calls are then handed over, so a further
	// call at one of their points runs the test again.
	Resume(ctx context.Context, j Journal) (Journal, error)
}

// Resume returns the journal for the next recognition with o, which is j unless
// o is a [Resumer]. A program calls it once before each [Recognize] or
// [RecognizeContours], and gives what it returns as Options.Journal. Those two do
// not call it, since each call marks the start of another recognition.
func Resume(ctx context.Context, o Oracle, j Journal) (Journal, error) {
	if r, ok := o.(Resumer); ok {
		return r.Resume(ctx, j)
	}
	return j, nil
}
