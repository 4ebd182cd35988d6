package oracles

import (
	"context"
	"slices"

	"github.com/mrec-lab/mrec-lab/framework"
)

// AnyOf returns the function that is yes when any member is.
func AnyOf(members ...framework.Oracle) framework.Oracle { return AtLeast(1, members...) }

// AllOf returns the function that is yes when every member is.
func AllOf(members ...framework.Oracle) framework.Oracle { return AtLeast(len(members), members...) }

// AtLeast returns the function that is yes when k or more members are. It asks
// them in order until the answer is certain, so put the cheap ones first.
func AtLeast(k int, members ...framework.Oracle) framework.Oracle {
	members = slices.Clone(members)
	return compose(members, func(ctx context.Context, p framework.Point) (bool, error) {
		missing := k
		for i := 0; missing > 0 && missing <= len(members)-i; i++ {
			unit, err := askOne(ctx, members[i], p)
			if err != nil {
				return false, err
			}
			if unit {
				missing--
			}
		}
		return missing <= 0, nil
	})
}

// Dual returns the function that is yes at a point where o is no at its
// complement. Its lower units are the complements of the upper zeros of o.
func Dual(g framework.Grid, o framework.Oracle) framework.Oracle {
	mirror := framework.Whole(g).Reflect()
	return compose([]framework.Oracle{o}, func(ctx context.Context, p framework.Point) (bool, error) {
		unit, err := askOne(ctx, o, mirror.Origin(p))
		return !unit, err
	})
}

// compose makes f an in-memory oracle if all that it asks are.
func compose(members []framework.Oracle, f framework.OracleFunc) framework.Oracle {
	for _, o := range members {
		if _, ok := o.(framework.InMemory); !ok {
			return f
		}
	}
	return framework.Predicate(func(p framework.Point) bool {
		unit, _ := f(context.Background(), p) // in-memory members never fail
		return unit
	})
}

func askOne(ctx context.Context, o framework.Oracle, p framework.Point) (bool, error) {
	if quick, ok := o.(framework.InMemory); ok {
		return quick.Eval(p), nil
	}
	var answer [1]bool
	err := o.Ask(ctx, []framework.Point{p}, answer[:])
	return answer[0], err
}
