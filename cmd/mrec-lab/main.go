// Command mrec-lab recognises monotone functions by running Starlark scripts.
//
// main.go turns errors and signals into an exit status, settings.go lists the
// settings and sources.go finds their values. lines.go reads the REPL's input.
// Every other file belongs to a subcommand.
//
// To add a subcommand, give it a file that calls addCommand from an init
// function. Its RunE gets cancellation from cmd.Context(), the settings from
// loadOptions, and its streams from cmd. An error from RunE exits with 1, or
// with 2 if it is a usageError. To add a setting, see settings.go. Then run
// "go test ./cmd/mrec-lab -update", which adds to the pinned listing.
package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"sync"
	"syscall"
	"time"

	"github.com/spf13/cobra"

	"github.com/mrec-lab/mrec-lab/script"
)

const (
	exitFailed      = 1
	exitUsage       = 2
	exitInterrupted = 130
)

// A usageError is a mistake in the command line or the settings.
type usageError struct{ error }

func (e usageError) Unwrap() error { return e.error }

var subcommands []func() *cobra.Command

// addCommand adds a subcommand to mrec-lab.
func addCommand(build func() *cobra.Command) { subcommands = append(subcommands, build) }

func newRoot() *cobra.Command {
	root := &cobra.Command{
		Use:   "mrec-lab",
		Short: "Find the whole border of a monotone yes/no function with few questions",
		Long: `mrec-lab is git bisect in several dimensions: it finds all the least settings with
which a slow test passes, in few runs of it. Start with find, which needs no script.
Experiments on monotone yes/no functions are Starlark scripts; see run.`,
		Example: `  mrec-lab find --axis cpus=1..32 --axis memory=1G,2G,4G -- ./loadtest {cpus} {memory}
  mrec-lab examples demo
  mrec-lab run demo/figure1.star
  mrec-lab doc recognize`,
		Version:       buildVersion(),
		SilenceErrors: true,
		SilenceUsage:  true,
	}
	root.SetVersionTemplate("mrec-lab {{.Version}}\n")
	for _, build := range subcommands {
		root.AddCommand(build())
	}
	root.InitDefaultCompletionCmd()
	root.InitDefaultHelpCmd()
	// Left alone, cobra answers an unknown topic with success.
	help, _, _ := root.Find([]string{"help"}) // it was just added
	help.Args = func(_ *cobra.Command, args []string) error {
		_, _, err := root.Find(args)
		return err
	}
	return root
}

func main() { os.Exit(execute()) }

func execute() int {
	root := newRoot()
	started := false
	prepare(root, &started)
	cmd, err := root.ExecuteC()
	switch {
	case err == nil:
		return 0
	case errors.Is(err, errInterrupted):
		fmt.Fprintln(os.Stderr, err)
		return exitInterrupted
	case !started:
		fmt.Fprintf(os.Stderr, "error: %v\n\"%s --help\" shows the usage.\n", err, cmd.CommandPath())
		return exitUsage
	}
	fmt.Fprintln(os.Stderr, "error:", err)
	if errors.As(err, new(usageError)) || errors.Is(err, script.ErrUsage) {
		return exitUsage
	}
	return exitFailed
}

// ownsSignals is the annotation of a command that calls interruptible itself.
const ownsSignals = "owns-signals"

// prepare makes every command interruptible, and notes when one has started:
// an error before that is cobra's, about the command line.
func prepare(cmd *cobra.Command, started *bool) {
	for _, sub := range cmd.Commands() {
		prepare(sub, started)
	}
	run := cmd.RunE
	switch {
	case run != nil:
		cmd.RunE = func(cmd *cobra.Command, args []string) error {
			*started = true
			if _, ok := cmd.Annotations[ownsSignals]; ok {
				return run(cmd, args)
			}
			return interruptible(cmd.Context(), func(ctx context.Context) error {
				cmd.SetContext(ctx)
				return run(cmd, args)
			})
		}
	case cmd.Run == nil && cmd.HasParent():
		// Left alone, cobra answers an unknown word after a group with success.
		cmd.Args = cobra.NoArgs
		cmd.RunE = func(cmd *cobra.Command, _ []string) error { return cmd.Help() }
	}
}

var errInterrupted = errors.New("interrupted")

// interruptible runs f with a context that Ctrl-C or a request to terminate
// cancels. A second signal ends the process at once.
func interruptible(ctx context.Context, f func(context.Context) error) error {
	ctx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	signals := make(chan os.Signal, 2)
	signal.Notify(signals, append(terminations(), os.Interrupt)...)
	defer signal.Stop(signals)
	done := make(chan struct{})
	defer close(done)
	go watchSignals(signals, done, cancel)

	err := f(ctx)
	if err == nil || ctx.Err() == nil {
		return err
	}
	if errors.Is(err, context.Canceled) {
		return errInterrupted
	}
	return fmt.Errorf("%w: %w", errInterrupted, err)
}

// terminations returns the signals that ask the process to end, Ctrl-C aside.
var terminations = sync.OnceValue(func() []os.Signal {
	if signal.Ignored(syscall.SIGHUP) { // as it is under nohup
		return []os.Signal{syscall.SIGTERM}
	}
	return []os.Signal{syscall.SIGTERM, syscall.SIGHUP}
})

// signalled is the cause of a cancellation. It lets a built-in tell Ctrl-C from
// a termination that the user may not have wanted.
type signalled struct{ signal os.Signal }

func (s signalled) Error() string     { return context.Canceled.Error() }
func (s signalled) Unwrap() error     { return context.Canceled }
func (s signalled) Signal() os.Signal { return s.signal }

func watchSignals(signals <-chan os.Signal, done <-chan struct{}, cancel context.CancelCauseFunc) {
	var first time.Time
	for {
		var received os.Signal
		select {
		case <-done:
			return
		case received = <-signals:
		}
		// A wrapper such as timeout(1) delivers one interruption twice.
		if first.IsZero() {
			first = time.Now()
			cancel(signalled{received})
		} else if time.Since(first) > 300*time.Millisecond {
			fmt.Fprintln(os.Stderr, "\ninterrupted again: leaving at once")
			os.Exit(exitInterrupted)
		}
	}
}
