package table

import (
	"context"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"github.com/mrec-lab/mrec-lab/builtin/internal/tabular"
	"github.com/mrec-lab/mrec-lab/framework"
)

// verdicts are the labels that mean yes or no whatever their column is called.
var verdicts = map[string]bool{
	"pass": true, "passed": true, "passes": true, "passing": true, "ok": true, "okay": true,
	"success": true, "successful": true, "succeeded": true, "✓": true, "✔": true, "✅": true,
	"fail": false, "failed": false, "fails": false, "failing": false, "failure": false,
	"not ok": false, "nok": false, "ko": false, "✗": false, "✘": false, "❌": false,
}

// borders are the labels of a result that was saved as CSV.
var borders = map[string]bool{"lower_unit": true, "upper_zero": false}

func verdict(cell string) (yes, ok bool) {
	word := strings.TrimSuffix(tabular.Fold(cell), "\uFE0F") // This mark only colours an emoji.
	if yes, ok = borders[word]; !ok {
		yes, ok = verdicts[word]
	}
	return yes, ok
}

func (r *reader) isPositive(cell string) bool { return r.positive != nil && r.positive.has(cell) }

// isBlank reports whether a label gives no answer. Among classes of the user's own,
// skip may be one.
func (r *reader) isBlank(cell string) bool {
	word := strings.ToLower(cell)
	return (tabular.IsMissing(cell) || word == "skipped" || word == "skip" && r.positive == nil) && !r.isPositive(cell)
}

// answerOf reads a label that is not blank.
func (r *reader) answerOf(cell string) (yes, ok bool) {
	if r.positive != nil {
		// "pass." is more likely a slip than a label that means no.
		yes = r.positive.has(cell)
		return yes, yes || !r.positive.has(strings.TrimRight(cell, ".,;:!?"))
	}
	if yes, ok = truth(r.file, cell); ok {
		return yes, true
	}
	return verdict(cell)
}

// Names of columns in which 1, or yes, may well mean that the test did not pass.
var (
	statusName  = regexp.MustCompile(`\b(exit|exitcode|exitstatus|ret|retcode|returncode|retval|rc|errno|code|status)\b`)
	failureName = regexp.MustCompile(`\b(fail\w*|err|errors?|errored|crash\w*|broken?|timeouts?|timed ?out|oom|killed|bad|rejected|invalid|not)\b`)
)

// words splits exit_code and exitCode alike.
func words(name string) string {
	var b strings.Builder
	last := ' '
	for _, c := range name {
		if c == '_' {
			c = ' '
		}
		if unicode.IsLower(last) && unicode.IsUpper(c) {
			b.WriteByte(' ')
		}
		b.WriteRune(unicode.ToLower(c))
		last = c
	}
	return b.String()
}

// inDoubt reports whether a column's name suggests the opposite of what a label says.
func inDoubt(column, cell string) bool {
	if _, plain := verdict(cell); plain {
		return false
	}
	_, isWord := tabular.Bool(cell)
	name := words(column)
	return failureName.MatchString(name) || !isWord && statusName.MatchString(name)
}

func doubtError(column string) error {
	return fmt.Errorf("in a column named %s, 1 or yes may mean that the test did not pass; "+
		"list the label that counts as yes with positive=, such as positive = 0", tabular.Quote(column))
}

// ReadLabel reads one label as a table does that lists no positive ones. It is an
// error if the column's name, such as exit_code, leaves the meaning in doubt.
func ReadLabel(column, cell string) (yes bool, err error) {
	yes, ok := tabular.Bool(cell)
	switch {
	case cell == "0" || cell == "1":
		yes, ok = cell == "1", true
	case !ok:
		yes, ok = verdict(cell)
	}
	if !ok {
		return false, fmt.Errorf("the label %s is neither yes nor no", tabular.Quote(cell))
	}
	if inDoubt(column, cell) {
		return false, doubtError(column)
	}
	return yes, nil
}

func (t *table) labelColumn() string { return t.table.Header.Cells[t.label] }

func (t *table) doubtful() bool {
	return t.positive == nil && slices.ContainsFunc(t.labels, func(l label) bool { return inDoubt(t.labelColumn(), l.text) })
}

// holdsAnswers reports whether the labels are meant as yes and no. A column such
// as errors, with nothing but 0 and 1, may be a count.
func (t *table) holdsAnswers(ctx context.Context) bool {
	if t.positive != nil {
		return true
	}
	s, err := t.yesOrNo()
	return err == nil && t.checkDoubt(ctx, s) == nil
}

// answerValues gives no the rank 0, and yes 1.
var answerValues = []framework.Observation{framework.Observed(false), framework.Observed(true)}

func (t *table) yesOrNo() (*ranking, error) {
	s := &ranking{values: answerValues}
	for _, l := range t.labels {
		yes, ok := t.answerOf(l.text)
		if !ok {
			return nil, t.file.Errorf(l.line, "the label %s is neither yes nor no; correct it, or list the labels that mean yes with positive=%s",
				tabular.Quote(l.text), t.measureCure())
		}
		s.ofLabel = append(s.ofLabel, map[bool]int32{true: 1}[yes])
	}
	return s, nil
}

func (t *table) measureCure() string {
	if _, isWhole := t.domain.(*whole); !isWhole || t.positive != nil {
		return ""
	}
	return "; for numbers give the run at_most= or at_least=, and for classes use contours(grades=)"
}

// answers returns 1 for each place that is yes, and 0 for the others.
func (t *table) answers(ctx context.Context) ([]int32, error) {
	s, err := t.yesOrNo()
	if err != nil {
		return nil, err
	}
	if err := t.checkDoubt(ctx, s); err != nil {
		return nil, err
	}
	if err := t.checkPositive(); err != nil {
		return nil, err
	}
	if t.doubtful() {
		t.file.Noticef(0, "1 or yes in the column %s counts as yes; to say otherwise, give positive=", tabular.Quote(t.labelColumn()))
	}
	return t.settle(ctx, s)
}

// checkDoubt lets a column with a doubtful name be read as it stands only if the
// user has chosen a column such as failed, or if the rows would conflict far more
// the other way up.
func (t *table) checkDoubt(ctx context.Context, s *ranking) error {
	if !t.doubtful() || t.opts.Label != nil && !statusName.MatchString(words(t.labelColumn())) {
		return nil
	}
	straight, err := t.misfit(ctx, s)
	if err != nil {
		return err
	}
	reversed, err := t.misfit(ctx, s.reversed())
	if err != nil {
		return err
	}
	if 2*len(straight.conflicting) >= len(reversed.conflicting) {
		return t.file.Errorf(t.table.Header.Line, "%w", doubtError(t.labelColumn()))
	}
	return nil
}

// checkPositive catches a misspelt positive label, which would turn yes into no.
func (t *table) checkPositive() error {
	if t.positive == nil {
		return nil
	}
	axis := t.positive.axis
	absent := levelTexts(axis)
	var labels []string
	for _, l := range t.labels {
		labels = append(labels, l.text)
		if i, err := t.positive.index(l.text); err == nil {
			absent = slices.DeleteFunc(absent, func(text string) bool { return text == axis.Text(i) })
		}
	}
	const format = "no row has the label %s, which positive= lists; the labels are %s"
	switch {
	case len(absent) > axis.Max() && len(labels) > 1:
		return t.file.Errorf(0, format, tabular.Quote(absent...), tabular.Quote(labels...))
	case len(absent) > 0 && len(labels) > 0:
		t.file.Noticef(0, format, tabular.Quote(absent...), tabular.Quote(labels...))
	}
	return nil
}
