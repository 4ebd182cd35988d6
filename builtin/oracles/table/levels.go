package table

import (
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/mrec-lab/mrec-lab/builtin/internal/tabular"
	"github.com/mrec-lab/mrec-lab/framework"
)

// A matcher finds the level of an axis that a cell stands for: the one written
// just so, or else the only one that differs in letter case, spaces or the way
// of writing a number or a truth value.
type matcher struct {
	file  *tabular.File
	axis  framework.Axis
	exact map[string]int // grows by the cells that were matched loosely
	loose map[any]int    // by folded text, number or boolean
}

// several marks a spelling that two levels share.
const several = -1

func newMatcher(f *tabular.File, axis framework.Axis) *matcher {
	m := &matcher{f, axis, map[string]int{}, map[any]int{}}
	for i := 0; isEnumerated(axis) && i <= axis.Max(); i++ {
		put(m.exact, axis.Text(i), i)
		for _, key := range spellings(axis.Level(i)) {
			put(m.loose, key, i)
		}
	}
	return m
}

// isEnumerated is false of a range or an interval, whose levels may be billions.
func isEnumerated(axis framework.Axis) bool {
	_, isInterval := axis.Span()
	return axis.Listed() && !isInterval
}

// listMatcher matches cells to labels as if they were levels.
func listMatcher(f *tabular.File, labels []any) (*matcher, error) {
	g, err := framework.NewGrid(framework.Levels("labels", labels...))
	if err != nil {
		return nil, err
	}
	return newMatcher(f, g.Axis(0)), nil
}

func put[K comparable](levels map[K]int, key K, i int) {
	if _, taken := levels[key]; taken {
		i = several
	}
	levels[key] = i
}

func spellings(level any) []any {
	switch v := level.(type) {
	case string:
		// Of texts, only whole numbers match by value: version 1.10 is not 1.1.
		if n, err := strconv.Atoi(v); err == nil && strconv.Itoa(n) == v {
			return []any{v, float64(n)}
		}
		return []any{tabular.Fold(v)}
	case int64:
		return []any{float64(v)}
	case float64:
		return []any{rounded(v)}
	case bool:
		return []any{v}
	}
	return []any{"", "null", "none"}
}

// rounded keeps the 15 digits that a spreadsheet does.
func rounded(x float64) float64 {
	if x != math.Trunc(x) {
		x, _ = strconv.ParseFloat(strconv.FormatFloat(x, 'e', 14, 64), 64)
	}
	return x
}

func (m *matcher) has(cell string) bool {
	_, err := m.lookup(cell)
	return err == nil
}

func (m *matcher) lookup(cell string) (i int, err error) {
	i, ok := m.exact[cell]
	if !ok {
		if i, err = m.search(cell); err == nil {
			m.exact[cell] = i
		}
	}
	return i, err
}

func (m *matcher) index(cell string) (int, error) {
	i, err := m.lookup(cell)
	if i == several {
		return 0, fmt.Errorf("%s could be more than one level of the axis %s (%s); write it as the grid does",
			tabular.Quote(cell), m.axis.Name(), m.listed())
	}
	return i, err
}

func (m *matcher) search(cell string) (int, error) {
	// An apostrophe keeps a level such as =1+1 text in a spreadsheet.
	for _, text := range []string{cell, strings.TrimPrefix(cell, "'")} {
		if i, ok := m.loose[tabular.Fold(text)]; ok {
			return i, nil
		}
	}
	if err := tabular.Fault(cell); err != nil {
		return 0, fmt.Errorf("axis %s: %w", m.axis.Name(), err)
	}
	// A float64 would take one long id for another.
	if n, err := strconv.ParseInt(cell, 10, 64); err == nil && max(n, -n) >= 1<<53 {
		if i, ok := m.axis.Index(n); ok {
			return i, nil
		}
		return 0, m.noLevel(cell)
	}
	// Of 5,000 as five and as five thousand, the axis may have only one.
	if decimal, thousands, open := m.file.Readings(cell); open {
		i, isDecimal := m.number(decimal)
		j, isThousands := m.number(thousands)
		switch {
		case isThousands && !isDecimal:
			return j, nil
		case isDecimal && !isThousands && decimal != math.Trunc(decimal):
			return i, nil
		}
	}
	x, err := m.file.Number(cell)
	if err != nil && !errors.Is(err, tabular.ErrNotNumber) {
		return 0, fmt.Errorf("axis %s: %w", m.axis.Name(), err)
	}
	if i, ok := m.number(x); ok && err == nil {
		return i, nil
	}
	// A spreadsheet with decimal commas saves version 3.9 as 3,9.
	if i, ok := m.loose[strings.Replace(cell, ",", ".", 1)]; ok && err == nil {
		return i, nil
	}
	if yes, ok := truth(m.file, cell); ok {
		if i, ok := m.loose[yes]; ok {
			return i, nil
		}
	}
	if yes, ok := tabular.Bool(cell); ok && m.axis.Max() <= 1 && len(cell) > 1 { // y and f also name columns
		if i, ok := m.number(map[bool]float64{true: 1}[yes]); ok {
			return i, nil
		}
	}
	return 0, m.noLevel(cell)
}

func (m *matcher) noLevel(cell string) error {
	return fmt.Errorf("the axis %s has no level %s; its levels are %s", m.axis.Name(), tabular.Quote(cell), m.listed())
}

func (m *matcher) number(x float64) (int, bool) {
	if !isEnumerated(m.axis) {
		return m.axis.Index(rounded(x))
	}
	i, ok := m.loose[rounded(x)]
	return i, ok
}

func (m *matcher) listed() string {
	if span, ok := m.axis.Span(); ok {
		return "those of " + span.String()
	}
	if !m.axis.Listed() {
		return m.axis.Text(0) + " to " + m.axis.Text(m.axis.Max())
	}
	return tabular.Quote(levelTexts(m.axis)...)
}

func levelTexts(axis framework.Axis) []string {
	texts := make([]string, axis.Max()+1)
	for i := range texts {
		texts[i] = axis.Text(i)
	}
	return texts
}

// truth reads yes or no, true or false, 1 or 0.
func truth(f *tabular.File, cell string) (yes, ok bool) {
	if x, err := f.Number(cell); err == nil {
		return x == 1, x == 0 || x == 1
	}
	return tabular.Bool(cell)
}
