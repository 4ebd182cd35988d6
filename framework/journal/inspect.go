package journal

import (
	"errors"
	"fmt"
	"os"
	"slices"
	"time"

	"github.com/mrec-lab/mrec-lab/framework"
	"github.com/mrec-lab/mrec-lab/framework/notation"
)

// A Snapshot is what a journal held when it was read.
type Snapshot struct {
	Version  int
	Oracle   string   // its identity and conventions, in words
	Inverted bool     // yes means that the test failed
	Axes     []string // for sets, the latest list of items
	// Grid is that of the latest run that made a call, or nil if the file does not give its levels.
	Grid      framework.Grid
	Entries   []Entry // the calls that stand, oldest first
	Retracted int     // how many calls were taken back
}

// An Entry is a call with what the file says about it.
type Entry struct {
	// Call has no Point if there is no Grid, or if a run on it would leave the call unused.
	framework.Call
	// Levels are in the order of Axes. A call on a set has Items in their place.
	Levels []any
	Items  []string
	Line   int
	Time   time.Time // zero if the line has none
	// Stale says that the test was edited between this call and the latest run.
	Stale bool
}

// Read returns what the journal at path holds. It takes no lock and changes
// nothing, so a run may be writing to the file.
func Read(path string) (*Snapshot, error) {
	if err := mustExist(path); err != nil {
		return nil, wrap(path, err)
	}
	file, err := os.Open(path)
	if err != nil {
		return nil, wrap(path, cause(err))
	}
	defer file.Close() //nolint:errcheck // it was only read
	c, _, err := readFile(file)
	if err != nil {
		return nil, wrap(path, notToRead(err))
	}
	return c.snapshot(), nil
}

// Forget takes back calls by appending retractions, and returns how many. It
// locks the file, and gives pick what that holds. Pick returns some of those entries.
func Forget(path string, pick func(*Snapshot) ([]Entry, error)) (int, error) {
	if err := mustExist(path); err != nil {
		return 0, wrap(path, err)
	}
	file := lockedFile{path: path}
	defer file.close() //nolint:errcheck // what was written is synced by then
	c, text, err := file.load()
	if err != nil {
		return 0, wrap(path, notToRead(err))
	}
	picked, err := pick(c.snapshot())
	if err != nil {
		return 0, wrap(path, err)
	}
	lines := map[int]bool{}
	for _, e := range picked {
		lines[e.Line] = true
	}
	more, count := c.retractions(lines)
	if count == 0 {
		return 0, nil
	}
	if _, err := file.resume(text, more); err != nil {
		return 0, wrap(path, err)
	}
	return count, nil
}

func mustExist(path string) error {
	info, err := os.Stat(path)
	if err != nil {
		return fmt.Errorf("%w; give the file that a run had as its journal", cause(err))
	}
	if !info.Mode().IsRegular() {
		return errNoFile
	}
	return nil
}

// notToRead rewords the advice that is meant for someone who starts a run.
func notToRead(err error) error {
	switch {
	case errors.Is(err, errNoJournal):
		return errors.New("this file is not a journal; give the file that a run had as its journal")
	case errors.Is(err, errInUse):
		return errors.New("a run is writing to it; wait for that run or stop it")
	}
	return err
}

func (c *contents) snapshot() *Snapshot {
	standing := c.standing()
	s := &Snapshot{Version: c.newest, Oracle: c.identity.String(), Inverted: c.identity.inverted, Axes: c.axes, Grid: c.grid()}
	s.Retracted = len(c.entries) - len(standing)
	var onGrid placer
	if s.Grid != nil {
		onGrid = newPlacer(s.Grid, c)
	}
	for _, e := range standing {
		var p framework.Point
		if s.Grid != nil && !onGrid.reordered(e) {
			p, _ = onGrid.point(e)
		}
		when, _ := time.Parse(time.RFC3339, e.time)
		s.Entries = append(s.Entries, Entry{Call: e.call(p), Levels: e.levels, Items: e.chosen, Line: e.line, Time: when, Stale: e.stale(c.fingerprint)})
	}
	return s
}

func (c *contents) grid() framework.Grid {
	if !c.sets {
		return notedGrid(c.axes, c.levels)
	}
	items := make([]any, len(c.axes))
	for i, name := range c.axes {
		items[i] = name
	}
	g, _ := framework.Subsets(items...)
	return g
}

// retractions returns the text that takes back the calls on the given lines, and their number.
func (c *contents) retractions(lines map[int]bool) (text []byte, count int) {
	version, g := c.version, c.grid()
	var onGrid placer
	if c.sets && g != nil {
		onGrid = newPlacer(g, c)
	}
	for _, e := range c.standing() {
		if !lines[e.line] {
			continue
		}
		count++
		same := c.byPoint[e.point]
		whole := !slices.ContainsFunc(same, func(other *entry) bool { return !lines[other.line] })
		if whole && e != same[0] {
			continue
		}
		l := retraction(onGrid.encode(c, e))
		if !whole {
			only, _ := observedLine(e.Observation) // it was read from a line
			only.Repeat, only.Time = e.repeat, e.time
			l.Only = &only
		}
		if version < 2 && l.needsVersion2() {
			version, text = 2, append(text, oracleLine(c.identity, c.fingerprint).asHeader(2, c.axes, c.sets).encode()...)
		}
		text = append(text, l.encode()...)
	}
	return text, count
}

// encode returns the point of e as it is written at the end of the file.
func (pl placer) encode(c *contents, e *entry) []byte {
	if !c.sets {
		byName := make(map[string]any, len(c.axes))
		for i, name := range c.axes {
			byName[name] = e.levels[i]
		}
		return []byte(notation.JSON(byName))
	}
	if pl.grid != nil {
		if p, _ := pl.point(e); p != nil {
			return encodeSet(pl.grid, p)
		}
	}
	return []byte(notation.JSON(append([]string{}, e.chosen...)))
}
