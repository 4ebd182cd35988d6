// Package scaffold writes the Go module of a new plugin. [FindSDK] finds the
// clone that it will build against, and [Write] fills in the folder template.
package scaffold

import (
	"bytes"
	"embed"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"text/template"
)

//go:embed template
var templates embed.FS

// Write writes the module into dir, and returns the name of the program that
// "go build" makes of it. It replaces no file.
func Write(dir string, sdk SDK) (program string, err error) {
	abs, err := filepath.Abs(dir)
	if err != nil {
		return "", err
	}
	if err := checkEmpty(dir); err != nil {
		return "", err
	}
	name := filepath.Base(abs)
	data := struct {
		Name, Program string
		SDK
	}{name, programName(name), sdk}
	files := map[string][]byte{"go.sum": sdk.sums}
	for _, t := range template.Must(template.ParseFS(templates, "template/*")).Templates() {
		var text bytes.Buffer
		if err := t.Execute(&text, data); err != nil {
			return "", err
		}
		files[strings.TrimSuffix(t.Name(), ".tmpl")] = text.Bytes()
	}
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return "", err
	}
	for file, text := range files {
		if err := os.WriteFile(filepath.Join(dir, file), text, 0o666); err != nil {
			return "", err
		}
	}
	return data.Program, nil
}

// checkEmpty passes over hidden files, such as those of a new repository.
func checkEmpty(dir string) error {
	entries, err := os.ReadDir(dir)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return fmt.Errorf("%w; give a new or empty folder", err)
	}
	for _, entry := range entries {
		if !strings.HasPrefix(entry.Name(), ".") {
			return fmt.Errorf("%s already holds %s, and nothing was written; give a new or empty folder", dir, entry.Name())
		}
	}
	return nil
}

var (
	notInModulePath = regexp.MustCompile(`[^A-Za-z0-9_-]+`)
	// The Go tool gives these a meaning of their own at the end of a module's path.
	reserved = regexp.MustCompile(`(?i)^(v\d+|vendor|con|prn|aux|nul|com\d|lpt\d)$`)
)

// programName returns the nearest to name that can end the path of a module.
func programName(name string) string {
	name = strings.Trim(notInModulePath.ReplaceAllString(name, "-"), "-")
	if name == "" || reserved.MatchString(name) {
		return strings.TrimPrefix(name+"-plugin", "-")
	}
	return name
}
