package experiment

import (
	"context"
	"fmt"
	"math/rand/v2"
	"slices"

	"github.com/mrec-lab/mrec-lab/framework"
)

const (
	// The two surfaces take ever longer to meet as axes are added, above all
	// where the two middle layers are equally large.
	maxUniformPoints = 4096
	fewAxes          = 6
	maxFewAxesPoints = 32768

	otherFamilies = "scattered_units, few_units, few_zeros or random_threshold"
)

// RandomFunction draws one of the monotone functions on g, each with exactly
// the same probability, by coupling from the past (Propp and Wilson, 1996).
// The grid may have 4,096 points, or 32,768 if it has at most six axes.
func RandomFunction(ctx context.Context, g framework.Grid, seed int64) (*Function, error) {
	if !hasAtMost(g, maxUniformPoints) && (len(longAxes(g.Maxima())) > fewAxes || !hasAtMost(g, maxFewAxesPoints)) {
		return nil, fmt.Errorf("uniform sampling takes at most %d points, or %d on up to %d axes; on this grid use %s",
			maxUniformPoints, maxFewAxesPoints, fewAxes, otherFamilies)
	}
	c := newColumns(g)
	// Epoch e is the 2^e sweeps before epoch e-1, and replays its own stream.
	for epochs := 1; ; epochs++ {
		low, high := c.flat(0), c.flat(c.levels)
		for e := epochs - 1; e >= 0; e-- {
			random := newRandom(seed, e)
			for range 1 << e {
				if ctx.Err() != nil {
					return nil, context.Cause(ctx)
				}
				sweep(low, high, random)
			}
		}
		if slices.Equal(low.zeros, high.zeros) {
			return &Function{g, fmt.Sprintf("random_function(seed=%d)", seed), low}, nil
		}
	}
}

// sweep redraws each column of two surfaces, uniformly among the values that its
// neighbours allow. Each surface takes the first such value in a sequence that
// both share, which keeps them in order, and with them every surface between.
func sweep(low, high surface, random *rand.Rand) {
	var source rand.PCG
	shared := rand.New(&source)
	for i := range low.zeros {
		// A replay must draw the same from random, whatever the surfaces are.
		first, second := random.Uint64(), random.Uint64()
		for _, s := range [...]surface{low, high} {
			least, most := s.least(i), s.most(i)
			zeros := least
			if least < most {
				source.Seed(first, second)
				for zeros = -1; zeros < least || zeros > most; {
					zeros = shared.IntN(s.levels + 1)
				}
			}
			s.zeros[i] = zeros
		}
	}
}
