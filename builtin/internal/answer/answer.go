// Package answer puts a result into the user's words. It chooses the sentences
// and tables, and leaves their layout to a terminal or a page.
//
//	answer.go    the parts of an answer, for a result and for contours
//	rule.go      one side of a short border, as a rule
//	table.go     a longer one, as a table
//	points.go    one point, by its levels or as a set of items
//	goal.go      the cheapest point
//	caveats.go   what is unfinished, undecided or uncertain
//	border.go    both sides point by point, for those who want the detail
//	order.go     which way an axis runs: "or more", "or later"
//	words.go     pass and fail, lists and numbers
//
// Every sentence must follow from the result. Only a result that has settled all
// that can be tested gets a bare "Passes when", or names an axis as idle.
package answer

import (
	"slices"
	"strconv"
	"strings"

	"github.com/mrec-lab/mrec-lab/framework"
)

// An Answer is what a result says, with the most important part first. The user's
// text in it is printable, but is not escaped for any markup.
type Answer struct {
	Statements []Statement
	// Caveats say what the run left open, and why.
	Caveats []string
	// Confidence is a sentence, and is empty unless the run allowed for noise.
	Confidence string
}

// A Statement is some sentences, which may lead into a table.
type Statement struct {
	Text  string
	Table Table
	After string // These sentences follow the table.
}

// A Table has no rows, or has them all of one length.
type Table struct {
	Head []string // It is nil for a plain list.
	Rows [][]string
	// Grouped says that some rows have the same first cell, and that those stand together.
	Grouped bool
}

// HasNumbers reports whether a column holds only numbers, which are aligned to the right.
func (t Table) HasNumbers(column int) bool {
	return !slices.ContainsFunc(t.Rows, func(row []string) bool {
		_, err := strconv.ParseFloat(strings.ReplaceAll(row[column], ",", ""), 64)
		return err != nil && row[column] != "-"
	})
}

// add appends a sentence to the end of the statement.
func (s *Statement) add(sentence string) {
	end := &s.Text
	if len(s.Table.Rows) > 0 {
		end = &s.After
	}
	*end = strings.TrimSpace(*end + " " + sentence)
}

// A teller words one result. It is for one goroutine.
type teller struct {
	*framework.Result
	Words
	grid     framework.Grid
	sets     bool
	units    []framework.Point
	grouped  []framework.Point // These are the units of all the tables, which share their first column.
	orders   map[int]order     // The order of an axis is found on first use.
	measured func(framework.Point) string
	mostRows int
}

func newTeller(r *framework.Result, mostRows int) *teller {
	units := r.LowerUnits()
	return &teller{
		Result: r, Words: WordsFor(r), grid: r.Grid(), sets: AreSets(r.Grid()), units: units, grouped: units,
		orders: map[int]order{}, measured: Measured(r), mostRows: mostRows,
	}
}

// Of words a result. A table is cut short after mostRows rows, and then says so.
func Of(r *framework.Result, mostRows int) Answer {
	t := newTeller(r, mostRows)
	statements := t.statements()
	statements[0].add(t.idleSentence(t.idleAxes()))
	if r.Threshold != nil {
		statements[0].add(passingSentence(r.Threshold))
	}
	return Answer{Statements: statements, Caveats: t.caveats(), Confidence: confidenceSentence(r)}
}

// OfContours words the results for several thresholds, and says once what holds for all.
func OfContours(c *framework.Contours, mostRows int) Answer {
	var (
		a       Answer
		tellers []*teller
		caveats [][]string
		units   []framework.Point
	)
	for _, r := range c.Results {
		t := newTeller(r, mostRows)
		tellers, units = append(tellers, t), append(units, t.units...)
		caveats = append(caveats, t.caveats())
	}
	idle := idleForAll(tellers)
	for i, t := range tellers {
		t.grouped = units
		label := ThresholdText(t.Threshold)
		statements := t.statements()
		if len(statements[0].Table.Rows) > 0 { // With a table for each threshold, more would be too much to read.
			statements = statements[:1]
		}
		for _, s := range statements {
			s.Text = capital(label) + ": " + strings.ToLower(s.Text[:1]) + s.Text[1:]
			a.Statements = append(a.Statements, s)
		}
		for _, caveat := range caveats[i] {
			switch {
			case slices.ContainsFunc(caveats, func(others []string) bool { return !slices.Contains(others, caveat) }):
				a.Caveats = append(a.Caveats, capital(label)+": "+strings.ToLower(caveat[:1])+caveat[1:])
			case i == 0:
				a.Caveats = append(a.Caveats, caveat)
			}
		}
	}
	if len(idle) > 0 {
		// A result with gaps has the more careful words.
		careful := tellers[max(0, slices.IndexFunc(tellers, func(t *teller) bool { return !t.Complete }))]
		a.Statements = append(a.Statements, Statement{Text: careful.idleSentence(idle)})
	}
	a.Confidence = confidenceSentence(c.Results...)
	return a
}

// idleForAll returns the axes that make no difference at any threshold.
func idleForAll(tellers []*teller) []int {
	var units []framework.Point
	for _, t := range tellers {
		if !t.HasWholeBorder() || t.Standing != nil {
			return nil
		}
		units = append(units, t.units...)
	}
	return idleAmong(tellers[0].grid, units)
}

// hasProofs reports whether to tell proven points from provisional ones. A result that
// has settled everything and is still not finished rests on answers that are in doubt.
func hasProofs(r *framework.Result) bool {
	if r.HasWholeBorder() || r.Stop == framework.StopNoise {
		return false
	}
	// On a larger grid the share is rounded, and takes long to estimate.
	if r.Stop == framework.StopGoal || framework.Size(r.Grid()).BitLen() > 50 {
		return true
	}
	share, exact := r.Settled()
	return !exact || share < 1
}

// statements returns at least one statement. None begins with a text of the user's, so
// the case of its first letter may be changed.
func (t *teller) statements() []Statement {
	switch {
	case t.Standing != nil:
		return []Statement{t.cheapest()}
	case len(t.units) == 1 && !slices.ContainsFunc(t.units[0], func(level int) bool { return level > 0 }):
		return []Statement{t.always()}
	case t.HasWholeBorder() && len(t.units) == 0:
		return []Statement{t.never()}
	case t.HasWholeBorder():
		return []Statement{t.side(framework.Unit, t.units, capital(t.Yes.Does))}
	}
	proven := slices.DeleteFunc(slices.Clone(t.units), func(p framework.Point) bool { return !t.Proven(p) })
	if t.Stop == framework.StopGoal && len(proven) > 0 && t.soughtMinimal() {
		return []Statement{t.side(framework.Unit, proven, capital(t.Yes.Does))}
	}
	statements := []Statement{{Text: "No " + t.noun() + " is known to " + t.Yes.Do + " so far."}}
	if len(t.units) > 0 {
		statements[0] = t.side(framework.Unit, t.units, "Known so far to "+t.Yes.Do)
	}
	// The other side says how much room is left, and is worth a sentence but no table.
	if zeros := t.BorderHead(framework.Zero, mostAlternatives+1); len(zeros) > 0 && t.isShort(framework.Zero, zeros) {
		statements = append(statements, t.side(framework.Zero, zeros, "Known to "+t.No.Do))
	}
	return statements
}

func (t *teller) always() Statement {
	s := Statement{Text: "Every point " + t.Yes.Does + ", even with each axis at its first level."}
	if t.sets {
		s.Text = "Every set " + t.Yes.Does + ", even the empty one."
	}
	if value := t.measured(t.units[0]); value != "" {
		s.add("There the test gave " + value + ".")
	}
	return s
}

func (t *teller) never() Statement {
	s := Statement{Text: "No point " + t.Yes.Does + ", even with each axis at its last level."}
	switch {
	case t.Value(t.grid.Maxima()) != framework.Zero:
		return Statement{Text: "No " + t.noun() + " that can be tested " + t.Yes.Does + "."}
	case t.sets:
		s.Text = "No set " + t.Yes.Does + ", not even that of all the items."
	}
	if value := t.measured(t.grid.Maxima()); value != "" {
		s.add("There the test gave " + value + ".")
	}
	return s
}

// noun is what the user calls a point.
func (t *teller) noun() string {
	if t.sets {
		return "set"
	}
	return "point"
}

func passingSentence(t *framework.Threshold) string {
	if t.Grades != nil {
		return "To pass is to be graded " + ThresholdText(t) + "."
	}
	return "To pass is to measure " + ThresholdText(t) + "."
}
