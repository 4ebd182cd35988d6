package main

import (
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"
)

// withExamples is a setup that writes the examples into a test's folder.
func withExamples(env *testscript.Env) error {
	files, err := exampleFiles()
	if err != nil {
		return err
	}
	return writeExamples(io.Discard, filepath.Join(env.WorkDir, "examples"), files)
}

// TestExamples runs every example as "mrec-lab examples" writes it: from the
// testscript in testdata/examples that names it, or else as it is.
func TestExamples(t *testing.T) {
	t.Parallel()
	tests, err := filepath.Glob("testdata/examples/*.txtar")
	if err != nil {
		t.Fatal(err)
	}
	var named []string
	for _, path := range tests {
		text, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		named = append(named, strings.Fields(string(text))...)
	}
	files, err := exampleFiles()
	if err != nil {
		t.Fatal(err)
	}
	dir := t.TempDir()
	for _, f := range files {
		if !f.isScript() {
			continue
		}
		if f.title() == "" {
			t.Errorf("%s does not open with a comment that says what it does", f.name)
		}
		if !slices.Contains(named, "examples/"+f.name) {
			tests = append(tests, writeTestscript(t, dir, f.name, "mrec-lab run examples/"+f.name+"\nstdout .\n"))
		}
	}
	runTestscripts(t, testscript.Params{Files: tests, Setup: withExamples})
}

// writeTestscript writes the test of the named example or page.
func writeTestscript(t *testing.T, dir, name, text string) string {
	t.Helper()
	path := filepath.Join(dir, strings.ReplaceAll(strings.TrimSuffix(name, filepath.Ext(name)), "/", "-")+".txtar")
	if err := os.WriteFile(path, []byte(text), 0o666); err != nil {
		t.Fatal(err)
	}
	return path
}
