package layout

import (
	"bytes"
	"encoding/json"
	"os"
	"os/exec"
	"strings"
	"sync"
	"testing"
)

const (
	module = "github.com/mrec-lab/mrec-lab/"
	root   = "../../../.."
)

// A listed package is one as `go list` describes it.
type listed struct {
	ImportPath, Name, Doc, Export, Dir string
	Imports, Deps, GoFiles             []string
}

var listAll = sync.OnceValues(func() ([]listed, error) {
	cmd := exec.Command("go", "list", "-export", "-deps", "-json=ImportPath,Name,Doc,Export,Dir,Imports,Deps,GoFiles", "./...")
	cmd.Dir = root
	out, err := cmd.Output()
	var all []listed
	for decoder := json.NewDecoder(bytes.NewReader(out)); err == nil && decoder.More(); {
		var p listed
		err = decoder.Decode(&p)
		all = append(all, p)
	}
	return all, err
})

// packages returns the module's packages by their path within it, and all
// that they need by import path.
func packages(t *testing.T) (own, all map[string]listed) {
	t.Helper()
	list, err := listAll()
	if err != nil {
		t.Fatal(err)
	}
	own, all = map[string]listed{}, map[string]listed{}
	for _, p := range list {
		all[p.ImportPath] = p
		if path, ok := strings.CutPrefix(p.ImportPath, module); ok && len(p.GoFiles) > 0 {
			own[path] = p
			// Looking at a folder tells the test cache that the result depends on it.
			if _, err := os.ReadDir(p.Dir); err != nil {
				t.Fatal(err)
			}
		}
	}
	return own, all
}
