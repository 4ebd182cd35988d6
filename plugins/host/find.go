package host

import (
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"strings"
)

// A Pin lets a plugin start only if its file has a certain hash.
type Pin struct {
	// Plugin is a path, or else a name, which holds for a file in any folder.
	Plugin string
	// SHA256 is in hexadecimal.
	SHA256 string
}

// A file is a plugin that has been found.
type file struct {
	path string // absolute
	info fs.FileInfo
}

func isPath(ref string) bool { return strings.ContainsAny(ref, "/"+string(filepath.Separator)) }

func nameOf(path string) string { return strings.TrimSuffix(filepath.Base(path), ".exe") }

func find(ref, dir string, folders []string) (file, error) {
	path, err := locate(ref, dir, folders)
	if err == nil {
		path, err = filepath.Abs(path)
	}
	if err != nil {
		return file{}, err
	}
	info, err := os.Stat(path)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		err = fmt.Errorf("there is no file %s; build it, or mend the path", path)
	case err != nil:
	case info.IsDir():
		err = fmt.Errorf("it is a folder; run go build in it, and give the program, as in %s/%s", strings.TrimRight(ref, `/\`), filepath.Base(path))
	case !info.Mode().IsRegular():
		err = errors.New("it is not a regular file")
	}
	return file{path, info}, err
}

// same reports whether g is the same file, and has not been built anew.
func (f file) same(g file) bool {
	return f.path == g.path && os.SameFile(f.info, g.info) && f.info.ModTime().Equal(g.info.ModTime())
}

func locate(ref, dir string, folders []string) (string, error) {
	beside := program(filepath.Join(dir, ref))
	switch {
	case filepath.IsAbs(ref):
		return program(ref), nil
	case isPath(ref):
		return beside, nil
	}
	for _, folder := range folders {
		path := program(filepath.Join(folder, ref))
		if info, err := os.Stat(path); err == nil && !info.IsDir() {
			return path, nil
		}
	}
	where := "no plugin folder is set"
	if len(folders) > 0 {
		where = "it is in none of the plugin folders (" + strings.Join(folders, ", ") + ")"
	}
	if _, err := os.Stat(beside); err == nil {
		return "", fmt.Errorf(`%s; for the one beside the script, write "./%s"`, where, ref)
	}
	return "", fmt.Errorf("%s; add its folder to the setting plugin_dirs, or give its path", where)
}

// program adds the ending that scripts leave out to run on every system.
func program(path string) string {
	if runtime.GOOS == "windows" {
		if _, err := os.Stat(path + ".exe"); err == nil {
			return path + ".exe"
		}
	}
	return path
}

func hashOf(path string) (string, error) {
	f, err := os.Open(path)
	if err != nil {
		return "", err
	}
	defer func() { _ = f.Close() }()
	hash := sha256.New()
	_, err = io.Copy(hash, f)
	return hex.EncodeToString(hash.Sum(nil)), err
}

// List returns the paths of the programs in Options.Folders, less those that an
// earlier one of the same name hides. It starts nothing.
func (h *Host) List() ([]string, error) {
	var paths []string
	seen := map[string]bool{}
	for _, folder := range h.options.Folders {
		folder, err := filepath.Abs(folder)
		if err != nil {
			return nil, err
		}
		entries, err := os.ReadDir(folder)
		if err != nil && !errors.Is(err, fs.ErrNotExist) {
			return nil, err
		}
		for _, entry := range entries {
			if path := filepath.Join(folder, entry.Name()); isProgram(path) && !seen[nameOf(path)] {
				paths, seen[nameOf(path)] = append(paths, path), true
			}
		}
	}
	return paths, nil
}

func isProgram(path string) bool {
	info, err := os.Stat(path)
	if err != nil || !info.Mode().IsRegular() || strings.HasPrefix(info.Name(), ".") {
		return false
	}
	return info.Mode()&0o111 != 0 || runtime.GOOS == "windows" && filepath.Ext(path) == ".exe"
}

func (p *Plugin) checkPins() error {
	for _, pin := range p.options.Pins {
		if p.file.pinnedBy(pin) && !strings.EqualFold(pin.SHA256, p.SHA256) {
			return fmt.Errorf("it was not started: the SHA-256 of %s is %s, but plugin_pins wants %s; if you trust the new file, change the pin",
				p.file.path, p.SHA256, pin.SHA256)
		}
	}
	return nil
}

func (f file) pinnedBy(pin Pin) bool {
	if !isPath(pin.Plugin) {
		return strings.EqualFold(nameOf(pin.Plugin), nameOf(f.path)) // as some file systems do
	}
	pinned, err := os.Stat(program(pin.Plugin))
	return err == nil && os.SameFile(pinned, f.info)
}
