package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"regexp"
	"strings"

	"golang.org/x/term"
)

// A byteReader never reads ahead, since what follows a statement may be the
// answers to its interview. It gives up when its context ends.
type byteReader struct {
	ctx context.Context
	r   io.Reader
	err error // the first one, after which nothing is read
}

func (b *byteReader) next() (byte, error) {
	if b.err != nil {
		return 0, b.err
	}
	var one [1]byte
	done := make(chan error, 1)
	go func() {
		_, err := io.ReadFull(b.r, one[:])
		done <- err
	}()
	select {
	case b.err = <-done:
		return one[0], b.err
	case <-b.ctx.Done():
		b.err = b.ctx.Err()
		return 0, b.err
	}
}

func (b *byteReader) line() (string, error) {
	var line []byte
	for {
		c, err := b.next()
		if err != nil && (line == nil || !errors.Is(err, io.EOF)) {
			return "", err
		}
		if err != nil || c == '\n' {
			return strings.TrimPrefix(strings.TrimSuffix(string(line), "\r"), "\uFEFF"), nil
		}
		line = append(line, c)
	}
}

var errLineDropped = errors.New("the line was dropped")

// A lineEditor reads lines from the terminal, with history and completion.
type lineEditor struct {
	*byteReader
	screen   io.Writer
	terminal *term.Terminal
	complete func(prefix string) []string
}

func newLineEditor(keys *byteReader, screen io.Writer, complete func(string) []string) *lineEditor {
	e := &lineEditor{byteReader: keys, screen: screen, complete: complete}
	e.reset()
	return e
}

// reset forgets the line being typed.
func (e *lineEditor) reset() {
	old := e.terminal
	e.terminal = term.NewTerminal(struct {
		io.Reader
		io.Writer
	}{e, e.screen}, "")
	e.terminal.AutoCompleteCallback = e.onKey
	if old != nil {
		e.terminal.History = old.History
	}
}

// Read catches Ctrl-C, which package term would take for the end of the input.
func (e *lineEditor) Read(p []byte) (n int, err error) {
	if p[0], err = e.next(); err != nil {
		return 0, err
	}
	if p[0] == 'C'-'@' {
		return 0, errLineDropped
	}
	return 1, nil
}

// line keeps the terminal raw only while it reads, so that Ctrl-C is a signal
// again when the statement runs.
func (e *lineEditor) line(continued bool) (string, error) {
	fd := int(os.Stdin.Fd())
	state, err := term.MakeRaw(fd)
	if err != nil {
		e.err = err
		return "", err
	}
	defer func() { _ = term.Restore(fd, state) }()
	e.terminal.SetPrompt(">>> ")
	if continued {
		e.terminal.SetPrompt("... ")
	}
	if width, height, err := term.GetSize(int(os.Stderr.Fd())); err == nil && width > 0 {
		_ = e.terminal.SetSize(width, height) // at worst, a long line wraps badly
	}
	return e.edit()
}

func (e *lineEditor) edit() (string, error) {
	line, err := e.terminal.ReadLine()
	if err != nil {
		fmt.Fprint(e.screen, "\r\n")
		e.reset()
	}
	return line, err
}

var dottedName = regexp.MustCompile(`[\w.]*$`)

// onKey makes Tab complete the name before the cursor, or else indent.
func (e *lineEditor) onKey(line string, pos int, key rune) (newLine string, newPos int, ok bool) {
	if key != '\t' {
		return "", 0, false
	}
	insert := "    "
	if prefix := dottedName.FindString(line[:pos]); prefix != "" {
		names := e.complete(prefix)
		if len(names) == 0 {
			return line, pos, true
		}
		common := names[0]
		for !strings.HasPrefix(names[len(names)-1], common) {
			common = common[:len(common)-1]
		}
		if insert = common[len(prefix):]; insert == "" && len(names) > 1 {
			for i, name := range names {
				names[i] = name[strings.LastIndex(prefix, ".")+1:]
			}
			fmt.Fprintln(e.terminal, strings.Join(names, "  "))
		}
	}
	return line[:pos] + insert + line[pos:], pos + len(insert), true
}
