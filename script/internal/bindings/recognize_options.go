package bindings

import (
	"context"
	"errors"
	"fmt"
	"math"
	"time"

	"go.starlark.net/starlark"

	"github.com/mrec-lab/mrec-lab/framework"
	"github.com/mrec-lab/mrec-lab/script/internal/interp"
)

// This file converts the arguments that recognize, contours and compare share.

var goalType = interp.NewType[framework.Goal](topicGoals, "goal", `
	Says when a run may stop short of the whole border. It is the argument ´goal´ of ´recognize´.`)

// A verification is the argument verify.
type verification struct {
	points int
	auto   bool
}

func init() {
	goalType.Format(func(goal framework.Goal) string { return "<goal: " + goal.String() + ">" })
	interp.Converter(toNoise)
	interp.Converter(func(c *interp.Call, v starlark.Value) (verify verification, err error) {
		if _, ok := v.(starlark.Int); ok {
			err = c.Convert(v, &verify.points)
		} else if verify.auto = isAuto(v); !verify.auto {
			err = fmt.Errorf(`got %s, want a number of points, or "auto"`, interp.Brief(v))
		}
		return verify, err
	})
}

func isAuto(v starlark.Value) bool {
	text, _ := starlark.AsString(v)
	return text == "auto"
}

func toNoise(c *interp.Call, v starlark.Value) (*framework.Noise, error) {
	if isAuto(v) {
		return &framework.Noise{Estimate: true}, nil
	}
	if rate, ok := starlark.AsFloat(v); ok {
		return &framework.Noise{FalseNo: rate, FalseYes: rate}, nil
	}
	dict, ok := v.(*starlark.Dict)
	if !ok || dict.Len() == 0 {
		return nil, fmt.Errorf(`got %s, want a rate such as 0.05, a dict such as {"false_no": 0.3}, or "auto"`, interp.Brief(v))
	}
	noise := new(framework.Noise)
	rates := map[string]*float64{"false_no": &noise.FalseNo, "false_yes": &noise.FalseYes}
	for key, rate := range dict.Entries() {
		name, _ := starlark.AsString(key)
		if rates[name] == nil {
			return nil, fmt.Errorf(`the dict has the key %s; its keys are "false_no" and "false_yes"`, interp.Brief(key))
		}
		if err := c.Convert(rate, rates[name]); err != nil {
			return nil, fmt.Errorf("%s: %w", name, err)
		}
	}
	return noise, nil
}

// checkConfidence returns the confidence to give the engine, which is 0 without noise.
func checkConfidence(c *interp.Call, confidence float64) (float64, error) {
	switch {
	case !c.Given("noise") && c.Given("confidence"):
		return 0, errors.New(`confidence needs noise: give how often the test is wrong, as in noise = 0.05, or noise = "auto"`)
	case !c.Given("noise"):
		return 0, nil
	case !(confidence > 0 && confidence < 1):
		return 0, fmt.Errorf("confidence is %v; give a probability above 0 and under 1, such as 0.95", confidence)
	}
	return confidence, nil
}

// checkLimits sees to the arguments that are given as zero, which to the engine
// means that nothing was asked for. It returns the budget, if there is one.
func checkLimits(c *interp.Call, workers, budget int, timeLimit *time.Duration) (*int, error) {
	switch {
	case c.Given("workers") && workers == 0:
		return nil, errors.New("workers is 0; give 1 or more")
	case c.Given("time_limit"):
		*timeLimit = max(*timeLimit, time.Nanosecond)
	}
	if c.Given("budget") {
		return &budget, nil
	}
	return nil, nil
}

// toThreshold converts the arguments at_most and at_least, which are nil if absent.
func toThreshold(atMost, atLeast starlark.Value) (*framework.Threshold, error) {
	name, v := "at_most", atMost
	switch {
	case atMost == nil && atLeast == nil:
		return nil, nil
	case atMost == nil:
		name, v = "at_least", atLeast
	case atLeast != nil:
		return nil, errors.New("give at_most or at_least, not both: a value that must lie between two is not monotone")
	}
	if _, several := v.(starlark.Iterable); several {
		return nil, fmt.Errorf("%s takes one number; contours(g, oracle, %[1]s = [...]) takes several", name)
	}
	value, ok := starlark.AsFloat(v)
	if !ok || math.IsNaN(value) || math.IsInf(value, 0) {
		return nil, fmt.Errorf("%s is %s; give a finite number", name, interp.Brief(v))
	}
	return &framework.Threshold{Value: value, AtMost: atMost != nil}, nil
}

// exclusion converts the argument exclude.
func (g *grid) exclusion(c *interp.Call, v starlark.Value) (func(context.Context, framework.Point) (bool, error), error) {
	fn, err := callback(v, "exclude", "point")
	if err != nil {
		return nil, err
	}
	session := c.Session
	return func(ctx context.Context, p framework.Point) (bool, error) {
		t, err := session.Enter(ctx)
		if err != nil {
			return false, err
		}
		defer t.Leave()
		excluded, err := t.Call(fn, g.pointValue(p))
		if err != nil {
			return false, err
		}
		if _, ok := excluded.(skip); ok {
			return true, nil
		}
		return bool(excluded.Truth()), nil
	}, nil
}
