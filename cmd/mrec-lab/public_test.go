package main

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"
)

// TestPublicData checks the known borders of public data sets, which
// docs/files.md and docs/baskets.md credit. The files are not ours to commit, so
// they are looked for beside the checkout.
func TestPublicData(t *testing.T) {
	t.Parallel()
	data, err := filepath.Abs(checkout + "/../shared/data")
	if err != nil {
		t.Fatal(err)
	}
	if _, err := os.Stat(data); err != nil {
		t.Skip("no public data: ", err)
	}
	runTestscripts(t, testscript.Params{Dir: "testdata/public", Setup: func(env *testscript.Env) error {
		env.Setenv("DATA", data)
		return nil
	}})
}
