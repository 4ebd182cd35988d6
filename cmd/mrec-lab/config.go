package main

import (
	"encoding/json"
	"fmt"
	"strings"
	"text/tabwriter"

	"github.com/spf13/cobra"
)

func init() { addCommand(newConfigCommand) }

func newConfigCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "config",
		Short: "Show the settings in force, and where each comes from",
		Long: `Show the settings in force, and where each comes from. Secrets are hidden.

A flag wins over a MREC_* variable, that over mrec-lab.yaml or mrec-lab.toml in
the working folder, and that over the same file in the user's configuration folder.`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			_, values, err := loadSettings(cmd)
			if err != nil {
				return err
			}
			w := tabwriter.NewWriter(cmd.OutOrStdout(), 0, 0, 2, ' ', 0)
			fmt.Fprintln(w, "SETTING\tVALUE\tSOURCE")
			for _, s := range settings {
				text, source := s.unset, "default"
				if v, ok := values[s.key]; ok {
					text, source = fmt.Sprint(v.raw), v.source
					if list, ok := v.raw.([]any); ok {
						written, _ := json.Marshal(list) // apply has found only text in it
						text = string(written)
					}
					if s.show != nil {
						text = s.show(text)
					}
				}
				fmt.Fprintf(w, "%s\t%s\t%s\n", s.key, text, source)
			}
			fmt.Fprintf(w, "\nA mrec-lab.yaml or mrec-lab.toml is read from: %s\n", strings.Join(settingsDirs(), " then "))
			return w.Flush()
		},
	}
	addSettingFlags(cmd)
	return cmd
}
