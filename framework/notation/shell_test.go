package notation_test

import (
	"os/exec"
	"runtime"
	"strings"
	"testing"

	"github.com/mrec-lab/mrec-lab/framework/notation"
)

func TestShellCommandPastes(t *testing.T) {
	if _, err := exec.LookPath("bash"); err != nil || runtime.GOOS == "windows" {
		t.Skip("it needs bash")
	}
	words := []string{"", "a b", "it's", "{a,b}", "{1..3}", "-x={cpus}G", "$HOME", "~", "*", "two\nlines", "größe"}
	out, err := exec.CommandContext(t.Context(), "bash", "-c", `printf '%s|' `+notation.ShellCommand(words...)).Output()
	if want := strings.Join(words, "|") + "|"; err != nil || string(out) != want {
		t.Errorf("got %q and %v, want %q", out, err, want)
	}
}
