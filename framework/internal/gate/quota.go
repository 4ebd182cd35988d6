package gate

import (
	"errors"
	"math"
	"sync/atomic"
)

// A Quota is a number of calls left, within those of an outer quota. The nil
// Quota is endless. It is safe for concurrent use.
type Quota struct {
	left    atomic.Int64
	outer   *Quota
	refused atomic.Bool
	spent   error // Each quota has its own, so that a caller can tell which ran out.
}

// NewQuota returns a quota of that many calls, each of which counts against outer too.
func NewQuota(calls int, outer *Quota) *Quota {
	q := &Quota{outer: outer, spent: errors.New("no more questions are allowed")}
	q.left.Store(int64(calls))
	return q
}

// Left returns how many more calls are allowed, or [math.MaxInt].
func (q *Quota) Left() int {
	if q == nil {
		return math.MaxInt
	}
	return min(max(int(q.left.Load()), 0), q.outer.Left())
}

// Stopped reports whether a strategy that returned err was stopped by q. It may
// have dropped the refusal.
func (q *Quota) Stopped(err error) bool {
	return q != nil && (errors.Is(err, q.spent) || err == nil && q.refused.Load())
}

// Refusal returns the error with which q or an outer quota has refused a call, if any has.
func (q *Quota) Refusal() error {
	switch {
	case q == nil:
		return nil
	case q.refused.Load():
		return q.spent
	}
	return q.outer.Refusal()
}

func (q *Quota) take(n int) error {
	if q == nil {
		return nil
	}
	err := q.spent
	left := q.left.Add(-int64(n))
	if left < 0 {
		q.refused.Store(true)
	} else {
		err = q.outer.take(n)
	}
	if err != nil {
		q.left.Add(int64(n))
	}
	return err
}

func (q *Quota) refund(n int) {
	for ; q != nil; q = q.outer {
		q.left.Add(int64(n))
	}
}
