package oracles

import (
	"regexp"
	"slices"
	"strings"

	"github.com/mrec-lab/mrec-lab/framework"
)

var endsInNumber = regexp.MustCompile(`(^|[\s=:])` + decimal + `\s*$`)

// passed returns a yes, with the remark that the last lines of its output deserve.
func passed(lines []string) framework.Observation {
	seen := framework.Observed(true)
	if n := len(lines); n > 0 && endsInNumber.MatchString(lines[n-1]) {
		seen.Remark, seen.Detail = framework.PrintedNumber, brief(lines[n-1])
	}
	return seen
}

// refused is passed for a no.
func refused(lines []string) framework.Observation {
	seen := framework.Observed(false)
	lines = slices.DeleteFunc(lines, func(line string) bool { return strings.TrimSpace(line) == "" })
	output := strings.Join(lines, "\n") + "\n"
	for _, traceback := range tracebacks {
		if !strings.Contains(output, traceback.sign) {
			continue
		}
		match := traceback.pattern.FindStringSubmatch(output)
		// A failed assertion is how many a sound test says no.
		if match != nil && !assertion.MatchString(match[1]) {
			seen.Remark, seen.Detail = framework.Crashed, brief(match[1])
			break
		}
	}
	return seen
}

var assertion = regexp.MustCompile(`AssertionError|AssertionFailed`)

// tracebacks match the end of the output of a program that has crashed. The first
// group is the line that tells why. What goes on after a traceback has dealt with
// it, as a test runner does, so most of them must reach the very end.
var tracebacks = []struct {
	sign    string // a quick test, which spares most output the pattern
	pattern *regexp.Regexp
}{
	// Python, whose message may have a few more lines.
	{`File "`, regexp.MustCompile(`(?m)^ +File ".*", line \d+.*\n(?: .*\n)*([A-Za-z_][\w.]*(?::.*)?)\n(?:[^-=\s].*\n){0,3}\z`)},
	// Java, with the causes after the first exception.
	{"\tat ", regexp.MustCompile(`(?m)^(?:Exception in thread ".*" |Caused by: )(.*)\n(?:\s+(?:at|\.\.\.) .*\n)+\z`)},
	{"main class", regexp.MustCompile(`(?m)^(Error: Could not find or load main class .*)\n(?:Caused by: .*\n)?\z`)},
	// Node, which may add the error's properties and its own version.
	{"  at ", regexp.MustCompile(`(?m)^(\w*(?:Error|Exception)\b.*)\n(?:.*\n)*?\s+at .*\n(?:[\s}].*\n|Node\.js v.*\n)*\z`)},
	// Ruby.
	{":in ", regexp.MustCompile("(?m)^\\S.*:\\d+:in [`'].*?': (.*\\([A-Z][\\w:]*\\))\\n(?:(?:[\\s]|Did you mean).*\\n)*\\z")},
	// Perl.
	{" line ", regexp.MustCompile(`(?m)^((?:Can't|Undefined subroutine|Illegal division|syntax error) .* line \d+.*)\n(?:(?:BEGIN failed|Execution of).*\n)?\z`)},
	// Go, where "go run" turns the status of a panic into 1.
	{"goroutine ", regexp.MustCompile(`(?m)^((?:panic|fatal error): .*)\n(?:.*\n)*?goroutine \d+ \[`)},
	// A shell, which goes on to the next command.
	{": ", regexp.MustCompile(`(?m)^(\S+: (?:(?:line )?\d+: .*: (?:not found|Permission denied|unbound variable|parameter not set)|.*command not found.*|line \d+: \S+: No such file or directory))\n(?:.*\n){0,2}\z`)},
}

func brief(line string) string {
	const most = 200
	if line = strings.TrimSpace(line); len(line) > most {
		return strings.ToValidUTF8(line[:most], "") + "..."
	}
	return line
}
