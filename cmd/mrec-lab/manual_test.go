package main

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"
)

// TestManual turns each page into a testscript. The conventions are in
// testdata/README.md.
func TestManual(t *testing.T) {
	t.Parallel()
	paths, err := filepath.Glob(checkout + "/docs/*.md")
	if err != nil {
		t.Fatal(err)
	}
	if _, err := os.Stat(checkout + "/README.md"); err == nil {
		paths = append(paths, checkout+"/README.md")
	}
	var (
		m     manual
		tests []string
		dir   = t.TempDir()
	)
	for _, path := range paths {
		text, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		if test := m.translate(parseBlocks(path, string(text))); test != "" {
			tests = append(tests, writeTestscript(t, dir, filepath.Base(path), test))
		}
	}
	if len(tests) > 0 {
		runTestscripts(t, testscript.Params{Files: tests, Setup: withExamples, Cmds: map[string]testCommand{"step": m.step}})
	}
}

// A block is a fenced block of a page.
type block struct {
	page, language, text string
	indent               string   // of a block inside a list
	line, section        int      // where it starts; how many headings come before
	marks                []string // the test comments above it
}

var (
	fence       = regexp.MustCompile("^( *)```(\\w*)\\s*$")
	testComment = regexp.MustCompile(`^\s*<!-- test: (.*?) -->\s*$`)
)

func parseBlocks(page, text string) (blocks []block) {
	next, open := block{page: page}, false
	for i, line := range slices.Collect(strings.Lines(text)) {
		edge, mark := fence.FindStringSubmatch(line), testComment.FindStringSubmatch(line)
		switch {
		case open && edge != nil:
			blocks = append(blocks, next)
			next, open = block{page: page, section: next.section}, false
		case open:
			next.text += strings.TrimPrefix(line, next.indent)
		case edge != nil:
			next.indent, next.language, next.line, open = edge[1], edge[2], i+1, true
		case mark != nil:
			next.marks = append(next.marks, mark[1])
		case strings.HasPrefix(line, "#"):
			next.section++
		}
	}
	return blocks
}

// take removes the mark that starts with word, and returns the rest of it.
func (b *block) take(word string) (rest string, ok bool) {
	for i, mark := range b.marks {
		if first, rest, _ := strings.Cut(mark, " "); first == word {
			b.marks = slices.Delete(slices.Clone(b.marks), i, i+1)
			return rest, true
		}
	}
	return "", false
}

// A manual holds the steps of its pages that a testscript cannot spell out.
type manual struct {
	steps []func(*testscript.TestScript)
}

func (m *manual) add(step func(*testscript.TestScript)) string {
	m.steps = append(m.steps, step)
	return fmt.Sprintf("step %d\n", len(m.steps)-1)
}

func (m *manual) step(ts *testscript.TestScript, _ bool, args []string) {
	i, err := strconv.Atoi(args[0])
	ts.Check(err)
	m.steps[i](ts)
}

func (m *manual) translate(blocks []block) (test string) {
	var source, printed string // of the last script
	for i, b := range blocks {
		if _, skip := b.take("skip"); skip {
			continue
		}
		file, isFile := b.take("file")
		args, _ := b.take("args")
		_, continues := b.take("continue")
		_, fails := b.take("fails")
		run := "mrec-lab"
		if fails {
			run = "! mrec-lab"
		}
		var lines string
		switch {
		case isFile:
			lines = m.add(writeStep(file, b.text))
		case b.language == "python" || b.language == "starlark":
			if !continues {
				source = ""
			}
			source += b.text
			lines = m.add(writeStep("experiment.star", source)) + run + " run --quiet experiment.star " + args + "\n"
			shown := outputOf(blocks[i:])
			lines += m.add(func(ts *testscript.TestScript) {
				before := printed
				if printed = ts.ReadFile("stdout"); !continues {
					before = ""
				}
				got := strings.TrimPrefix(printed, before)
				if fails {
					got = ts.ReadFile("stderr")
				}
				if shown != nil {
					shown.check(ts, shown.text, got)
				}
			})
		case b.language == "console":
			lines = m.transcript(b, run)
		}
		if lines != "" || b.marks != nil {
			test += fmt.Sprintf("# %s:%d\n%s\n%s", b.page, b.line, strings.Join(b.marks, "\n"), lines)
		}
	}
	return test
}

// outputOf returns the block that shows what blocks[0] prints, or nil.
func outputOf(blocks []block) *block {
	if len(blocks) > 1 && blocks[1].language == "text" && blocks[1].section == blocks[0].section && blocks[1].marks == nil {
		return &blocks[1]
	}
	return nil
}

// transcript returns the test of a console block. Only its last command may fail.
func (m *manual) transcript(b block, last string) (test string) {
	joined := strings.ReplaceAll(b.text, "\\\n", "")
	commands := strings.Split("\n"+strings.TrimSuffix(joined, "\n"), "\n$ ")[1:]
	for i, text := range commands {
		command, shown, _ := strings.Cut(text+"\n", "\n")
		args, ok := strings.CutPrefix(command, "mrec-lab")
		if !ok {
			return ""
		}
		run := "mrec-lab"
		if i == len(commands)-1 {
			run = last
		}
		test += run + args + "\n" + m.add(func(ts *testscript.TestScript) {
			notes := progressLine.ReplaceAllString(ts.ReadFile("stderr"), "")
			if run == "mrec-lab" && strings.HasPrefix(args, " find ") {
				// The other notes of find name its journal, which is another file each time.
				notes = strings.Join(warningLine.FindAllString(notes, -1), "")
			}
			if shown != "" {
				b.check(ts, shown, notes+ts.ReadFile("stdout"))
			}
		})
	}
	return test
}

func writeStep(name, text string) func(*testscript.TestScript) {
	return func(ts *testscript.TestScript) {
		path := ts.MkAbs(name)
		ts.Check(os.RemoveAll(path))
		ts.Check(exampleFile{name, []byte(text)}.create(path))
	}
}

var (
	duration     = regexp.MustCompile(`\b(\d[\d.]*(h|m|s|ms|us))+\b`)
	progressLine = regexp.MustCompile(`(?m)^.*: .*, (\d+[hms])+\n`)
	warningLine  = regexp.MustCompile(`(?m)^warning: .*\n`)
	lineEnd      = regexp.MustCompile(` +\n`)
	ellipsis     = regexp.MustCompile(`(?m)^\.\.\.\n`)
)

// check compares what a command printed with the part of b that shows it.
func (b *block) check(ts *testscript.TestScript, shown, got string) {
	steady := func(text string) string {
		return duration.ReplaceAllString(lineEnd.ReplaceAllString(text, "\n"), "TIME")
	}
	parts := ellipsis.Split(steady(shown), -1)
	for i, part := range parts {
		parts[i] = regexp.QuoteMeta(part)
	}
	if regexp.MustCompile(`^` + strings.Join(parts, `(.*\n)*`) + `$`).MatchString(steady(got)) {
		return
	}
	page, err := os.ReadFile(b.page)
	ts.Check(err)
	if !*update || len(parts) > 1 || shown == "" || strings.Count(string(page), shown) != 1 {
		ts.Fatalf("%s:%d shows\n%s\nbut the output is\n%s", b.page, b.line, shown, got)
	}
	ts.Check(os.WriteFile(b.page, []byte(strings.Replace(string(page), shown, got, 1)), 0o666))
}
