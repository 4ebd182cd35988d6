package script_test

import (
	"os"
	"slices"
	"strings"
	"testing"
)

func TestReference(t *testing.T) { golden(t, "../docs/reference.md", reference) }

// A line of the listing is a promise, so -update only adds lines.
func TestScriptAPIIsKept(t *testing.T) {
	const path = "testdata/script-api.txt"
	pinned, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	for line := range strings.Lines(string(pinned)) {
		if !slices.Contains(listing, strings.TrimSpace(line)) {
			t.Errorf("removed or changed, which breaks scripts that use it: %s", line)
		}
	}
	if !t.Failed() {
		golden(t, path, strings.Join(listing, "\n")+"\n")
	}
}
