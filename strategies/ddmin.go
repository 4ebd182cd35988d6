package strategies

import (
	"context"
	"slices"

	"github.com/mrec-lab/mrec-lab/framework"
)

// DDMin returns delta debugging (Zeller and Hildebrandt, "Simplifying and
// Isolating Failure-Inducing Input", 2002), a baseline for [framework.Minimal].
// It cuts the axes that a yes point needs into parts, and tries each part alone
// and then the rest without it. If none is a yes, it doubles the number of parts.
// Answers that follow from earlier ones are not asked for.
//
// As in [Descent], each search starts from a maximal unknown point. The axes
// that are left are then bisected, if they have more than two levels.
func DDMin() framework.Strategy { return descentBy("ddmin", ddmin) }

func ddmin(axes []int, yes func(kept []int) bool) []int {
	if yes(nil) { // the original takes this to be a no
		return nil
	}
	for count := 2; len(axes) > 1; {
		count = min(count, len(axes))
		part := func(i int) (from, to int) { return i * len(axes) / count, (i + 1) * len(axes) / count }
		var kept []int
		next := 2 * count
		for i := 0; i < count && kept == nil; i++ {
			if from, to := part(i); yes(axes[from:to]) {
				kept, next = axes[from:to], 2
			}
		}
		for i := 0; i < count && kept == nil; i++ {
			from, to := part(i)
			if rest := slices.Concat(axes[:from], axes[to:]); yes(rest) {
				kept, next = rest, max(count-1, 2)
			}
		}
		if kept != nil {
			axes = kept
		} else if count == len(axes) {
			break
		}
		count = next
	}
	return axes
}

// QuickXplain returns Junker's algorithm ("QuickXplain: Preferred Explanations
// and Relaxations for Over-Constrained Problems", 2004), a baseline for
// [framework.Minimal]. It halves the axes that a yes point needs, and finds what
// is needed of the second half given all of the first, and then the reverse.
// It starts and ends its searches as [DDMin] does.
func QuickXplain() framework.Strategy { return descentBy("quickxplain", quickXplain) }

func quickXplain(axes []int, yes func(kept []int) bool) []int {
	var explain func(given, rest []int, grown bool) []int
	explain = func(given, rest []int, grown bool) []int {
		if grown && yes(given) {
			return nil
		}
		if len(rest) <= 1 {
			return rest
		}
		first, second := rest[:len(rest)/2], rest[len(rest)/2:]
		ofSecond := explain(slices.Concat(given, first), second, true)
		ofFirst := explain(slices.Concat(given, ofSecond), first, len(ofSecond) > 0)
		return slices.Concat(ofFirst, ofSecond)
	}
	return explain(nil, axes, true)
}

// descentBy makes a strategy of a way to reduce a set of axes to a minimal one
// that is still a yes. After a failure, yes is true, so that reduce soon ends.
func descentBy(name string, reduce func(axes []int, yes func(kept []int) bool) []int) framework.Strategy {
	return named{name: name, steady: true, StrategyFunc: func(ctx context.Context, run *framework.Run) error {
		return descendFrom(ctx, run, func(top framework.Point) (err error) {
			only := func(kept []int) framework.Point {
				p := make(framework.Point, len(top))
				for _, axis := range kept {
					p[axis] = top[axis]
				}
				return p
			}
			var axes []int
			for axis, level := range top {
				if level > 0 {
					axes = append(axes, axis)
				}
			}
			axes = reduce(axes, func(kept []int) (yes bool) {
				if err == nil {
					yes, err = run.Ask(ctx, only(kept))
				}
				return yes || err != nil
			})
			if err != nil {
				return err
			}
			return bisectAxes(ctx, run, only(axes))
		})
	}}
}
