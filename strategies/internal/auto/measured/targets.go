package measured

import (
	"context"
	"slices"

	"github.com/mrec-lab/mrec-lab/framework"
)

const (
	// Of so many darts, which are random unknown points, a few are compared each time.
	dartCount, contest = 256, 24
	// A gap is narrow if its unknown diagonal has at most so many points.
	narrow = 2
)

// target returns an unknown point that no question in flight is about, or nil.
// It takes the widest gaps first, so that a run cut short is good everywhere and
// the model has samples on all sides. Once no gap is wide, it walks along the
// border, where one patch serves many questions.
func (s *search) target(ctx context.Context) (p point, err error) {
	if s.coarse {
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

// widest returns the dart, of a few, with the longest unknown diagonal.
func (s *search) widest() (best point) {
	s.throw()
	most := 0
	for i := 0; i < contest && len(s.darts) > 0; i++ {
		p := s.darts[s.random.IntN(len(s.darts))]
		if width := s.width(p); width > most && !s.flying.MaySettle(p) {
			best, most = p, width
		}
	}
	s.coarse = len(s.darts) > 0 && (best == nil || most > narrow)
	return best
}

// throw keeps the darts an even sample of the unknown points. Where fresh ones
// miss, because little is unknown, it copies the others and moves the copies.
func (s *search) throw() {
	const tries, firstTries = 64, 1 << 16
	s.darts = slices.DeleteFunc(s.darts, func(p point) bool { return s.run.Known(p) != framework.Unknown })
	most, p := tries*(dartCount-len(s.darts)), make(point, len(s.top))
	if len(s.darts) == 0 {
		most = firstTries
	}
	for try := 0; try < most && len(s.darts) < dartCount; try++ {
		for axis, top := range s.top {
			p[axis] = s.random.IntN(top + 1)
		}
		if s.run.Known(p) == framework.Unknown {
			s.darts = append(s.darts, slices.Clone(p))
		}
	}
	for len(s.darts) > 0 && len(s.darts) < dartCount {
		p := slices.Clone(s.darts[s.random.IntN(len(s.darts))])
		for _, axis := range s.axes {
			low, high := slices.Clone(p), slices.Clone(p)
			// Slide fails only outside the grid.
			_ = s.run.Slide(low, framework.Zero, []int{axis})
			_ = s.run.Slide(high, framework.Unit, []int{axis})
			p[axis] = low[axis] + s.random.IntN(max(high[axis]-low[axis], 0)+1)
		}
		s.darts = append(s.darts, p)
	}
}
