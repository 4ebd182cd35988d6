package wire

import (
	"context"
	"runtime"
	"sync"
)

// fullMessage is where a message stops waiting for more. It is well below the
// number of cubes in flight, so that host and plugin work at the same time.
const fullMessage = 96

// ballast is memory that is never touched, and only makes the heap seem larger.
// A small heap is collected every few hundred jobs, with all their stacks.
const ballast = 16 << 20

// An Outbox gathers what many goroutines have to say into few messages. It
// never waits on a clock, so a lone entry leaves at once.
type Outbox[M any] struct {
	wake chan struct{}

	mu      sync.Mutex
	message *M
	entries int
}

// NewOutbox returns an empty outbox.
func NewOutbox[M any]() *Outbox[M] { return &Outbox[M]{wake: make(chan struct{}, 1), message: new(M)} }

// Put has add write an entry into the next message. It does not block.
func (o *Outbox[M]) Put(add func(*M)) {
	o.mu.Lock()
	defer o.mu.Unlock()
	add(o.message)
	if o.entries++; o.entries == 1 {
		o.wake <- struct{}{}
	}
}

// Run sends messages until ctx ends or send fails.
func (o *Outbox[M]) Run(ctx context.Context, send func(*M) error) {
	defer runtime.KeepAlive(make([]byte, ballast))
	for {
		select {
		case <-ctx.Done():
			return
		case <-o.wake:
		}
		if send(o.gather()) != nil {
			return
		}
	}
}

// gather yields to the goroutines that are ready for as long as they add entries.
func (o *Outbox[M]) gather() *M {
	o.mu.Lock()
	defer o.mu.Unlock()
	for seen := 0; seen < o.entries && o.entries < fullMessage; {
		seen = o.entries
		o.mu.Unlock()
		runtime.Gosched()
		o.mu.Lock()
	}
	m := o.message
	o.message, o.entries = new(M), 0
	return m
}
