package host

import (
	"bytes"
	"fmt"
	"io"
	"strings"
	"sync"

	"github.com/mrec-lab/mrec-lab/framework/child"
)

const (
	// maxLine is where a line with no end is broken.
	maxLine = 16 << 10
	// mark is what the host writes into a plugin's standard error, to learn when
	// all that came before has been read.
	mark = "\x00"
)

// An output shows the user what a plugin prints, line by line under its name.
type output struct {
	name   string
	to     io.Writer
	marked chan struct{} // a mark was read

	mu    sync.Mutex
	tail  child.Tail // of standard error
	crash string     // the line with which a Go program begins to die
}

func (o *output) notice(format string, args ...any) {
	o.show(fmt.Sprintf(format, args...), false)
}

func (o *output) show(line string, stderr bool) {
	o.mu.Lock()
	defer o.mu.Unlock()
	fmt.Fprintf(o.to, "[%s] %s\n", o.name, line)
	if !stderr {
		return
	}
	fmt.Fprintln(&o.tail, line)
	if strings.HasPrefix(line, "panic: ") || strings.HasPrefix(line, "fatal error: ") {
		o.crash = line
	}
}

// lastWords returns the tail of standard error, as the end of a message.
func (o *output) lastWords() string {
	o.mu.Lock()
	defer o.mu.Unlock()
	lines := o.tail.Lines()
	if len(lines) == 0 {
		return ""
	}
	if o.crash != "" && lines[0] == "..." && !strings.Contains(strings.Join(lines, "\n"), o.crash) {
		lines = append([]string{fmt.Sprintf("%.200s", o.crash)}, lines...)
	}
	return "\nits standard error ends with:\n    " + strings.Join(lines, "\n    ")
}

// A stream cuts one of a plugin's streams into lines.
type stream struct {
	*output
	stderr bool
	line   []byte
}

func (s *stream) Write(p []byte) (int, error) {
	for rest := p; len(rest) > 0; {
		end := bytes.IndexAny(rest, "\n"+mark)
		if end < 0 {
			if s.line = append(s.line, rest...); len(s.line) >= maxLine {
				s.endLine()
			}
			break
		}
		if s.line = append(s.line, rest[:end]...); rest[end] == '\n' || len(s.line) > 0 {
			s.endLine()
		}
		if rest[end] != '\n' && s.stderr {
			select {
			case s.marked <- struct{}{}:
			default:
			}
		}
		rest = rest[end+1:]
	}
	return len(p), nil
}

func (s *stream) endLine() {
	s.show(strings.TrimSuffix(string(s.line), "\r"), s.stderr)
	s.line = s.line[:0]
}

// copy shows all that r gives.
func (s *stream) copy(r io.Reader) {
	_, _ = io.Copy(s, r) // an error is the end too
	if len(s.line) > 0 {
		s.endLine()
	}
}
