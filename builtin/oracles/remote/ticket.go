package remote

import (
	"crypto/rand"
	"errors"
	"os"
	"path/filepath"
	"regexp"

	"github.com/gofrs/flock"
)

// endedSuffix marks the ticket of a run that ended while the broker was away.
const endedSuffix = ".ended"

// A ticket is an empty file whose name ends in the name of a run. The run holds
// it locked, so one that can be locked is a dead run's, with no wait and no
// doubt. The zero path is a run that cannot be resumed.
type ticket struct {
	run     string
	path    string
	resumed bool
	lock    *flock.Flock
}

// takeTicket takes over a dead run's ticket that starts with prefix, or else
// makes a new one. On the way it has forget clear up after the runs that ended.
func takeTicket(prefix string, forget func(run string) error) (*ticket, error) {
	dir, base := filepath.Dir(prefix), filepath.Base(prefix)
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return nil, err
	}
	entries, err := os.ReadDir(dir)
	if err != nil {
		return nil, err
	}
	var dead []string
	for _, entry := range entries {
		m := ticketName.FindStringSubmatch(entry.Name())
		switch {
		case m == nil || m[1] != base:
		case m[3] == "":
			dead = append(dead, m[2])
		case forget(m[2]) == nil:
			_ = os.Remove(filepath.Join(dir, entry.Name())) // or the next start does
		}
	}
	for _, run := range dead {
		if t, _ := lockTicket(prefix, run, 0); t != nil {
			t.resumed = true
			return t, nil
		}
	}
	for {
		// A twin that starts at this moment may lock the new file first.
		if t, err := lockTicket(prefix, rand.Text(), os.O_CREATE); t != nil || err != nil {
			return t, err
		}
	}
}

var ticketName = regexp.MustCompile(`^(.*)-([A-Z2-7]{26,})(` + regexp.QuoteMeta(endedSuffix) + `)?$`)

// lockTicket returns nil if another has the ticket, or has just removed it.
func lockTicket(prefix, run string, create int) (*ticket, error) {
	t := &ticket{run: run, path: prefix + "-" + run}
	t.lock = flock.New(t.path, flock.SetFlag(os.O_RDWR|create))
	if locked, err := t.lock.TryLock(); !locked {
		if err != nil && create != 0 {
			_ = os.Remove(t.path) // on a file system without locks
		}
		return nil, err
	}
	if _, err := os.Stat(t.path); err != nil {
		return nil, t.lock.Unlock()
	}
	return t, nil
}

func (t *ticket) keep() error   { return t.release(func(string) error { return nil }) }
func (t *ticket) remove() error { return t.release(os.Remove) }
func (t *ticket) markEnded() error {
	return t.release(func(path string) error { return os.Rename(path, path+endedSuffix) })
}

// release changes the file while it is locked, or on Windows just after.
func (t *ticket) release(change func(path string) error) error {
	if t.path == "" {
		return nil
	}
	failed := change(t.path) != nil
	err := t.lock.Unlock()
	if failed {
		err = change(t.path)
	}
	if errors.Is(err, os.ErrNotExist) {
		return nil
	}
	return err
}
