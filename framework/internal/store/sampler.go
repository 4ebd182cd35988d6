package store

import "context"

// A sampler looks for unknown points near the known border. It takes a lower
// unit, steps just below it, and raises that point in a random order of the axes
// as far as it is no known unit. The result is a known zero or on the frontier.
// The sampler for the lower frontier does the same upside down.
//
// It proves nothing, and is for the goroutine of its race.
type sampler struct {
	*race
	upper bool
	point []int
}

// recent is how many of the newest border points start half of the samples,
// since what is unknown lies mostly near what has just been found.
const recent = 32

func (s *sampler) step(context.Context, int, int64) (finding, error) {
	own := s.store.side(s.upper)
	if s.point == nil {
		s.point = make([]int, len(own.maxima))
	}
	p, work := s.point, 4*len(s.point)+16
	if !s.start(own, p) {
		return finding{work: work}, nil
	}
	work += s.slideAtRandom(p, s.upper) + s.store.side(!s.upper).findCost()
	if s.store.implies(p, !s.upper) {
		return finding{work: work}, nil
	}
	s.point = nil
	return finding{work: work, point: p}, nil
}

// start writes a point just outside the antichain over p, or reports false.
func (s *sampler) start(own antichain, p []int) bool {
	if own.size == 0 {
		return false
	}
	among := own.size
	if s.random.IntN(2) == 0 {
		among = min(among, recent)
	}
	at := own.size - 1 - s.random.IntN(among)
	if own.live[at>>6]>>(at&63)&1 == 0 {
		return false
	}
	own.point(p, at)
	for _, axis := range s.axes { // in the order of the last slide, which is a random one
		if p[axis] > 0 {
			p[axis]--
			if own.mirrored {
				mirror(p, own.maxima)
			}
			return true
		}
	}
	return false
}

func (s *sampler) bytes() int64 { return 8 * int64(len(s.point)) }
