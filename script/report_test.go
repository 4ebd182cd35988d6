package script_test

import (
	"crypto/sha256"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/mrec-lab/mrec-lab/script"
)

// written runs the script in a folder of its own, and returns a file that it wrote.
func written(t *testing.T, source []byte, opts script.Options, name string) string {
	t.Helper()
	dir := t.TempDir()
	path := filepath.Join(dir, "experiment.star")
	if err := os.WriteFile(path, source, 0o666); err != nil {
		t.Fatal(err)
	}
	if err := script.Run(t.Context(), path, opts); err != nil {
		t.Fatal(err)
	}
	text, err := os.ReadFile(filepath.Join(dir, name))
	if err != nil {
		t.Fatal(err)
	}
	if strings.Contains(string(text), dir) {
		t.Errorf("%s gives away its folder", name)
	}
	return string(text)
}

func TestReadmePictureIsCurrent(t *testing.T) {
	source, err := os.ReadFile("../examples/picture.star")
	if err != nil {
		t.Fatal(err)
	}
	golden(t, "../docs/picture.svg", written(t, source, script.Options{}, "picture.svg"))
}

func TestPageTellsHowToReproduceIt(t *testing.T) {
	source := []byte(`report("a.html", recognize(Grid([param("m", 1)]), lambda p: True))`)
	opts := script.Options{Version: "v1.2.3", Seed: 42, Workers: 3, Params: map[string]string{"m": "5"}}
	page := written(t, source, opts, "a.html")
	for name, value := range map[string]string{
		"script experiment.star": fmt.Sprintf("SHA-256 %x", sha256.Sum256(source)),
		"--set":                  "m=5", "--seed": "42", "--workers": "3", "mrec-lab version": "v1.2.3", "plugins": "none",
	} {
		if want := "<dt>" + name + "</dt><dd>" + value + "</dd>"; !strings.Contains(page, want) {
			t.Errorf("the page lacks %s", want)
		}
	}
}
