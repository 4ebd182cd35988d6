package oracles

import (
	"context"
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"
	"sync/atomic"

	"github.com/mrec-lab/mrec-lab/builtin/oracles/internal/keyboard"
	"github.com/mrec-lab/mrec-lab/framework"
)

const interviewHelp = "Answer y (yes), n (no), u (undo the last answer) or s (stop for now)."

// An Interview puts questions to a person, one at a time. All oracles that read
// one input must come from one Interview.
type Interview struct {
	turn     chan struct{} // guards the rest
	keyboard *keyboard.Keyboard
	out      io.Writer
	asked    atomic.Int64 // the questions put so far
}

// An undo is a person's request to be asked an earlier question.
type undo struct {
	interview *Interview
	question  int64 // at which it was made
}

func (undo) Error() string   { return framework.ErrUndo.Error() }
func (undo) Unwrap() error   { return framework.ErrUndo }
func (u undo) Pending() bool { return u.interview.asked.Load() == u.question }

// NewInterview returns the interview that writes questions to out and reads a
// line from in for each. It reads no further than the answers that it needs.
func NewInterview(in io.Reader, out io.Writer) *Interview {
	return &Interview{turn: make(chan struct{}, 1), keyboard: keyboard.New(in), out: out}
}

// Oracle returns the oracle that asks the question about each point. In it,
// {axis} becomes that axis's level; the levels of other axes follow it.
//
// Besides yes and no, the person may say undo ([framework.ErrUndo]) or stop
// ([framework.ErrStop]). The end of the input is a stop too.
func (v *Interview) Oracle(g framework.Grid, question string) framework.Oracle {
	return described{func(ctx context.Context, p framework.Point) (bool, error) {
		if err := framework.CheckPoint(g, p); err != nil {
			return false, err
		}
		return v.ask(ctx, phrase(g, p, question))
	}, framework.Description{Identity: "ask " + commandLine([]string{question}), Serial: true}}
}

func phrase(g framework.Grid, p framework.Point, question string) string {
	var rest []string
	for i, level := range p {
		if a := g.Axis(i); !strings.Contains(question, placeholder(a)) {
			rest = append(rest, a.Name()+": "+a.Text(level))
		}
	}
	text := filler(g, p)(question)
	if len(rest) == 0 {
		return text + " "
	}
	return text + "\n  " + strings.Join(rest, "\n  ") + "\n"
}

func (v *Interview) ask(ctx context.Context, question string) (bool, error) {
	select {
	case v.turn <- struct{}{}:
		defer func() { <-v.turn }()
	case <-ctx.Done():
		return false, context.Cause(ctx)
	}
	number := v.asked.Add(1)
	if number == 1 {
		fmt.Fprintln(v.out, interviewHelp)
	}
	for misses := 1; ; misses++ {
		fmt.Fprintf(v.out, "\n%s[y/n/u/s] ", question)
		reply, err := v.keyboard.Line(ctx)
		if errors.Is(err, io.EOF) {
			fmt.Fprintln(v.out, "\nThe input has ended: stopping for now.")
			return false, framework.ErrStop
		} else if err != nil {
			fmt.Fprintln(v.out)
			return false, err
		}
		if !v.keyboard.Terminal {
			shown := strconv.Quote(reply)
			fmt.Fprintln(v.out, shown[1:len(shown)-1])
		}
		switch strings.ToLower(reply) {
		case "y", "yes", "true", "1":
			return true, nil
		case "n", "no", "false", "0":
			return false, nil
		case "u", "undo":
			return false, undo{v, number}
		case "s", "stop", "q", "quit":
			return false, framework.ErrStop
		}
		// A pipe may have a person behind it. A file cannot take a hint, and its
		// later answers would go to the wrong questions.
		if v.keyboard.File && reply != "" || !v.keyboard.Terminal && misses == 100 {
			return false, fmt.Errorf("line %d of the input, %.40q, is no answer; write yes, no, undo or stop", v.keyboard.Lines, reply)
		}
		fmt.Fprintln(v.out, interviewHelp)
	}
}
