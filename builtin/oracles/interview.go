package oracles

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"
	"sync/atomic"

	"github.com/mrec-lab/mrec-lab/builtin/oracles/internal/keyboard"
	"github.com/mrec-lab/mrec-lab/framework"
)

// An Interview puts questions to a person, one at a time. All oracles that read
// one input must come from one Interview.
type Interview struct {
	turn     chan struct{} // guards the rest
	keyboard *keyboard.Keyboard
	out      io.Writer
	asked    atomic.Int64 // the questions put so far
	help     string       // the latest that was shown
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
// {axis} becomes that axis's level; the levels of other axes follow it. On a grid
// of [framework.Subsets] the chosen items stand in place of {items}, or follow.
//
// It is a [framework.Observer], which asks for a number or a grade if the run
// wants one. The person may also say skip, undo ([framework.ErrUndo]) or stop
// ([framework.ErrStop]). The end of the input is a stop too.
func (v *Interview) Oracle(g framework.Grid, question string) framework.Oracle {
	return person{func(ctx context.Context, scale framework.Scale, p framework.Point) (framework.Observation, error) {
		if err := framework.CheckPoint(g, p); err != nil {
			return framework.Observation{}, err
		}
		return v.ask(ctx, scale, phrase(g, p, question))
	}, question}
}

type person struct {
	framework.ObserverFunc
	question string
}

func (p person) Describe() framework.Description {
	return framework.Description{Identity: "ask " + commandLine([]string{p.question}), Serial: true}
}

func phrase(g framework.Grid, p framework.Point, question string) string {
	var rest []string
	if framework.IsSubsets(g) {
		rest = framework.Chosen(g, p)
		if len(rest) == 0 {
			rest = []string{"(nothing)"}
		}
		if strings.Contains(question, itemsPlaceholder) {
			question, rest = strings.ReplaceAll(question, itemsPlaceholder, strings.Join(rest, ", ")), nil
		}
	} else {
		used := axesIn(g, question)
		question = filler(g, used, p)(question)
		for i, level := range p {
			if a := g.Axis(i); !slices.Contains(used, i) {
				rest = append(rest, a.Name()+": "+a.Text(level))
			}
		}
	}
	if len(rest) == 0 {
		return question + " "
	}
	return question + "\n  " + strings.Join(rest, "\n  ") + "\n"
}

// choices returns the replies that a scale allows: briefly for a prompt, and in words.
func choices(scale framework.Scale) (prompt, words string) {
	switch {
	case len(scale.Grades) > 0:
		// A grade may well be called S or U, so the other replies are spelt out.
		return strings.Join(scale.Grades, "/"), "a grade, skip (cannot say), undo (the last answer) or stop (for now)"
	case scale.Numbers:
		return "number/n/u/s", "a number, n (no, whatever the limit), skip (cannot say), u (undo the last answer) or s (stop for now)"
	}
	return "y/n/u/s", "y (yes), n (no), skip (cannot say), u (undo the last answer) or s (stop for now)"
}

func (v *Interview) ask(ctx context.Context, scale framework.Scale, question string) (framework.Observation, error) {
	var none framework.Observation
	select {
	case v.turn <- struct{}{}:
		defer func() { <-v.turn }()
	case <-ctx.Done():
		return none, context.Cause(ctx)
	}
	number := v.asked.Add(1)
	prompt, help := choices(scale)
	if help != v.help {
		v.help = help
		fmt.Fprintf(v.out, "Answer %s.\n", help)
	}
	for misses := 1; ; misses++ {
		fmt.Fprintf(v.out, "\n%s[%s] ", question, prompt)
		reply, err := v.readLine(ctx)
		if err != nil {
			return none, err
		}
		measured, unread := readMeasurement(scale, reply)
		switch word := strings.ToLower(reply); {
		case measuring(scale) && unread == nil:
			return measured, nil
		case !measuring(scale) && slices.Contains([]string{"y", "yes", "true", "1"}, word):
			return framework.Observed(true), nil
		case slices.Contains([]string{"n", "no", "false"}, word), !measuring(scale) && word == "0":
			return framework.Observed(false), nil
		case word == "skip":
			return framework.Observation{Outcome: framework.Skipped, Detail: "the person answered skip"}, nil
		case word == "u" || word == "undo":
			return none, undo{v, number}
		case slices.Contains([]string{"s", "stop", "q", "quit"}, word):
			return none, framework.ErrStop
		}
		// A pipe may have a person behind it. A file cannot take a hint, and its
		// later answers would go to the wrong questions.
		if v.keyboard.File && reply != "" || !v.keyboard.Terminal && misses == 100 {
			return none, fmt.Errorf("line %d of the input, %.40q, is no answer; write %s", v.keyboard.Lines, reply, help)
		}
		if measuring(scale) && reply != "" {
			fmt.Fprintf(v.out, "You wrote %.40q, %v.\n", reply, unread)
		}
		fmt.Fprintf(v.out, "Answer %s.\n", help)
	}
}

// readLine shows the reply if no terminal does, and takes the end of the input for a stop.
func (v *Interview) readLine(ctx context.Context) (string, error) {
	reply, err := v.keyboard.Line(ctx)
	switch {
	case errors.Is(err, io.EOF):
		fmt.Fprintln(v.out, "\nThe input has ended: stopping for now.")
		return "", framework.ErrStop
	case err != nil:
		fmt.Fprintln(v.out)
	case !v.keyboard.Terminal:
		shown := strconv.Quote(reply)
		fmt.Fprintln(v.out, shown[1:len(shown)-1])
	}
	return reply, err
}
