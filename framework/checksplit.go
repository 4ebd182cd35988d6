package framework

import (
	"context"
	"fmt"
	"iter"
	"math/big"
)

// maxCheckedPoints bounds the bitset of CheckSplit, at 32 MB.
const maxCheckedPoints = 1 << 28

// CheckSplit returns an error unless the cubes cover each point of g exactly once.
func CheckSplit(ctx context.Context, g Grid, cubes iter.Seq[Cube]) error {
	for c := range cubes {
		if err := c.check(g); err != nil {
			return err
		}
	}
	if sizeAtMost(g.Maxima(), maxCheckedPoints) {
		return checkByPoints(ctx, g, cubes)
	}
	return checkByPairs(ctx, g, cubes)
}

func (c Cube) check(g Grid) error {
	bottom, top := c.Corners()
	if err := checkCorners(g, bottom, top); err != nil {
		return fmt.Errorf("bad cube: %w", err)
	}
	return nil
}

func (c Cube) describe(g Grid) string {
	bottom, top := c.Corners()
	return "the cube from " + Format(g, bottom) + " to " + Format(g, top)
}

func overlapError(g Grid, a, b Cube, p Point) error {
	return fmt.Errorf("the cubes overlap: %s and %s both hold %s; each point must be in exactly one cube",
		a.describe(g), b.describe(g), Format(g, p))
}

// common returns a point of both cubes, if there is one.
func (c Cube) common(d Cube) (p Point, ok bool) {
	for i, level := range c.vertex {
		if level != d.vertex[i] && level != d.opposite[i] {
			level = c.opposite[i]
			if level != d.vertex[i] && level != d.opposite[i] {
				return nil, false
			}
		}
		p = append(p, level)
	}
	return p, true
}

func checkByPoints(ctx context.Context, g Grid, cubes iter.Seq[Cube]) error {
	maxima, size := g.Maxima(), int(Size(g).Int64())
	covered, count := make([]uint64, size/64+1), 0
	place := func(p Point) (*uint64, uint64) {
		rank := 0
		for i, level := range p {
			rank = rank*(maxima[i]+1) + level
		}
		return &covered[rank/64], 1 << (rank % 64)
	}
	var m mapping
	var p Point
	for c := range cubes {
		m.setCube(c)
		for bits, more := make(Point, len(m.axes)), true; more; more = bits.advance(m.maxima) {
			if count++; count%4096 == 0 && ctx.Err() != nil {
				return context.Cause(ctx)
			}
			p = m.origin(p, bits)
			word, bit := place(p)
			if *word&bit != 0 {
				for first := range cubes {
					if _, ok := first.Induced(p); ok {
						return overlapError(g, first, c, p)
					}
				}
			}
			*word |= bit
		}
	}
	for p, more := make(Point, len(maxima)), count < size; more; more = p.advance(maxima) {
		if word, bit := place(p); *word&bit == 0 {
			return fmt.Errorf("the cubes leave a gap: none holds %s, and they cover %d of %d points; each point must be in exactly one cube",
				Format(g, p), count, size)
		}
	}
	return nil
}

func checkByPairs(ctx context.Context, g Grid, cubes iter.Seq[Cube]) error {
	var seen []Cube
	count := new(big.Int)
	for c := range cubes {
		if ctx.Err() != nil {
			return context.Cause(ctx)
		}
		for _, earlier := range seen {
			if p, ok := c.common(earlier); ok {
				return overlapError(g, earlier, c, p)
			}
		}
		seen = append(seen, c)
		count.Add(count, new(big.Int).Lsh(big.NewInt(1), uint(c.Dim())))
	}
	if size := Size(g); count.Cmp(size) != 0 {
		return fmt.Errorf("the cubes leave a gap: they cover %v of %v points; each point must be in exactly one cube", count, size)
	}
	return nil
}
