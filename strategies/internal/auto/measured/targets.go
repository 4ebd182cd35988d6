package measured

import (
	"context"
	"slices"

	"github.com/mrec-lab/mrec-lab/framework"
)

const (
	// The pool holds poolPoints points, of which comparedPoints are compared for each target.
	poolPoints, comparedPoints = 256, 24
	// A gap is narrow if it has at most narrowGapPoints points.
	narrowGapPoints = 2
)

// target returns an unknown point that no answer in flight may settle, or nil.
// It takes the widest gaps first, so that a run cut short is good everywhere and
// the model has samples on all sides. Once all gaps are narrow, it walks along the
// border, where one patch serves many questions.
func (s *search) target(ctx context.Context) (p point, err error) {
	if s.narrowing {
		if p = s.widest(); p != nil {
			return p, nil
		}
	}
	if p = s.pop(); p != nil {
		return p, nil
	}
	s.ahead, err = s.run.Frontier(ctx, framework.Unit, 16+8*s.flying.Len())
	s.random.Shuffle(len(s.ahead), func(i, j int) { s.ahead[i], s.ahead[j] = s.ahead[j], s.ahead[i] })
	if err != nil {
		return nil, err
	}
	return s.pop(), nil
}

// pop returns the next of the coming targets that is still of use, or nil.
func (s *search) pop() point {
	for len(s.ahead) > 0 {
		p := s.ahead[len(s.ahead)-1]
		s.ahead = s.ahead[:len(s.ahead)-1]
		if s.run.Known(p) == framework.Unknown && !s.flying.MaySettle(p) {
			return p
		}
	}
	return nil
}

// walkOn makes targets of the points just across the border from an answer.
func (s *search) walkOn(p point, yes bool) {
	for _, axis := range s.axes {
		q := slices.Clone(p)
		q[axis] += outwards(yes)
		if q[axis] >= 0 && q[axis] <= s.top[axis] && s.run.Known(q) == framework.Unknown {
			s.ahead = append(s.ahead, q)
		}
	}
}

// outwards returns the step that leads from one side towards the other.
func outwards(yes bool) int {
	if yes {
		return -1
	}
	return 1
}

// widest returns the point with the widest gap among a few from the pool, and notes whether to go on narrowing.
func (s *search) widest() (best point) {
	s.refill()
	most := 0
	for i := 0; i < comparedPoints && len(s.pool) > 0; i++ {
		p := s.pool[s.random.IntN(len(s.pool))]
		if width := s.width(p); width > most && !s.flying.MaySettle(p) {
			best, most = p, width
		}
	}
	s.narrowing = len(s.pool) > 0 && (best == nil || most > narrowGapPoints)
	return best
}

// refill keeps the pool spread evenly over the unknown points. Where random points are
// seldom unknown, it copies those in the pool, and moves each copy within the unknown.
func (s *search) refill() {
	const tries, firstTries = 64, 1 << 16
	s.pool = slices.DeleteFunc(s.pool, func(p point) bool { return s.run.Known(p) != framework.Unknown })
	most, p := tries*(poolPoints-len(s.pool)), make(point, len(s.top))
	if len(s.pool) == 0 {
		most = firstTries
	}
	for try := 0; try < most && len(s.pool) < poolPoints; try++ {
		for axis, top := range s.top {
			p[axis] = s.random.IntN(top + 1)
		}
		if s.run.Known(p) == framework.Unknown {
			s.pool = append(s.pool, slices.Clone(p))
		}
	}
	for len(s.pool) > 0 && len(s.pool) < poolPoints {
		p := slices.Clone(s.pool[s.random.IntN(len(s.pool))])
		for _, axis := range s.axes {
			low, high := slices.Clone(p), slices.Clone(p)
			// Slide fails only outside the grid.
			_ = s.run.Slide(low, framework.Zero, []int{axis})
			_ = s.run.Slide(high, framework.Unit, []int{axis})
			p[axis] = low[axis] + s.random.IntN(max(high[axis]-low[axis], 0)+1)
		}
		s.pool = append(s.pool, p)
	}
}
