package journal

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/mrec-lab/mrec-lab/framework/textfile"
)

// maxWide bounds a file that was saved as UTF-16, which is read whole.
const maxWide = 1 << 30

var errInUse = errors.New("another run is writing to it; wait for that run or stop it, or give this one a journal of its own")

// attach locks the file, reads it and readies it for appending. Nothing is
// written unless the journal's checks and accept have passed.
func (j *Journal) attach(accept func(*contents) error) (err error) {
	if j.file, err = openLocked(j.path); err != nil {
		return err
	}
	defer func() {
		if err != nil {
			_ = j.detach()
		}
	}()
	var source io.Reader = j.file
	wide := j.isWide()
	var text string
	if wide {
		if text, err = textfile.Read(j.path, maxWide); err != nil {
			return errNoJournal
		}
		source = strings.NewReader(text)
	}
	c, err := read(source)
	if err != nil {
		return err
	}
	// With no answer to protect, a mended command or grid needs no permission.
	if len(c.byPoint) > 0 {
		if err := j.check(c); err != nil {
			return err
		}
		if err := accept(c); err != nil {
			return err
		}
	}
	if wide {
		_ = j.detach() // Windows cannot replace an open file
		if err := textfile.Write(j.path, func(w io.Writer) error { _, err := io.WriteString(w, text); return err }); err != nil {
			return err
		}
		return j.attach(acceptAll)
	}
	return j.mend(c)
}

func acceptAll(*contents) error { return nil }

// isWide reports whether the file begins like UTF-16 or UTF-32 text.
func (j *Journal) isWide() bool {
	var start [2]byte
	n, _ := j.file.ReadAt(start[:], 0)
	return n == 2 && (bytes.IndexByte(start[:], 0) >= 0 || start[0] >= 0xFE)
}

// mend leaves the file ending in a whole line, under this run's oracle.
func (j *Journal) mend(c *contents) error {
	var text []byte
	if c.unended {
		text = []byte("\n")
	}
	j.size = c.size
	l := line{Oracle: &j.identity.oracle, Conventions: j.identity.conventions}
	switch {
	case len(c.byPoint) == 0:
		l.Format, l.Version, l.Axes = formatName, version, j.axes
		j.size, text = 0, l.encode()
	case !j.identity.covers(c.identity):
		j.notice("the oracle has changed, and the old answers are kept as asked")
		fallthrough
	case !c.identity.covers(j.identity):
		text = append(text, l.encode()...)
	}
	if c.tornLine > 0 {
		j.notice("line %d was left unfinished, and is dropped", c.tornLine)
	}
	if c.tornLine > 0 || j.size < c.size {
		if err := os.Truncate(j.path, j.size); err != nil { // Windows cannot through a handle that appends
			return err
		}
	}
	// Also with nothing to add: a killed run may have left answers unsynced.
	if err := j.write(text); err != nil {
		return err
	}
	if dir, err := os.Open(filepath.Dir(j.path)); err == nil {
		_ = dir.Sync() // makes a new name durable, where the system can
		_ = dir.Close()
	}
	return nil
}

func (j *Journal) write(text []byte) error {
	_, err := j.file.Write(text)
	if err == nil {
		err = j.file.Sync()
	}
	if err != nil {
		return fmt.Errorf("cannot write: %w; make room on the disk or move the journal, and run again to resume", cause(err))
	}
	j.size += int64(len(text))
	return nil
}

// attached reports whether the file is as the last write left it. If not, a
// write has failed halfway, or someone has saved over the file or deleted it,
// and more lines would be garbled or lost.
func (j *Journal) attached() bool {
	if j.file == nil {
		return false
	}
	open, err := j.file.Stat()
	if err != nil {
		return false
	}
	named, err := os.Stat(j.path)
	return err == nil && os.SameFile(open, named) && open.Size() == j.size
}

func (j *Journal) detach() error {
	f := j.file
	if f == nil {
		return nil
	}
	j.file = nil
	unlock(f) // a child that is being started shares the file for a moment
	return f.Close()
}

// openLocked locks the journal itself, so that no other name for it gets past
// the lock, and no lock file is left behind.
func openLocked(path string) (*os.File, error) {
	if info, err := os.Stat(path); err == nil && !info.Mode().IsRegular() {
		return nil, errors.New("it is a folder or a device; give the name of a file")
	}
	if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
		return nil, fmt.Errorf("cannot make its folder: %w", cause(err))
	}
	f, err := os.OpenFile(path, os.O_RDWR|os.O_CREATE|os.O_APPEND, 0o666)
	if err != nil {
		return nil, fmt.Errorf("cannot open it for writing: %w", cause(err))
	}
	// A run that was just killed takes a moment to let go.
	for tries := 0; lockedByOther(f); tries++ {
		if tries == 10 {
			_ = f.Close()
			return nil, errInUse
		}
		time.Sleep(20 * time.Millisecond)
	}
	return f, nil
}

// cause drops the path, which the journal's errors already begin with.
func cause(err error) error {
	if e, ok := errors.AsType[*fs.PathError](err); ok {
		return e.Err
	}
	return err
}
