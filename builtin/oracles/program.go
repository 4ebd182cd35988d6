package oracles

import (
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/mrec-lab/mrec-lab/framework"
)

// A Program is what [Command] and [NewProcess] run. Only Argv is required.
type Program struct {
	// Argv is the program and its arguments. No shell reads them.
	Argv []string
	// Dir is the working folder, against which a relative path in Argv is read.
	Dir string
	// Env holds variables to add to the environment.
	Env map[string]string
	// Timeout, if positive, is the longest that one try may take.
	Timeout time.Duration
	// OnTimeout is the answer for a try that takes longer. If it is Unknown,
	// the try has failed.
	OnTimeout framework.Value
	// Retries is how many more tries a question gets after one has failed.
	Retries int
	// Logs, if set, is a folder that gets the output of each start in a new file.
	Logs string
	// Notice, if set, hears of retries and gets hints, from any goroutine.
	Notice func(message string)

	// SkipOnTimeout says that a try that takes longer than Timeout is a skip.
	// OnTimeout must then be Unknown.
	SkipOnTimeout bool
	// FalseCodes are more exit statuses that mean no, where death by signal n
	// counts as 128+n.
	FalseCodes []int

	// The other fields are for a [Command] alone.

	// SkipCodes are the exit statuses that mean "cannot be tested", once the
	// Retries are spent. Nil stands for 125, as in git bisect run, and an empty
	// list for none. FalseCodes win over them.
	SkipCodes []int
	// Invert says that failing is what is sought: status 0 is no, and 1 and the
	// FalseCodes are yes. OnTimeout keeps its meaning.
	Invert bool
	// Measure says that after status 0 the last line of standard output is a
	// number or a grade.
	Measure bool
	// Pattern, if set, is a regular expression, in which ^ and $ match at each
	// line. The measurement is then its first group in its last match.
	Pattern string
}

func (p Program) check() error {
	switch {
	case len(p.Argv) == 0 || p.Argv[0] == "":
		return errors.New("argv names no program; give the program and then its arguments")
	case p.Timeout < 0:
		return fmt.Errorf("the timeout is %v; give a positive duration", p.Timeout)
	case p.Timeout == 0 && p.answersTimeout():
		return errors.New("there is an answer for a time-out, but no timeout; give one")
	case p.SkipOnTimeout && p.OnTimeout != framework.Unknown:
		return errors.New("a time-out cannot be both a skip and an answer; choose one")
	case p.Retries < 0:
		return fmt.Errorf("retries is %d; give 0 or more", p.Retries)
	}
	for name := range p.Env {
		if name == "" || strings.ContainsAny(name, "=\x00") {
			return fmt.Errorf("%q cannot be the name of an environment variable", name)
		}
	}
	for _, code := range p.FalseCodes {
		if code < 1 {
			return fmt.Errorf("%d cannot mean no; list exit statuses from 2 up, and signal n as 128+n", code)
		}
	}
	for _, code := range p.SkipCodes {
		if code < 2 {
			return fmt.Errorf("%d cannot mean skip, since 0 and 1 are the answers; list exit statuses from 2 up, and signal n as 128+n", code)
		}
	}
	return nil
}

func (p Program) answersTimeout() bool { return p.SkipOnTimeout || p.OnTimeout != framework.Unknown }
