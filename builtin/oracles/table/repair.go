package table

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/mrec-lab/mrec-lab/builtin/oracles/table/internal/isotonic"
	"github.com/mrec-lab/mrec-lab/framework/notation"
)

// A misfit says how far a table's rows are from monotone under a ranking.
type misfit struct {
	*ranking
	up, down    []int32 // These are what domain.bounds returns.
	conflicting []row   // These have a better row at or below them, or a worse one at or above.
}

func (t *table) misfit(ctx context.Context, s *ranking) (*misfit, error) {
	up, down, err := t.domain.bounds(ctx, s.ratings(t.rows), s.top())
	if err != nil {
		return nil, err
	}
	v := &misfit{ranking: s, up: up, down: down}
	for _, r := range t.rows {
		if s.band(up[r.place]) != s.band(down[r.place]) {
			v.conflicting = append(v.conflicting, r)
		}
	}
	return v, nil
}

// settle returns a rank for each place. The bands of the ranks are monotone.
func (t *table) settle(ctx context.Context, s *ranking) ([]int32, error) {
	w, isWhole := t.domain.(*whole)
	if isWhole && len(t.rows) == 0 {
		return nil, t.file.Errorf(0, "the table is missing all of the grid's %s; add the rows", notation.Plural(w.size, "point"))
	}
	v, err := t.misfit(ctx, s)
	if err != nil {
		return nil, err
	}
	if t.repair == Refuse {
		return t.asTheyStand(v)
	}
	ranks := v.up
	switch t.repair {
	case Down:
		ranks = v.down
	case Fewest:
		if ranks, err = t.fewest(ctx, v); err != nil {
			return nil, err
		}
	}
	if err := t.reportOverruled(v, ranks); err != nil {
		return nil, err
	}
	if isWhole {
		if err := t.reportFilled(ctx, w, s, ranks); err != nil {
			return nil, err
		}
	}
	return ranks, nil
}

// asTheyStand gives each place the worst rank of its rows, if they pass the checks.
func (t *table) asTheyStand(v *misfit) ([]int32, error) {
	if err := t.check(v); err != nil {
		return nil, err
	}
	ranks := slices.Clone(v.up)
	for _, r := range t.rows {
		ranks[r.place] = min(ranks[r.place], v.ofLabel[r.label])
	}
	return ranks, nil
}

// fewest leaves the rows that conflict with no other out of the cut, since they
// stand in every optimum. It goes by ranks and not by bands, so that the repaired
// numbers are the same for every threshold.
func (t *table) fewest(ctx context.Context, v *misfit) ([]int32, error) {
	ratings, disputed := v.ratings(t.rows), &scattered{places: map[string]int32{}}
	var (
		part    []isotonic.Rating
		indices []int
	)
	for i, r := range ratings {
		if v.up[r.Point] != v.down[r.Point] {
			part, indices = append(part, isotonic.Rating{Point: disputed.place(t.domain.point(r.Point)), Rank: r.Rank}), append(indices, i)
		}
	}
	ranks, err := isotonic.Fewest(ctx, disputed.points, part)
	if err != nil {
		return nil, err
	}
	for k, i := range indices {
		ratings[i].Rank = ranks[part[k].Point]
	}
	up, _, err := t.domain.bounds(ctx, ratings, v.top())
	return up, err
}

func (t *table) reportOverruled(v *misfit, ranks []int32) error {
	var lines, raised, lowered []int
	for _, r := range v.conflicting {
		line := int(r.line)
		switch was, now := v.band(v.ofLabel[r.label]), v.band(ranks[r.place]); {
		case now > was:
			lines, raised = append(lines, line), append(raised, line)
		case now < was:
			lines, lowered = append(lines, line), append(lowered, line)
		}
	}
	if len(lines) > 0 {
		up, down := "as better", "as worse"
		if len(v.values) == 2 {
			up, down = "as "+v.values[1].String(), "as "+v.values[0].String()
		}
		t.file.Noticef(0, "%s, and the repair overruled %s%s%s", t.countConflicts(v), notation.Count(len(lines)),
			t.listLines(up, raised), t.listLines(down, lowered))
	}
	if t.opts.Overruled == nil {
		return nil
	}
	return t.opts.Overruled(lines)
}

func (t *table) listLines(how string, lines []int) string {
	const most = 100
	if len(lines) == 0 {
		return ""
	}
	var texts []string
	for _, line := range lines[:min(len(lines), most)] {
		texts = append(texts, strconv.Itoa(line))
	}
	noun := t.file.RowNoun()
	if len(lines) > 1 {
		noun += "s"
	}
	if len(lines) > most {
		texts = append(texts, fmt.Sprintf("and %s more, which overruled= lists", notation.Count(len(lines)-most)))
	}
	return fmt.Sprintf("\n  now taken %s: %s %s", how, noun, strings.Join(texts, ", "))
}

// reportFilled tells of the points that have no row, and above all of those whose
// value is the repair's own choice.
func (t *table) reportFilled(ctx context.Context, w *whole, s *ranking, ranks []int32) error {
	t.guessed = nil
	absent := w.absent(t.rows)
	if absent == 0 {
		return nil
	}
	ratings := s.ratings(t.rows)
	for i, r := range ratings {
		ratings[i].Rank = ranks[r.Point]
	}
	up, down, err := w.bounds(ctx, ratings, s.top())
	if err != nil {
		return err
	}
	open := 0
	for at := range up {
		if s.band(up[at]) != s.band(down[at]) {
			open++
		}
	}
	text := fmt.Sprintf("the table is missing %s of the grid's %s points", notation.Count(absent), notation.Count(w.size))
	if open == 0 {
		t.file.Noticef(0, "%s, which follow from the repaired rows", text)
		return nil
	}
	guess := "the worst value that the rows allow"
	if t.repair == Down {
		guess = "the best value that the rows allow"
	}
	t.guessed = t.file.Errorf(0, "%s, and %s of them follow from no row: the repair guesses %s. To leave them unknown, use read_answers",
		text, notation.Count(open), guess)
	t.file.Noticef(0, "%v", errors.Unwrap(t.guessed))
	return nil
}
