package main

import (
	"errors"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/mrec-lab/mrec-lab/script"
)

func init() { addCommand(newRunCommand) }

func newRunCommand() *cobra.Command {
	var assignments []string
	cmd := &cobra.Command{
		Use:   "run SCRIPT",
		Short: "Run a Starlark experiment",
		Long: `Run a Starlark experiment. Standard output carries only what the script prints;
progress and summaries go to standard error. An argument in the script wins over
a flag, which is only its default.

A script is trusted code: it can run commands, and read and write files.`,
		Example: "  mrec-lab run experiment.star --set n=4 --workers 8",
		Args: func(_ *cobra.Command, args []string) error {
			if len(args) != 1 {
				return errors.New("run takes one script, as in: mrec-lab run experiment.star --set name=value")
			}
			return nil
		},
		ValidArgsFunction: cobra.FixedCompletions([]string{"star"}, cobra.ShellCompDirectiveFilterFileExt),
		RunE: func(cmd *cobra.Command, args []string) error {
			opts, err := loadOptions(cmd)
			if err != nil {
				return err
			}
			opts.Params = map[string]string{}
			for _, a := range assignments {
				name, value, ok := strings.Cut(a, "=")
				if !ok || name == "" {
					return usageError{fmt.Errorf("--set %s: want name=value", a)}
				}
				opts.Params[name] = value
			}
			return script.Run(cmd.Context(), args[0], opts)
		},
	}
	cmd.Flags().StringArrayVar(&assignments, "set", nil, "give a param of the script a value, as `name=value`; may be repeated")
	addSettingFlags(cmd)
	return cmd
}
