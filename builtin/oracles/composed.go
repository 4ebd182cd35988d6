package oracles

import (
	"cmp"
	"context"
	"crypto/sha256"
	"fmt"
	"slices"
	"strings"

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
	return compose(fmt.Sprintf("at least %d of", k), members, func(ctx context.Context, p framework.Point) (bool, error) {
		return reaches(k, len(members), func(i int) (bool, error) { return askOne(ctx, members[i], p) })
	})
}

// Dual returns the function that is yes at a point where o is no at its
// complement. Its lower units are the complements of the upper zeros of o.
func Dual(g framework.Grid, o framework.Oracle) framework.Oracle {
	mirror := framework.Whole(g).Reflect()
	// Another level would change every complement, and so the function.
	return compose("dual on levels "+digest(g)+" of", []framework.Oracle{o}, func(ctx context.Context, p framework.Point) (bool, error) {
		unit, err := askOne(ctx, o, mirror.Origin(p))
		return !unit, err
	})
}

// Vote returns the oracle that gives the majority of times answers of a flaky
// one. It stops asking once the majority is certain.
func Vote(o framework.Oracle, times int) (framework.Oracle, error) {
	if times < 1 || times%2 == 0 {
		return nil, fmt.Errorf("times is %d; give a positive odd number, so that there is always a majority", times)
	}
	return compose("vote of", []framework.Oracle{o}, func(ctx context.Context, p framework.Point) (bool, error) {
		return reaches(times/2+1, times, func(int) (bool, error) {
			if ctx.Err() != nil {
				return false, context.Cause(ctx)
			}
			return askOne(ctx, o, p)
		})
	}), nil
}

// reaches reports whether k of n answers are yes, and asks for no more than it must.
func reaches(k, n int, ask func(i int) (bool, error)) (bool, error) {
	for i := 0; k > 0 && k <= n-i; i++ {
		unit, err := ask(i)
		if err != nil {
			return false, err
		}
		if unit {
			k--
		}
	}
	return k <= 0, nil
}

// compose makes f an in-memory oracle if all that it asks are. Otherwise it is
// described as the operation on its members.
func compose(operation string, members []framework.Oracle, f framework.OracleFunc) framework.Oracle {
	inMemory, whole := true, framework.Description{}
	identities := make([]string, len(members))
	for i, o := range members {
		_, quick := o.(framework.InMemory)
		d := framework.Describe(o)
		inMemory, identities[i] = inMemory && quick, cmp.Or(d.Identity, "a function")
		whole.Serial, whole.Conventions = whole.Serial || d.Serial, append(whole.Conventions, d.Conventions...)
	}
	if !inMemory {
		slices.Sort(identities) // their order changes the cost alone
		whole.Identity = operation + " (" + strings.Join(identities, "; ") + ")"
		return described{f, whole}
	}
	return framework.Predicate(func(p framework.Point) bool {
		unit, _ := f(context.Background(), p) // in-memory members never fail
		return unit
	})
}

type described struct {
	framework.OracleFunc
	description framework.Description
}

func (d described) Describe() framework.Description { return d.description }

// digest tells grids apart by their levels, whatever the order of their axes.
func digest(g framework.Grid) string {
	axes := make([]string, len(g.Maxima()))
	for i := range axes {
		a := g.Axis(i)
		levels := []string{a.Text(0), a.Text(a.Max())}
		for j := 1; a.Listed() && j < a.Max(); j++ {
			levels = append(levels, a.Text(j))
		}
		axes[i] = fmt.Sprintf("%q%q", a.Name(), levels)
	}
	slices.Sort(axes)
	return fmt.Sprintf("%.4x", sha256.Sum256([]byte(strings.Join(axes, ""))))
}

func askOne(ctx context.Context, o framework.Oracle, p framework.Point) (bool, error) {
	if quick, ok := o.(framework.InMemory); ok {
		return quick.Eval(p), nil
	}
	var answer [1]bool
	err := o.Ask(ctx, []framework.Point{p}, answer[:])
	return answer[0], err
}
