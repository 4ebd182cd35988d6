//go:build unix

package child

import (
	"os"
	"path/filepath"
	"syscall"
	"testing"
)

func TestFingerprintFollowsInputsAndNotOutputs(t *testing.T) {
	for _, c := range []struct {
		file   string
		argv   []string
		counts bool
	}{
		{"t", []string{"./t"}, true},
		{"my test.py", []string{"sh", "my test.py", "{x}"}, true},
		{"a.yaml", []string{"./t", "--config=a.yaml"}, true},
		{"a.yaml", []string{"./t", "--layout", "a.yaml"}, true},
		{"check_output.py", []string{"sh", "-c", `python3 "check_output.py" {x} 2>&1 | tail`}, true},
		{"data", []string{"sh", "-c", "./t <data"}, true},
		{"data", []string{"./t", "other"}, false},
		{"data", []string{"./t", "-o", "data"}, false},
		{"data", []string{"./t", "--output-file=data"}, false},
		{"data", []string{"./t", "--log", "data"}, false},
		{"my data", []string{"./t", "--out", "my data"}, false},
		{"my data", []string{"./t", "--out=my data"}, false},
		{"data", []string{"sh", "-c", "echo {x}>>data; wc data"}, false},
		{"data", []string{"sh", "-c", "./t | tee -a data"}, false},
		{"prog", []string{"sh", "-c", "cc -o prog p.c && ./prog"}, false},
		{"run.log", []string{"./t", "run.log"}, false},
		{"results.csv", []string{"./t", "results.csv"}, false},
	} {
		// Each version is in a folder of its own, which must make no difference.
		with := func(text string) string {
			dir := t.TempDir()
			if err := os.WriteFile(filepath.Join(dir, c.file), []byte(text), 0o666); err != nil {
				t.Fatal(err)
			}
			return Fingerprint(dir, c.argv)
		}
		if first := with("1"); first != with("1") || (first != with("2")) != c.counts {
			t.Errorf("%s must count in %q: %t", c.file, c.argv, c.counts)
		}
	}
}

func TestFingerprintReadsLittleOfAHugeFileAndNothingOfAPipe(t *testing.T) {
	const size = 1 << 38
	with := func(last string) string {
		dir := t.TempDir()
		f := must(os.Create(filepath.Join(dir, "huge")))
		defer func() { _ = f.Close() }()
		if _, err := f.WriteAt([]byte(last), size); err != nil {
			t.Skipf("no room for a sparse file: %v", err)
		}
		if err := syscall.Mkfifo(filepath.Join(dir, "pipe"), 0o666); err != nil {
			t.Fatal(err)
		}
		return Fingerprint(dir, []string{"./t", "huge", "pipe", "/dev/zero", "."})
	}
	if with("1") == with("2") {
		t.Error("an edit of the end went unseen")
	}
}
