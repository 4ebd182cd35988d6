package main

import (
	"io"
	"slices"

	"github.com/spf13/cobra"

	"github.com/mrec-lab/mrec-lab/script"
)

func init() { addCommand(newDocCommand) }

func newDocCommand() *cobra.Command {
	return &cobra.Command{
		Use:     "doc [NAME]",
		Short:   "Explain a name that scripts can use, or list them all",
		Example: "  mrec-lab doc recognize\n  mrec-lab doc oracles\n  mrec-lab doc result.value",
		Args:    cobra.MaximumNArgs(1),
		ValidArgsFunction: func(_ *cobra.Command, _ []string, prefix string) ([]string, cobra.ShellCompDirective) {
			names := slices.DeleteFunc(script.NewREPL(script.Options{}).Complete(prefix), func(name string) bool {
				_, err := script.Doc(name)
				return err != nil
			})
			return names, cobra.ShellCompDirectiveNoFileComp
		},
		RunE: func(cmd *cobra.Command, args []string) error {
			text, err := script.Doc(append(args, "")[0])
			if err != nil {
				return err
			}
			_, err = io.WriteString(cmd.OutOrStdout(), text)
			return err
		},
	}
}
