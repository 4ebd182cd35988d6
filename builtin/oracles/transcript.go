package oracles

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"sync"

	"github.com/mrec-lab/mrec-lab/framework/child"
)

// A transcript takes the output of one start of a program: the end of it for
// messages, and all of it for the log, if there is one. Write is safe for
// concurrent use.
type transcript struct {
	runner *runner
	argv   []string
	log    *os.File

	mu   sync.Mutex // guards the rest
	tail child.Tail
	err  error // the log's first
}

var notInFileName = regexp.MustCompile(`[^\pL\pN=,.+-]`)

// newTranscript never overwrites a log: retries, votes, later runs and titles
// that differ only in what a file name cannot hold get the next free number.
func (r *runner) newTranscript(title func() string, argv []string) (*transcript, error) {
	t := &transcript{runner: r, argv: argv}
	if r.Logs == "" {
		return t, nil
	}
	name := notInFileName.ReplaceAllString(title(), "_")
	name = strings.ToValidUTF8(name[:min(len(name), 150)], "")
	err := os.MkdirAll(r.Logs, 0o777)
	for n := 1; err == nil && t.log == nil; n++ {
		path := filepath.Join(r.Logs, fmt.Sprintf("%s.%d.log", name, n))
		if t.log, err = os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666); errors.Is(err, fs.ErrExist) {
			err = nil
		}
	}
	if err != nil {
		return nil, fmt.Errorf("cannot write a log: %w", err)
	}
	_, t.err = fmt.Fprintf(t.log, "# %q\n# %s\n", title(), commandLine(argv))
	return t, nil
}

// Write never fails, so that a full disk cannot change what the program answers.
func (t *transcript) Write(p []byte) (int, error) {
	t.mu.Lock()
	defer t.mu.Unlock()
	if t.log != nil && t.err == nil {
		_, t.err = t.log.Write(p)
	}
	return t.tail.Write(p)
}

// close ends the log with how the program ended.
func (t *transcript) close(outcome any) {
	if t.log == nil {
		return
	}
	_, err := fmt.Fprintf(t.log, "\n# %v\n", outcome)
	if err = cmp.Or(t.err, err, t.log.Close()); err != nil {
		t.runner.notice("a log is incomplete: %v", err)
	}
}

// lines returns the last lines of the output so far.
func (t *transcript) lines() []string {
	t.mu.Lock()
	defer t.mu.Unlock()
	return t.tail.All()
}

// ending returns what became of the program and its last few lines, for the
// Detail of an observation.
func (t *transcript) ending(what string) string {
	lines := t.lines()
	ending := "the program " + what
	for _, line := range lines[max(0, len(lines)-5):] {
		ending += "\n" + brief(line)
	}
	return ending
}

// details returns the lines that follow a message about the program.
func (t *transcript) details() string {
	command := commandLine(t.argv)
	if len(command) > 1000 {
		command = strings.ToValidUTF8(command[:1000], "") + "..."
	}
	text := "\n  command: " + command
	if t.log != nil {
		text += "\n  log: " + t.log.Name()
	}
	t.mu.Lock()
	defer t.mu.Unlock()
	if lines := t.tail.Lines(); len(lines) > 0 {
		text += "\n  output:\n    " + strings.Join(lines, "\n    ")
	}
	return text
}
