package main

import (
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/mrec-lab/mrec-lab/cmd/mrec-lab/internal/find"
	"github.com/mrec-lab/mrec-lab/framework"
	"github.com/mrec-lab/mrec-lab/framework/journal"
	"github.com/mrec-lab/mrec-lab/framework/notation"
	"github.com/mrec-lab/mrec-lab/script"
)

func init() { addCommand(newFindCommand) }

func newFindCommand() *cobra.Command {
	var (
		request    find.Request
		onlyScript bool
	)
	cmd := &cobra.Command{
		Use:   "find [flags] -- COMMAND [ARGUMENT]...",
		Short: "Find the least settings with which a command passes, with no script",
		Long: `Find the least settings with which a command passes, in few runs of it.

List each axis's levels from the least favourable to the most. In the command,
{NAME} becomes the level of that axis. With --items, {items} becomes an argument
for each chosen line, and {file} the path of a file of them. No shell reads the
command. Exit status 0 passes, 1 fails, and 125 means "cannot be tested".

Every answer is kept in a journal, so a run that stops can be resumed.`,
		Example: `  mrec-lab find --axis cpus=1..32 --axis memory=1G,2G,4G -- ./loadtest {cpus} {memory}
  mrec-lab find --axis level=1..19 --at-most 50000 -- sh -c 'zstd -{level} -c data | wc -c'
  mrec-lab find --items flags.txt --invert --one -- ./build {items}`,
		Args:              checkFindArguments,
		ValidArgsFunction: completeFindCommand(&request),
		RunE: func(cmd *cobra.Command, args []string) error {
			opts, err := loadOptions(cmd)
			if err != nil {
				return err
			}
			request.Command = args
			request.Workers, request.Seed = cmd.Flag("workers").Value.String(), cmd.Flag("seed").Value.String()
			plan, err := find.NewPlan(request)
			if err != nil {
				return usageError{err}
			}
			for _, warning := range plan.Warnings {
				fmt.Fprintln(opts.Stderr, "warning:", warning)
			}
			if onlyScript {
				_, err = io.WriteString(opts.Stdout, plan.Script(request.Journal))
				return err
			}
			return runFind(cmd, plan, request, opts)
		},
	}
	addFindFlags(cmd, &request)
	cmd.Flags().BoolVar(&onlyScript, "script", false, "print the script that does the same, and run nothing")
	addSettingFlags(cmd, "workers", "seed", "memory_limit", "quiet")
	addFindCompletion(cmd, &request)
	return cmd
}

func addFindFlags(cmd *cobra.Command, r *find.Request) {
	f := cmd.Flags()
	f.SortFlags = false
	f.SetInterspersed(false) // A forgotten -- is then not reported as the command's unknown flag.
	f.StringArrayVar(&r.Axes, "axis", nil, "vary `NAME=LEVELS`: a,b,c or FROM..TO or FROM..TO:STEP or @FILE; may be repeated")
	f.StringVar(&r.Items, "items", "", "vary which lines of `FILE` are chosen")
	f.StringArrayVar(&r.Exclude, "exclude", nil, "never test `NAME=LEVEL`, or an item; may be repeated")
	f.BoolVar(&r.Invert, "invert", false, "seek the settings with which the command fails")
	f.BoolVar(&r.One, "one", false, "stop at the first least setting or minimal set")
	f.StringSliceVar(&r.Cheapest, "cheapest", nil, "find the cheapest that passes, at `NAME=PRICE,...` for each unit, or NAME=P1:P2:... by level")
	f.StringVar(&r.Measure, "measure", "", "read a number from the output's last line, or from the first group of `PATTERN`")
	f.Lookup("measure").NoOptDefVal = find.LastLine
	f.StringSliceVar(&r.AtMost, "at-most", nil, "a measurement passes up to `X`; several, with commas, give an answer for each")
	f.StringSliceVar(&r.AtLeast, "at-least", nil, "a measurement passes from `X` up; likewise")
	f.StringVar(&r.Noise, "noise", "", "answers are wrong at most at this `RATE`: 0.05, false_no=0.3,false_yes=0 or auto")
	f.StringVar(&r.Confidence, "confidence", "", "under --noise, be right with probability `P` (default 0.95)")
	f.StringVar(&r.Verify, "verify", "auto", "check the result with `N` more calls, or with as many as suit it")
	f.StringVar(&r.Timeout, "timeout", "", "stop a call after `TIME`, such as 90s")
	f.StringVar(&r.OnTimeout, "on-timeout", "", "what a timeout `MEANS`: error (the default), no, yes or skip")
	f.IntSliceVar(&r.FalseCodes, "false-codes", nil, "more exit `STATUSES` that fail; signal n is 128+n")
	f.IntSliceVar(&r.SkipCodes, "skip-codes", nil, "the exit `STATUSES` that mean \"cannot be tested\" (default 125)")
	f.StringVar(&r.Budget, "budget", "", "stop after `N` calls")
	f.StringVar(&r.TimeLimit, "time-limit", "", "stop after `TIME`, such as 2h")
	f.StringVar(&r.Journal, "journal", "", "keep the answers in `FILE` and resume from it (default: a fresh one in your state folder)")
	f.BoolVar(&r.KeepAnswers, "keep-answers", false, "take the journal's answers although the command has changed")
	f.StringVar(&r.Report, "report", "", "write a page to `FILE`, which ends in .html")
	f.BoolVar(&r.JSON, "json", false, "print the result as JSON")
}

func checkFindArguments(cmd *cobra.Command, args []string) error {
	switch dash := slices.Index(args, "--"); {
	case len(args) == 0:
		return errors.New("there is no command to run; give it after --, as in: mrec-lab find --axis cpus=1..32 -- ./test {cpus}")
	case cmd.ArgsLenAtDash() == 0:
		return nil
	case cmd.Flag("measure").Value.String() == find.LastLine && dash > 0:
		return fmt.Errorf("%q is not a flag; if it is the pattern, join it with =, as in %s", args[0], notation.ShellCommand("--measure="+args[0]))
	case dash > 0:
		return fmt.Errorf("%q is not a flag, and stands before --; list levels with commas and no spaces, and give each axis an --axis of its own", args[0])
	}
	return fmt.Errorf("put -- between the flags and the command:\n  %s", findLine(cmd, args))
}

// findLine returns the command line that the flags now stand for.
func findLine(cmd *cobra.Command, command []string) string {
	words := strings.Fields(cmd.CommandPath())
	cmd.Flags().Visit(func(f *pflag.Flag) {
		name, values := "--"+f.Name, []string{f.Value.String()}
		if list, ok := f.Value.(pflag.SliceValue); ok {
			if values = list.GetSlice(); f.Value.Type() != "stringArray" {
				values = []string{strings.Join(values, ",")}
			}
		}
		for _, value := range values {
			switch {
			case f.Name == "keep-answers": // It is for one run, and would hide later edits.
			case f.NoOptDefVal == "":
				words = append(words, name, value)
			case value == f.NoOptDefVal:
				words = append(words, name)
			default:
				words = append(words, name+"="+value)
			}
		}
	})
	return notation.ShellCommand(slices.Concat(words, []string{"--"}, command)...)
}

func runFind(cmd *cobra.Command, plan *find.Plan, r find.Request, opts script.Options) (err error) {
	typed, path := findLine(cmd, r.Command), r.Journal
	if path == "" {
		if path, err = find.FreshJournal(); err != nil {
			return err
		}
		_ = cmd.Flags().Set("journal", path) // The flag takes any text.
		// A run that is killed outright prints nothing more.
		if !opts.Quiet {
			fmt.Fprintf(opts.Stderr, "keeping the answers in %s\n", path)
		}
	}
	err = script.RunSource(cmd.Context(), script.Source{Text: plan.Script(path), Command: typed, Wording: plan.Wording(path)}, opts)

	kept, unreadable := journal.Read(path)
	switch {
	case unreadable != nil, errors.Is(err, journal.ErrOtherOracle):
		return err
	case len(kept.Entries) == 0 && r.Journal == "" && err != nil && cmd.Context().Err() == nil:
		_ = os.Remove(path) // The command never worked, so there is nothing to resume.
		return err
	}
	lead := "To resume"
	if c, ok := errors.AsType[*framework.ContradictionError](err); ok && applyCure(cmd, plan, c) {
		lead = "To resume with that change"
	} else if err == nil && r.Budget == "" && r.TimeLimit == "" {
		if opts.Quiet || r.Journal != "" {
			return nil
		}
		lead = "To go on from these answers"
	}
	resume := lead + ":\n  " + findLine(cmd, r.Command)
	if err != nil && cmd.Context().Err() == nil {
		return fmt.Errorf("%w\n%s", err, resume)
	}
	fmt.Fprintln(opts.Stderr, resume)
	return err
}

// applyCure changes the flags as the self-check advises, and reports whether it could.
func applyCure(cmd *cobra.Command, plan *find.Plan, c *framework.ContradictionError) bool {
	name, values, ok := plan.Cure(c)
	if !ok || cmd.Flags().Set(name, values[0]) != nil {
		return false
	}
	list, isList := cmd.Flag(name).Value.(pflag.SliceValue)
	return !isList || list.Replace(values) == nil
}

func addFindCompletion(cmd *cobra.Command, r *find.Request) {
	words := func(words ...string) cobra.CompletionFunc {
		return cobra.FixedCompletions(words, cobra.ShellCompDirectiveNoFileComp)
	}
	axisNames := func(_ *cobra.Command, _ []string, typed string) ([]string, cobra.ShellCompDirective) {
		before := typed[:strings.LastIndexByte(typed, ',')+1]
		return aroundNames(r.Axes, before, "="), cobra.ShellCompDirectiveNoFileComp | cobra.ShellCompDirectiveNoSpace
	}
	special := map[string]cobra.CompletionFunc{
		"verify": words("auto", "0"), "noise": words("auto", "0.05", "0.1"), "on-timeout": words(find.TimeoutRules...),
		"cheapest": axisNames, "exclude": axisNames,
		"report": cobra.FixedCompletions([]string{"html", "svg"}, cobra.ShellCompDirectiveFilterFileExt),
	}
	cmd.Flags().VisitAll(func(f *pflag.Flag) {
		complete, ok := special[f.Name]
		if !ok {
			complete = cobra.NoFileCompletions
		}
		if f.Name != "items" && f.Name != "journal" {
			_ = cmd.RegisterFlagCompletionFunc(f.Name, complete) // It fails only if a flag comes twice.
		}
	})
}

// completeFindCommand offers the placeholders after a brace, and else files.
func completeFindCommand(r *find.Request) cobra.CompletionFunc {
	return func(_ *cobra.Command, _ []string, typed string) ([]string, cobra.ShellCompDirective) {
		brace := strings.LastIndexByte(typed, '{')
		if brace < 0 {
			return nil, cobra.ShellCompDirectiveDefault
		}
		names := r.Axes
		if r.Items != "" {
			names = []string{"items", "file"}
		}
		return aroundNames(names, typed[:brace+1], "}"), cobra.ShellCompDirectiveNoFileComp
	}
}

// aroundNames returns the name of each axis between two texts. Completion parses the flags twice, so axes repeat.
func aroundNames(axes []string, before, after string) []string {
	var offers []string
	for _, axis := range axes {
		name, _, _ := strings.Cut(axis, "=")
		if offer := before + name + after; !slices.Contains(offers, offer) {
			offers = append(offers, offer)
		}
	}
	return offers
}
