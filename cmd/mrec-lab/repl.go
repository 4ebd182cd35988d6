package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"

	"github.com/spf13/cobra"
	"golang.org/x/term"

	"github.com/mrec-lab/mrec-lab/script"
)

func init() { addCommand(newREPLCommand) }

func newREPLCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "repl",
		Short: "Type statements, with the names that a script has",
		Long: `Type statements, with the names that a script has. The value of an expression is
printed, and kept as _. An empty line ends a block. Tab completes a name, and
help(NAME) explains it. Ctrl-C stops the statement, and Ctrl-D leaves.

Input from a pipe runs to its end, and the exit status is 1 if a statement failed.`,
		Args:        cobra.NoArgs,
		Annotations: map[string]string{ownsSignals: ""},
		RunE: func(cmd *cobra.Command, _ []string) (err error) {
			opts, err := loadOptions(cmd)
			if err != nil {
				return err
			}
			repl := script.NewREPL(opts)
			defer func() { err = errors.Join(err, repl.Close()) }()
			if !term.IsTerminal(int(os.Stdin.Fd())) || !term.IsTerminal(int(os.Stderr.Fd())) {
				return interruptible(cmd.Context(), func(ctx context.Context) error { return runPiped(ctx, repl, opts) })
			}
			ctx, stop := signal.NotifyContext(cmd.Context(), terminations()...)
			defer stop()
			return converse(ctx, repl, opts)
		},
	}
	addSettingFlags(cmd)
	return cmd
}

func runPiped(ctx context.Context, repl *script.REPL, opts script.Options) (failure error) {
	in := &byteReader{ctx: ctx, r: opts.Stdin}
	for {
		run, err := repl.Read(func(bool) (string, error) { return in.line() })
		switch {
		case err == nil:
			err = run(ctx)
		case errors.Is(err, io.EOF):
			return failure
		case in.err != nil && !errors.Is(in.err, io.EOF):
			return err
		}
		if ctx.Err() != nil {
			return ctx.Err()
		}
		if err != nil {
			fmt.Fprintln(opts.Stderr, "error:", err)
			failure = errors.New("not every statement succeeded")
		}
	}
}

func converse(ctx context.Context, repl *script.REPL, opts script.Options) error {
	fmt.Fprintf(opts.Stderr, "mrec-lab %s. help() lists the names, and Ctrl-D leaves.\n", opts.Version)
	editor := newLineEditor(&byteReader{ctx: ctx, r: opts.Stdin}, opts.Stderr, repl.Complete)
	for {
		run, err := repl.Read(editor.line)
		switch {
		case ctx.Err() != nil:
			return errInterrupted
		case errors.Is(err, errLineDropped):
			continue
		case errors.Is(err, io.EOF):
			return nil
		case editor.err != nil && !errors.Is(editor.err, io.EOF):
			return err
		case err == nil:
			err = interruptible(ctx, run)
		}
		if errors.Is(err, errInterrupted) {
			fmt.Fprintf(opts.Stderr, "\n%v\n", err)
		} else if err != nil {
			fmt.Fprintln(opts.Stderr, "error:", err)
		}
	}
}
