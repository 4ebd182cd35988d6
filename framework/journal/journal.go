package journal

import (
	"bytes"
	"cmp"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"

	"github.com/mrec-lab/mrec-lab/framework"
	"github.com/mrec-lab/mrec-lab/framework/advice"
)

// Options adjust [Open]. The zero value is ready to use.
type Options struct {
	// KeepAnswers takes the answers although the oracle's identity or fingerprint
	// has changed, or a set's items come in another order, and notes that in the file.
	KeepAnswers bool
	// AllowContradictions takes answers that contradict each other, and leaves it
	// to the run to judge them, as one with noise or excluded points can.
	AllowContradictions bool
	// Notice, if set, hears of what was mended or left unused.
	Notice func(message string)
	// Wording spells the cures in notices and in [Journal.Warnings]. Nil stands for [advice.Script].
	Wording advice.Wording
}

// A Journal is a [framework.CallJournal] in a file, which it holds locked. It
// serves one run: open it again for the next. It is safe for concurrent use.
type Journal struct {
	name        string // This is the path as it was given.
	grid        framework.Grid
	axes        []string
	sets        bool
	identity    identity
	fingerprint string
	inMemory    framework.InMemory // This is the oracle if it answers from memory, and otherwise nil.
	options     Options
	calls       []framework.Call
	findings    []advice.Finding
	spellings   map[string][]json.RawMessage // The JSON of a point leads to its other spellings in the file.

	mu      sync.Mutex // It guards the next four fields.
	pending notes      // They go on the next call's line, so that a run with no call leaves the file as it was.
	waiting *group
	version int            // The lines at the end of the file are in this version of the format.
	repeats map[string]int // The JSON of a point leads to the number of calls that stand there.

	disk   sync.Mutex // It guards the remaining fields.
	file   lockedFile
	held   []byte // This is all that the file should hold.
	behind bool   // A write has failed, so the file may lack some of held.
	closed bool
}

// A group is the lines that share one write and sync.
type group struct {
	text []byte
	done chan struct{}
	err  error
}

// Open opens or creates the journal of oracle's answers on g.
//
// An unfinished last line is dropped. Other damage, other axes, another oracle
// (see [framework.Description]), answers that contradict each other and a
// second writer are errors, which leave the file as it was.
func Open(path string, g framework.Grid, oracle framework.Oracle, options Options) (*Journal, error) {
	if options.Wording == nil {
		options.Wording = advice.Script
	}
	j := &Journal{name: path, grid: g, sets: framework.IsSubsets(g), identity: identify(oracle), options: options}
	j.repeats, j.spellings = map[string]int{}, map[string][]json.RawMessage{}
	j.fingerprint = strings.ToValidUTF8(framework.Describe(oracle).Fingerprint, "\uFFFD")
	j.inMemory, _ = oracle.(framework.InMemory)
	var err error
	if j.file.path, err = filepath.Abs(path); err != nil {
		return nil, j.wrap(err)
	}
	if j.axes, err = axisNames(g); err != nil {
		return nil, j.wrap(err)
	}
	if err := j.open(); err != nil {
		_ = j.file.close()
		return nil, j.wrap(err)
	}
	return j, nil
}

// open writes nothing until every check has passed.
func (j *Journal) open() error {
	c, text, err := j.file.load()
	if err != nil {
		return err
	}
	standing, mismatch := c.standing(), j.check(c)
	answered := slices.ContainsFunc(standing, func(e *entry) bool { return e.Outcome != framework.Skipped })
	if answered && mismatch != nil {
		return mismatch
	}
	here := oracleLine(j.identity, j.fingerprint)
	here.Levels = noteLevels(j.grid)
	var more []byte
	if len(standing) == 0 || mismatch != nil {
		// With no answer to protect, a mended command or grid needs no permission.
		j.version = 1
		if j.sets {
			j.version = 2
		}
		text, more = nil, here.asHeader(j.version, j.axes, j.sets).encode()
	} else {
		if here.Kept, err = j.replay(c); err != nil {
			return err
		}
		j.version, more = c.version, j.changes(c, here)
	}
	if c.tornLine > 0 {
		j.notice("line %d was left unfinished, and is dropped", c.tornLine)
	}
	j.held, err = j.file.resume(text, more)
	return err
}

// changes returns the lines that put the end of the file under this run's oracle and grid.
func (j *Journal) changes(c *contents, here line) []byte {
	var text []byte
	kept := !j.identity.covers(c.identity)
	if kept {
		j.notice("the oracle has changed, and the old answers are kept as asked")
	}
	if kept || here.Kept || !c.identity.covers(j.identity) || c.fingerprint != "" && c.fingerprint != j.fingerprint {
		text = here.encode()
	} else if c.fingerprint != j.fingerprint || !bytes.Equal(c.levels, here.Levels) {
		j.pending = here.notes
	}
	if j.sets && !slices.Equal(c.axes, j.axes) {
		text = append(text, j.version2Header()...)
	}
	return text
}

func (j *Journal) version2Header() []byte {
	return oracleLine(j.identity, j.fingerprint).asHeader(2, j.axes, j.sets).encode()
}

// Calls returns the calls that stood when the journal was opened, oldest first,
// but for those at levels that the grid lacks.
func (j *Journal) Calls() []framework.Call { return slices.Clone(j.calls) }

// Answers returns those of [Journal.Calls] that gave yes or no, without repeats that agree.
func (j *Journal) Answers() []framework.Answer {
	var answers []framework.Answer
	seen := map[string]bool{}
	for _, c := range j.calls {
		key := c.Point.String() + c.String()
		if (c.Outcome == framework.Yes || c.Outcome == framework.No) && !seen[key] {
			seen[key] = true
			answers = append(answers, framework.Answer{Point: c.Point, Unit: c.Outcome == framework.Yes, Verify: c.Verify})
		}
	}
	return answers
}

// Findings returns the reasons to doubt [Journal.Calls], each with its cure.
func (j *Journal) Findings() []advice.Finding { return slices.Clone(j.findings) }

// Warnings returns the texts of [Journal.Findings].
func (j *Journal) Warnings() (texts []string) {
	for _, f := range j.findings {
		texts = append(texts, f.Text(j.options.Wording))
	}
	return texts
}

// RecordCall returns once c is on disk. Concurrent calls share a sync.
func (j *Journal) RecordCall(c framework.Call) error { return j.record(c, true) }

// Record is [Journal.RecordCall] for a yes or a no, except that an answer which
// is recorded twice counts once.
func (j *Journal) Record(a framework.Answer) error {
	return j.record(framework.Call{Point: a.Point, Observation: framework.Observed(a.Unit), Verify: a.Verify}, false)
}

func (j *Journal) record(c framework.Call, countRepeats bool) error {
	l, err := observedLine(c.Observation)
	if err = cmp.Or(err, framework.CheckPoint(j.grid, c.Point)); err != nil {
		return j.wrap(err)
	}
	l.Point, l.Verify = encodePoint(j.grid, c.Point), c.Verify
	l.Remark, l.Detail = c.Remark, c.Detail[max(0, len(c.Detail)-maxDetail):]
	l.Seconds = float64(c.Elapsed.Milliseconds()) / 1000
	return j.append(func() line {
		l.Fingerprint, l.Levels, j.pending = j.pending.Fingerprint, j.pending.Levels, notes{}
		j.repeats[string(l.Point)]++
		if n := j.repeats[string(l.Point)]; n > 1 && countRepeats {
			l.Repeat = n
		}
		return l
	})
}

// Retract returns once the disk says that the calls at p no longer stand.
func (j *Journal) Retract(p framework.Point) error {
	if err := framework.CheckPoint(j.grid, p); err != nil {
		return j.wrap(err)
	}
	point := encodePoint(j.grid, p)
	for _, other := range j.spellings[string(point)] {
		if err := j.append(func() line { return retraction(other) }); err != nil {
			return err
		}
	}
	return j.append(func() line {
		delete(j.repeats, string(point))
		return retraction(point)
	})
}

func retraction(point json.RawMessage) line { return line{basicKeys: basicKeys{Retract: point}} }

// Close lets go of the file, once it holds every call.
func (j *Journal) Close() error {
	j.disk.Lock()
	defer j.disk.Unlock()
	var err error
	if !j.closed && (j.behind || !j.file.unchanged()) {
		err = j.restore()
	}
	j.closed = true
	return j.wrap(cmp.Or(err, j.file.close()))
}

// append adds a line to the group that waits for the disk. Whoever began the
// group writes it. The line is made under j.mu, so that repeats are numbered in
// the order of the file.
func (j *Journal) append(makeLine func() line) error {
	j.mu.Lock()
	first := j.waiting == nil
	if first {
		j.waiting = &group{done: make(chan struct{})}
	}
	g, l := j.waiting, makeLine()
	if j.version < 2 && l.needsVersion2() {
		j.version, g.text = 2, append(g.text, j.version2Header()...)
	}
	g.text = append(g.text, l.encode()...)
	j.mu.Unlock()
	if first {
		j.disk.Lock()
		j.mu.Lock()
		j.waiting = nil
		j.mu.Unlock()
		g.err = j.wrap(j.commit(g.text))
		j.disk.Unlock()
		close(g.done)
	}
	<-g.done
	return g.err
}

func (j *Journal) commit(text []byte) (err error) {
	if j.closed {
		return os.ErrClosed
	}
	j.held = append(j.held, text...)
	if j.behind || !j.file.unchanged() {
		err = j.restore()
	} else {
		err = j.file.write(text)
	}
	j.behind = err != nil
	return err
}

func (j *Journal) wrap(err error) error { return wrap(j.name, err) }

func wrap(name string, err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("journal %s: %w", name, err)
}

func (j *Journal) notice(format string, args ...any) {
	if j.options.Notice != nil {
		j.options.Notice("journal " + j.name + ": " + fmt.Sprintf(format, args...))
	}
}
