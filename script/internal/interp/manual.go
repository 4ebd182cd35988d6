package interp

import (
	"fmt"
	"iter"
	"slices"
	"strings"

	"go.starlark.net/starlarkstruct"
)

// all yields the topic's functions and values by name, then each type with its members.
func (t *Topic) all() iter.Seq[*entry] {
	var functions, types []*entry
	for _, e := range t.entries {
		if e.isType {
			types = append(append(types, e), e.members...)
		} else {
			functions = append(functions, e)
		}
	}
	slices.SortFunc(functions, func(a, b *entry) int { return strings.Compare(a.name, b.name) })
	return slices.Values(append(functions, types...))
}

func (e *entry) heading() string {
	if e.sig != nil && !e.isType {
		return e.sig.text
	}
	return e.name
}

// summary returns the first sentence of the entry's text.
func (e *entry) summary() string {
	first, _, _ := strings.Cut(e.doc, "\n\n")
	first, _, _ = strings.Cut(strings.ReplaceAll(first, "\n", " "), ". ")
	return strings.TrimRight(first, ".:") + "."
}

// Reference returns the whole script reference as Markdown.
func Reference() string {
	var b strings.Builder
	b.WriteString("# Script reference\n\n" +
		"<!-- Generated from script/internal/bindings by: go test ./script -run TestReference -update -->\n\n" +
		"Every name that a script can use, beyond Starlark's own. `mrec-lab doc NAME` prints one entry, and\n" +
		"[Scripts](scripts.md) introduces the language. An optional argument that is `None` takes its default.\n\n")
	for _, t := range topics {
		if len(t.entries) > 0 {
			fmt.Fprintf(&b, "- [%s](#%s)\n", t.title, strings.ReplaceAll(strings.ToLower(t.title), " ", "-"))
		}
	}
	for _, t := range topics {
		if len(t.entries) == 0 {
			continue
		}
		fmt.Fprintf(&b, "\n## %s\n", t.title)
		if t.intro != "" {
			fmt.Fprintf(&b, "\n%s\n", t.intro)
		}
		level := "###"
		for e := range t.all() {
			switch {
			case e.isType:
				fmt.Fprintf(&b, "\n### Type `%s`\n\n%s\n", e.name, e.doc)
				level = "####"
			case e.sig == nil || level == "####":
				fmt.Fprintf(&b, "\n%s `%s`\n\n%s\n", level, e.heading(), e.doc)
			default:
				fmt.Fprintf(&b, "\n### `%s`\n\n`%s`\n\n%s\n", e.name, e.sig.text, e.doc)
			}
		}
	}
	return b.String()
}

// Doc returns the help for a function, namespace, type or member as plain text,
// or an index of all names if name is empty. A member may be given without its
// namespace or type.
func Doc(name string) (string, error) {
	if name == "" {
		return index(), nil
	}
	name = strings.TrimSuffix(name, "()")
	var exact, inside, partial []*entry
	var names []string
	for _, t := range topics {
		for e := range t.all() {
			space, member, dotted := strings.Cut(e.name, ".")
			names = append(names, e.name, space, member)
			switch {
			case e.name == name:
				exact = append(exact, e)
			case dotted && space == name:
				inside = append(inside, e)
			case member == name:
				partial = append(partial, e)
			}
		}
	}
	if len(exact)+len(inside) == 0 {
		exact = partial
	}
	var parts []string
	for _, e := range exact {
		parts = append(parts, e.heading()+"\n\n"+indent(e.doc))
	}
	for _, e := range inside {
		parts = append(parts, e.heading()+"\n"+indent(wrap(e.summary(), 100)))
	}
	if len(parts) == 0 {
		return "", usageError{fmt.Errorf("scripts have no name %s%s; \"mrec-lab doc\" lists them all", name, Suggest(name, names))}
	}
	return strings.Join(parts, "\n"), nil
}

func index() string {
	var b strings.Builder
	for _, t := range topics {
		var names, types []string
		for e := range t.all() {
			if e.isType {
				types = append(types, e.name)
			} else if types == nil {
				names = append(names, e.name)
			}
		}
		if len(t.entries) > 0 {
			b.WriteString(t.title + "\n" + indent(wrap(strings.Join(names, ", "), 76)))
		}
		if len(types) > 0 {
			b.WriteString(indent(wrap("types: "+strings.Join(types, ", "), 76)))
		}
	}
	return b.String() + "\n\"mrec-lab doc NAME\" explains a function, a namespace or a type.\n"
}

func indent(text string) string {
	var b strings.Builder
	for line := range strings.Lines(text + "\n") {
		if strings.HasPrefix(line, "```") {
			continue
		}
		if line != "\n" {
			b.WriteString("    ")
		}
		b.WriteString(line)
	}
	return b.String()
}

func wrap(text string, width int) string {
	var b strings.Builder
	column := 0
	for _, word := range strings.Fields(text) {
		if column > 0 && column+1+len(word) > width {
			b.WriteByte('\n')
			column = 0
		} else if column > 0 {
			b.WriteByte(' ')
			column++
		}
		b.WriteString(word)
		column += len(word)
	}
	return b.String()
}

// Listing returns the script API as sorted lines, one for each promise: a name,
// or a parameter with its position and default. A compatible change only adds
// lines.
func Listing() []string {
	var lines []string
	for _, t := range topics {
		for e := range t.all() {
			if e.isType {
				lines = append(lines, "type "+e.name)
			} else {
				lines = append(lines, e.name)
			}
			if library, ok := predeclared[e.name].(*starlarkstruct.Module); ok {
				for _, member := range library.AttrNames() {
					lines = append(lines, e.name+"."+member)
				}
			}
			if e.sig == nil {
				continue
			}
			for i, p := range e.sig.params {
				place := "keyword"
				if i < e.sig.positional {
					place = fmt.Sprint(i + 1)
				}
				lines = append(lines, fmt.Sprintf("%s(%s: %s)", e.name, place, p.text))
			}
		}
	}
	slices.Sort(lines)
	return lines
}
