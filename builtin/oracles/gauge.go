package oracles

import (
	"bytes"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/mrec-lab/mrec-lab/framework"
	"github.com/mrec-lab/mrec-lab/framework/advice"
)

// gaugeWindow is the longest stretch of output that a match is sure to be found in.
const gaugeWindow = 1 << 20

// compilePattern returns nil for no pattern.
func compilePattern(pattern string) (*regexp.Regexp, error) {
	if pattern == "" {
		return nil, nil
	}
	// It is compiled as it stands first, so that an error quotes the user's own text.
	if _, err := regexp.Compile(pattern); err != nil {
		return nil, words("the pattern of %s is not valid: %v", option("measure"), err).Err()
	}
	return regexp.Compile("(?m)" + pattern)
}

// A gauge finds the measurement in the standard output of one try, in bounded
// memory. It is written to by one goroutine, and read when that has ended.
type gauge struct {
	pattern *regexp.Regexp // If it is nil, the value is the last line.
	output  []byte         // Only the end of the output is kept.
	value   string         // This is the latest value that a scan has found.
	found   bool
	whole   string // If value is a part of a longer number, this is that number.
}

func newGauge(pattern *regexp.Regexp) *gauge { return &gauge{pattern: pattern} }

func (g *gauge) Write(p []byte) (int, error) {
	g.output = append(g.output, p...)
	if len(g.output) > 4*gaugeWindow {
		g.scan()
		// The end is scanned again with what follows, from the start of a line.
		kept := g.output[len(g.output)-gaugeWindow:]
		kept = kept[bytes.IndexByte(kept[:len(kept)/2], '\n')+1:]
		g.output = g.output[:copy(g.output, kept)]
	}
	return len(p), nil
}

// decoration is what a terminal would not show: a byte-order mark, and colours.
var decoration = regexp.MustCompile("\uFEFF|\x1b\\[[0-9;?]*[A-Za-z]")

// scan keeps the last value in the output at hand, if it has one.
func (g *gauge) scan() {
	text := strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(string(g.output))
	if strings.Contains(text, "\x1b") || strings.Contains(text, "\uFEFF") {
		text = decoration.ReplaceAllString(text, "")
	}
	if g.pattern == nil {
		if text = strings.TrimSpace(text); text != "" {
			g.value, g.found = strings.TrimSpace(text[strings.LastIndexByte(text, '\n')+1:]), true
		}
		return
	}
	// An empty match, as of (.*) after the last line end, is no value.
	matches := slices.DeleteFunc(g.pattern.FindAllStringSubmatchIndex(text, -1), func(match []int) bool { return match[0] == match[1] })
	if len(matches) == 0 {
		return
	}
	match := matches[len(matches)-1]
	group := match[min(2, len(match)-2):] // A pattern with no group gives the whole match.
	g.value, g.found, g.whole = "", true, ""
	if group[0] >= 0 {
		g.value, g.whole = strings.TrimSpace(text[group[0]:group[1]]), numberAround(text, match, group)
	}
}

var (
	numberBefore = regexp.MustCompile(`(\d[\d.,]*|\d\.?[eE][+-]?|(^|[\s=:(])(-|-?\.))$`)
	numberAfter  = regexp.MustCompile(`^(\d|[.,]\d|[eE][+-]?\d)[\d.,]*`)
)

// numberAround returns the longer number from which a group was cut, as (\d+) cuts
// 1 from 1,234 or 1.5. It ignores the digits beside the group that the pattern
// itself has matched, since the user meant to leave those out.
func numberAround(text string, match, group []int) string {
	var before, after string
	if group[0] == match[0] {
		before = numberBefore.FindString(text[max(0, group[0]-40):group[0]])
	}
	if group[1] == match[1] {
		after = numberAfter.FindString(text[group[1]:])
	}
	if before+after == "" {
		return ""
	}
	return strings.TrimLeft(before, " \t\n=:(") + text[group[0]:group[1]] + after
}

var examplePattern = regexp.MustCompile(`took (\S+) ms`)

// read returns the measurement. An error completes "the program ...", and may
// draw on the last lines of both standard output and standard error.
func (g *gauge) read(scale framework.Scale, lastLines []string) (framework.Observation, error) {
	var none framework.Observation
	g.scan()
	switch {
	case !g.found && len(lastLines) > 0 && (g.pattern == nil || slices.ContainsFunc(lastLines, g.pattern.MatchString)):
		return none, errors.New("printed no value on standard output; if it is on standard error, redirect that with 2>&1")
	case !g.found && g.pattern == nil:
		return none, errors.New("printed nothing; it must print its value as the last line of standard output")
	case !g.found:
		return none, words("printed nothing on standard output that matches the pattern of %s", option("measure")).Err()
	}
	seen, err := readMeasurement(scale, g.value)
	switch {
	case errors.Is(err, errNotANumber) && strings.ContainsAny(g.value, "0123456789"):
		return none, words("printed %.80q, %v; let %s be a pattern whose group is the number alone, as in %s",
			g.value, err, option("measure"), advice.Cure{Option: "measure", Value: examplePattern}).Err()
	case errors.Is(err, errNotANumber):
		return none, fmt.Errorf("printed %.80q, %w; where it has no value, let it exit with 1 for no, or with 125 to skip the point", g.value, err)
	case err != nil:
		return none, fmt.Errorf("printed %.80q, %w", g.value, err)
	case seen.Outcome == framework.Measured && g.whole != "":
		return none, words("printed %.80q, of which the pattern of %s takes only %.80q; let its group take the whole number, or match what stands beside it",
			g.whole, option("measure"), g.value).Err()
	}
	return seen, nil
}
