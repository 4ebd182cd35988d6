package script_test

import (
	"strings"
	"testing"

	"github.com/mrec-lab/mrec-lab/script"
)

func TestADefaultOfStringsKeepsTheText(t *testing.T) {
	t.Parallel()
	for _, c := range []struct{ fallback, set, want string }{
		{`["3.8"]`, "[3.9,3.10]", `["3.9", "3.10"]`},
		{`["3.8"]`, "3.9, 3.10", `["3.9", "3.10"]`},
		{`("3.8",)`, `(3.10, "a,b")`, `("3.10", "a,b")`},
		{`["3.8"]`, "[1.2.3, pypy, 010, -1]", `["1.2.3", "pypy", "010", "-1"]`},
		{`{"py": ["3.8"]}`, `{"py": [3.10]}`, `{"py": ["3.10"]}`},
		{`[1.5]`, "[3.9,3.10]", `[3.9, 3.1]`},
		{`["a", 1]`, `["b", 2]`, `["b", 2]`},
	} {
		var stdout strings.Builder
		message, _ := runSource(t.Context(), t, `print(param("x", `+c.fallback+`))`, script.Options{Stdout: &stdout, Params: map[string]string{"x": c.set}})
		if got := strings.TrimSpace(stdout.String()); got != c.want {
			t.Errorf("%s for %s: got %s%s, want %s", c.set, c.fallback, got, message, c.want)
		}
	}
}
