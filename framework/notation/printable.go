package notation

import (
	"strconv"
	"strings"
	"unicode"
)

// Printable quotes a user's text if it would be invisible, or would move the cursor.
func Printable(text string) string {
	if strings.TrimSpace(text) == "" || strings.ContainsFunc(text, func(r rune) bool { return !unicode.IsGraphic(r) }) {
		return strconv.Quote(text)
	}
	return text
}
