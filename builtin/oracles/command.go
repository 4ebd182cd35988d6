package oracles

import (
	"context"
	"errors"
	"regexp"
	"slices"
	"sync"

	"github.com/mrec-lab/mrec-lab/framework"
	"github.com/mrec-lab/mrec-lab/framework/advice"
)

// Command returns the oracle that runs a program once for each question. It is
// a [framework.Observer].
//
// In Argv and in the values of Env, {axis} becomes that axis's level. On a grid
// of [framework.Subsets], {items} becomes one argument for each chosen item, and
// {file} the path of a fresh file with one on each line. The environment has each
// level as MREC_LEVEL_AXIS and the point as JSON in MREC_POINT, if they fit. It
// always has the path of a file with that JSON in MREC_POINT_FILE, and in
// MREC_SLOT a number from 0 that no other call in flight has.
//
// Exit status 0 is yes. Status 1, the falseCodes and the program's FalseCodes are
// no, and its SkipCodes are a skip. Anything else is a failure. When a call ends,
// however it ends, so does all that the program has started, but for a daemon.
func Command(g framework.Grid, program Program, falseCodes ...int) (framework.Oracle, error) {
	// Status 1 is no whether it is listed or not, so it is no convention.
	program.FalseCodes = slices.DeleteFunc(slices.Concat(program.FalseCodes, falseCodes), func(code int) bool { return code == 1 })
	program.Measure = program.Measure || program.Pattern != ""
	if program.SkipCodes == nil {
		program.SkipCodes = []int{125}
	}
	if program.Measure && program.Invert {
		return nil, words("a measurement cannot be inverted; leave out %s, and swap %s and %s", option("invert"), option("at_most"), option("at_least")).Err()
	}
	r, err := newRunner(g, program)
	if err != nil {
		return nil, err
	}
	c := &command{runner: r}
	c.ObserverFunc = c.call
	if c.pattern, err = compilePattern(program.Pattern); err != nil {
		return nil, err
	}
	if c.launcher, err = newLauncher(r); err != nil {
		return nil, err
	}
	return c, nil
}

// A command reads how its program ends. It is safe for concurrent use.
type command struct {
	framework.ObserverFunc
	*runner
	launcher *launcher
	pattern  *regexp.Regexp // It is nil if the program has no Pattern.
	hint     sync.Once
}

// Describe implements [framework.Describer]. No command line ends like these
// identities, since it would have the brackets in quotes.
func (c *command) Describe() framework.Description {
	d := c.description("command")
	switch {
	case c.Invert:
		d.Identity += " (inverted)"
	case c.pattern != nil:
		d.Identity += " (measured by " + commandLine([]string{c.Pattern}) + ")"
	case c.Measure:
		d.Identity += " (measured)"
	}
	d.Measures, d.Inverted = c.Measure, c.Invert
	return d
}

func (c *command) call(ctx context.Context, scale framework.Scale, p framework.Point) (framework.Observation, error) {
	switch {
	case c.Measure && !measuring(scale):
		return framework.Observation{}, words("the command measures, but nothing says which values are yes; give %s or %s, or leave out %s",
			option("at_most"), option("at_least"), option("measure")).Err()
	case !c.Measure && measuring(scale):
		return framework.Observation{}, words("the run wants a measurement, but the command gives only its exit status; "+
			"give it %s, or a pattern that finds the value in its output", advice.Cure{Option: "measure", Value: true}).Err()
	}
	slot := c.takeSlot()
	defer c.freeSlot(slot)
	return c.observe(ctx, scale, p, func(ctx context.Context) (framework.Observation, error) { return c.try(ctx, scale, p, slot) })
}

func (c *command) try(ctx context.Context, scale framework.Scale, p framework.Point, slot int) (framework.Observation, error) {
	var (
		none  framework.Observation
		gauge *gauge
	)
	if c.Measure {
		gauge = newGauge(c.pattern)
	}
	status, t, err := c.launcher.run(ctx, p, slot, gauge)
	switch {
	case err != nil:
		return none, err
	case status.Code == 0 && c.Measure:
		seen, err := gauge.read(scale, t.lines())
		if err != nil {
			return none, &failure{what: err, transcript: t}
		}
		return seen, nil
	case status.Code == 0 && c.Invert:
		return framework.Observed(false), nil
	case status.Code == 0:
		return passed(t.lines()), nil
	case status.Code == 1 || slices.Contains(c.FalseCodes, status.Code):
		return c.failed(p, t), nil
	}
	cure := words("if that means %v, list %d in %s, and if the point cannot be tested, in %s",
		framework.Observed(c.Invert), status.Code, option("false_codes"), option("skip_codes"))
	switch status.Code {
	case 125:
		cure = words("if the point cannot be tested, list 125 in %s", option("skip_codes"))
	case 126, 127:
		// Taking these for answers would let a mistyped name pass for a result.
		cure = words("a shell exits so when it cannot find or start a program, so check the names in the command")
	}
	return none, &failure{what: errors.New(status.String()), cure: cure, transcript: t, skips: slices.Contains(c.SkipCodes, status.Code)}
}

// failed returns what status 1 and the false codes mean.
func (c *command) failed(p framework.Point, t *transcript) framework.Observation {
	if c.Invert {
		return framework.Observed(true)
	}
	// Many programs exit with 1 when they are merely broken.
	if slices.Equal(p, c.grid.Maxima()) && len(t.lines()) > 0 {
		c.hint.Do(func() {
			c.notice("the program says no even at the most favourable point, %s; check that it works%s", framework.Format(c.grid, p), t.details())
		})
	}
	return refused(t.lines())
}
