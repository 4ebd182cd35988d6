package framework

import "context"

// AskEach keeps up to Workers questions in flight for a strategy that has no
// goroutines of its own, and never waits for one answer while it could ask more.
//
// It calls next whenever a worker is free and all earlier points are under way.
// That returns points which can be asked in any order, or none if there are
// none until more answers come. Each point is handed back to answered, and must
// not change before then. Both run on the caller's goroutine. AskEach returns
// when next has nothing and nothing is in flight, or on the first error once the
// other calls have landed.
func (r *Run) AskEach(ctx context.Context, next func() []Point, answered func(p Point, unit bool)) error {
	type landing struct {
		points  []Point
		answers []bool
		err     error
	}
	var (
		queue           []Point
		depth, inFlight int
		landings        chan landing
		answers         = make([]bool, r.batchSize())
		err             error
	)
	land := func(l landing) {
		if err == nil {
			err = l.err
		}
		for i := 0; i < len(l.points) && l.err == nil; i++ {
			answered(l.points[i], l.answers[i])
		}
	}
	for {
		free := err == nil && inFlight < r.workers
		if free && len(queue) == 0 {
			queue, depth = next(), r.currentDepth()
		}
		if !free || len(queue) == 0 {
			if inFlight == 0 {
				return err
			}
			inFlight--
			land(<-landings)
			continue
		}
		n := min(len(queue), len(answers), r.batchSize())
		points := queue[:n]
		queue = queue[n:]
		if r.workers == 1 {
			land(landing{points, answers, r.ask(ctx, points, answers, depth)})
			continue
		}
		if landings == nil {
			landings = make(chan landing, r.workers)
		}
		inFlight++
		go func(l landing, depth int, landings chan<- landing) {
			l.err = r.ask(ctx, l.points, l.answers, depth)
			landings <- l
		}(landing{points: append([]Point(nil), points...), answers: make([]bool, n)}, depth, landings)
	}
}

func (r *Run) currentDepth() int {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.depth
}

// batchSize falls to one near the end of a budget, so that all of it is used.
// A reading that may follow a call with others takes one point at a time.
func (r *Run) batchSize() int {
	if b, ok := r.engine.oracle.(Batcher); ok && r.engine.gaps == nil {
		if size := min(b.BatchSize(), 1<<12); size > 1 && r.quota.Left() >= size*r.engine.workers {
			return size
		}
	}
	return 1
}
