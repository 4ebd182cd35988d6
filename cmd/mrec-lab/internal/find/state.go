package find

import (
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"time"
)

// keptFor is how long a journal stays in the state folder after its last answer.
const keptFor = 30 * 24 * time.Hour

// FreshJournal makes an empty file in the user's state folder, and returns its
// path. It deletes the journals there that have not been written to for 30 days.
func FreshJournal() (string, error) {
	path, err := freshJournal(time.Now())
	if err != nil {
		return "", fmt.Errorf("cannot start a journal in the state folder: %w; name one with --journal FILE", err)
	}
	return path, nil
}

func freshJournal(now time.Time) (string, error) {
	state, err := stateFolder()
	if err != nil {
		return "", err
	}
	folder := filepath.Join(state, "mrec-lab", "journals")
	if err := os.MkdirAll(folder, 0o700); err != nil {
		return "", err
	}
	entries, _ := os.ReadDir(folder) // pruning may fail without harm
	for _, e := range entries {
		if info, err := e.Info(); err == nil && filepath.Ext(e.Name()) == ".jsonl" && now.Sub(info.ModTime()) > keptFor {
			_ = os.Remove(filepath.Join(folder, e.Name()))
		}
	}
	for n := 1; ; n++ {
		path := filepath.Join(folder, fmt.Sprintf("%s-%d.jsonl", now.Format("20060102-150405"), n))
		file, err := os.OpenFile(path, os.O_CREATE|os.O_EXCL|os.O_WRONLY, 0o666)
		if err == nil {
			return path, file.Close()
		}
		if !os.IsExist(err) {
			return "", err
		}
	}
}

func stateFolder() (string, error) {
	if folder := os.Getenv("XDG_STATE_HOME"); filepath.IsAbs(folder) {
		return folder, nil
	}
	if runtime.GOOS == "windows" {
		return os.UserCacheDir() // it is %LocalAppData%
	}
	home, err := os.UserHomeDir()
	return filepath.Join(home, ".local", "state"), err
}
