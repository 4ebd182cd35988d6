package journal

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/mrec-lab/mrec-lab/framework/advice"
	"github.com/mrec-lab/mrec-lab/framework/textfile"
)

// maxWide bounds a file that was saved as UTF-16, which is read whole.
const maxWide = 1 << 30

var errNoFile = errors.New("it is a folder or a device; give the name of a file")

var errInUse = errors.New("another run is writing to it; wait for that run or stop it, or give this one a journal of its own")

// A lockedFile is a journal's file, locked from load until close. It is not
// safe for concurrent use.
type lockedFile struct {
	path string
	file *os.File
	size int64 // The last write left the file at this size.
	wide bool  // The file was saved as UTF-16, and has yet to be turned back into UTF-8.
}

// load locks the file, which it creates if need be, and reads it. It writes nothing.
func (f *lockedFile) load() (c *contents, text []byte, err error) {
	if f.file, err = openLocked(f.path); err != nil {
		return nil, nil, err
	}
	f.wide = isWide(f.file)
	return readFile(f.file)
}

// readFile returns what a file holds, and its whole lines in UTF-8.
func readFile(file *os.File) (*contents, []byte, error) {
	var source io.Reader = file
	if isWide(file) {
		text, err := textfile.Read(file.Name(), maxWide)
		if err != nil {
			return nil, nil, errNoJournal
		}
		source = strings.NewReader(text)
	}
	var text bytes.Buffer
	c, err := read(io.TeeReader(source, &text))
	if err != nil {
		return nil, nil, err
	}
	return c, text.Bytes()[:c.size], nil
}

// isWide reports whether the file begins like UTF-16 or UTF-32 text.
func isWide(file *os.File) bool {
	var start [2]byte
	n, _ := file.ReadAt(start[:], 0)
	return n == 2 && (bytes.IndexByte(start[:], 0) >= 0 || start[0] >= 0xFE)
}

// resume cuts the file down to keep, which is the start of what load returned,
// and adds more lines. It returns all that the file then holds.
func (f *lockedFile) resume(keep, more []byte) ([]byte, error) {
	if f.wide {
		_ = f.close() // Windows cannot replace an open file.
		err := writeWhole(f.path, keep)
		if err == nil {
			f.file, err = openLocked(f.path)
		}
		if err != nil {
			return nil, err
		}
		f.wide = false
	}
	if f.size = int64(len(keep)); !f.unchanged() {
		// Windows cannot truncate a file through a handle that appends.
		if err := os.Truncate(f.path, f.size); err != nil {
			return nil, err
		}
	}
	if len(keep) > 0 && !bytes.ContainsAny(keep[len(keep)-1:], "\r\n") {
		more = slices.Concat([]byte("\n"), more)
	}
	// The write is needed even with nothing to add, since a killed run may have left answers unsynced.
	if err := f.write(more); err != nil {
		return nil, err
	}
	if dir, err := os.Open(filepath.Dir(f.path)); err == nil {
		_ = dir.Sync() // This makes a new name durable, where the system can.
		_ = dir.Close()
	}
	return append(keep, more...), nil
}

func (f *lockedFile) write(text []byte) error {
	_, err := f.file.Write(text)
	if err == nil {
		err = f.file.Sync()
	}
	if err != nil {
		return advice.New(kindUnwritten, "cannot write: %v; make room on the disk or move the journal, and %s",
			cause(err), advice.Cure{Option: advice.ResumeOption}).Err()
	}
	f.size += int64(len(text))
	return nil
}

// unchanged reports whether the file is as the last write left it. If not, more
// lines would be garbled or lost.
func (f *lockedFile) unchanged() bool {
	if f.file == nil {
		return false
	}
	open, err := f.file.Stat()
	if err != nil {
		return false
	}
	named, err := os.Stat(f.path)
	return err == nil && os.SameFile(open, named) && open.Size() == f.size
}

func (f *lockedFile) close() error {
	file := f.file
	if file == nil {
		return nil
	}
	f.file = nil
	unlock(file) // Closing is not enough, since a child that is being started shares the file for a moment.
	return file.Close()
}

// openLocked locks the journal itself, so that no other name for it gets past
// the lock, and no lock file is left behind.
func openLocked(path string) (*os.File, error) {
	if info, err := os.Stat(path); err == nil && !info.Mode().IsRegular() {
		return nil, errNoFile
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
