package textfile

import (
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
)

func TestDecode(t *testing.T) {
	for name, raw := range map[string]string{
		"clean":           "é\nb",
		"mark":            "\uFEFFé\nb",
		"CRLF":            "é\r\nb",
		"CR":              "é\rb",
		"UTF-16LE":        "\xFF\xFE\xE9\x00\r\x00\n\x00b\x00",
		"UTF-16BE":        "\xFE\xFF\x00\xE9\x00\n\x00b",
		"UTF-16 unmarked": "\xE9\x00\n\x00b\x00",
		"UTF-32":          "\xFF\xFE\x00\x00\xE9\x00\x00\x00\n\x00\x00\x00b\x00\x00\x00",
	} {
		if got, err := Decode(raw); got != "é\nb" || err != nil {
			t.Errorf("%s: got %q, %v", name, got, err)
		}
	}
	for raw, want := range map[string]string{
		"a\r\nb\xE9":     "line 2: the text is not UTF-8 (byte 0xE9)",
		"PK\x03\x04\x00": "not a text file",
		"\xFF\xFEa\x00b": "cut short",
	} {
		if _, err := Decode(raw); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", raw, err, want)
		}
	}
}

func put(path, text string, failure error) error {
	return Write(path, func(w io.Writer) error {
		_, _ = io.WriteString(w, text)
		return failure
	})
}

func TestReadRefuses(t *testing.T) {
	path := filepath.Join(t.TempDir(), "a.txt")
	if _, err := Read(path, 10); !errors.Is(err, fs.ErrNotExist) {
		t.Errorf("missing file: %v", err)
	}
	if err := put(path, strings.Repeat("x", 1025), nil); err != nil {
		t.Fatal(err)
	}
	if _, err := Read(path, 1024); err == nil || !strings.Contains(err.Error(), "limit of 1 KiB") {
		t.Errorf("large file: %v", err)
	}
	if text, err := Read(path, 1025); len(text) != 1025 {
		t.Errorf("file at the limit: %v", err)
	}
}

func TestEndlessInputIsRefused(t *testing.T) {
	for _, size := range []int{0, 4096, 20_000, 20_001} {
		text := strings.Repeat("x", size)
		if got, fits, err := readUpTo(strings.NewReader(text), 20_000, 0); fits != (size <= 20_000) || fits && got != text || err != nil {
			t.Errorf("a pipe of %d bytes: got %d, %v, %v", size, len(got), fits, err)
		}
	}
	if runtime.GOOS == "windows" {
		t.Skip("needs /dev/zero")
	}
	if _, err := Read("/dev/zero", 1<<30); err == nil || !strings.Contains(err.Error(), "is a device, not a file, and gave more than the limit of 16 MiB") {
		t.Errorf("got %v", err)
	}
}

func TestFailedWriteKeepsTheOldFile(t *testing.T) {
	path := filepath.Join(t.TempDir(), "new", "a.txt")
	if err := put(path, "old", nil); err != nil {
		t.Fatal(err)
	}
	if err := put(path, "half", io.ErrShortWrite); !errors.Is(err, io.ErrShortWrite) {
		t.Errorf("got %v", err)
	}
	files, _ := os.ReadDir(filepath.Dir(path))
	if text, _ := Read(path, 10); text != "old" || len(files) != 1 {
		t.Errorf("left %q among %d files", text, len(files))
	}
}

func TestWriteKeepsLinkAndPermissions(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("needs Unix links and permissions")
	}
	dir := t.TempDir()
	path, link := filepath.Join(dir, "a"), filepath.Join(dir, "link")
	if err := errors.Join(os.WriteFile(path, nil, 0o600), os.Symlink(path, link), put(link, "new", nil)); err != nil {
		t.Fatal(err)
	}
	info, _ := os.Stat(path)
	if text, _ := Read(path, 10); text != "new" || info.Mode().Perm() != 0o600 {
		t.Errorf("got %q with mode %v", text, info.Mode())
	}
}
