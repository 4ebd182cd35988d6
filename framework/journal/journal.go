package journal

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"sync"

	"github.com/mrec-lab/mrec-lab/framework"
)

// Options adjust [Open]. The zero value is ready to use.
type Options struct {
	// KeepAnswers takes the answers although the oracle's identity has changed,
	// and notes the new identity in the file.
	KeepAnswers bool
	// Notice, if set, hears of what was mended or left unused.
	Notice func(message string)
}

// A Journal is a [framework.Journal] in a file, which it holds locked. It
// serves one run: open it again for the next.
type Journal struct {
	name, path string // as given, and absolute
	grid       framework.Grid
	axes       []string
	identity   identity
	inMemory   framework.InMemory // the oracle, if it is one
	options    Options
	answers    []framework.Answer

	mu      sync.Mutex
	waiting *group

	disk   sync.Mutex // guards the rest
	file   *os.File
	size   int64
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
	j := &Journal{name: path, grid: g, identity: identify(oracle), options: options}
	j.inMemory, _ = oracle.(framework.InMemory)
	var err error
	if j.path, err = filepath.Abs(path); err != nil {
		return nil, j.wrap(err)
	}
	if j.axes, err = axisNames(g); err != nil {
		return nil, j.wrap(err)
	}
	if err := j.attach(j.replay); err != nil {
		return nil, j.wrap(err)
	}
	return j, nil
}

// Answers returns the answers that stood when the journal was opened, oldest
// first, but for those at levels that the grid lacks.
func (j *Journal) Answers() []framework.Answer { return slices.Clone(j.answers) }

// Record returns once a is on disk. Concurrent calls share a sync.
func (j *Journal) Record(a framework.Answer) error {
	if err := framework.CheckPoint(j.grid, a.Point); err != nil {
		return j.wrap(err)
	}
	return j.append(line{Point: encodePoint(j.grid, a.Point), Answer: &a.Unit, Verify: a.Verify})
}

// Retract returns once the disk says that the answer for p no longer stands.
func (j *Journal) Retract(p framework.Point) error {
	if err := framework.CheckPoint(j.grid, p); err != nil {
		return j.wrap(err)
	}
	return j.append(line{Retract: encodePoint(j.grid, p)})
}

// Close lets go of the file.
func (j *Journal) Close() error {
	j.disk.Lock()
	defer j.disk.Unlock()
	j.closed = true
	return j.wrap(j.detach())
}

// append adds l to the group that waits for the disk. Whoever began the group writes it.
func (j *Journal) append(l line) error {
	text := l.encode()
	j.mu.Lock()
	first := j.waiting == nil
	if first {
		j.waiting = &group{done: make(chan struct{})}
	}
	g := j.waiting
	g.text = append(g.text, text...)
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

func (j *Journal) commit(text []byte) error {
	if j.closed {
		return os.ErrClosed
	}
	if !j.attached() {
		_ = j.detach()
		if err := j.attach(acceptAll); err != nil {
			return err
		}
		j.notice("the file changed during the run; new answers go to what is there now")
	}
	return j.write(text)
}

func (j *Journal) wrap(err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("journal %s: %w", j.name, err)
}

func (j *Journal) notice(format string, args ...any) {
	if j.options.Notice != nil {
		j.options.Notice("journal " + j.name + ": " + fmt.Sprintf(format, args...))
	}
}
