package main

import (
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

// commandLines lists a command with its arguments and flags, and those below it.
func commandLines(cmd *cobra.Command) []string {
	_, arguments, _ := strings.Cut(cmd.Use, " ")
	lines := []string{strings.TrimSpace(cmd.CommandPath() + " " + arguments)}
	cmd.Flags().VisitAll(func(f *pflag.Flag) {
		lines = append(lines, fmt.Sprintf("%s --%s %s, default %q", cmd.CommandPath(), f.Name, f.Value.Type(), f.DefValue))
	})
	for _, sub := range cmd.Commands() {
		lines = append(lines, commandLines(sub)...)
	}
	return lines
}

// A line of the listing is a promise, so -update only adds lines.
func TestCommandLineIsKept(t *testing.T) {
	const path = "testdata/command-line.list" // a .txt there would be run as a testscript
	current := commandLines(newRoot())
	for _, s := range settings {
		current = append(current, "setting "+s.key+", "+s.variable())
	}
	slices.Sort(current)
	pinned, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	for line := range strings.Lines(string(pinned)) {
		if !slices.Contains(current, strings.TrimSpace(line)) {
			t.Fatalf("removed or changed, which breaks commands that use it: %s", line)
		}
	}
	text := strings.Join(current, "\n") + "\n"
	if *update {
		if err := os.WriteFile(path, []byte(text), 0o666); err != nil {
			t.Fatal(err)
		}
	} else if diff := cmp.Diff(string(pinned), text); diff != "" {
		t.Errorf("to keep these for good, run go test ./cmd/mrec-lab -run IsKept -update:\n%s", diff)
	}
}
