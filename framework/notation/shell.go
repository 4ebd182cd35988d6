package notation

import (
	"regexp"
	"runtime"
	"strings"
)

// plainWord has braces only around a name, which no POSIX shell expands.
var plainWord = regexp.MustCompile(`^(?:[\w@%+:,./-]|\{\w+\})(?:[\w@%+=:,./-]|\{\w+\})*$`)

// ShellCommand joins words into a command that can be pasted into the user's
// shell: PowerShell on Windows, and a POSIX shell elsewhere.
func ShellCommand(words ...string) string {
	special, apostrophe := "", `'\''`
	if runtime.GOOS == "windows" {
		special, apostrophe = "{@,", "''"
	}
	quoted := make([]string, len(words))
	for i, word := range words {
		if quoted[i] = word; !plainWord.MatchString(word) || strings.ContainsAny(word, special) {
			quoted[i] = "'" + strings.ReplaceAll(word, "'", apostrophe) + "'"
		}
	}
	return strings.Join(quoted, " ")
}
