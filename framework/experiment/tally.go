package experiment

import (
	"fmt"
	"math"
)

// A tally is a row in the making.
type tally struct {
	Row
	queries, floors, rounds int64
	ratios, squares         float64 // squares is of deviations, by Welford's method
}

func (t *tally) add(trial *trial, entry int) {
	o := trial.outcomes[entry]
	if o.err != nil {
		if t.Failed++; t.Failed == 1 {
			t.Failure = fmt.Sprintf("%s: %v", trial, o.err)
		}
		return
	}
	t.Completed++
	if !o.wrong {
		t.Exact++
	}
	if t.Completed == 1 || o.queries < t.Best {
		t.Best = o.queries
	}
	if o.queries > t.Worst {
		t.Worst, t.WorstCase, t.WorstIndex, t.WorstUnits = o.queries, trial.Case, trial.index, trial.units
	}
	t.queries += int64(o.queries)
	t.floors += int64(trial.floor)
	t.rounds += int64(o.rounds)
	queries, before := float64(o.queries), t.Mean
	t.Mean = float64(t.queries) / float64(t.Completed)
	t.squares += float64((queries - before) * (queries - t.Mean)) // unfused, so every processor agrees
	ratio := 0.0
	if trial.floor > 0 {
		ratio = queries / float64(trial.floor)
	}
	t.ratios += ratio
	t.WorstRatio, t.WorstRounds = max(t.WorstRatio, ratio), max(t.WorstRounds, o.rounds)
	t.Elapsed += o.elapsed
}

func (t tally) finish() Row {
	if n := float64(t.Completed); n > 0 {
		t.StdDev, t.MeanRatio = math.Sqrt(t.squares/n), t.ratios/n
		t.MeanFloor, t.MeanRounds = float64(t.floors)/n, float64(t.rounds)/n
	}
	return t.Row
}
