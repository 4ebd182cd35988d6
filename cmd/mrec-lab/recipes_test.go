package main

import (
	"archive/zip"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing/fstest"

	"github.com/rogpeppe/go-internal/testscript"
)

func init() { testCommands["gomodule"] = goModule }

// goModule makes the test's folder a Go module that needs example.com/log
// v1.2.0 and example.com/yaml v1.5.0. The Go tool finds all their versions in a
// folder, so the recipe for dependency versions runs without a network.
func goModule(ts *testscript.TestScript, _ bool, _ []string) {
	const last = 9
	for _, name := range []string{"log", "yaml"} {
		source := "package " + name + "\n"
		for minor := range last + 1 {
			source += fmt.Sprintf("const Since%d = %d\n", minor, minor)
			publish(ts, "example.com/"+name, fmt.Sprintf("v1.%d.0", minor), source)
		}
	}
	writeStep("go.mod", "module example.com/app\n")(ts)
	writeStep("app.go", `package app
import ("example.com/log"; "example.com/yaml")
const _ = log.Since2 + yaml.Since5
`)(ts)
	ts.Setenv("GOPROXY", "file://"+ts.MkAbs(".proxy"))
	ts.Setenv("GOMODCACHE", ts.MkAbs(".modules"))
	ts.Setenv("GOSUMDB", "off")
	ts.Setenv("GOFLAGS", "-modcacherw")
}

// publish writes one version of a module as the GOPROXY protocol lays it out.
func publish(ts *testscript.TestScript, module, version, source string) {
	var archive strings.Builder
	w := zip.NewWriter(&archive)
	file, err := w.Create(module + "@" + version + "/source.go")
	ts.Check(err)
	_, err = file.Write([]byte(source))
	ts.Check(err)
	ts.Check(w.Close())

	ts.Check(os.CopyFS(ts.MkAbs(filepath.Join(".proxy", module, "@v")), fstest.MapFS{
		version + ".info": {Data: fmt.Appendf(nil, `{"Version": %q}`, version)},
		version + ".mod":  {Data: []byte("module " + module + "\n")},
		version + ".zip":  {Data: []byte(archive.String())},
	}))
}
