package oracles

import (
	"context"
	"fmt"
	"sync"

	"github.com/mrec-lab/mrec-lab/framework"
)

// A member is an oracle within a wrapper. It is safe for concurrent use.
type member struct {
	framework.Oracle

	mu   sync.Mutex
	kept map[string][]framework.Observation // Each point leads to the calls of an earlier run that are still unused.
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
	for _, call := range framework.CallsOf(j) {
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
		if err := scale.Check(s); err != nil {
			return fmt.Errorf("in a member, %w", err)
		}
	}
	return nil
}
