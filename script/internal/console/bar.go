package console

import (
	"fmt"
	"strings"
	"time"

	"github.com/mattn/go-runewidth"
)

const (
	redrawEvery = 200 * time.Millisecond
	barCells    = 16

	// Without a terminal the pause between lines doubles, so that a log of a
	// week's run stays short.
	firstPause   = 2 * time.Second
	longestPause = 10 * time.Minute
)

// A Bar shows the progress of one task: a line redrawn in place on a terminal,
// sparse lines elsewhere. A short task shows nothing, and neither does a task
// that starts inside another.
type Bar struct {
	c     *Console
	label string
	start time.Time
	timer *time.Timer
	pause time.Duration
	share float64
	text  string
}

// Bar starts a task. The caller must Close it.
func (c *Console) Bar(label string) *Bar {
	c.mu.Lock()
	defer c.mu.Unlock()
	b := &Bar{c: c, label: label, start: time.Now(), pause: firstPause, share: -1}
	if c.width != nil {
		b.pause = redrawEvery
	}
	if !c.quiet && c.bar == nil {
		c.bar = b
		b.timer = time.AfterFunc(b.pause, b.draw)
	}
	return b
}

// Shown reports whether anybody can see the bar, so that a caller may skip
// costly measurements.
func (b *Bar) Shown() bool { return b.timer != nil }

// Set records the share done, from 0 to 1 or negative if unknown, and the text
// to show beside it. It is cheap: drawing happens on a timer.
func (b *Bar) Set(share float64, text string) {
	b.c.mu.Lock()
	defer b.c.mu.Unlock()
	b.share, b.text = share, text
}

// Close ends the task and takes its line off the terminal.
func (b *Bar) Close() {
	b.c.mu.Lock()
	defer b.c.mu.Unlock()
	if b.c.bar == b {
		b.timer.Stop()
		b.c.erase()
		b.c.bar = nil
	}
}

func (b *Bar) draw() {
	c := b.c
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.bar != b {
		return
	}
	status := Duration(time.Since(b.start).Truncate(time.Second))
	if b.text != "" {
		status = b.text + ", " + status
	}
	switch {
	case c.midLine:
	case c.width == nil:
		fmt.Fprintf(c.stderr, "%s: %s\n", b.label, status)
		b.pause = min(2*b.pause, longestPause)
	default:
		room := c.width() - 1 // a full line would wrap, and could not be erased
		line := b.label + " " + gauge(b.share) + status
		if runewidth.StringWidth(line) > room {
			line = status
		}
		line = runewidth.FillRight(runewidth.Truncate(line, room, ""), min(c.drawn, room))
		fmt.Fprint(c.stderr, "\r", line)
		c.drawn = runewidth.StringWidth(line)
	}
	b.timer.Reset(b.pause)
}

func gauge(share float64) string {
	if !(share >= 0) {
		return ""
	}
	full := int(min(share, 1) * barCells)
	return "[" + strings.Repeat("=", full) + strings.Repeat(" ", barCells-full) + "] "
}
