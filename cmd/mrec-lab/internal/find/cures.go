package find

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/mrec-lab/mrec-lab/framework"
	"github.com/mrec-lab/mrec-lab/framework/notation"
)

// rewordings go from the engine's advice to that for find. They match whole
// phrases, since a message may also quote the output of the user's test.
var rewordings = []struct {
	script *regexp.Regexp
	flags  string
}{
	{regexp.MustCompile(`(with|set|let)(\s+)(noise|verify) = "?(auto|[\d.]*\d)"?`), "$1$2--$3 $4"},
	{regexp.MustCompile(`noise = \{"false_no": ([\d.]+)\}`), "--noise false_no=$1"},
	{regexp.MustCompile(`; verify = "auto"`), "; --verify auto"},
	{regexp.MustCompile(`more often than noise says`), "more often than --noise says"},
	{regexp.MustCompile(`(recognize\(\.\.\., )?keep_answers = True\)?`), "--keep-answers"},
	{regexp.MustCompile(`raise timeout, or let on_timeout say what that means`), "raise --timeout, or say what that means with --on-timeout no, yes or skip"},
	{regexp.MustCompile(`raise timeout, or set on_timeout = "skip"`), "raise --timeout, or give --on-timeout skip"},
	{regexp.MustCompile(`list (\d+) in false_codes, and if the point cannot be tested, in skip_codes`), "add --false-codes $1, and if the point cannot be tested, --skip-codes $1"},
	{regexp.MustCompile(`list (\d+) in (false|skip)_codes`), "list $1 in --$2-codes"},
	{regexp.MustCompile(`give it measure = True, and give the run at_most or at_least`), "add --measure, and --at-most X or --at-least X"},
	{regexp.MustCompile(`; run again to resume`), ""}, // that takes the command which find prints
	{regexp.MustCompile(`let measure be a pattern (whose group is the number alone), as in r"(.*?)"`), "give a pattern $1, as in --measure='$2'"},
	{regexp.MustCompile(`the pattern of measure`), "the pattern of --measure"},
	{regexp.MustCompile(`which values are yes, with at_most or at_least`), "which values pass, with --at-most or --at-least"},
	{regexp.MustCompile(`raise memory_limit`), "raise --memory-limit"},
	{regexp.MustCompile(`oracles\.command: `), ""},
}

var (
	exclusion = regexp.MustCompile(`exclude = lambda p: p\[(".*")\] == (.*)`)
	reversal  = regexp.MustCompile(`(?:;|of) axis (.*) seems to be (?:reversed.*|broken.*\n.*\nor, .*)\n  (.*)`)
)

// Reword turns the advice in a message from arguments of a script into flags.
func (p *Plan) Reword(message, journal string) string {
	for _, r := range rewordings {
		message = r.script.ReplaceAllString(message, r.flags)
	}
	message = strings.ReplaceAll(message, "mrec-lab journal forget FILE --skips", notation.ShellCommand("mrec-lab", "journal", "forget", journal, "--skips"))
	if m := exclusion.FindStringSubmatch(message); m != nil {
		message = strings.Replace(message, m[0], notation.ShellCommand("--exclude", p.exclusion(unquoted(m[1]), unquoted(m[2]))), 1)
	}
	if m := reversal.FindStringSubmatchIndex(message); m != nil {
		if i := slices.Index(p.axisNames(), message[m[2]:m[3]]); i >= 0 {
			cure := "turn the lines of its file round"
			if flag, ok := turnedRound(p.request.Axes[i]); ok {
				cure = notation.ShellCommand("--axis", flag)
			}
			message = message[:m[4]] + cure + message[m[5]:]
		}
	}
	return message
}

func unquoted(source string) string {
	if text, err := strconv.Unquote(source); err == nil {
		return text
	}
	return source
}

// exclusion returns the value of --exclude for one level.
func (p *Plan) exclusion(name, level string) string {
	if p.items != nil {
		return name
	}
	return name + "=" + level
}

// Cure returns the flag, with all its values, that mends what the self-check found.
func (p *Plan) Cure(c *framework.ContradictionError) (flag string, values []string, ok bool) {
	d := c.Diagnosis
	if d == nil {
		return "", nil, false
	}
	a := c.Grid.Axis(d.Axis)
	switch {
	case d.Cause == framework.Flaky:
		return "noise", []string{numberSource(d.Noise)}, true
	case d.Cause == framework.BrokenLevel, d.Cause == framework.ReversedAxis && p.items != nil:
		return "exclude", append(slices.Clone(p.request.Exclude), p.exclusion(a.Name(), a.Text(d.Level))), true
	case d.Cause == framework.ReversedAxis:
		values = slices.Clone(p.request.Axes)
		values[d.Axis], ok = turnedRound(values[d.Axis])
	}
	return "axis", values, ok
}

// turnedRound returns a value of --axis with the same levels in the other order, unless they are in a file.
func turnedRound(flag string) (string, bool) {
	name, levels, _ := strings.Cut(flag, "=")
	if strings.HasPrefix(levels, "@") {
		return "", false
	}
	parts := strings.Split(levels, ",")
	slices.Reverse(parts)
	for i, part := range parts {
		m := rangeLike.FindStringSubmatch(part)
		if m == nil {
			continue
		}
		from, last, step := m[1], m[2], m[3]
		if r, whole := parseRange(from, last, step); whole {
			last = fmt.Sprintf("%0*d", r.width, r.from+(r.count()-1)*r.step)
		}
		parts[i] = strings.TrimSuffix(last+".."+from+":"+step, ":")
	}
	return name + "=" + strings.Join(parts, ","), true
}
