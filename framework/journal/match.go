package journal

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/mrec-lab/mrec-lab/framework"
	"github.com/mrec-lab/mrec-lab/framework/notation"
)

// ErrOtherOracle is wrapped by the error for a journal whose answers came from
// an oracle with another identity. [Options.KeepAnswers] overrules it.
var ErrOtherOracle = errors.New("its answers came from another oracle")

const startAfresh = "To start afresh, give the journal another name or delete it"

// check refuses answers that are not about this grid and oracle.
func (j *Journal) check(c *contents) error {
	if !sameNames(c.axes, j.axes) {
		return fmt.Errorf("its answers are for the axes (%s), but the grid has (%s); put the old axes back, or give this grid a journal of its own",
			listed(c.axes, j.axes), listed(j.axes, c.axes))
	}
	if !j.identity.covers(c.identity) && !j.options.KeepAnswers {
		return fmt.Errorf("%w\n  then: %v\n  now:  %v\n%s", ErrOtherOracle, c.identity, j.identity, startAfresh)
	}
	return nil
}

// listed joins names, or only some of those that others lacks if there are many.
func listed(names, others []string) string {
	const most = 12
	if len(names) <= most {
		return strings.Join(names, ", ")
	}
	others = sorted(others)
	own := slices.DeleteFunc(slices.Clone(names), func(name string) bool {
		_, shared := slices.BinarySearch(others, name)
		return shared
	})
	return strings.Join(append(own[:min(len(own), most)], fmt.Sprintf("... %d in all", len(names))), ", ")
}

// replay takes the answers that stand and lie on the grid.
func (j *Journal) replay(c *contents) error {
	column := make(map[string]int, len(c.axes))
	for i, name := range c.axes {
		column[name] = i
	}
	var (
		lines   []int
		outside int
		example string
	)
entries:
	for _, e := range c.entries {
		if e.retracted {
			continue
		}
		p := make(framework.Point, len(j.axes))
		for i, name := range j.axes {
			level := e.levels[column[name]]
			at, ok := j.grid.Axis(i).Index(level)
			if p[i] = at; !ok {
				if outside++; outside == 1 {
					example = fmt.Sprintf("%s=%s on line %d", name, notation.JSON(level), e.line)
				}
				continue entries
			}
		}
		// An oracle in memory has no identity, but costs nothing to ask.
		if j.inMemory != nil && !j.options.KeepAnswers && j.inMemory.Eval(p) != e.unit {
			return fmt.Errorf("this oracle disagrees with the answer for %s on line %d. %s", framework.Format(j.grid, p), e.line, startAfresh)
		}
		j.answers, lines = append(j.answers, framework.Answer{Point: p, Unit: e.unit, Verify: e.verify}), append(lines, e.line)
	}
	if err := consistent(j.grid, j.answers, lines); err != nil {
		return err
	}
	if outside > 0 {
		j.notice("answers at levels that the grid lacks stay in the file, unused: %d, such as %s", outside, example)
	}
	return nil
}

// consistent names the lines of two answers that contradict each other.
func consistent(g framework.Grid, answers []framework.Answer, lines []int) error {
	if len(answers) == 0 {
		return nil
	}
	known := framework.NewKnowledge(g)
	for _, a := range answers {
		err := known.Add(a.Point, a.Unit)
		if c, ok := errors.AsType[*framework.ContradictionError](err); ok {
			lineOf := func(p framework.Point, unit bool) int {
				return lines[slices.IndexFunc(answers, func(a framework.Answer) bool { return a.Unit == unit && slices.Equal(a.Point, p) })]
			}
			return fmt.Errorf("%w\nThe yes is on line %d and the no on line %d. Delete the wrong line, or both if in doubt: what is needed is asked again",
				c, lineOf(c.Unit, true), lineOf(c.Zero, false))
		} else if err != nil {
			return err
		}
	}
	return nil
}
