package report

import (
	"fmt"
	"math"
	"math/big"
	"slices"
	"strconv"
	"strings"

	"github.com/mrec-lab/mrec-lab/builtin/internal/answer"
	"github.com/mrec-lab/mrec-lab/builtin/report/internal/svg"
	"github.com/mrec-lab/mrec-lab/framework"
	"github.com/mrec-lab/mrec-lab/framework/notation"
)

// The user's text is cut to a number of characters that depends on where it stands.
const (
	maxLabel     = 28     // This holds on a figure.
	maxText      = 160    // This holds in a table or a phrase.
	maxSentences = 3000   // This holds in the answer.
	maxParagraph = 20_000 // This holds for a text that stands by itself.
)

// maxSpelledAxes is the most axes of a point that are all spelled out.
const maxSpelledAxes = 12

// sizeText counts the points of g as so many of a noun, to three digits if they are very many.
func sizeText(g framework.Grid, noun string) string {
	size := framework.Size(g)
	if size.Cmp(big.NewInt(math.MaxInt32)) <= 0 {
		return notation.Plural(int(size.Int64()), noun)
	}
	digits := size.String()
	return fmt.Sprintf("about %s.%s × 10%s %ss", digits[:1], digits[1:3], raised(len(digits)-1), noun)
}

// raised writes n as an exponent.
func raised(n int) string {
	return strings.Map(func(digit rune) rune { return []rune("⁰¹²³⁴⁵⁶⁷⁸⁹")[digit-'0'] }, strconv.Itoa(n))
}

// sizeAtMost returns the number of points of g, if that is at most limit.
func sizeAtMost(g framework.Grid, limit int) (int, bool) {
	size := 1
	for _, m := range g.Maxima() {
		if m >= limit/size {
			return 0, false
		}
		size *= m + 1
	}
	return size, true
}

// clip makes the user's text one line of at most so many characters.
func clip(text string, most int) string { return svg.Clean(shorten(text, most)) }

// shorten cuts out the middle, since names that are alike tend to differ at one end.
func shorten(text string, most int) string {
	runes := []rune(text)
	if len(runes) > most {
		return string(runes[:most-most/3-1]) + "…" + string(runes[len(runes)-most/3:])
	}
	return string(runes)
}

// pointText returns p in the words of g.
func pointText(g framework.Grid, p framework.Point) string {
	if framework.IsSubsets(g) {
		return clip(answer.PointText(g, framework.Unknown, p, maxSpelledAxes), 2*maxText)
	}
	if len(p) <= maxSpelledAxes {
		return clip(framework.Format(g, p), 2*maxText)
	}
	return levelsText(g, p, func(int) bool { return true })
}

// levelsText lists the levels of p on the axes that are wanted. Of many, it lists
// only those that are off the bottom, or off the top if these are fewer.
func levelsText(g framework.Grid, p framework.Point, wanted func(axis int) bool) string {
	unwanted := func(axis int) bool { return !wanted(axis) }
	offBottom := slices.DeleteFunc(answer.Demands(g, framework.Unit, p), unwanted)
	offTop := slices.DeleteFunc(answer.Demands(g, framework.Zero, p), unwanted)
	var all []int
	for axis := range p {
		if wanted(axis) {
			all = append(all, axis)
		}
	}
	listed, rest := all, ""
	if len(all) > maxSpelledAxes {
		if listed, rest = offBottom, "lowest"; len(offTop) < len(offBottom) {
			listed, rest = offTop, "highest"
		}
		if len(listed) == 0 {
			return "all " + rest
		}
		rest = "; the rest " + rest
	}
	var parts []string
	length := 0
	for _, i := range listed {
		part := clip(g.Axis(i).Name(), maxLabel) + "=" + clip(g.Axis(i).Text(p[i]), maxLabel)
		if length += len(part) + 2; length > maxText && len(parts) > 0 {
			parts = append(parts, "and "+notation.Count(len(listed)-len(parts))+" more")
			break
		}
		parts = append(parts, part)
	}
	return strings.Join(parts, ", ") + rest
}

// shape describes the axes of g by their numbers of levels.
func shape(g framework.Grid) string {
	maxima := g.Maxima()
	if len(maxima) == 1 {
		return notation.Plural(maxima[0]+1, "level")
	}
	if len(maxima) > 6 {
		return notation.Count(len(maxima)) + " axes"
	}
	levels := make([]string, len(maxima))
	for i, m := range maxima {
		levels[i] = notation.Count(m + 1)
	}
	return strings.Join(levels, " × ") + " levels"
}

// valueName names a value, or a border point that has it: in the user's words on a named
// grid, and otherwise in the paper's.
func (h *history) valueName(v framework.Value, border bool) string {
	switch {
	case v == framework.Unknown:
		return "unknown"
	case border:
		return answer.SideName(h.Result, v)
	case h.named:
		return h.answerText(v == framework.Unit)
	}
	return h.answerText(v == framework.Unit) + " (" + v.String() + ")"
}

func (h *history) answerText(unit bool) string {
	words := answer.Words{Yes: answer.Verb{Does: "yes"}, No: answer.Verb{Does: "no"}}
	if h.named {
		words = answer.WordsFor(h.Result)
	}
	if unit {
		return words.Yes.Does
	}
	return words.No.Does
}
