//go:build unix

package host_test

import (
	"crypto/sha256"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/mrec-lab/mrec-lab/plugins/host"
)

func TestTheFirstFolderWinsAndListingStartsNothing(t *testing.T) {
	t.Parallel()
	first, second := t.TempDir(), t.TempDir()
	for _, dir := range []string{first, second} {
		writeScript(dir, "both", "echo "+dir)
		writeScript(dir, ".hidden", "")
		check(os.WriteFile(filepath.Join(dir, "notes.txt"), nil, 0o666))
	}
	writeScript(second, "other", `touch "$0.ran"`)
	h := host.New(host.Options{Folders: []string{first, filepath.Join(first, "absent"), second}})
	defer h.Close()
	if got := must(h.List()); !slices.Equal(got, []string{filepath.Join(first, "both"), filepath.Join(second, "other")}) {
		t.Errorf("got the list %v", got)
	}
	_, err := h.Open(t.Context(), "both", second)
	wantError(t, err, `it printed "`+first)
	if _, err := os.Stat(filepath.Join(second, "other.ran")); err == nil {
		t.Error("a plugin that nobody named was started")
	}
}

func TestPins(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	writeScript(dir, "tool", `touch "$0.ran"`)
	path := filepath.Join(dir, "tool")
	right, wrong := fmt.Sprintf("%X", sha256.Sum256(must(os.ReadFile(path)))), strings.Repeat("0", 64)
	for pin, starts := range map[host.Pin]bool{
		{Plugin: "tool", SHA256: right}: true, {Plugin: path, SHA256: right}: true, {Plugin: "another", SHA256: wrong}: true,
		{Plugin: "tool", SHA256: wrong}: false, {Plugin: path, SHA256: wrong}: false,
	} {
		for _, ref := range []string{"tool", "./tool", path} {
			h := host.New(host.Options{Folders: []string{dir}, Pins: []host.Pin{pin}})
			_, err := h.Open(t.Context(), ref, dir)
			h.Close()
			if started := os.Remove(path+".ran") == nil; started != starts {
				t.Errorf("with the pin %v, %s started: %t", pin, ref, started)
			}
			if !starts {
				wantError(t, err, "^plugin tool: it was not started: the SHA-256 of .* is "+strings.ToLower(right)+", but plugin_pins wants 0000")
			}
		}
	}
}
