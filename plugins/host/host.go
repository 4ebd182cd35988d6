package host

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"sync"
	"time"
)

const defaultTimeout = 30 * time.Second

// Options say where plugins are, and how they are run.
type Options struct {
	// Folders are searched in order for a plugin that is given by name.
	Folders []string
	// Pins refuse a plugin whose file has changed.
	Pins []Pin
	// Timeout is how long a plugin may keep the host waiting without a word;
	// 30 seconds if zero. It does not bound an oracle's answer.
	Timeout time.Duration
	// AnswerTimeout, if positive, bounds each call of a plugin's oracle.
	AnswerTimeout time.Duration
	// Output takes each line that a plugin prints, labelled. Several plugins
	// may write at once. Nil discards.
	Output io.Writer
}

// An Error says why a plugin could not be found, started or used.
type Error struct {
	// Plugin is the plugin's name, or the text by which it was asked for.
	Plugin string
	Err    error
}

func (e *Error) Error() string { return fmt.Sprintf("plugin %s: %v", e.Plugin, e.Err) }

// Unwrap returns e.Err.
func (e *Error) Unwrap() error { return e.Err }

// A Host keeps one process for each plugin. It is safe for concurrent use.
type Host struct {
	options Options

	mu      sync.Mutex
	plugins []*Plugin
	closed  bool
}

// New returns a host that has started nothing. The caller must Close it.
func New(options Options) *Host {
	options.Timeout = cmp.Or(options.Timeout, defaultTimeout)
	if options.Output == nil {
		options.Output = io.Discard
	}
	return &Host{options: options}
}

// Open returns the plugin that ref stands for: a path from dir, or the name of a
// file in the first of Options.Folders that has it. It starts the plugin, in
// dir, unless that build of it is running. The context bounds only the start.
func (h *Host) Open(ctx context.Context, ref, dir string) (*Plugin, error) {
	if ref == "" {
		return nil, errors.New("the plugin's name is empty")
	}
	f, err := find(ref, dir, h.options.Folders)
	if err != nil {
		return nil, &Error{ref, err}
	}
	h.mu.Lock()
	defer h.mu.Unlock()
	if h.closed {
		return nil, &Error{ref, errors.New("the host is closed")}
	}
	for _, p := range h.plugins {
		if p.file.same(f) && p.Err() == nil {
			return p, nil
		}
	}
	p, err := open(ctx, f, dir, h.options)
	if err == nil {
		h.plugins = append(h.plugins, p)
	}
	return p, err
}

// Close ends every plugin, with all that it started.
func (h *Host) Close() {
	h.mu.Lock()
	defer h.mu.Unlock()
	var closing sync.WaitGroup
	for _, p := range h.plugins {
		closing.Go(p.close)
	}
	closing.Wait()
	h.plugins, h.closed = nil, true
}
