package layout

import (
	"slices"
	"strings"
	"testing"
)

// mayImport lists, for each top-level folder, the others that it may import.
var mayImport = map[string][]string{
	"framework":  {},
	"builtin":    {"framework"},
	"strategies": {"framework", "builtin"},
	"plugins":    {"framework"},
	"examples":   {"framework", "builtin", "strategies", "plugins"},
	"script":     {"framework", "builtin", "strategies", "plugins"},
	"cmd":        {"framework", "builtin", "strategies", "plugins", "script", "examples"},
}

// mayLink lists, for each heavy dependency, the packages that may need it.
var mayLink = map[string][]string{
	"go.starlark.net":                {"script", "cmd"},
	"github.com/spf13/viper":         {"cmd"},
	"google.golang.org/grpc":         {"plugins", "examples", "script", "cmd"},
	"github.com/nats-io/nats.go":     {"builtin/oracles/remote", "script", "cmd"},
	"github.com/nats-io/nats-server": {"builtin/oracles/remote/", "cmd"},
	"gonum.org/v1/plot":              {"builtin/report", "script", "cmd"},
	"github.com/xuri/excelize":       {"builtin/internal/tabular", "builtin/datafile", "builtin/baskets", "builtin/oracles/table", "script", "cmd"},
}

func topFolder(path string) string {
	top, _, _ := strings.Cut(path, "/")
	return top
}

func TestImportsPointOneWay(t *testing.T) {
	own, _ := packages(t)
	for path, p := range own {
		allowed, ok := mayImport[topFolder(path)]
		if !ok {
			t.Errorf("%s is outside the fixed top-level folders", path)
		}
		for _, imported := range p.Imports {
			other, ok := strings.CutPrefix(imported, module)
			if ok && topFolder(other) != topFolder(path) && !slices.Contains(allowed, topFolder(other)) {
				t.Errorf("%s imports %s", path, other)
			}
		}
	}
}

func TestHeavyDependenciesStayInTheirPackages(t *testing.T) {
	own, _ := packages(t)
	for path, p := range own {
		for heavy, allowed := range mayLink {
			links := slices.ContainsFunc(p.Deps, func(dep string) bool { return strings.HasPrefix(dep, heavy) })
			if links && !slices.ContainsFunc(allowed, func(prefix string) bool { return strings.HasPrefix(path, prefix) }) {
				t.Errorf("%s links %s", path, heavy)
			}
		}
	}
}

func TestEveryPackageHasAComment(t *testing.T) {
	own, _ := packages(t)
	for path, p := range own {
		if p.Doc == "" {
			t.Errorf("%s has no package comment", path)
		}
	}
}
