package main

import (
	"context"
	"os/exec"
	"path/filepath"
	"runtime"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/mrec-lab/mrec-lab/framework"
	"github.com/mrec-lab/mrec-lab/plugins"
)

// firstRelease is the commit whose plugins and journals every later one must take.
const firstRelease = "e789be7"

func init() { testPrograms["observant"] = serveObservant }

// serveObservant offers an oracle of one axis that cannot test level 4. It says
// yes from level 6, or measures the level.
func serveObservant() {
	plugins.Serve(plugins.Oracle{Name: "observant", New: func(framework.Grid, plugins.Args) (framework.Oracle, error) {
		return framework.ObserverFunc(func(_ context.Context, scale framework.Scale, p framework.Point) (framework.Observation, error) {
			switch {
			case p[0] == 4:
				return framework.Observation{Outcome: framework.Skipped}, nil
			case scale.Numbers:
				return framework.Observation{Outcome: framework.Measured, Number: float64(p[0])}, nil
			}
			return framework.Observed(p[0] >= 6), nil
		}), nil
	}})
}

// The scripts in testdata/release find the first release's source in $RELEASE.
func TestAgainstTheFirstRelease(t *testing.T) {
	if testing.Short() || runtime.GOOS == "windows" {
		t.Skip("it builds a second mrec-lab, and needs a shell")
	}
	t.Parallel()
	source := t.TempDir()
	archive := filepath.Join(source, "release.tar")
	if err := exec.Command("git", "-C", checkout, "archive", "-o", archive, firstRelease).Run(); err != nil {
		t.Skipf("commit %s is not at hand, as in an archive or a shallow clone: %v", firstRelease, err)
	}
	if output, err := exec.Command("tar", "-xf", archive, "-C", source).CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, output)
	}
	runTestscripts(t, testscript.Params{Dir: "testdata/release", Setup: func(env *testscript.Env) error {
		env.Setenv("RELEASE", source)
		return nil
	}})
}
