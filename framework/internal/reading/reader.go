package reading

import (
	"context"
	"errors"
	"iter"
	"slices"

	"github.com/mrec-lab/mrec-lab/framework/internal/coords"
	"github.com/mrec-lab/mrec-lab/framework/internal/gate"
	"github.com/mrec-lab/mrec-lab/framework/internal/store"
)

// These errors, and a [store.Conflict], each end the pass.
var (
	ErrStartOver       = errors.New("the strategy must start over from what is now known")
	ErrTooNoisy        = errors.New("the test is wrong too often to estimate how often")
	ErrNothingAnswered = errors.New("every call so far has skipped")
)

// An Outcome is the kind of thing that a call gave.
type Outcome int8

// The outcomes are in the order of framework.Outcome. A grade counts as a measurement.
const (
	No Outcome = iota
	Yes
	Skipped
	Measured
)

// An Observation is what one call gave.
type Observation struct {
	Outcome Outcome
	Number  float64
}

// A Call is an observation at a point, which never changes.
type Call struct {
	Point []int
	Phase gate.Phase
	Observation
}

// A Test is what a reader calls. It is safe for concurrent use.
type Test interface {
	// Call runs the test once at p, within the quota.
	Call(ctx context.Context, quota *gate.Quota, phase gate.Phase, p []int) (Observation, error)
	// Calls yields the calls so far that stand, oldest first. None may be in flight.
	Calls() iter.Seq[Call]
	// Err returns why no call may begin, if that is so.
	Err(ctx context.Context) error
}

// Knowledge is what one pass knows. It is safe for concurrent use.
type Knowledge interface {
	// Fact returns what follows for p from real answers.
	Fact(p []int) store.Value
	// AddFact adds a real answer, unless the facts say the opposite.
	AddFact(p []int, unit bool) *store.Conflict
	// Shown returns the value that strategies have been shown for p.
	Shown(p []int) store.Value
	// Show gives strategies a value for p. It was found for the point at origin,
	// which differs from p only where p lies on a level that is given up.
	Show(ctx context.Context, p []int, unit bool, origin []int) error
	// Slide moves p up or down each of the axes in turn, as far as no value is shown for it.
	Slide(p, axes []int, up bool)
	// Support returns the real answers on which the result rests.
	Support(ctx context.Context) ([][]int, error)
}

// A Config says how to read a test.
type Config struct {
	Maxima []int
	Test   Test
	// Passes reports whether a measurement is a yes.
	Passes func(number float64) bool
	// Excludes, if set, names points that must not be called.
	Excludes func(ctx context.Context, p []int) (bool, error)
	// Noise is nil for a test that is never wrong.
	Noise *Noise
	// Known holds answers that are certain, by [coords.Key].
	Known   map[string]bool
	Workers int
	Seed    int64
}

// A Reader reads the calls of one pass. It is safe for concurrent use.
type Reader struct {
	config    Config
	knowledge Knowledge
	evidence  *evidence
	sampler   *sampler

	givenUp   givenUp
	conflicts []store.Conflict // These beliefs could not all be added to the facts.
	line      *line            // It is nil unless the reader bisects a single axis.
}

// New returns a reader of the calls so far. It has no knowledge yet, so it serves
// only for [Reader.Next], [Reader.Skipped] and [Inquiry.Repeat].
func New(config Config) *Reader {
	return (&Reader{config: config, line: newLine(config)}).Afresh()
}

// Afresh is [New] after calls have been taken back. A search that was handed
// back to the strategy stays with it. A nil reader stays nil.
func (r *Reader) Afresh() *Reader {
	if r == nil {
		return nil
	}
	next := &Reader{config: r.config, line: r.line, sampler: newSampler(r.config.Maxima, r.config.Seed)}
	next.evidence = next.gatherEvidence()
	return next
}

func (r *Reader) gatherEvidence() *evidence {
	v := newEvidence(r.config.Noise, r.line == nil)
	for c := range r.config.Test.Calls() {
		v.add(c.Point, c.Phase, r.valueOf(c.Observation))
	}
	return v
}

// Next returns the reader of a new pass, whose knowledge is k. Under noise, facts
// holds the known answers alone, and Next adds what is believed. No call may be
// in flight.
func (r *Reader) Next(k Knowledge, facts store.Store) *Reader {
	next := &Reader{config: r.config, knowledge: k, evidence: r.evidence, sampler: r.sampler}
	switch l := r.line; {
	case l == nil:
	case l.ratesExceeded:
		next.evidence = next.gatherEvidence() // This time every call is held against the rates.
	case l.doubted.Load() || r.evidence.hasSkips():
		next.evidence.testRates()
	default:
		next.line = &line{axis: l.axis}
	}
	if r.config.Noise != nil && next.line == nil {
		next.conflicts = next.evidence.addBeliefs(facts)
	}
	next.givenUp = next.reviewLevels(r.givenUp)
	return next
}

// valueOf returns Unknown for a skip.
func (r *Reader) valueOf(o Observation) store.Value {
	if o.Outcome == Skipped {
		return store.Unknown
	}
	return store.ValueOf(o.Outcome == Yes || o.Outcome == Measured && r.config.Passes(o.Number))
}

// isKnown reports whether a known answer gives p that value.
func (r *Reader) isKnown(p []int, value store.Value) bool {
	unit, ok := r.config.Known[coords.Key(p)]
	return ok && store.ValueOf(unit) == value
}

// Yeses returns the points whose own calls are believed to say yes.
func (r *Reader) Yeses() (points [][]int) {
	for _, s := range r.evidence.all() {
		if s.believed == store.Unit {
			points = append(points, s.point)
		}
	}
	return points
}

// Skipped returns the points that were called and could not be tested, in the
// order of their first skips.
func (r *Reader) Skipped() [][]int {
	points, _ := r.evidence.untestable()
	return points
}

// GivenUp returns the levels that are taken for untestable as a whole.
func (r *Reader) GivenUp() []coords.Level { return slices.Clone(r.givenUp.levels) }

// Sampled returns an untestable point under which a region was only sampled, or nil.
func (r *Reader) Sampled() []int { return r.sampler.lastSampled() }
