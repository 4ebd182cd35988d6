package script_test

import (
	"errors"
	"flag"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"go.starlark.net/starlark"
	"go.starlark.net/starlarkstruct"
	"go.starlark.net/starlarktest"

	"github.com/mrec-lab/mrec-lab/script"
	"github.com/mrec-lab/mrec-lab/script/internal/interp"
)

var update = flag.Bool("update", false, "rewrite the expected output and the generated files")

// The manual is taken before the tests add names of their own.
var (
	reference = interp.Reference()
	listing   = interp.Listing()
)

func init() {
	modules, err := starlarktest.LoadAssertModule()
	if err != nil {
		panic(err)
	}
	topic := interp.NewTopic("Tests", "")
	for name, fn := range modules["assert"].(*starlarkstruct.Module).Members {
		topic.Value("assert."+name, "", fatal(name, fn))
	}
}

// fatal makes a failed assertion end the script, which then shows the line.
func fatal(name string, assertion starlark.Value) *starlark.Builtin {
	return starlark.NewBuiltin(name, func(thread *starlark.Thread, _ *starlark.Builtin, args starlark.Tuple, kwargs []starlark.Tuple) (starlark.Value, error) {
		var f failure
		starlarktest.SetReporter(thread, &f)
		if _, err := starlark.Call(thread, assertion, args, kwargs); err != nil {
			return nil, err
		}
		return starlark.None, f.err
	})
}

type failure struct{ err error }

func (f *failure) Error(args ...any) {
	_, message, _ := strings.Cut(fmt.Sprint(args...), "Error: ")
	f.err = errors.New("assertion failed: " + message)
}

// TestScripts runs each testdata/NAME.star in a copy of that folder, with
// assert.eq, ne, lt, true, contains and fails(fn, regexp) predeclared. A script
// reads NAME.in, if there is one, and must print what NAME.out holds; -update
// rewrites that. Files that it loads or reads go in a subfolder.
func TestScripts(t *testing.T) {
	paths, err := filepath.Glob("testdata/*.star")
	if err != nil || len(paths) == 0 {
		t.Fatalf("no scripts: %v", err)
	}
	for _, path := range paths {
		name := strings.TrimSuffix(filepath.Base(path), ".star")
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			dir := t.TempDir()
			if err := os.CopyFS(dir, os.DirFS("testdata")); err != nil {
				t.Fatal(err)
			}
			stdin, err := os.ReadFile(filepath.Join(dir, name+".in"))
			if err != nil && !errors.Is(err, fs.ErrNotExist) {
				t.Fatal(err)
			}
			var stdout strings.Builder
			opts := script.Options{Stdin: strings.NewReader(string(stdin)), Stdout: &stdout}
			if err := script.Run(t.Context(), filepath.Join(dir, name+".star"), opts); err != nil {
				t.Fatal(strings.ReplaceAll(err.Error(), dir, "testdata"))
			}
			golden(t, filepath.Join("testdata", name+".out"), strings.ReplaceAll(stdout.String(), dir, "testdata"))
		})
	}
}

// golden compares got with a file, which need not exist if got is empty.
func golden(t *testing.T, path, got string) {
	t.Helper()
	want, err := os.ReadFile(path)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		t.Fatal(err)
	}
	switch diff := cmp.Diff(string(want), got); {
	case diff == "":
	case !*update:
		t.Errorf("%s differs (-file +now); if that is right, run with -update:\n%s", path, diff)
	default:
		if err := os.WriteFile(path, []byte(got), 0o666); err != nil {
			t.Fatal(err)
		}
	}
}
