package journal

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/mrec-lab/mrec-lab/framework"
	"github.com/mrec-lab/mrec-lab/framework/advice"
	"github.com/mrec-lab/mrec-lab/framework/notation"
)

// ErrOtherOracle is wrapped by the error for a journal whose answers came from
// an oracle with another identity. [Options.KeepAnswers] overrules it.
var ErrOtherOracle = errors.New("its answers came from another oracle")

const startAfresh = "To start afresh, give the journal another name or delete it"

// These are the kinds of finding that a journal makes.
const (
	kindStale     advice.Kind = "edited test"
	kindReordered advice.Kind = "reordered items"
	kindUnwritten advice.Kind = "unwritten journal"
)

var keepAnswers = advice.Cure{Option: "keep_answers", Value: true}

// check refuses answers that are not about this grid and oracle.
func (j *Journal) check(c *contents) error {
	if c.sets != j.sets {
		return errors.New("only one of it and this grid is about subsets of a list; give this grid a journal of its own")
	}
	if !c.fits(j.axes, j.sets) {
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
	const mostNames = 12
	if len(names) <= mostNames {
		return strings.Join(names, ", ")
	}
	others = sorted(others)
	own := slices.DeleteFunc(slices.Clone(names), func(name string) bool {
		_, shared := slices.BinarySearch(others, name)
		return shared
	})
	return strings.Join(append(own[:min(len(own), mostNames)], fmt.Sprintf("... %d in all", len(names))), ", ")
}

// A placer finds the points of a file on a grid that it fits.
type placer struct {
	grid   framework.Grid
	file   *contents
	axisOf map[string]int
}

func newPlacer(g framework.Grid, c *contents) placer {
	axisOf := make(map[string]int, len(g.Maxima()))
	for i := range g.Maxima() {
		axisOf[g.Axis(i).Name()] = i
	}
	return placer{g, c, axisOf}
}

// point returns the point of e, or else the level or item that the grid lacks.
func (pl placer) point(e *entry) (p framework.Point, lacking string) {
	p = make(framework.Point, len(pl.axisOf))
	for _, name := range e.chosen {
		axis, ok := pl.axisOf[name]
		if !ok {
			return nil, "the item " + name
		}
		p[axis] = 1
	}
	for i, level := range e.levels {
		axis := pl.axisOf[pl.file.axes[i]]
		at, ok := levelIndex(pl.grid.Axis(axis), level)
		if !ok {
			return nil, fmt.Sprintf("%s=%s", pl.file.axes[i], notation.JSON(level))
		}
		p[axis] = at
	}
	return p, ""
}

// levelIndex also finds a number among levels of text, if the test gets it spelt
// as before: 3.8 finds "3.8", but 3.1 does not find "3.10". A column of versions
// turns from numbers into text when it reaches 3.10.
func levelIndex(a framework.Axis, level any) (int, bool) {
	at, ok := a.Index(level)
	switch level.(type) {
	case int64, float64:
		if !ok {
			return a.Index(notation.JSON(level))
		}
	}
	return at, ok
}

// respelt reports whether e has a number where p has text.
func (pl placer) respelt(e *entry, p framework.Point) bool {
	for i, level := range e.levels {
		axis := pl.axisOf[pl.file.axes[i]]
		if canonical(pl.grid.Axis(axis).Level(p[axis])) != level {
			return true
		}
	}
	return false
}

// reordered reports whether the test would now get the items of e in another
// order. That may change its answer, as with flags or the lines of a file.
func (pl placer) reordered(e *entry) bool {
	return !e.kept && !slices.IsSortedFunc(e.chosen, func(a, b string) int { return pl.axisOf[a] - pl.axisOf[b] })
}

// stale reports whether e was made under another fingerprint, as far as both are known.
func (e *entry) stale(fingerprint string) bool {
	return e.fingerprint != "" && fingerprint != "" && e.fingerprint != fingerprint
}

// replay takes the calls that stand and lie on the grid. It reports whether
// Options.KeepAnswers has overruled a doubt about any.
func (j *Journal) replay(c *contents) (kept bool, err error) {
	var (
		used                      []*entry
		outside, reordered, stale int
		example                   string
	)
	keep, placer := j.options.KeepAnswers, newPlacer(j.grid, c)
	for _, e := range c.standing() {
		p, lacking := placer.point(e)
		if p == nil {
			if outside++; outside == 1 {
				example = fmt.Sprintf("%s on line %d", lacking, e.line)
			}
			continue
		}
		key := string(encodePoint(j.grid, p))
		j.repeats[key] = max(j.repeats[key]+1, e.repeat)
		if placer.respelt(e, p) {
			j.spellings[key] = append(j.spellings[key], placer.encode(c, e))
		}
		if placer.reordered(e) {
			if reordered++; !keep {
				continue
			}
		}
		if e.stale(j.fingerprint) {
			stale++
		}
		// An oracle in memory has no identity, but costs nothing to ask.
		if j.inMemory != nil && !keep && e.isAnswer() && j.inMemory.Eval(p) != (e.Outcome == framework.Yes) {
			return false, fmt.Errorf("this oracle disagrees with the answer for %s on line %d. %s", framework.Format(j.grid, p), e.line, startAfresh)
		}
		j.calls, used = append(j.calls, e.call(p)), append(used, e)
	}
	if !j.options.AllowContradictions {
		if err := j.consistent(used); err != nil {
			return false, err
		}
	}
	if outside > 0 {
		j.notice("answers at levels that the grid lacks stay in the file, unused: %d, such as %s", outside, example)
	}
	if keep {
		return reordered+stale > 0, nil
	}
	if reordered > 0 {
		j.notice("%s", advice.New(kindReordered, "answers for items that now come in another order stay in the file, unused: %d. "+
			"If the order does not matter to the test, run once with %s", reordered, keepAnswers).Text(j.options.Wording))
	}
	if stale > 0 {
		j.findings = append(j.findings, advice.New(kindStale, "The test has been edited since it made %d of the %d calls in the journal %s. "+
			"If it may now answer otherwise, take them back with `%s --stale`; if not, run once with %s.",
			stale, len(used), j.name, forgetCommand(j.name), keepAnswers))
	}
	return false, nil
}

func (e *entry) call(p framework.Point) framework.Call {
	elapsed := time.Duration(math.Round(e.seconds*1000)) * time.Millisecond
	return framework.Call{Point: p, Observation: e.Observation, Verify: e.verify, Elapsed: elapsed}
}

// consistent names the lines of two answers that contradict each other. The entries are those of j.calls.
func (j *Journal) consistent(entries []*entry) error {
	if len(entries) == 0 {
		return nil
	}
	lineOf := func(p framework.Point, outcome framework.Outcome) int {
		return entries[slices.IndexFunc(j.calls, func(c framework.Call) bool { return c.Outcome == outcome && slices.Equal(c.Point, p) })].line
	}
	known := framework.NewKnowledge(j.grid)
	for i, e := range entries {
		if !e.isAnswer() {
			continue
		}
		err := known.Add(j.calls[i].Point, e.Outcome == framework.Yes)
		if c, ok := errors.AsType[*framework.ContradictionError](err); ok {
			yes, no := lineOf(c.Unit, framework.Yes), lineOf(c.Zero, framework.No)
			return fmt.Errorf("%w\nThe yes is on line %d and the no on line %d. Take back the wrong one, or both if in doubt, and what is needed is asked again: %s --line %d --line %d",
				c, yes, no, forgetCommand(j.name), yes, no)
		} else if err != nil {
			return err
		}
	}
	return nil
}

// forgetCommand returns the start of a command to paste into a shell.
func forgetCommand(path string) string {
	if strings.HasPrefix(path, "-") {
		path = "./" + path
	}
	return notation.ShellCommand("mrec-lab", "journal", "forget", path)
}
