package host

import (
	"context"
	"sync"
	"sync/atomic"
	"time"

	"google.golang.org/grpc"

	"github.com/mrec-lab/mrec-lab/plugins/internal/wire"
)

// A session is the one stream on which all jobs of a plugin share messages.
type session struct {
	outbox *wire.Outbox[wire.HostMessage]
	moved  atomic.Bool // some job has got further since the watch last looked

	mu    sync.Mutex
	jobs  map[uint64]*job // nil once the stream has ended
	count uint64
}

// An event is a question or the end of a job.
type event struct {
	question *wire.Question
	done     *wire.Done
}

func (p *Plugin) openSession() error {
	stream, err := p.rpc.Session(p.life)
	if err != nil {
		return p.callError(p.life, err)
	}
	s := &session{outbox: wire.NewOutbox[wire.HostMessage](), jobs: map[uint64]*job{}}
	p.session = s
	go s.outbox.Run(p.life, stream.Send)
	go s.watch(p.life, p.options.Timeout, func() { p.hang("neither asked anything new nor returned") })
	go func() {
		p.lost(s.receive(stream))
		s.mu.Lock()
		defer s.mu.Unlock()
		for _, j := range s.jobs {
			close(j.inbox)
		}
		s.jobs = nil
	}()
	return nil
}

// receive hands each job its events, and never waits for one.
func (s *session) receive(stream grpc.BidiStreamingClient[wire.HostMessage, wire.PluginMessage]) error {
	for {
		message, err := stream.Recv()
		if err != nil {
			return err
		}
		s.mu.Lock()
		for _, q := range message.Questions {
			s.deliver(q.Job, event{question: q})
		}
		for _, d := range message.Done {
			s.deliver(d.Job, event{done: d})
		}
		s.mu.Unlock()
	}
}

// deliver passes over a job that was cancelled. The caller holds s.mu.
func (s *session) deliver(id uint64, e event) {
	j := s.jobs[id]
	if j == nil {
		return
	}
	if j.held++; e.question != nil && j.held > j.workers {
		e = event{} // one question too many
	}
	j.inbox <- e
	if e.question == nil {
		s.moved.Store(true)
		delete(s.jobs, id)
	}
}

// begin sends a job, and reports whether the stream is still there.
func (s *session) begin(j *job, request *wire.Job) bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.jobs == nil {
		return false
	}
	s.count++
	j.id, request.Id, s.jobs[s.count] = s.count, s.count, j
	s.outbox.Put(func(m *wire.HostMessage) { m.Jobs = append(m.Jobs, request) })
	return true
}

func (s *session) answer(j *job, answer *wire.Answer) {
	s.mu.Lock()
	j.held--
	s.mu.Unlock()
	s.outbox.Put(func(m *wire.HostMessage) { m.Answers = append(m.Answers, answer) })
}

// finish forgets a job, and cancels it unless the plugin has ended it.
func (s *session) finish(j *job) {
	s.mu.Lock()
	defer s.mu.Unlock()
	delete(s.jobs, j.id)
	if !j.done {
		s.outbox.Put(func(m *wire.HostMessage) { m.Cancelled = append(m.Cancelled, j.id) })
	}
}

// watch calls hang if it is the plugin's turn for the whole timeout, and no job
// ends or asks an unknown point. Time that the oracle takes does not count.
// It counts ticks, so that a machine that wakes from sleep blames nobody.
func (s *session) watch(ctx context.Context, timeout time.Duration, hang func()) {
	const ticks = 16
	ticker := time.NewTicker(max(timeout/ticks, time.Millisecond))
	defer ticker.Stop()
	for stalled := 0; stalled <= ticks; stalled++ {
		select {
		case <-ctx.Done():
			return
		case <-ticker.C:
		}
		if !s.stalled() {
			stalled = -1
		}
	}
	hang()
}

// stalled reports whether some job awaits the plugin, and none has moved since the last call.
func (s *session) stalled() bool {
	if s.moved.Swap(false) {
		return false
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	for _, j := range s.jobs {
		if j.paying.Load() == 0 {
			return true
		}
	}
	return false
}
