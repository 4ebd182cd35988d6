package oracles

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"

	"github.com/mrec-lab/mrec-lab/framework"
	"github.com/mrec-lab/mrec-lab/framework/child"
	"github.com/mrec-lab/mrec-lab/framework/notation"
)

// pointJSON returns p as a program gets it: an object of levels, an array of them
// on a grid with no names, or an array of the chosen items on a grid of Subsets.
func pointJSON(g framework.Grid, p framework.Point) string {
	if !framework.IsSubsets(g) {
		return framework.JSONStyle{Object: framework.Named(g)}.Point(g, p)
	}
	chosen := []any{}
	for i, level := range p {
		if item, _ := g.Axis(i).Item(); level > 0 {
			chosen = append(chosen, item)
		}
	}
	return notation.JSON(chosen)
}

var notInVariable = regexp.MustCompile(`[^A-Za-z0-9]`)

// levelVariables returns the name of each axis's environment variable. Axes
// that would share a name get none, so that neither is taken for the other.
// Nor do items, which are seldom fit for names.
func levelVariables(g framework.Grid) []string {
	if framework.IsSubsets(g) {
		return nil
	}
	names, uses := make([]string, len(g.Maxima())), map[string]int{}
	for i := range names {
		names[i] = child.LevelPrefix + strings.ToUpper(notInVariable.ReplaceAllString(g.Axis(i).Name(), "_"))
		uses[names[i]]++
	}
	for i, name := range names {
		if uses[name] > 1 {
			names[i] = ""
		}
	}
	return names
}

func slotVariable(slot int) string { return fmt.Sprintf("MREC_SLOT=%d", slot) }

var plainWord = regexp.MustCompile(`^[\w@%+=:,./{}-]+$`)

// commandLine joins words on one line, in a form that a shell would split again.
// Journals store it, so it must not change.
func commandLine(words []string) string {
	quoted := make([]string, len(words))
	for i, word := range words {
		switch {
		case plainWord.MatchString(word):
			quoted[i] = word
		case strings.ContainsFunc(word, func(r rune) bool { return r < ' ' || r == 0x7F }):
			escaped := strconv.QuoteToASCII(word)
			quoted[i] = "$'" + strings.ReplaceAll(escaped[1:len(escaped)-1], "'", `\'`) + "'"
		default:
			quoted[i] = "'" + strings.ReplaceAll(word, "'", `'\''`) + "'"
		}
	}
	return strings.Join(quoted, " ")
}
