package main

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"strings"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"github.com/mrec-lab/mrec-lab/examples"
)

func init() { addCommand(newExamplesCommand) }

func newExamplesCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "examples [DIR]",
		Short: "List the examples, or write them into a folder",
		Long: `List the examples, or write them into a folder, with their data. A file that is
already there is never replaced.`,
		Example:           "  mrec-lab examples demo\n  mrec-lab run demo/figure1.star",
		Args:              cobra.MaximumNArgs(1),
		ValidArgsFunction: cobra.FixedCompletions(nil, cobra.ShellCompDirectiveFilterDirs),
		RunE: func(cmd *cobra.Command, args []string) error {
			files, err := exampleFiles()
			if err != nil {
				return err
			}
			if len(args) == 0 {
				return listExamples(cmd.OutOrStdout(), files)
			}
			return writeExamples(cmd.OutOrStdout(), args[0], files)
		},
	}
}

type exampleFile struct {
	name string // with slashes
	data []byte
}

// exampleFiles returns the embedded files that are meant for users.
func exampleFiles() (files []exampleFile, err error) {
	err = fs.WalkDir(examples.Files, ".", func(name string, d fs.DirEntry, err error) error {
		if err != nil || d.IsDir() {
			return err
		}
		data, err := examples.Files.ReadFile(name)
		files = append(files, exampleFile{name, data})
		return err
	})
	return files, err
}

func (f exampleFile) isScript() bool { return path.Ext(f.name) == ".star" }

// title returns the first sentence of the comment that opens a script.
func (f exampleFile) title() string {
	var words []string
	for line := range strings.Lines(string(f.data)) {
		text, ok := strings.CutPrefix(line, "# ")
		if !ok {
			break
		}
		words = append(words, strings.Fields(text)...)
	}
	title, _, _ := strings.Cut(strings.Join(words, " "), ". ")
	return strings.TrimSuffix(title, ".")
}

func listExamples(out io.Writer, files []exampleFile) error {
	w := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
	for _, f := range files {
		if f.isScript() {
			fmt.Fprintf(w, "%s\t%s\n", f.name, f.title())
		}
	}
	fmt.Fprintln(w, "\n\"mrec-lab examples DIR\" writes them into a folder.")
	return w.Flush()
}

func writeExamples(out io.Writer, dir string, files []exampleFile) error {
	for _, f := range files {
		target := filepath.Join(dir, filepath.FromSlash(f.name))
		err := f.create(target)
		if errors.Is(err, fs.ErrExist) {
			if old, _ := os.ReadFile(target); !bytes.Equal(old, f.data) {
				fmt.Fprintf(out, "Kept %s, which differs from the example.\n", target)
			}
		} else if err != nil {
			return fmt.Errorf("cannot write the examples: %w", err)
		}
	}
	_, err := fmt.Fprintf(out, "The examples are in %s. Try: mrec-lab run %s\n", dir, filepath.Join(dir, "figure1.star"))
	return err
}

// create writes a new file. Embedding loses permissions, so a program is told
// by its first line.
func (f exampleFile) create(target string) error {
	if err := os.MkdirAll(filepath.Dir(target), 0o777); err != nil {
		return err
	}
	mode := fs.FileMode(0o666)
	if bytes.HasPrefix(f.data, []byte("#!")) {
		mode = 0o777
	}
	w, err := os.OpenFile(target, os.O_WRONLY|os.O_CREATE|os.O_EXCL, mode)
	if err != nil {
		return err
	}
	_, err = w.Write(f.data)
	if err = errors.Join(err, w.Close()); err != nil {
		_ = os.Remove(target) // or half a file would be kept next time
	}
	return err
}
