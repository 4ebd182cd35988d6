package child

import (
	"regexp"
	"strings"
	"unicode"
)

const (
	tailBytes = 2 << 10
	tailLines = 15
)

// A Tail is a writer that keeps only the end of what it gets.
type Tail struct {
	text []byte
	cut  bool
}

func (t *Tail) Write(p []byte) (int, error) {
	t.cut = t.cut || len(t.text)+len(p) > tailBytes
	t.text = append(t.text, p[max(0, len(p)-tailBytes):]...)
	t.text = t.text[:copy(t.text, t.text[max(0, len(t.text)-tailBytes):])]
	return len(p), nil
}

var colours = regexp.MustCompile("\x1b\\[[0-9;?]*[A-Za-z]")

// Lines returns the last lines, with nothing in them that a terminal would obey.
func (t *Tail) Lines() []string {
	text := strings.Map(func(r rune) rune {
		if unicode.IsControl(r) && !strings.ContainsRune("\t\r\n", r) {
			return unicode.ReplacementChar
		}
		return r
	}, colours.ReplaceAllString(string(t.text), ""))
	lines := strings.FieldsFunc(text, func(r rune) bool { return r == '\r' || r == '\n' })
	if t.cut || len(lines) > tailLines {
		lines = append([]string{"..."}, lines[max(0, len(lines)-tailLines):]...)
	}
	return lines
}
