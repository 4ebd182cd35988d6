package answer

import (
	"cmp"
	"math"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/mrec-lab/mrec-lab/framework"
	"github.com/mrec-lab/mrec-lab/framework/notation"
)

// A Verb holds two forms of a verb, such as "pass" and "passes".
type Verb struct{ Do, Does string }

// Words say what the test does at a yes point and at a no point.
type Words struct{ Yes, No Verb }

// WordsFor swaps passing and failing if failing is what the run sought.
func WordsFor(r *framework.Result) Words {
	pass, fail := Verb{"pass", "passes"}, Verb{"fail", "fails"}
	if r.Oracle.Inverted {
		return Words{fail, pass}
	}
	return Words{pass, fail}
}

// AxisName returns the name of an axis, fit to print.
func AxisName(a framework.Axis) string { return notation.Printable(a.Name()) }

// LevelText returns a level as it was given, fit to print.
func LevelText(a framework.Axis, level int) string { return notation.Printable(a.Text(level)) }

// ThresholdText returns "at most 200" or "good or better", fit to print.
func ThresholdText(t *framework.Threshold) string { return notation.Printable(t.String()) }

// BandNames names the points that meet none of the thresholds, just the first, and so on.
func BandNames(c *framework.Contours) []string {
	first := c.Results[0].Threshold
	names := []string{"not " + ThresholdText(first)}
	switch {
	case first.Grades != nil && first.Value == 1:
		names[0] = notation.Printable(first.Grades[0])
	case first.AtMost:
		names[0] = "over " + plain(first.Value)
	case first.Grades == nil:
		names[0] = "under " + plain(first.Value)
	}
	for i, r := range c.Results {
		t, next := r.Threshold, float64(len(first.Grades))
		if i+1 < len(c.Results) {
			next = c.Results[i+1].Threshold.Value
		}
		if t.Grades != nil && next == t.Value+1 {
			names = append(names, notation.Printable(t.Grades[int(t.Value)]))
		} else {
			names = append(names, ThresholdText(t))
		}
	}
	return names
}

// Measured is [framework.Result.MeasuredValues] as text, which is "" where the test gave no value.
func Measured(r *framework.Result) func(framework.Point) string {
	valueAt := r.MeasuredValues()
	return func(p framework.Point) string {
		switch seen, ok := valueAt(p); {
		case !ok:
			return ""
		case seen.Outcome == framework.Graded:
			return notation.Printable(seen.Grade)
		default:
			return measurement(seen.Number, r.Threshold)
		}
	}
}

// measurement rounds a long fraction, but never onto the threshold or across it.
func measurement(x float64, t *framework.Threshold) string {
	const short = 10
	for digits := 6; x != math.Trunc(x) && len(plain(x)) > short && digits < 17; digits++ {
		if y := round(x, digits); y != math.Trunc(y) && (t == nil || cmp.Compare(y, t.Value) == cmp.Compare(x, t.Value)) {
			return plain(y)
		}
	}
	return plain(x)
}

// Price writes a cost without the noise that adding binary fractions leaves.
func Price(x float64) string {
	if x != math.Trunc(x) {
		x = round(x, 12)
	}
	return plain(x)
}

func round(x float64, digits int) float64 {
	x, _ = strconv.ParseFloat(strconv.FormatFloat(x, 'g', digits, 64), 64)
	return x
}

func plain(x float64) string {
	if size := math.Abs(x); size != 0 && (size < 1e-6 || size >= 1e21) {
		return strconv.FormatFloat(x, 'g', -1, 64)
	}
	return strconv.FormatFloat(x, 'f', -1, 64)
}

// list joins parts as a sentence does: "a, b and c".
func list(parts []string, conjunction string) string {
	if n := len(parts); n > 1 {
		return strings.Join(parts[:n-1], ", ") + " " + conjunction + " " + parts[n-1]
	}
	return strings.Join(parts, "")
}

// abridge returns the first few of total parts, and a last that counts the rest.
func abridge(total, most int, part func(i int) string) (parts []string) {
	for i := range min(total, most) {
		parts = append(parts, part(i))
	}
	if total > most {
		parts = append(parts, notation.Count(total-most)+" more")
	}
	return parts
}

func capital(text string) string {
	first, size := utf8.DecodeRuneInString(text)
	return string(unicode.ToUpper(first)) + text[size:]
}

// oneOrMany chooses the words that agree with a count.
func oneOrMany(n int, one, many string) string {
	if n == 1 {
		return one
	}
	return many
}
