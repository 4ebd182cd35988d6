// Package console shares the terminal between a script's prints, notices and
// a progress line, so that none of them garbles another.
//
// Standard output carries only what the script prints; everything else goes to
// standard error. All methods are safe for concurrent use.
package console

import (
	"fmt"
	"io"
	"os"
	"strings"
	"sync"

	"golang.org/x/term"
)

// A Console is the pair of output streams of one session.
type Console struct {
	// Reword rewrites each notice. It may be replaced before the first.
	Reword func(string) string

	stdout, stderr io.Writer
	quiet          bool
	width          func() int // of the terminal; nil if stderr is none

	mu      sync.Mutex
	bar     *Bar // the outermost open bar, which alone is shown
	drawn   int  // columns that the bar now covers
	midLine bool // stderr ends in an unfinished line, such as a prompt
}

// New returns a console. A quiet one drops notices and progress.
func New(stdout, stderr io.Writer, quiet bool) *Console {
	c := &Console{Reword: func(text string) string { return text }, stdout: stdout, stderr: stderr, quiet: quiet}
	if f, ok := stderr.(*os.File); ok && term.IsTerminal(int(f.Fd())) && os.Getenv("TERM") != "dumb" {
		c.width = func() int {
			if w, _, err := term.GetSize(int(f.Fd())); err == nil && w > 0 {
				return w
			}
			return 80
		}
	}
	return c
}

// Print writes one line of the script's own output.
func (c *Console) Print(line string) error {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.erase()
	_, err := io.WriteString(c.stdout, line+"\n")
	return err
}

// Notice writes one line to standard error, unless the console is quiet.
func (c *Console) Notice(format string, args ...any) {
	if !c.quiet {
		fmt.Fprintln(c.Stderr(), c.Reword(fmt.Sprintf(format, args...)))
	}
}

// Stderr returns a writer for what must be seen even on a quiet console, such
// as a prompt. No progress is drawn while its last line is unfinished.
func (c *Console) Stderr() io.Writer { return stderrWriter{c} }

type stderrWriter struct{ *Console }

func (w stderrWriter) Write(p []byte) (int, error) {
	w.mu.Lock()
	defer w.mu.Unlock()
	if len(p) > 0 {
		w.erase()
		w.midLine = p[len(p)-1] != '\n'
	}
	return w.stderr.Write(p)
}

// erase blanks the bar with spaces, which needs no escape codes on any system.
func (c *Console) erase() {
	if c.drawn > 0 {
		fmt.Fprint(c.stderr, "\r", strings.Repeat(" ", c.drawn), "\r")
		c.drawn = 0
	}
}
