// Package find turns the flags of "mrec-lab find" into a script.
//
// Nothing that the user typed becomes code: text is quoted, and a number is
// parsed and written again.
//
//	request.go  the flags, and the script that they stand for
//	axis.go     the levels of --axis and the lines of --items
//	options.go  goals, thresholds, noise and limits
//	command.go  whether the command gets every axis
//	cures.go    cures, spelt as flags
//	state.go    the journals of runs that name none
package find

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"
)

// A Request holds the flags as they were typed. An empty one was not given.
type Request struct {
	Axes    []string
	Items   string
	Exclude []string

	Command    []string
	Invert     bool
	Measure    string // It is a pattern, or LastLine.
	Timeout    string
	OnTimeout  string
	FalseCodes []int
	SkipCodes  []int

	One             bool
	Cheapest        []string
	AtMost, AtLeast []string

	Noise, Confidence, Verify string
	Budget, TimeLimit         string
	Workers, Seed             string
	Journal                   string
	KeepAnswers               bool

	Report string
	JSON   bool
}

// LastLine is the value of a bare --measure.
const LastLine = "last-line"

// A Plan is a request that has been checked, with the files that it names read.
type Plan struct {
	// Warnings are doubts about the command, each with its cure.
	Warnings []string

	request Request
	axes    []axis
	items   []string
	// oracle and options are the keyword arguments of the two calls.
	oracle, options keywords
	contours        bool
}

// keywords are arguments of the form "name = value".
type keywords []string

func (k *keywords) add(name, value string) { *k = append(*k, name+" = "+value) }

// NewPlan checks a request. An error names the flag, the cause and the cure.
func NewPlan(r Request) (*Plan, error) {
	p := &Plan{request: r}
	for _, text := range slices.Concat(r.Axes, r.Command, r.Exclude, []string{r.Measure, r.Journal, r.Report}) {
		if !utf8.ValidString(text) {
			return nil, fmt.Errorf("%q is not UTF-8, so no journal could hold it; rename it, or put it in a shell script", text)
		}
	}
	for _, step := range []func() error{
		p.readGrid, p.checkCommand, p.addMeasuring, p.addStatuses, p.addGoal, p.addExclusions, p.addNoise, p.addLimits, p.checkReport,
	} {
		if err := step(); err != nil {
			return nil, err
		}
	}
	return p, nil
}

// checkReport finds a mistake in the name before the run, and not after hours of calls.
func (p *Plan) checkReport() error {
	path := p.request.Report
	if path == "" {
		return nil
	}
	if ext := strings.ToLower(filepath.Ext(path)); ext != ".html" && ext != ".svg" {
		return fmt.Errorf("--report %s: end the name with .html for a page, or .svg for a picture", path)
	}
	if info, err := os.Stat(path); err == nil && info.IsDir() {
		return errors.New("--report " + path + ": it is a folder; give the name of a file")
	}
	return nil
}

// Script returns the script that does the job, with the journal if one is given.
func (p *Plan) Script(journal string) string {
	var b strings.Builder
	b.WriteString("# Run this with \"mrec-lab run\". Paths start from the folder that it is saved in.\n")
	if p.items != nil {
		fmt.Fprintf(&b, "g = subsets(%s)\n", listOf(quoteAll(p.items), ""))
	} else {
		b.WriteString("g = Grid({\n")
		for _, a := range p.axes {
			fmt.Fprintf(&b, "    %s: %s,\n", quote(a.name), a.source())
		}
		b.WriteString("})\n")
	}
	command := append([]string{"g", listOf(quoteAll(p.request.Command), "    ")}, p.oracle...)
	fmt.Fprintf(&b, "test = oracles.command%s\n", enclose("(", command, ")", ""))

	options := slices.Concat(keywords{"g", "test"}, p.options)
	if journal != "" {
		options.add("journal", quote(journal))
	}
	if p.request.KeepAnswers {
		options.add("keep_answers", "True")
	}
	search, output := "recognize", "explain"
	if p.contours {
		search = "contours"
	}
	if p.request.JSON {
		output = "json"
	}
	fmt.Fprintf(&b, "r = %s%s\nprint(r.%s())\n", search, enclose("(", options, ")", ""), output)
	if p.request.Report != "" {
		fmt.Fprintf(&b, "report(%s, r)\n", quote(p.request.Report))
	}
	return b.String()
}

// quote returns UTF-8 text as a string of the script language, whose escapes are Go's.
func quote(text string) string { return strconv.Quote(text) }

func quoteAll(texts []string) []string { return mapped(texts, quote) }

func mapped[T any](values []T, f func(T) string) []string {
	texts := make([]string, len(values))
	for i, v := range values {
		texts[i] = f(v)
	}
	return texts
}

func listOf(elements []string, indent string) string { return enclose("[", elements, "]", indent) }

// enclose puts elements on one line if that is short, and else each on its own.
func enclose(open string, elements []string, end, indent string) string {
	const width = 80
	if line := strings.Join(elements, ", "); len(line) <= width {
		return open + line + end
	}
	inner := "\n" + indent + "    "
	return open + inner + strings.Join(elements, ","+inner) + ",\n" + indent + end
}
