package find

import (
	"fmt"
	"io"
	"os"
	"os/exec"
	"regexp"
	"slices"
	"strings"

	"github.com/mrec-lab/mrec-lab/framework/child"
)

// braced matches a name in braces, with the $ that makes it a shell's variable.
var braced = regexp.MustCompile(`\$?\{[\pL_][\pL\d_-]*\}`)

// places reports whether the command has {name}.
func (p *Plan) places(name string) bool {
	return slices.ContainsFunc(p.request.Command, func(word string) bool { return strings.Contains(word, "{"+name+"}") })
}

// checkCommand refuses braces that are surely a slip, and warns of an axis that
// the command seems not to get. That cannot be an error, since any program that
// it starts may read the environment.
func (p *Plan) checkCommand() error {
	known, missed := p.axisNames(), p.missed()
	if p.items != nil {
		known = []string{"items", "file"}
	}
	for _, word := range p.request.Command {
		for _, found := range braced.FindAllString(word, -1) {
			if found[0] == '$' || slices.Contains(known, found[1:len(found)-1]) || found != word && len(missed) == 0 {
				continue
			}
			if len(missed) > 0 && p.items == nil {
				known = missed
			}
			return fmt.Errorf("the command has %s, which names no axis; write {%s}. If those braces are the command's own, put a space inside them",
				found, strings.Join(known, "} or {"))
		}
	}
	for _, name := range missed {
		if p.items != nil {
			p.Warnings = append(p.Warnings, "the command does not seem to get the items; add {items} for an argument for each, or {file} for a file of them")
			break
		}
		p.Warnings = append(p.Warnings, fmt.Sprintf("the command does not seem to get the axis %s; add {%[1]s} to it, or have it read $%s", name, variable(name)))
	}
	return nil
}

// missed returns the axes, or "items", that neither the command nor a file that it names speaks of.
func (p *Plan) missed() []string {
	missed := slices.DeleteFunc(p.axisNames(), p.places)
	if p.items != nil && !p.places("items") && !p.places("file") {
		missed = []string{"items"}
	}
	for i, word := range p.request.Command {
		if len(missed) == 0 {
			break
		}
		path := word
		if found, err := exec.LookPath(word); i == 0 && err == nil {
			path = found
		}
		text := word + " " + head(path)
		missed = slices.DeleteFunc(missed, func(name string) bool {
			return strings.Contains(text, "MREC_POINT") || strings.Contains(text, variable(name))
		})
	}
	return missed
}

var notInVariable = regexp.MustCompile(`[^A-Za-z0-9]`)

func variable(axis string) string {
	return child.LevelPrefix + strings.ToUpper(notInVariable.ReplaceAllString(axis, "_"))
}

// head returns the start of a regular file, and "" for any other word.
func head(path string) string {
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() {
		return ""
	}
	file, err := os.Open(path)
	if err != nil {
		return ""
	}
	defer file.Close()                                  //nolint:errcheck // it was only read
	text, _ := io.ReadAll(io.LimitReader(file, 16<<20)) // what could be read will do
	return string(text)
}
