package answer

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/mattn/go-runewidth"

	"github.com/mrec-lab/mrec-lab/framework"
	"github.com/mrec-lab/mrec-lab/framework/notation"
)

const (
	// A border is shown as lists if its table would have more columns than
	// borderColumns, or more characters in a row than borderWidth.
	borderColumns = 16
	borderWidth   = 160
	// switchesWidth takes the place of borderWidth for switches, whose lists are short.
	switchesWidth = 100
	// listedItems is the most items in one list.
	listedItems = 24
	// mostRankedLevels bounds the levels that are looked at to put proven points first.
	mostRankedLevels = 1 << 22
)

// A Border is one side of a result, point by point.
type Border struct {
	Title string
	Table
	// Total counts all of its points, of which the table may have only the first.
	Total int
}

// SideName names the border points of a side: in the user's words on a named grid, and
// otherwise in the paper's.
func SideName(r *framework.Result, side framework.Value) string {
	words, named := WordsFor(r), framework.Named(r.Grid())
	switch {
	case named && side == framework.Unit:
		return "least that " + words.Yes.Do
	case named:
		return "most that " + words.No.Do
	case side == framework.Unit:
		return "lower unit"
	}
	return "upper zero"
}

// OnBorder reports whether p is a lower unit or an upper zero of what is known.
func OnBorder(k *framework.Knowledge, p framework.Point) bool {
	value, move := k.Value(p), 1
	if value == framework.Unit {
		move = -1
	}
	q := slices.Clone(p)
	for i, m := range k.Grid().Maxima() {
		if q[i] += move; 0 <= q[i] && q[i] <= m && k.Value(q) == value {
			return false
		}
		q[i] = p[i]
	}
	return value != framework.Unknown
}

// Head returns up to n border points of a side, the proven ones first.
func Head(r *framework.Result, side framework.Value, n int) []framework.Point {
	if r.HasWholeBorder() {
		return r.BorderHead(side, n)
	}
	var proven, provisional []framework.Point
	for _, p := range r.BorderHead(side, max(n, mostRankedLevels/max(len(r.Grid().Maxima()), 256))) {
		if r.Proven(p) {
			proven = append(proven, p)
		} else {
			provisional = append(provisional, p)
		}
	}
	all := slices.Concat(proven, provisional)
	return all[:min(n, len(all))]
}

// Borders returns both sides of r in one layout, and a note if that needs explaining.
func Borders(r *framework.Result, mostRows int) (borders [2]Border, note string) {
	g, sides := r.Grid(), [2]framework.Value{framework.Unit, framework.Zero}
	heads := [2][]framework.Point{Head(r, sides[0], mostRows), Head(r, sides[1], mostRows)}
	lists := !fitsColumns(g, slices.Concat(heads[0], heads[1]))
	var extras []column
	if r.Threshold != nil {
		extras = append(extras, measuredColumn(Measured(r)))
	}
	if hasProofs(r) {
		extras = append(extras, statusColumn(r))
	}
	borders[0].Total, borders[1].Total = r.BorderSize()
	for i, points := range heads {
		b := &borders[i]
		b.Title = borderTitle(r, sides[i], b.Total)
		if lists {
			b.fill(points, []column{{"point", func(p framework.Point) string { return levelList(g, sides[i], p) }}})
		} else {
			b.fill(points, levelColumns(g))
		}
		b.addColumns(points, extras, lists)
	}
	if lists && !AllSwitches(g) {
		note = "An axis that is not listed is at its first level, unless its row says otherwise."
	}
	return borders, note
}

func borderTitle(r *framework.Result, side framework.Value, total int) string {
	soFar := ""
	if !r.HasWholeBorder() {
		soFar = " so far"
	}
	if framework.Named(r.Grid()) {
		return fmt.Sprintf("The %s%s (%s)", SideName(r, side), soFar, notation.Count(total))
	}
	meaning := map[framework.Value]string{framework.Unit: " (minimal yes)", framework.Zero: " (maximal no)"}[side]
	return notation.Plural(total, SideName(r, side)) + meaning + soFar
}

// A column says one thing about each point of a table.
type column struct {
	head string
	cell func(framework.Point) string
}

func levelColumns(g framework.Grid) (columns []column) {
	for axis := range g.Maxima() {
		a := g.Axis(axis)
		columns = append(columns, column{AxisName(a), func(p framework.Point) string { return LevelText(a, p[axis]) }})
	}
	return columns
}

func measuredColumn(measured func(framework.Point) string) column {
	return column{"measured", func(p framework.Point) string { return cmp.Or(measured(p), "-") }}
}

func statusColumn(r *framework.Result) column {
	return column{"status", func(p framework.Point) string {
		if r.Proven(p) {
			return "proven"
		}
		return "provisional"
	}}
}

func (t *Table) fill(points []framework.Point, columns []column) {
	t.Head, t.Rows = nil, make([][]string, len(points))
	for _, c := range columns {
		t.Head = append(t.Head, c.head)
		for i, p := range points {
			t.Rows[i] = append(t.Rows[i], c.cell(p))
		}
	}
}

// addColumns puts the columns last, or before the one column of a table of lists, which
// may be long. Such a table needs no head while it has no other column.
func (t *Table) addColumns(points []framework.Point, columns []column, lists bool) {
	var added Table
	added.fill(points[:len(t.Rows)], columns)
	at := len(t.Head)
	if lists {
		at = 0
	}
	t.Head = slices.Insert(t.Head, at, added.Head...)
	for i, row := range t.Rows {
		t.Rows[i] = slices.Insert(row, at, added.Rows[i]...)
	}
	if lists && len(columns) == 0 {
		t.Head = nil
	}
}

func fitsColumns(g framework.Grid, points []framework.Point) bool {
	if len(g.Maxima()) > borderColumns || framework.IsSubsets(g) {
		return false
	}
	total := 0
	for _, c := range levelColumns(g) {
		width := runewidth.StringWidth(c.head)
		for _, p := range points {
			width = max(width, runewidth.StringWidth(c.cell(p)))
		}
		total += 2 + width
	}
	return total <= switchesWidth || total <= borderWidth && !AllSwitches(g)
}

// Asides returns the sentences that go with the borders: the cheapest point, what
// could not be tested, and the confidence.
func Asides(r *framework.Result) (sentences []string) {
	t := &teller{Result: r, Words: WordsFor(r), grid: r.Grid(), sets: AreSets(r.Grid()), measured: Measured(r), mostRows: listedItems}
	if r.Standing != nil {
		sentences = append(sentences, t.cheapest().Text)
	}
	// One of several contours is named after its threshold.
	if r.Threshold != nil && !strings.HasSuffix(r.Name, r.Threshold.String()) {
		sentences = append(sentences, passingSentence(r.Threshold))
	}
	sentences = append(sentences, t.undecided()...)
	if r.Noise != nil {
		sentences = append(sentences, confidenceSentence(r))
	}
	return sentences
}
