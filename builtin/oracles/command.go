package oracles

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"sync"

	"github.com/mrec-lab/mrec-lab/framework"
	"github.com/mrec-lab/mrec-lab/framework/child"
)

// Command returns the oracle that runs a program once for each question.
//
// In Argv and in the values of Env, {axis} becomes that axis's level. The
// environment also has each level as MREC_LEVEL_AXIS, the point as JSON in
// MREC_POINT, and in MREC_SLOT a number from 0 that no other call in flight has.
//
// Exit status 0 is yes. Status 1 and the falseCodes are no, where death by
// signal n counts as 128+n. Anything else is a failure. When a call ends,
// however it ends, so does all that the program has started.
func Command(g framework.Grid, program Program, falseCodes ...int) (framework.Oracle, error) {
	r, err := newRunner(g, program)
	if err != nil {
		return nil, err
	}
	d := r.description("command")
	for _, code := range falseCodes {
		if code < 1 {
			return nil, fmt.Errorf("%d cannot mean no; list exit statuses from 2 up, and signal n as 128+n", code)
		} else if code > 1 {
			d.Conventions = append(d.Conventions, fmt.Sprintf("status %d means no", code))
		}
	}
	c := &command{runner: r, falseCodes: append([]int{1}, falseCodes...), levelVariables: levelVariables(g)}
	return described{c.ask, d}, nil
}

type command struct {
	*runner
	falseCodes     []int
	levelVariables []string
	hint           sync.Once
}

func (c *command) ask(ctx context.Context, p framework.Point) (bool, error) {
	slot := c.takeSlot()
	defer c.freeSlot(slot)
	return c.answer(ctx, p, func(ctx context.Context) (bool, error) { return c.try(ctx, p, slot) })
}

func (c *command) try(ctx context.Context, p framework.Point, slot int) (bool, error) {
	spec := c.spec(p, slot)
	t, err := c.newTranscript(c.title(p), spec.Argv)
	if err != nil {
		return false, err
	}
	spec.Output = t
	running, err := child.Start(spec)
	if err != nil {
		t.close(err)
		return false, fmt.Errorf("the program %w%s", err, t.details())
	}
	select {
	case <-running.Exited():
	case <-ctx.Done():
		// Whatever status it ends with now is no answer.
		running.End()
		f := c.cutShort(ctx)
		t.close(f.what)
		f.details = t.details()
		return false, f
	}
	status := running.End()
	t.close(status)
	if status.Code != 0 && !slices.Contains(c.falseCodes, status.Code) {
		return false, &failure{what: status.String(), cure: fmt.Sprintf("if that means no, list %d in false_codes", status.Code), details: t.details()}
	}
	// Many programs exit with 1 when they are merely broken.
	if status.Code != 0 && slices.Equal(p, c.grid.Maxima()) && len(t.tail.Lines()) > 0 {
		c.hint.Do(func() {
			c.notice("the program says no even at the most favourable point, %s; check that it works%s", framework.Format(c.grid, p), t.details())
		})
	}
	return status.Code == 0, nil
}

func (c *command) spec(p framework.Point, slot int) child.Spec {
	fill := filler(c.grid, p)
	spec := child.Spec{Dir: c.Dir, Env: []string{"MREC_POINT=" + pointJSON(c.grid, p), slotVariable(slot)}}
	for _, arg := range c.Argv {
		spec.Argv = append(spec.Argv, fill(arg))
	}
	for i, name := range c.levelVariables {
		if name != "" {
			spec.Env = append(spec.Env, name+"="+c.grid.Axis(i).Text(p[i]))
		}
	}
	spec.Env = append(spec.Env, c.variables(fill)...)
	return spec
}

// title names a call's log, as in cpus=4,memory=2G.
func (c *command) title(p framework.Point) string {
	parts := make([]string, len(p))
	for i, level := range p {
		parts[i] = c.grid.Axis(i).Name() + "=" + c.grid.Axis(i).Text(level)
	}
	return strings.Join(parts, ",")
}
