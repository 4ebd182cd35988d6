package framework

import (
	"context"
	"slices"

	"github.com/mrec-lab/mrec-lab/framework/internal/gate"
	"github.com/mrec-lab/mrec-lab/framework/internal/reading"
	"github.com/mrec-lab/mrec-lab/framework/internal/store"
)

// A flight is the unknown points of one ask while they are with the oracle. Its
// memory is kept for the next.
type flight struct {
	points, origins []Point // They are in the run's coordinates, and in the root's.
	seen            []Observation
	answers         []bool
}

// Ask reports whether p is a unit. The oracle is called only if p is unknown.
func (r *Run) Ask(ctx context.Context, p Point) (bool, error) {
	var answer [1]bool
	err := r.ask(ctx, []Point{p}, answer[:], -1)
	return answer[0], err
}

// ask answers points that were chosen together, when the run had the given
// depth, or just now if that is negative.
func (r *Run) ask(ctx context.Context, points []Point, answers []bool, depth int) error {
	if err := r.pass.engine.gate.Err(ctx); err != nil {
		return err
	}
	for _, p := range points {
		if err := CheckPoint(r.grid, p); err != nil {
			return err
		}
	}
	r.mu.Lock()
	defer r.mu.Unlock()
	for r.inFlight(points) {
		if r.landed.L == nil {
			r.landed.L = &r.mu
		}
		r.landed.Wait()
	}
	if depth < 0 {
		depth = r.depth
	}
	f := r.newFlight()
	defer func() { r.idle = append(r.idle, f) }()
	for i, p := range points {
		value := r.known.Value(p)
		answers[i] = value == store.Unit
		if value == store.Unknown && f.find(p) < 0 {
			f.add(p, &r.toRoot)
		}
	}
	if len(f.points) == 0 {
		return nil
	}
	rounds, err := r.fly(ctx, f)
	r.depth = max(r.depth, depth+rounds)
	if err != nil {
		return err
	}
	for i, p := range points {
		if at := f.find(p); at >= 0 {
			answers[i] = f.answers[at]
		}
	}
	return nil
}

// fly has f answered, with r.mu let go meanwhile, and learns the answers.
func (r *Run) fly(ctx context.Context, f *flight) (rounds int, err error) {
	version := r.version
	r.flying = append(r.flying, f)
	r.pass.expectAnswer(1)
	func() {
		r.mu.Unlock()
		defer r.mu.Lock()
		rounds, err = r.read(ctx, f.origins, f.seen, f.answers)
	}()
	at := slices.Index(r.flying, f)
	r.flying = slices.Delete(r.flying, at, at+1)
	r.landed.Broadcast()
	for i := 0; i < len(f.points) && err == nil; i++ {
		f.answers[i] = f.answers[i] != r.toRoot.reflected
		if r.version == version { // The point is still unknown, which saves a look-up.
			r.known.Add(f.points[i], f.answers[i])
			r.version++
		} else {
			err = r.learn(f.points[i], f.answers[i])
		}
	}
	if err != nil {
		return rounds, err
	}
	return rounds, r.checkMemory(0)
}

// read answers points of the root's grid, and returns how many calls it made one
// after another. It writes over seen. The caller holds no lock, and has called
// expectAnswer.
func (r *Run) read(ctx context.Context, points []Point, seen []Observation, answers []bool) (rounds int, err error) {
	p, e := r.pass, r.pass.engine
	if p.reader != nil {
		defer p.expectAnswer(-1)
		q := p.reader.Inquire(ctx, r.quota)
		for i := 0; i < len(points) && err == nil; i++ {
			answers[i], err = q.Answer(points[i])
		}
		return q.Rounds, p.heed(err)
	}
	// The root hears of a part's answers when the part ends. Those that are few
	// or costly go to it at once too, for progress, contradictions and goals.
	show := p.goal != nil || p.countsUnanswered() && p.independent.Load() == 0 ||
		r != p.root && (!e.history.full.Load() || e.options.Journal != nil || e.scale.measures())
	err = p.turn.send(ctx, r.quota, gate.Search, points, seen)
	p.expectAnswer(-1)
	if err != nil {
		return 0, err
	}
	for i := range seen {
		if seen[i].Outcome == Skipped { // This is the first skip, so the next pass needs a reader.
			show, err = true, p.heed(reading.ErrStartOver)
		}
	}
	for i, at := range points {
		answers[i] = p.turn.rec.threshold.reads(&seen[i])
		if show && seen[i].Outcome != Skipped {
			if err := p.Show(ctx, at, answers[i], at); err != nil {
				return 1, err
			}
		}
	}
	return 1, err
}

// expectAnswer counts a question as it leaves, with 1, and as its answer comes, with -1.
func (p *pass) expectAnswer(change int64) {
	if p.countsUnanswered() {
		p.unanswered.Add(change)
	}
}

func (p *pass) countsUnanswered() bool { return p.engine.workers > 1 && p.engine.inMemory == nil }

// learn adds an answer that may be known already. The caller holds r.mu.
func (r *Run) learn(p Point, unit bool) error {
	r.version++
	c := store.Learn(r.known, p, unit)
	switch {
	case c == nil:
		return nil
	case r.pass.reader != nil:
		// Either value may be of the reader's own making. The next pass judges the calls themselves.
		return r.pass.heed(reading.ErrStartOver)
	}
	c.Unit, c.Zero = r.toRoot.origin(nil, c.Unit), r.toRoot.origin(nil, c.Zero)
	if r.toRoot.reflected {
		c.Unit, c.Zero = c.Zero, c.Unit
	}
	return r.pass.heed(c)
}

func (r *Run) inFlight(points []Point) bool {
	for _, f := range r.flying {
		for _, p := range points {
			if f.find(p) >= 0 {
				return true
			}
		}
	}
	return false
}

func (r *Run) newFlight() *flight {
	if len(r.idle) == 0 {
		return new(flight)
	}
	f := r.idle[len(r.idle)-1]
	r.idle = r.idle[:len(r.idle)-1]
	f.points, f.origins, f.seen, f.answers = f.points[:0], f.origins[:0], f.seen[:0], f.answers[:0]
	return f
}

func (f *flight) find(p Point) int {
	for i, q := range f.points {
		if slices.Equal(p, q) {
			return i
		}
	}
	return -1
}

func (f *flight) add(p Point, toRoot *mapping) {
	i := len(f.points)
	f.points, f.origins = slices.Grow(f.points, 1)[:i+1], slices.Grow(f.origins, 1)[:i+1]
	f.points[i], f.origins[i] = append(f.points[i][:0], p...), toRoot.origin(f.origins[i], p)
	f.seen, f.answers = append(f.seen, Observation{}), append(f.answers, false)
}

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
// A reader may follow a call with others, and so takes one point at a time.
func (r *Run) batchSize() int {
	if b, ok := r.pass.engine.oracle.(Batcher); ok && r.pass.reader == nil {
		if size := min(b.BatchSize(), 1<<12); size > 1 && r.quota.Left() >= size*r.pass.engine.workers {
			return size
		}
	}
	return 1
}
