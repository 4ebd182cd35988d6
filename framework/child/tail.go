package child

import (
	"regexp"
	"strings"
	"unicode"
)

const (
	keptBytes  = 16 << 10 // enough for a long traceback
	shownBytes = 2 << 10
	shownLines = 15
)

// A Tail is a writer that keeps only the end of what it gets. It is not safe for
// concurrent use.
type Tail struct{ text []byte }

func (t *Tail) Write(p []byte) (int, error) {
	t.text = append(t.text, p[max(0, len(p)-keptBytes):]...)
	if len(t.text) > 2*keptBytes {
		t.text = t.text[:copy(t.text, t.text[len(t.text)-keptBytes:])]
	}
	return len(p), nil
}

// Lines returns the last few lines, with nothing in them that a terminal would obey.
func (t *Tail) Lines() []string {
	lines := t.linesOfLast(shownBytes)
	if len(t.text) > shownBytes || len(lines) > shownLines {
		lines = append([]string{"..."}, lines[max(0, len(lines)-shownLines):]...)
	}
	return lines
}

// All is [Tail.Lines] for all that is kept, which is too much for a message.
func (t *Tail) All() []string { return t.linesOfLast(keptBytes) }

var colours = regexp.MustCompile("\x1b\\[[0-9;?]*[A-Za-z]")

func (t *Tail) linesOfLast(bytes int) []string {
	text := strings.Map(func(r rune) rune {
		if unicode.IsControl(r) && !strings.ContainsRune("\t\r\n", r) {
			return unicode.ReplacementChar
		}
		return r
	}, colours.ReplaceAllString(string(t.text[max(0, len(t.text)-bytes):]), ""))
	return strings.FieldsFunc(text, func(r rune) bool { return r == '\r' || r == '\n' })
}
