package journal

import (
	"encoding/json"
	"errors"
	"slices"

	"github.com/mrec-lab/mrec-lab/framework"
	"github.com/mrec-lab/mrec-lab/framework/notation"
)

// contents is what a file holds, as of the last line that was read.
type contents struct {
	axes        []string // nil if there is no header yet; for sets, the latest list of items
	sets        bool
	items       itemTable
	version     int // of the latest header
	newest      int // the highest version of any header
	identity    identity
	firstOracle string
	fingerprint string
	levels      json.RawMessage // see noteLevels

	entries []*entry            // oldest first
	byPoint map[string][]*entry // those that stand, by entry.point
	copies  map[callID]*entry   // those that stand

	size     int64 // of the whole lines
	unended  bool  // the last whole line lacks its line end
	tornLine int   // the number of the unfinished line after them, or 0
}

// An entry is one call.
type entry struct {
	framework.Observation
	place
	line, repeat    int
	time            string
	seconds         float64
	fingerprint     string // empty if it is not known
	verify          bool
	kept, retracted bool
}

// A place is a point as the file gives it.
type place struct {
	point  string   // is equal for equal points
	levels []any    // in the order of the header's axes
	chosen []string // in place of levels, for a set: its items in the order that the test got
}

// A callID is equal for lines that tell of the same call, as where journals
// that share a beginning were joined. Counting such lines twice would make a
// flaky answer look confirmed.
type callID struct {
	point, outcome string
	repeat         int
	time           string
}

func (e *entry) id() callID {
	id := callID{point: e.point, outcome: e.String(), repeat: e.repeat}
	if e.repeat > 0 {
		id.time = e.time
	}
	return id
}

func (e *entry) isAnswer() bool { return e.Outcome == framework.Yes || e.Outcome == framework.No }

// standing returns the calls that were not taken back, oldest first.
func (c *contents) standing() []*entry {
	return slices.DeleteFunc(slices.Clone(c.entries), func(e *entry) bool { return e.retracted })
}

// fits reports whether the file's points make sense on these axes. A set does on any list of items.
func (c *contents) fits(axes []string, sets bool) bool {
	if c.sets || sets {
		return c.sets && sets && len(axes) > 0 && distinct(axes)
	}
	return slices.Equal(sorted(axes), sorted(c.axes))
}

// enter follows a header, an oracle line, or a call that brings new levels or a first fingerprint.
func (c *contents) enter(l line) {
	if l.Format != "" {
		c.version, c.newest = l.Version, max(c.newest, l.Version)
		if c.sets {
			c.axes = l.Axes
		}
	}
	if l.Levels != nil {
		c.levels = l.Levels
	}
	// A call with no fingerprint takes the next one, so that later edits are noticed.
	if l.Kept || c.fingerprint == "" && l.Fingerprint != "" {
		for _, e := range c.entries {
			if l.Kept || e.fingerprint == "" {
				e.fingerprint, e.kept = l.Fingerprint, e.kept || l.Kept
			}
		}
	}
	c.fingerprint = l.Fingerprint
}

// apply follows any line but a header.
func (c *contents) apply(number int, l line) error {
	seen, outcomes := l.observation()
	switch {
	case l.Point != nil && outcomes == 1 && l.Retract == nil:
		at, err := c.locate(l.Point)
		if err != nil {
			return err
		}
		if l.Levels != nil || l.Fingerprint != "" {
			c.enter(l)
		}
		e := &entry{
			Observation: seen, place: at, line: number, repeat: l.Repeat,
			time: l.Time, seconds: l.Seconds, fingerprint: c.fingerprint, verify: l.Verify,
		}
		if id := e.id(); c.copies[id] == nil {
			c.copies[id] = e
			c.entries, c.byPoint[e.point] = append(c.entries, e), append(c.byPoint[e.point], e)
		}
		return nil
	case l.Point == nil && l.Retract != nil:
		return c.retract(l)
	case l.Point == nil && outcomes == 0 && l.Oracle != nil:
		c.identity = l.identity()
		c.enter(l)
		return nil
	case c.version > 1:
		return errors.New(`it should hold a "point" and one of "answer", "skip", "number" and "grade"`)
	}
	return errors.New(`it should hold a "point" and an "answer" of true or false`)
}

func (c *contents) retract(l line) error {
	at, err := c.locate(l.Retract)
	if err != nil {
		return err
	}
	var only callID
	if l.Only != nil {
		seen, _ := l.Only.observation()
		only = (&entry{Observation: seen, place: at, repeat: l.Only.Repeat, time: l.Only.Time}).id()
	}
	var left []*entry
	for _, e := range c.byPoint[at.point] {
		if l.Only != nil && e.id() != only {
			left = append(left, e)
			continue
		}
		e.retracted = true
		delete(c.copies, e.id())
	}
	c.byPoint[at.point] = left
	return nil
}

func (c *contents) locate(point json.RawMessage) (place, error) {
	if c.sets {
		chosen, err := decodeSet(c.axes, point)
		return place{point: c.items.key(chosen), chosen: chosen}, err
	}
	levels, err := decodeLevels(c.axes, point)
	return place{point: notation.JSON(levels), levels: levels}, err
}
