package scaffold

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"runtime"
)

// An SDK is a clone of mrec-lab. A new module starts with its requirements and
// checksums, so that it builds at once, from the modules that built mrec-lab.
type SDK struct {
	Dir       string
	GoVersion string
	Requires  []string // each a module and its version
	sums      []byte
}

// FindSDK returns the clone in the given folder. With none, it looks where this
// program was built, around the working folder, and around the program's file.
func FindSDK(checkout string) (SDK, error) {
	if checkout != "" {
		sdk, err := readSDK(checkout)
		if err != nil {
			err = fmt.Errorf("--sdk %s: %w; give the top folder of a clone of mrec-lab", checkout, err)
		}
		return sdk, err
	}
	_, source, _, _ := runtime.Caller(0) // not absolute in a build with -trimpath
	working, _ := os.Getwd()
	program, _ := os.Executable()
	for _, dir := range []string{source, working, program} {
		for dir = filepath.Clean(dir); filepath.IsAbs(dir) && dir != filepath.Dir(dir); dir = filepath.Dir(dir) {
			if sdk, err := readSDK(dir); err == nil {
				return sdk, nil
			}
		}
	}
	return SDK{}, errors.New("a plugin is built against the source of mrec-lab, and none was found; " +
		"clone the repository, and give its folder, as in: mrec-lab plugin new DIR --sdk ~/src/mrec-lab")
}

var (
	ownModule   = regexp.MustCompile(`(?m)^module github\.com/mrec-lab/mrec-lab\s*$`)
	goLine      = regexp.MustCompile(`(?m)^go (\S+)`)
	requireLine = regexp.MustCompile(`(?m)^(?:require |\t)(\S+ v\S+)`)
)

func readSDK(dir string) (sdk SDK, err error) {
	if sdk.Dir, err = filepath.Abs(dir); err != nil {
		return sdk, err
	}
	mod, err := os.ReadFile(filepath.Join(dir, "go.mod"))
	if err != nil {
		return sdk, err
	}
	version := goLine.FindSubmatch(mod)
	if version == nil || !ownModule.Match(mod) {
		return sdk, errors.New("its go.mod is of another module")
	}
	sdk.GoVersion = string(version[1])
	for _, match := range requireLine.FindAllSubmatch(mod, -1) {
		sdk.Requires = append(sdk.Requires, string(match[1]))
	}
	sdk.sums, err = os.ReadFile(filepath.Join(dir, "go.sum"))
	return sdk, err
}
