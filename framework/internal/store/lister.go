package store

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"github.com/mrec-lab/mrec-lab/framework/internal/diagram"
)

// A lister makes a decision diagram of the known units, and passes over the
// maximal points outside it. The lister for the lower frontier does the same
// upside down.
//
// Every point of the grid is a unit of the diagram or lies under one of those
// points. So a pass that meets only known zeros proves the store complete,
// however old its diagram. Any other pass proves nothing, and a new one follows.
//
// It is for the goroutine of its race.
type lister struct {
	store *Sparse
	upper bool

	pass     *diagram.Dual // This is nil between passes.
	allZeros bool          // This pass has met only known zeros so far.
	// buildWork is the work that the diagram took. staleWork is the work on points
	// that have become units since it was built, counted from the last unknown
	// point. Once that exceeds buildWork, the pass is given up for a new diagram.
	buildWork, staleWork int
	workPerUnit          int   // The latest diagram took about this much for each unit.
	countedAhead         int   // This much has been reported already for the next diagram.
	point                []int // This is scratch for one step.
}

const (
	// One step in building a diagram takes as long as reading wordsPerStep words,
	// and holds at most bytesPerStep bytes for a while.
	wordsPerStep = 24
	bytesPerStep = 128
	// These bound the number of steps that the building of one diagram is given.
	leastSteps = 1 << 15
	mostSteps  = 1 << 21
)

func (l *lister) step(ctx context.Context, work int, bytes int64) (finding, error) {
	if l.pass == nil {
		return l.begin(ctx, work, bytes)
	}
	own, other := l.store.side(l.upper), l.store.side(!l.upper)
	next, more := l.pass.Next()
	if !more {
		l.pass = nil
		return finding{complete: l.allZeros}, nil
	}
	p := l.point
	copy(p, next)
	if own.mirrored {
		mirror(p, own.maxima)
	}
	work = other.findCost()
	if other.find(p) >= 0 { // A search that succeeds ends early.
		return finding{work: work / 4}, nil
	}
	l.allZeros, work = false, work+own.findCost()
	at := own.find(p)
	if at < 0 {
		l.staleWork = 0
		return finding{work: work, point: slices.Clone(p)}, nil
	}
	own.point(p, at)
	l.pass.Skip(p)
	l.staleWork += work
	if l.staleWork > l.buildWork {
		l.pass = nil
	}
	return finding{work: work}, nil
}

// begin starts a pass, if the diagram is small enough.
func (l *lister) begin(ctx context.Context, work int, bytes int64) (finding, error) {
	own := l.store.side(l.upper)
	// The building of a diagram cannot be cut short. So the lister first reports the
	// likely work, and builds only when its turn comes again in spite of that.
	if l.countedAhead == 0 {
		l.countedAhead = 1 + own.alive*cmp.Or(l.workPerUnit, wordsPerStep/2*len(own.maxima))
		return finding{work: l.countedAhead}, nil
	}
	most := int(max(min(mostSteps, bytes/bytesPerStep), 0))
	pass, steps, err := diagram.NewDual(ctx, own.maxima, own.points(), leastSteps+min(work, l.buildWork*2)/wordsPerStep, most)
	if err != nil && !errors.Is(err, diagram.ErrTooLarge) {
		return finding{}, err
	}
	l.pass, l.allZeros, l.staleWork = pass, true, 0
	l.buildWork = (steps+leastSteps/8)*wordsPerStep + 2*own.alive*len(own.maxima)
	l.workPerUnit = min(l.buildWork/(own.alive+1), 2*wordsPerStep*len(own.maxima))
	work, l.countedAhead = max(l.buildWork-l.countedAhead, 0), 0
	return finding{work: work}, nil
}

func (l *lister) bytes() int64 {
	if l.pass == nil {
		return 0
	}
	return l.pass.Bytes()
}
