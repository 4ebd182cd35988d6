// Package keyboard reads short lines from an input that others may read too.
// It never reads ahead, and a read can be given up.
package keyboard

import (
	"context"
	"errors"
	"io"
	"os"
	"strings"

	"golang.org/x/term"
)

const maxLine = 4096

// A Keyboard reads one input. It is not safe for concurrent use.
type Keyboard struct {
	Terminal bool // the input is one, and so shows what is typed
	File     bool // the input is a regular file
	Lines    int  // read so far

	in      io.Reader
	pending chan key // a read that is under way
	line    []byte
	afterCR bool
}

type key struct {
	value byte
	err   error
}

// New returns the keyboard of in.
func New(in io.Reader) *Keyboard {
	k := &Keyboard{in: in}
	if f, ok := in.(*os.File); ok {
		info, err := f.Stat()
		k.Terminal, k.File = term.IsTerminal(int(f.Fd())), err == nil && info.Mode().IsRegular()
	}
	return k
}

// marks are what UTF-8 and UTF-16 may add to plain letters.
var marks = strings.NewReplacer("\uFEFF", "", "\xFF\xFE", "", "\xFE\xFF", "", "\x00", "")

// Line returns the next line, trimmed, or io.EOF if there is none.
func (k *Keyboard) Line(ctx context.Context) (string, error) {
	for len(k.line) < maxLine {
		b, err := k.next(ctx)
		if err == nil && b != '\n' && b != '\r' {
			k.line, k.afterCR = append(k.line, b), k.afterCR && b == 0
			continue
		}
		if err != nil && !errors.Is(err, io.EOF) {
			return "", err
		}
		text, secondHalf := strings.TrimSpace(marks.Replace(string(k.line))), k.afterCR && b == '\n'
		k.line, k.afterCR = k.line[:0], b == '\r'
		if err != nil && text == "" {
			return "", err
		}
		if !secondHalf {
			k.Lines++
			return text, nil
		}
	}
	k.line = nil
	return "", errors.New("a line of the input is far too long for an answer")
}

// next reads one byte. If ctx ends during the read, the next call gets the byte.
func (k *Keyboard) next(ctx context.Context) (byte, error) {
	if k.pending == nil {
		if f, ok := k.in.(*os.File); ok {
			awaitInput(ctx, f)
		}
		if ctx.Err() != nil {
			return 0, context.Cause(ctx)
		}
		k.pending = make(chan key, 1)
		go func(pending chan<- key) {
			var b [1]byte
			_, err := io.ReadFull(k.in, b[:])
			pending <- key{b[0], err}
		}(k.pending)
	}
	select {
	case <-ctx.Done():
		return 0, context.Cause(ctx)
	case got := <-k.pending:
		k.pending = nil
		return got.value, got.err
	}
}
