package main

import (
	"cmp"
	"fmt"
	"io"
	"strings"

	"github.com/spf13/cobra"

	"github.com/mrec-lab/mrec-lab/cmd/mrec-lab/internal/scaffold"
	"github.com/mrec-lab/mrec-lab/plugins/host"
)

func init() { addCommand(newPluginCommand) }

func newPluginCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "plugin",
		Short: "Write, check and list plugins",
		Long: `A plugin is a separate program that offers recognizers, strategies, splitters or
oracles. A script starts one with plugin("path") or plugin("name").`,
		Example: "  mrec-lab plugin new mine\n  go build -C mine\n  mrec-lab plugin check mine/mine",
	}
	cmd.AddCommand(newPluginListCommand(), newPluginNewCommand(), newPluginCheckCommand())
	return cmd
}

// pluginOptions returns the settings of a host whose plugins print to cmd's standard error.
func pluginOptions(cmd *cobra.Command) (host.Options, error) {
	opts, err := loadOptions(cmd)
	opts.Plugins.Output = opts.Stderr
	return opts.Plugins, err
}

func newPluginListCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "list",
		Short: "List the plugins in the plugin folders, with their parts",
		Long: `List the plugins in the folders of the setting plugin_dirs, with their parts and
parameters. Each program there is started to ask it, unless a pin refuses it.`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			options, err := pluginOptions(cmd)
			if err != nil {
				return err
			}
			return listPlugins(cmd, options)
		},
	}
}

func listPlugins(cmd *cobra.Command, options host.Options) error {
	h, out := host.New(options), cmd.OutOrStdout()
	defer h.Close()
	paths, err := h.List()
	if err != nil {
		return fmt.Errorf("cannot read a folder of plugin_dirs: %w", err)
	}
	if len(paths) == 0 {
		fmt.Fprintf(out, "There are no plugins in %s.\nCopy one there, or name its folder in the setting plugin_dirs.\n",
			cmp.Or(strings.Join(options.Folders, " or "), "any folder"))
	}
	failed := 0
	for _, path := range paths {
		p, err := h.Open(cmd.Context(), path, "")
		if cmd.Context().Err() != nil {
			return cmd.Context().Err()
		}
		if err != nil {
			failed++
			fmt.Fprintf(cmd.ErrOrStderr(), "%v\n\n", err)
			continue
		}
		fmt.Fprintf(out, "%s  %s\n  sha256 %s\n", p.Name, path, p.SHA256)
		for _, part := range p.Parts {
			describePart(out, part)
		}
		fmt.Fprintln(out)
	}
	if failed > 0 {
		return fmt.Errorf("%d of the %d programs in the plugin folders could not be listed", failed, len(paths))
	}
	return nil
}

func describePart(out io.Writer, part host.Part) {
	fmt.Fprintf(out, "  %v\n", part)
	for line := range strings.Lines(part.Description) {
		fmt.Fprintf(out, "      %s\n", strings.TrimSpace(line))
	}
	for _, param := range part.Params {
		if param.Description != "" {
			fmt.Fprintf(out, "      %s: %s\n", param.Name, param.Description)
		}
	}
}

func newPluginNewCommand() *cobra.Command {
	var checkout string
	cmd := &cobra.Command{
		Use:   "new DIR",
		Short: "Write a Go module with a recognizer to start from",
		Long: `Write a Go module with a working recognizer, named after the folder, its test, and
a script that compares it with Hansel's. The folder must be new or empty.

The module takes the SDK from a clone of mrec-lab: the one that --sdk names, or
else the one that this program was built from, or the one that it is run in.`,
		Example:           "  mrec-lab plugin new mine\n  mrec-lab plugin new mine --sdk ~/src/mrec-lab",
		Args:              cobra.ExactArgs(1),
		ValidArgsFunction: cobra.FixedCompletions(nil, cobra.ShellCompDirectiveFilterDirs),
		RunE: func(cmd *cobra.Command, args []string) error {
			sdk, err := scaffold.FindSDK(checkout)
			if err != nil {
				return usageError{err}
			}
			program, err := scaffold.Write(args[0], sdk)
			if err != nil {
				return err
			}
			_, err = fmt.Fprintf(cmd.OutOrStdout(), `Wrote %s, with the recognizer in main.go. In that folder, run:

  go build
  mrec-lab plugin check ./%s
  mrec-lab run compare.star
`, args[0], program)
			return err
		},
	}
	cmd.Flags().StringVar(&checkout, "sdk", "", "take the SDK from the clone of mrec-lab in the folder `CHECKOUT`")
	_ = cmd.MarkFlagDirname("sdk") // it was just added
	return cmd
}
