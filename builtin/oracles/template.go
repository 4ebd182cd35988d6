package oracles

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/mrec-lab/mrec-lab/framework"
)

// The placeholders of a command on a grid of Subsets.
const (
	itemsPlaceholder = "{items}"
	filePlaceholder  = "{file}"
)

func placeholder(a framework.Axis) string { return "{" + a.Name() + "}" }

// axesIn returns the axes whose placeholders are in a text.
func axesIn(g framework.Grid, text string) (axes []int) {
	for i := range g.Maxima() {
		if strings.Contains(text, placeholder(g.Axis(i))) {
			axes = append(axes, i)
		}
	}
	return axes
}

// filler returns the function that puts the levels of p in place of the axes'
// placeholders. It makes one pass, so braces in a level stay as they are.
func filler(g framework.Grid, axes []int, p framework.Point) func(string) string {
	pairs := make([]string, 0, 2*len(axes))
	for _, i := range axes {
		pairs = append(pairs, placeholder(g.Axis(i)), g.Axis(i).Text(p[i]))
	}
	return strings.NewReplacer(pairs...).Replace
}

// A template is what a command's arguments and variables take from a point. It
// never changes.
//
// A command that takes a set, by {items} or {file}, takes no single axis: the
// axes are named after the items, which may be any text at all.
type template struct {
	grid        framework.Grid
	argv        []string
	axes        []int
	items, file bool
}

func newTemplate(g framework.Grid, p Program) (template, error) {
	t := template{grid: g, argv: p.Argv}
	words := slices.AppendSeq(slices.Clone(p.Argv), maps.Values(p.Env))
	if framework.IsSubsets(g) {
		for i, word := range words {
			// ${items} and ${file} are a shell's own variables.
			word = strings.NewReplacer("$"+itemsPlaceholder, "$", "$"+filePlaceholder, "$").Replace(word)
			if strings.Contains(word, itemsPlaceholder) && (word != itemsPlaceholder || i == 0 || i >= len(p.Argv)) {
				return t, errors.New(`{items} becomes one argument for each item, so it must be a whole argument after the program; ` +
					`for a shell, write ["sh", "-c", "./test \"$@\"", "sh", "{items}"], or else use {file}`)
			}
			t.items, t.file = t.items || word == itemsPlaceholder, t.file || strings.Contains(word, filePlaceholder)
		}
	}
	if t.takesSet() {
		return t, t.checkItems()
	}
	t.axes = axesIn(g, strings.Join(words, "\x00"))
	return t, nil
}

func (t template) takesSet() bool { return t.items || t.file }

// checkItems refuses an item that would not reach the command as it is.
func (t template) checkItems() error {
	for i, item := range framework.Chosen(t.grid, t.grid.Maxima()) {
		switch {
		case t.items && strings.Contains(item, "\x00"):
			return fmt.Errorf("item %d, %.40q, holds a zero byte, which no argument can; use {file}", i+1, item)
		case t.file && strings.Contains(item, "\n"):
			return fmt.Errorf("item %d, %.40q, holds a line end, and {file} has one item on each line; use {items}", i+1, item)
		}
	}
	return nil
}

// lines returns the content of {file}.
func (t template) lines(p framework.Point) string {
	return strings.Join(append(framework.Chosen(t.grid, p), ""), "\n")
}

// fill returns the arguments for p, and the function that fills in the value of
// a variable. The path is that of {file}.
func (t template) fill(p framework.Point, path string) (argv []string, fill func(string) string) {
	fill = filler(t.grid, t.axes, p)
	if t.file {
		fill = strings.NewReplacer("$"+filePlaceholder, "$"+filePlaceholder, filePlaceholder, path).Replace
	}
	for _, arg := range t.argv {
		if t.items && arg == itemsPlaceholder {
			argv = append(argv, framework.Chosen(t.grid, p)...)
		} else {
			argv = append(argv, fill(arg))
		}
	}
	return argv, fill
}
