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

	pass     *diagram.Dual // nil between passes
	allZeros bool          // so far in this pass
	// price is the work that the diagram took, and waste what has gone on points
	// that were found to be units later, since the last unknown one.
	price, waste int
	priceEach    int   // about that price for each unit
	paid         int   // in advance, for the next diagram
	point        []int // scratch
}

const (
	wordsPerStep = 24  // a step of a diagram takes as long as reading this many words
	bytesPerStep = 128 // and holds at most this much memory for a while
	leastSteps   = 1 << 15
	mostSteps    = 1 << 21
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
	if other.find(p) >= 0 { // a search that succeeds ends early
		return finding{work: work / 4}, nil
	}
	l.allZeros, work = false, work+own.findCost()
	at := own.find(p)
	if at < 0 {
		l.waste = 0
		return finding{work: work, point: slices.Clone(p)}, nil
	}
	own.point(p, at)
	l.pass.Skip(p)
	l.waste += work
	if l.waste > l.price {
		l.pass = nil
	}
	return finding{work: work}, nil
}

// begin starts a pass, if the diagram is small enough.
func (l *lister) begin(ctx context.Context, work int, bytes int64) (finding, error) {
	own := l.store.side(l.upper)
	if l.paid == 0 { // a diagram cannot be cut short, so it waits its turn with the likely work on its account
		l.paid = 1 + own.alive*cmp.Or(l.priceEach, wordsPerStep/2*len(own.maxima))
		return finding{work: l.paid}, nil
	}
	most := int(max(min(mostSteps, bytes/bytesPerStep), 0))
	pass, steps, err := diagram.NewDual(ctx, own.maxima, own.points(), leastSteps+min(work, l.price*2)/wordsPerStep, most)
	if err != nil && !errors.Is(err, diagram.ErrTooLarge) {
		return finding{}, err
	}
	l.pass, l.allZeros, l.waste = pass, true, 0
	l.price = (steps+leastSteps/8)*wordsPerStep + 2*own.alive*len(own.maxima)
	l.priceEach = min(l.price/(own.alive+1), 2*wordsPerStep*len(own.maxima))
	work, l.paid = max(l.price-l.paid, 0), 0
	return finding{work: work}, nil
}

func (l *lister) bytes() int64 {
	if l.pass == nil {
		return 0
	}
	return l.pass.Bytes()
}
