package child

import (
	"sync"
	"time"
)

// late is how much longer than planned a step of a timer may take and still count.
const late = 100 * time.Millisecond

// AfterFunc is [time.AfterFunc] for a limit on someone else's work. Time that
// this process spends suspended, as after Ctrl-Z, does not count, and after a
// suspension it leaves time to collect an answer that came meanwhile.
//
// It calls f in a goroutine of its own, unless stop is called first. A caller
// that finds both an answer and the end of its time should take the answer.
func AfterFunc(d time.Duration, f func()) (stop func()) {
	t := &timer{f: f, left: d, stride: min(max(d/20, 10*time.Millisecond), time.Second)}
	t.mu.Lock()
	defer t.mu.Unlock()
	t.began = time.Now()
	t.next = time.AfterFunc(t.step(), t.tick)
	return t.stop
}

// A timer waits in short steps, because SIGSTOP cannot be caught: a step that
// ends far too late is the only sign of a suspension.
type timer struct {
	f      func()
	stride time.Duration

	mu      sync.Mutex // guards the rest
	left    time.Duration
	began   time.Time // of the current step
	next    *time.Timer
	stopped bool
}

func (t *timer) step() time.Duration { return min(t.left, t.stride) }

func (t *timer) tick() {
	t.mu.Lock()
	defer t.mu.Unlock()
	if t.stopped {
		return
	}
	t.count(time.Since(t.began))
	if t.left <= 0 {
		go t.f()
		return
	}
	t.began = time.Now()
	t.next.Reset(t.step())
}

// count books a step that took so long.
func (t *timer) count(took time.Duration) {
	if took > t.step()+late {
		t.left = max(t.left, late)
	} else {
		t.left -= took
	}
}

func (t *timer) stop() {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.stopped = true
	t.next.Stop()
}
