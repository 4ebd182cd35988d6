package main

import (
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
)

func TestScriptsAndSettingsAsWindowsSavesThem(t *testing.T) {
	t.Parallel()
	const test = "status 1 mrec-lab run x.star\nstdout '^é\\nb$'\nstderr 'x.star:3:5: .*\\n +3 \\| fail..$'\nmrec-lab config\nstdout '^workers +3 '\n"
	files := map[string]string{"x.star": "print('''é\nb''')\nfail()\n", "mrec-lab.toml": "seed = 1\nworkers = 3\n"}
	encodings := map[string]encoding.Encoding{
		"utf8":    unicode.UTF8BOM,
		"utf16le": unicode.UTF16(unicode.LittleEndian, unicode.UseBOM),
		"utf16be": unicode.UTF16(unicode.BigEndian, unicode.UseBOM),
	}
	for name, e := range encodings {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			runTestscripts(t, testscript.Params{
				Files: []string{writeTestscript(t, t.TempDir(), name, test)},
				Setup: func(env *testscript.Env) error {
					for file, text := range files {
						saved, err := e.NewEncoder().String(strings.ReplaceAll(text, "\n", "\r\n"))
						if err = errors.Join(err, os.WriteFile(filepath.Join(env.WorkDir, file), []byte(saved), 0o666)); err != nil {
							return err
						}
					}
					return nil
				},
			})
		})
	}
}
