package tabular

import (
	"errors"
	"fmt"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"

	"github.com/mrec-lab/mrec-lab/framework/textfile"
)

// decode gives the file's text. What is not Unicode is in the code page that
// the options name, or else in Windows-1252, with a notice.
func (f *File) decode(raw string) (string, error) {
	if name := f.opts.Encoding; name != "" {
		return decodeAs(raw, name)
	}
	text, err := textfile.Decode(raw)
	if !errors.Is(err, textfile.ErrNotUTF8) {
		return text, err
	}
	converted, ok := fromWindows1252(raw)
	if !ok {
		return "", fmt.Errorf("%w, or name its code page with encoding=", err)
	}
	f.Noticef(0, "not UTF-8, so read as Windows-1252; if letters look wrong, name the code page with encoding=")
	return textfile.Decode(converted)
}

// Names that Python uses, which the web's list of encodings lacks.
var encodingAliases = map[string]string{
	"cp932": "shift_jis", "cp936": "gbk", "cp949": "euc-kr", "cp950": "big5", "latin-1": "latin1", "utf-8-sig": "utf-8",
}

func decodeAs(raw, name string) (string, error) {
	label := strings.ToLower(name)
	if alias, ok := encodingAliases[label]; ok {
		label = alias
	}
	enc, err := htmlindex.Get(label)
	if err != nil {
		return "", fmt.Errorf(`unknown encoding %s: use a name such as "windows-1251", "shift_jis" or "gbk"`, Quote(name))
	}
	canonical, _ := htmlindex.Name(enc)
	marked := strings.HasPrefix(raw, "\uFEFF") || strings.HasPrefix(raw, "\xFF\xFE") || strings.HasPrefix(raw, "\xFE\xFF")
	if !marked && canonical != "utf-8" {
		if raw, err = enc.NewDecoder().String(raw); err != nil {
			return "", err
		}
		if i := strings.IndexRune(raw, utf8.RuneError); i >= 0 {
			return "", fmt.Errorf("line %d: the text is not %s", 1+strings.Count(raw[:i], "\n"), name)
		}
	}
	return textfile.Decode(raw)
}

// fromWindows1252 converts raw, and fails on a byte that the code page lacks.
// In a file that is mostly UTF-8, only the stray bytes are converted.
func fromWindows1252(raw string) (string, bool) {
	balance := 0
	for _, r := range raw {
		if r == utf8.RuneError {
			balance--
		} else if r >= utf8.RuneSelf {
			balance++
		}
	}
	mostlyUTF8 := balance >= 0 || strings.HasPrefix(raw, "\uFEFF")
	var b strings.Builder
	b.Grow(len(raw))
	for len(raw) > 0 {
		r, size := utf8.DecodeRuneInString(raw)
		if r >= utf8.RuneSelf && (size == 1 || !mostlyUTF8) {
			if r, size = charmap.Windows1252.DecodeByte(raw[0]), 1; r == utf8.RuneError {
				return "", false
			}
		}
		b.WriteRune(r)
		raw = raw[size:]
	}
	return b.String(), true
}
