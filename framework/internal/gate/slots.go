package gate

import "sync/atomic"

// slots is a semaphore. A free slot is taken with one atomic step, which matters
// when a call takes under a microsecond; only a caller that must wait touches
// the channel. Nobody gives up waiting, since every holder lets go when the run ends.
type slots struct {
	free    atomic.Int64 // If it is negative, that many callers wait.
	handOff chan struct{}
}

func newSlots(n int) *slots {
	s := &slots{handOff: make(chan struct{})}
	s.free.Store(int64(n))
	return s
}

func (s *slots) take() {
	free := s.free.Add(-1)
	if free < 0 {
		<-s.handOff
	}
}

func (s *slots) give() {
	free := s.free.Add(1)
	if free <= 0 {
		s.handOff <- struct{}{}
	}
}
