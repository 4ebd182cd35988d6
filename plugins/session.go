package plugins

import (
	"context"
	"math"
	"slices"
	"sync"

	"google.golang.org/grpc"

	"github.com/mrec-lab/mrec-lab/framework"
	"github.com/mrec-lab/mrec-lab/plugins/internal/wire"
)

// A session runs the host's jobs, each on a goroutine of its own.
type session struct {
	server *server
	outbox *wire.Outbox[wire.PluginMessage]

	mu        sync.Mutex
	cancels   map[uint64]context.CancelFunc // by job
	awaited   map[uint64]chan []bool        // by question
	questions uint64
}

func (s *server) Session(stream grpc.BidiStreamingServer[wire.HostMessage, wire.PluginMessage]) error {
	defer func() { go s.stop() }() // the host is done, or dead
	ctx := stream.Context()
	x := &session{
		server: s, outbox: wire.NewOutbox[wire.PluginMessage](),
		cancels: map[uint64]context.CancelFunc{}, awaited: map[uint64]chan []bool{},
	}
	go x.outbox.Run(ctx, stream.Send)
	for {
		message, err := stream.Recv()
		if err != nil {
			return err
		}
		x.receive(ctx, message)
	}
}

func (x *session) receive(ctx context.Context, message *wire.HostMessage) {
	x.mu.Lock()
	defer x.mu.Unlock()
	for _, job := range message.Jobs {
		ctx, cancel := context.WithCancel(ctx)
		x.cancels[job.Id] = cancel
		go x.serve(ctx, job)
	}
	for _, answer := range message.Answers {
		if reply, ok := x.awaited[answer.Id]; ok {
			delete(x.awaited, answer.Id)
			reply <- answer.Units
		}
	}
	for _, id := range message.Cancelled {
		x.drop(id)
	}
}

// drop ends a job. The caller holds x.mu.
func (x *session) drop(job uint64) {
	if cancel, ok := x.cancels[job]; ok {
		delete(x.cancels, job)
		cancel()
	}
}

func (x *session) serve(ctx context.Context, job *wire.Job) {
	done := &wire.Done{Job: job.Id, Failure: failure(guard(func() error { return x.run(ctx, job) }))}
	x.outbox.Put(func(m *wire.PluginMessage) { m.Done = append(m.Done, done) })
	x.mu.Lock()
	defer x.mu.Unlock()
	x.drop(job.Id)
}

// run gives the part an engine that knows what the host's does.
func (x *session) run(ctx context.Context, job *wire.Job) error {
	g, err := job.Grid.Decode()
	if err != nil {
		return err
	}
	options := framework.Options{Workers: int(job.Workers), Seed: job.Seed}
	if job.Bounded {
		options.Budget = new(math.MaxInt) // the real one is the host's to enforce
	}
	for _, p := range job.LowerUnits {
		options.Known = append(options.Known, framework.Answer{Point: p.Decode(), Unit: true})
	}
	for _, p := range job.UpperZeros {
		options.Known = append(options.Known, framework.Answer{Point: p.Decode()})
	}
	instance := x.server.instance(job.Instance)
	strategy, _ := instance.part.(framework.Strategy)
	var cube *wholeCube
	if instance.kind == wire.Kind_RECOGNIZER {
		cube = &wholeCube{recognizer: instance.part.(framework.CubeRecognizer)}
		strategy = cube
	}
	result, err := framework.Recognize(ctx, g, &hostOracle{x, job}, strategy, options)
	switch {
	case result != nil && result.Stop == framework.StopMemory:
		return errMemory
	case cube != nil && cube.returned:
		return nil // the host judges whether it is settled
	}
	return err
}

// A wholeCube is the strategy that hands a recognizer its grid as one cube.
type wholeCube struct {
	recognizer framework.CubeRecognizer
	returned   bool // with no error
}

func (w *wholeCube) Recognize(ctx context.Context, run *framework.Run) error {
	top := run.Grid().Maxima()
	cube := framework.NewCube(make(framework.Point, len(top)), top)
	return run.Cubes(ctx, slices.Values([]framework.Cube{cube}), w, framework.CubeOptions{})
}

func (w *wholeCube) RecognizeCube(ctx context.Context, cube *framework.CubeRun) error {
	err := guard(func() error { return w.recognizer.RecognizeCube(ctx, cube) })
	w.returned = err == nil
	return err
}

// Steady passes on all workers: the host has decided how many the cube may have.
func (*wholeCube) Steady() bool { return true }

// A hostOracle puts the questions of one job to the host.
type hostOracle struct {
	*session
	job *wire.Job
}

// BatchSize lets the points that a strategy has ready travel together. With
// several workers each goes alone, so that no answer waits for a slower one.
func (o *hostOracle) BatchSize() int {
	if o.job.Workers > 1 {
		return 1
	}
	return 256
}

func (o *hostOracle) Ask(ctx context.Context, points []framework.Point, answers []bool) error {
	question, reply := &wire.Question{Job: o.job.Id, Points: wire.NewPoints(points)}, make(chan []bool, 1)
	o.mu.Lock()
	o.questions++
	question.Id, o.awaited[o.questions] = o.questions, reply
	o.mu.Unlock()
	o.outbox.Put(func(m *wire.PluginMessage) { m.Questions = append(m.Questions, question) })
	select {
	case units := <-reply:
		copy(answers, units)
		return nil
	case <-ctx.Done():
		o.mu.Lock()
		defer o.mu.Unlock()
		delete(o.awaited, question.Id)
		return context.Cause(ctx)
	}
}
