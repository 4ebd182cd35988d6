package main

import (
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/mrec-lab/mrec-lab/framework"
	"github.com/mrec-lab/mrec-lab/framework/journal"
	"github.com/mrec-lab/mrec-lab/framework/notation"
)

func newShowCommand() *cobra.Command {
	var (
		list            bool
		atMost, atLeast float64
	)
	cmd := &cobra.Command{
		Use:     "show FILE",
		Short:   "Tell what a journal holds, also while its run goes on",
		Example: "  mrec-lab journal show answers.jsonl\n  mrec-lab journal show latency.jsonl --at-most 200",
		Args:    oneJournal,
		RunE: func(cmd *cobra.Command, args []string) error {
			s, err := journal.Read(args[0])
			if err != nil {
				return err
			}
			var threshold *framework.Threshold
			if cmd.Flags().Changed("at-most") {
				threshold = &framework.Threshold{Value: atMost, AtMost: true}
			} else if cmd.Flags().Changed("at-least") {
				threshold = &framework.Threshold{Value: atLeast}
			}
			text := listCalls(s)
			if !list {
				text = describeJournal(s)
				if len(s.Entries) > 0 {
					text += "\n" + resultSoFar(cmd.Context(), s, threshold) + "\n"
				}
			}
			_, err = io.WriteString(cmd.OutOrStdout(), text)
			return err
		},
	}
	cmd.Flags().BoolVar(&list, "calls", false, "list every call, with its line in the file")
	cmd.Flags().Float64Var(&atMost, "at-most", 0, "for the result so far, let measurements up to `X` pass")
	cmd.Flags().Float64Var(&atLeast, "at-least", 0, "for the result so far, let measurements from `X` up pass")
	cmd.MarkFlagsMutuallyExclusive("at-most", "at-least")
	return cmd
}

func describeJournal(s *journal.Snapshot) string {
	if s.Axes == nil {
		return "The journal is empty.\n"
	}
	var (
		outcomes                = map[framework.Outcome]int{}
		points                  = map[string]bool{}
		checks, timeouts, stale int
		least, most             = math.Inf(1), math.Inf(-1)
		times                   []time.Time
		spent                   time.Duration
	)
	for _, e := range s.Entries {
		outcomes[e.Outcome]++
		spent += e.Elapsed
		points[notation.JSON([]any{e.Levels, e.Items})] = true
		checks, timeouts, stale = checks+count(e.Verify), timeouts+count(e.Remark == framework.TimedOut), stale+count(e.Stale)
		if e.Outcome == framework.Measured {
			least, most = min(least, e.Number), max(most, e.Number)
		}
		if !e.Time.IsZero() {
			times = append(times, e.Time)
		}
	}
	var b strings.Builder
	row := func(shown bool, name, format string, args ...any) {
		if shown {
			fmt.Fprintf(&b, "%-10s %s\n", name, fmt.Sprintf(format, args...))
		}
	}
	number := func(x float64) framework.Observation {
		return framework.Observation{Outcome: framework.Measured, Number: x}
	}
	valued := outcomes[framework.Measured] + outcomes[framework.Graded]
	row(true, "test", "%s", s.Oracle)
	row(true, "axes", "%s", abridged(s.Axes))
	row(true, "calls", "%s at %s", notation.Count(len(s.Entries)), notation.Plural(len(points), "point"))
	row(valued == 0 || outcomes[framework.Yes]+outcomes[framework.No] > 0, "answers", "%s yes, %s no",
		notation.Count(outcomes[framework.Yes]), notation.Count(outcomes[framework.No]))
	row(outcomes[framework.Measured] > 0, "measured", "%s, from %v to %v", notation.Count(outcomes[framework.Measured]), number(least), number(most))
	for _, total := range []struct {
		name  string
		count int
		note  string
	}{
		{"graded", outcomes[framework.Graded], ""},
		{"skipped", outcomes[framework.Skipped], ""},
		{"timed out", timeouts, ""},
		{"checks", checks, ", made to verify the result"},
		{"stale", stale, ", made before the test was edited"},
		{"forgotten", s.Retracted, ", not counted above"},
	} {
		row(total.count > 0, total.name, "%s%s", notation.Count(total.count), total.note)
	}
	row(spent > 0, "spent", "%v in the test", spent)
	if len(times) > 0 {
		first, last := slices.MinFunc(times, time.Time.Compare), slices.MaxFunc(times, time.Time.Compare)
		row(true, "time", "%v from the first answer to the last, at %s", last.Sub(first), last.Local().Format(time.DateTime))
	}
	return b.String()
}

func count(holds bool) int {
	if holds {
		return 1
	}
	return 0
}

func listCalls(s *journal.Snapshot) string {
	columns := [][]string{{"line"}, {"time"}, {"gave"}, {"point"}}
	for _, e := range s.Entries {
		when, point := "", "{"+abridged(e.Items)+"}"
		if !e.Time.IsZero() {
			when = e.Time.Local().Format(time.DateTime)
		}
		if e.Levels != nil {
			parts := make([]string, len(e.Levels))
			for i, level := range e.Levels {
				parts[i] = s.Axes[i] + "=" + plainLevel(level)
			}
			point = strings.Join(parts, " ")
		}
		detail := strings.TrimSpace(e.Detail)
		if note := strings.TrimSpace(string(e.Remark) + " " + detail[strings.LastIndexByte(detail, '\n')+1:]); note != "" {
			point += "  " + strconv.Quote(note)
		}
		for i, cell := range []string{strconv.Itoa(e.Line), when, e.String(), point} {
			columns[i] = append(columns[i], cell)
		}
	}
	var b strings.Builder
	lines, times, outcomes := notation.Align(columns[0], true), notation.Align(columns[1], false), notation.Align(columns[2], false)
	for i, point := range columns[3] {
		fmt.Fprintf(&b, "%s  %s  %s  %s\n", lines[i], times[i], outcomes[i], point)
	}
	return b.String()
}
