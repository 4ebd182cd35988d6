package main

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/mrec-lab/mrec-lab/framework"
	"github.com/mrec-lab/mrec-lab/framework/journal"
	"github.com/mrec-lab/mrec-lab/framework/notation"
)

func init() { addCommand(newJournalCommand) }

func newJournalCommand() *cobra.Command {
	cmd := &cobra.Command{Use: "journal", Short: "Look into a journal, or take answers back"}
	cmd.AddCommand(newShowCommand(), newForgetCommand())
	return cmd
}

func oneJournal(cmd *cobra.Command, args []string) error {
	if len(args) != 1 {
		return fmt.Errorf("%s takes one journal, as in: %s answers.jsonl", cmd.Name(), cmd.CommandPath())
	}
	return nil
}

// A callFilter picks the calls that meet every condition that is set.
type callFilter struct {
	where             []string
	lines             []int
	since             string
	skips, stale, all bool
}

func newForgetCommand() *cobra.Command {
	var f callFilter
	cmd := &cobra.Command{
		Use:   "forget FILE",
		Short: "Take calls back, so that the next run makes them again if it needs them",
		Long: `Take calls back, so that the next run makes them again if it needs them. A call
must meet every flag that is given; of several levels of one axis, it must have
one. The file gains a line that retracts the call, and loses none.`,
		Example: `  mrec-lab journal forget answers.jsonl --where version=2.1.0
  mrec-lab journal forget answers.jsonl --skips --since 2h`,
		Args: oneJournal,
		RunE: func(cmd *cobra.Command, args []string) error {
			if f.where == nil && f.lines == nil && f.since == "" && !f.skips && !f.stale && !f.all {
				return usageError{errors.New("say which calls to forget, with --where AXIS=LEVEL, --skips, --since TIME, --stale or --line N; or give --all")}
			}
			var standing int
			n, err := journal.Forget(args[0], func(s *journal.Snapshot) ([]journal.Entry, error) {
				standing = len(s.Entries)
				return f.pick(s)
			})
			switch {
			case err != nil:
			case n == 0:
				_, err = fmt.Fprintf(cmd.OutOrStdout(), "Forgot nothing, since no call matches. \"%s\" lists them.\n",
					notation.ShellCommand("mrec-lab", "journal", "show", "--calls", args[0]))
			default:
				_, err = fmt.Fprintf(cmd.OutOrStdout(), "Forgot %s of %s.\n", notation.Count(n), notation.Plural(standing, "call"))
			}
			return err
		},
	}
	flags := cmd.Flags()
	flags.StringArrayVar(&f.where, "where", nil, "the calls at `AXIS=LEVEL`, or on sets with ITEM=1 or without ITEM=0; may be repeated")
	flags.BoolVar(&f.skips, "skips", false, "the calls that could not test their point")
	flags.StringVar(&f.since, "since", "", "the calls from `TIME` on: 2h for two hours ago, 14:30, 2026-12-21 or 2026-12-21T14:30:00Z")
	flags.BoolVar(&f.stale, "stale", false, "the calls made before the test was edited, as of the latest run")
	flags.IntSliceVar(&f.lines, "line", nil, "the call on line `N` of the file; may be repeated")
	flags.BoolVar(&f.all, "all", false, "every call")
	_ = cmd.RegisterFlagCompletionFunc("where", completeWhere) // the flag exists
	return cmd
}

func (f callFilter) pick(s *journal.Snapshot) ([]journal.Entry, error) {
	var since time.Time
	if f.since != "" {
		var ok bool
		if since, ok = parseSince(f.since, time.Now()); !ok {
			return nil, usageError{fmt.Errorf("--since %s: give a time ago such as 90m or 2d, or a time such as 14:30, 2026-12-21 or 2026-12-21T14:30:00Z", f.since)}
		}
	}
	wanted := map[int][]string{}
	for _, text := range f.where {
		axis, level, err := parseWhere(s, text)
		if err != nil {
			return nil, usageError{fmt.Errorf("--where %s: %w", text, err)}
		}
		wanted[axis] = append(wanted[axis], level)
	}
	return slices.DeleteFunc(slices.Clone(s.Entries), func(e journal.Entry) bool {
		for axis, levels := range wanted {
			if !slices.ContainsFunc(levels, func(text string) bool { return spells(text, levelOf(s, e, axis)) }) {
				return true
			}
		}
		return e.Time.Before(since) || f.skips && e.Outcome != framework.Skipped || f.stale && !e.Stale ||
			f.lines != nil && !slices.Contains(f.lines, e.Line)
	}), nil
}

// parseWhere tries each "=" in turn, since names and levels may have one too.
func parseWhere(s *journal.Snapshot, text string) (axis int, level string, err error) {
	isSets := s.Grid != nil && framework.IsSubsets(s.Grid)
	if axis = slices.Index(s.Axes, text); axis >= 0 && isSets {
		return axis, "1", nil
	}
	for i, char := range text {
		if char != '=' {
			continue
		}
		if axis = slices.Index(s.Axes, text[:i]); axis >= 0 {
			return axis, text[i+1:], nil
		}
	}
	return 0, "", fmt.Errorf("give AXIS=LEVEL, with one of the axes %s", abridged(s.Axes))
}

func levelOf(s *journal.Snapshot, e journal.Entry, axis int) any {
	switch {
	case e.Levels != nil:
		return e.Levels[axis]
	case slices.Contains(e.Items, s.Axes[axis]):
		return int64(1)
	}
	return int64(0)
}

// spells reports whether text stands for the level. Text must match exactly, and a number by its value.
func spells(text string, level any) bool {
	x, err := strconv.ParseFloat(text, 64)
	switch level := level.(type) {
	case string:
		return text == level
	case float64:
		return err == nil && x == level
	case int64:
		if err == nil && strings.ContainsAny(text, ".eE") {
			return x == float64(level)
		}
	}
	return strings.EqualFold(text, plainLevel(level))
}

func plainLevel(level any) string {
	if text, ok := level.(string); ok {
		return text
	}
	return notation.JSON(level)
}

// parseSince reads a time with no zone as local. A time of day is the latest that has passed.
func parseSince(text string, now time.Time) (time.Time, bool) {
	for _, layout := range []string{time.RFC3339, time.DateOnly, time.DateTime, "2006-01-02T15:04:05", "2006-01-02 15:04", "2006-01-02T15:04"} {
		if t, err := time.ParseInLocation(layout, text, now.Location()); err == nil {
			return t, true
		}
	}
	for _, layout := range []string{"15:04", time.TimeOnly} {
		if clock, err := time.Parse(layout, text); err == nil {
			t := time.Date(now.Year(), now.Month(), now.Day(), clock.Hour(), clock.Minute(), clock.Second(), 0, now.Location())
			if t.After(now) {
				t = t.AddDate(0, 0, -1)
			}
			return t, true
		}
	}
	// A bare number might be a year or an hour as well as seconds.
	_, err := strconv.ParseFloat(text, 64)
	ago, ok := notation.ParseDuration(text)
	return now.Add(-ago), ok && err != nil
}

// completeWhere offers the levels at which the journal has calls.
func completeWhere(_ *cobra.Command, args []string, prefix string) ([]string, cobra.ShellCompDirective) {
	var offers []string
	if s, err := journal.Read(append(args, "")[0]); err == nil {
		for _, e := range s.Entries {
			for axis, level := range e.Levels {
				offers = append(offers, s.Axes[axis]+"="+plainLevel(level))
			}
		}
	}
	slices.Sort(offers)
	return slices.DeleteFunc(slices.Compact(offers), func(o string) bool { return !strings.HasPrefix(o, prefix) }), cobra.ShellCompDirectiveNoFileComp
}

// abridged joins the first few of a list.
func abridged(names []string) string {
	const most = 12
	if len(names) > most {
		return fmt.Sprintf("%s, ... %s in all", strings.Join(names[:most], ", "), notation.Count(len(names)))
	}
	return strings.Join(names, ", ")
}
