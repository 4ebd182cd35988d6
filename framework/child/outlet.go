package child

import (
	"errors"
	"io"
	"os"
	"time"
)

// An outlet is a pipe from a child, with a goroutine that copies from it.
type outlet struct {
	pipe    *os.File
	to      io.Writer
	drained chan struct{} // closed when the goroutine has ended
	err     error         // why it has
}

// addOutlet returns the child's end of a new outlet, which the caller must close.
func (c *Child) addOutlet(to io.Writer) (*os.File, error) {
	r, w, err := os.Pipe()
	if err != nil {
		return nil, err
	}
	o := &outlet{pipe: r, to: to, drained: make(chan struct{})}
	c.outlets = append(c.outlets, o)
	go func() {
		defer close(o.drained)
		_, o.err = io.Copy(to, r)
	}()
	return w, nil
}

func (c *Child) closeOutlets() {
	for _, o := range c.outlets {
		o.close()
	}
}

// close waits for no further output, since a stray process may hold the pipe for
// ever. But it passes on what is in the pipe, whose last line may be the answer.
func (o *outlet) close() {
	defer func() { _ = o.pipe.Close() }()
	if err := o.pipe.SetReadDeadline(time.Now()); err != nil { // Windows has no deadlines
		within(grace, o.drained)
		_ = o.pipe.Close()
	}
	<-o.drained
	if errors.Is(o.err, os.ErrDeadlineExceeded) {
		rest := make([]byte, 1<<20) // no pipe holds more
		_ = o.pipe.SetReadDeadline(time.Now().Add(drain))
		n, _ := o.pipe.Read(rest)
		_, _ = o.to.Write(rest[:n])
	}
}
