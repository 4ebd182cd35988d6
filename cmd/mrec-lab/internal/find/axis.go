package find

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/mrec-lab/mrec-lab/framework"
	"github.com/mrec-lab/mrec-lab/framework/notation"
	"github.com/mrec-lab/mrec-lab/framework/textfile"
)

const (
	maxListed    = 1_000_000  // levels of one axis, unless they are a single range
	maxRange     = 10_000_000 // as many as a script's Grid will list
	maxFileBytes = 16 << 20
)

// An axis has its levels as typed, or else the expression that gives them.
type axis struct {
	name       string
	levels     []string
	expression string
}

func (a axis) source() string {
	if a.expression != "" {
		return a.expression
	}
	return listOf(mapped(a.levels, levelSource), "    ")
}

// levelSource makes a number of a level only if the test then still gets it as it was typed.
func levelSource(text string) string {
	if isWhole(text) {
		return text
	}
	return quote(text)
}

func isWhole(text string) bool {
	n, err := strconv.ParseInt(text, 10, 64)
	return err == nil && strconv.FormatInt(n, 10) == text
}

func (p *Plan) readGrid() error {
	r := p.request
	switch {
	case r.Items != "" && len(r.Axes) > 0:
		return errors.New("--items and --axis cannot be combined; give one of them")
	case r.Items != "":
		return p.readItems()
	case len(r.Axes) == 0:
		return errors.New("there is nothing to vary; give --axis NAME=LEVELS, as in --axis cpus=1..32, or --items FILE")
	}
	for _, text := range r.Axes {
		a, err := parseAxis(text)
		if _, twice := p.axis(a.name); twice {
			err = fmt.Errorf("the axis %s is given twice; list all its levels in one --axis", a.name)
		}
		if err != nil {
			return fmt.Errorf("--axis %.80s: %w", text, err)
		}
		if i := slices.IndexFunc(a.levels, func(level string) bool { return strings.TrimSpace(level) != level }); i >= 0 {
			p.Warnings = append(p.Warnings, fmt.Sprintf("the command will get the level %q of %s with its spaces; if they are not meant, leave them out", a.levels[i], a.name))
		}
		p.axes = append(p.axes, a)
	}
	return nil
}

func (p *Plan) axis(name string) (axis, bool) {
	i := slices.IndexFunc(p.axes, func(a axis) bool { return a.name == name })
	if i < 0 {
		return axis{}, false
	}
	return p.axes[i], true
}

func (p *Plan) readItems() (err error) {
	// A blank line may matter in a file, but would be a stray empty argument.
	if p.items, err = readLines(p.request.Items, p.places("file")); err != nil {
		return fmt.Errorf("--items: %w", err)
	}
	if len(p.items) > framework.MaxAxes {
		return fmt.Errorf("--items: %s has %s, and the limit is %s; join lines that belong together",
			p.request.Items, notation.Plural(len(p.items), "line"), notation.Count(framework.MaxAxes))
	}
	return nil
}

var lineEnd = regexp.MustCompile(`\r\n?|\n`)

func readLines(path string, keepBlank bool) ([]string, error) {
	text, err := textfile.Read(path, maxFileBytes)
	if err != nil {
		return nil, err
	}
	if strings.TrimSpace(text) == "" {
		return nil, fmt.Errorf("%s is empty; write one on each line", path)
	}
	lines := lineEnd.Split(strings.TrimRight(text, "\r\n"), -1)
	return slices.DeleteFunc(lines, func(line string) bool { return !keepBlank && strings.TrimSpace(line) == "" }), nil
}

func parseAxis(text string) (a axis, err error) {
	name, levels, _ := strings.Cut(text, "=")
	a.name = name
	switch {
	case name == "" || levels == "":
		return a, errors.New("give a name and its levels, as in cpus=1..32, memory=1G,2G,4G or version=@versions.txt")
	case strings.ContainsAny(name, "{}"):
		return a, errors.New("a name cannot have braces; they belong in the command alone")
	case strings.HasPrefix(levels, "@"):
		a.levels, err = readLines(levels[1:], false)
	case otherRange.MatchString(levels):
		return a, fmt.Errorf("that would be a single level; write a range with two dots, as in %s=%s", name, otherRange.ReplaceAllString(levels, "$1..$2"))
	default:
		err = a.parseList(strings.Split(levels, ","))
	}
	if err != nil {
		return a, err
	}
	seen := map[string]bool{}
	for _, level := range a.levels {
		if seen[level] {
			return a, fmt.Errorf("the level %q is listed twice; list each level once", level)
		}
		seen[level] = true
	}
	return a, nil
}

// otherRange matches a range as other tools write it.
var otherRange = regexp.MustCompile(`^(\d+)[-:](\d+)$`)

// rangeLike matches what was probably meant as a range, and not a path such as ../a.
var rangeLike = regexp.MustCompile(`^(-?[\w.+-]*?\w)\.{2,3}(-?\w[\w.+-]*)(?::(.*))?$`)

func (a *axis) parseList(parts []string) error {
	for _, part := range parts {
		m := rangeLike.FindStringSubmatch(part)
		if m == nil {
			a.levels = append(a.levels, part)
			continue
		}
		r, whole := parseRange(m[1], m[2], m[3])
		switch {
		case !whole && len(parts) == 1:
			return a.parseInterval(m[1], m[2], m[3])
		case !whole:
			return fmt.Errorf("%s is not a range of whole numbers; list those levels one by one", part)
		case r.count() > math.MaxInt32, r.count() > maxRange && (r.from != 0 || r.step != 1):
			return fmt.Errorf("%s has over %s levels; give a wider step, as in FROM..TO:1000. A range from 0 in steps of 1 may have %s",
				part, notation.Count(maxRange), notation.Count(math.MaxInt32))
		case len(parts) == 1 && r.width == 0:
			a.expression = r.source()
		case r.count()+int64(len(a.levels)) > maxListed:
			return fmt.Errorf("it lists over %s levels; give a single range with no leading zeros", notation.Count(maxListed))
		default:
			for i := range r.count() {
				a.levels = append(a.levels, fmt.Sprintf("%0*d", r.width, r.from+i*r.step))
			}
		}
	}
	return nil
}

func (a *axis) parseInterval(from, to, step string) error {
	start, ok1 := parseNumber(from)
	stop, ok2 := parseNumber(to)
	tolerance, ok3 := parseNumber(step)
	switch {
	case !ok1 || !ok2:
		return errors.New("a range goes from one plain number to another; list the levels with commas, or put the unit in the command, as in {" + a.name + "}G")
	case !ok3 || tolerance <= 0:
		return fmt.Errorf("give the range a positive step, as in %s..%s:0.1; versions are listed with commas", from, to)
	}
	span := framework.Span{Start: start, Stop: stop, Tolerance: tolerance}
	a.expression = span.String()
	_, err := framework.NewGrid(framework.Interval(a.name, span))
	return err
}

// A wholeRange includes to, if a step lands on it. Its levels are padded with zeros to the width.
type wholeRange struct {
	from, to, step int64
	width          int
}

func parseRange(from, to, step string) (r wholeRange, ok bool) {
	if step == "" {
		step = "1"
	}
	// With 62 bits, no difference of two overflows.
	var errs [3]error
	r.from, errs[0] = strconv.ParseInt(from, 10, 62)
	r.to, errs[1] = strconv.ParseInt(to, 10, 62)
	r.step, errs[2] = strconv.ParseInt(step, 10, 62)
	if errors.Join(errs[:]...) != nil || r.step <= 0 {
		return r, false
	}
	if r.to < r.from {
		r.step = -r.step
	}
	if !isWhole(from) || !isWhole(to) {
		r.width = max(len(from), len(to))
	}
	return r, true
}

func (r wholeRange) count() int64 { return (r.to-r.from)/r.step + 1 }

func (r wholeRange) source() string {
	switch {
	case r.step == 1:
		return fmt.Sprintf("range(%d, %d)", r.from, r.to+1)
	case r.step > 0:
		return fmt.Sprintf("range(%d, %d, %d)", r.from, r.to+1, r.step)
	}
	return fmt.Sprintf("range(%d, %d, %d)", r.from, r.to-1, r.step)
}

func parseNumber(text string) (float64, bool) {
	x, err := strconv.ParseFloat(strings.TrimSpace(text), 64)
	return x, err == nil && !math.IsNaN(x) && !math.IsInf(x, 0)
}

func numberSource(x float64) string { return notation.JSON(x) }
