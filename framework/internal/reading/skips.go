package reading

import (
	"math/rand/v2"
	"slices"
	"sync"

	"github.com/mrec-lab/mrec-lab/framework/internal/gate"
	"github.com/mrec-lab/mrec-lab/framework/internal/store"
)

// Answer returns the value that strategies are shown for p.
func (q *Inquiry) Answer(p []int) (bool, error) {
	lowered, exists := q.givenUp.lower(p)
	if !exists {
		return false, nil
	}
	// A cube that shares nothing may ask what the pass knows. It is then told by
	// the test, unless the value is of the reader's own making.
	shown := q.knowledge.Shown(lowered)
	if shown != store.Unknown && (q.knowledge.Fact(lowered) == store.Unknown || !slices.Equal(p, lowered)) {
		return shown == store.Unit, nil
	}
	value, err := q.test(lowered, gate.Search)
	if value == store.Unknown && err == nil {
		value, err = q.askAround(lowered)
	}
	return value == store.Unit, err
}

// test returns the answer for p, or Unknown if it is untestable.
func (q *Inquiry) test(p []int, phase gate.Phase) (store.Value, error) {
	if untestable, err := q.Untestable(p); untestable || err != nil {
		return store.Unknown, err
	}
	value, err := q.judge(p, phase)
	switch {
	case err != nil:
		return value, err
	case value == store.Unknown:
		return value, q.explainSkip(p)
	}
	return value, q.confirmEarly(p, value)
}

// Untestable reports whether p is known to be untestable. It makes no call.
func (q *Inquiry) Untestable(p []int) (bool, error) {
	switch {
	case q.givenUp.has(p) || q.evidence.at(p).untestable():
		return true, nil
	case q.config.Excludes == nil:
		return false, nil
	}
	return q.config.Excludes(q.ctx, p)
}

// askAround finds the value to show for an untestable point.
func (q *Inquiry) askAround(p []int) (store.Value, error) {
	below, above := q.newWalk(p, false), q.newWalk(p, true)
	defer below.stop()
	defer above.stop()
	for {
		if value := q.knowledge.Shown(p); value != store.Unknown {
			return value, nil
		}
		next, err := below.peek()
		if err != nil {
			return store.Unknown, err
		}
		if next == nil {
			return store.Zero, q.show(p, store.Zero)
		}
		// Only the walk below is sure to end the matter. The one above is a short
		// cut, and is taken less and less while it finds only yeses, unless the
		// one below finds nothing at all. On many axes a yes above narrows little.
		w := below
		if above.calls < below.calls && above.answers <= (below.answers+below.skipsInARow/len(p))/4 {
			higher, err := above.peek()
			if err != nil {
				return store.Unknown, err
			} else if higher != nil {
				w = above
			}
		}
		if err := w.step(); err != nil {
			return store.Unknown, err
		}
	}
}

// NothingTestableAbove reports whether no unknown point above a zero can be
// tested. It makes no call, looks at a limited number of points, and says no if in doubt.
func (q *Inquiry) NothingTestableAbove(zero []int) bool {
	looks := 0
	for p := range (&walk{inquiry: q, known: q.knowledge.Fact, from: zero, up: true}).inOrder {
		looks++
		if untestable, _ := q.Untestable(p); !untestable || looks > enoughLooks {
			return false
		}
	}
	return true
}

// A sampler makes the random choices around skips, through all passes. It is
// safe for concurrent use.
type sampler struct {
	maxima []int

	mu      sync.Mutex
	random  *rand.Rand
	sampled []int // The region under this untestable point was only sampled.
}

func newSampler(maxima []int, seed int64) *sampler {
	return &sampler{maxima: maxima, random: rand.New(rand.NewPCG(uint64(seed), 2))}
}

func (s *sampler) intN(n int) int {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.random.IntN(n)
}

func (s *sampler) point() []int {
	p := make([]int, len(s.maxima))
	for axis, top := range s.maxima {
		p[axis] = s.intN(top + 1)
	}
	return p
}

func (s *sampler) shuffledAxes() []int {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.random.Perm(len(s.maxima))
}

func (s *sampler) noteSampled(p []int) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.sampled = slices.Clone(p)
}

func (s *sampler) lastSampled() []int {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.sampled
}
