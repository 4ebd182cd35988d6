package experiment

import (
	"fmt"
	"math"
)

// A rowSums is a row that is not finished, with the sums from which its means follow.
type rowSums struct {
	Row
	queries, floors, rounds int64
	ratios, squares         float64 // The second adds up the squared deviations, by Welford's method.
}

func (s *rowSums) add(trial *trial, entry int) {
	o := trial.outcomes[entry]
	if o.err != nil {
		if s.Failed++; s.Failed == 1 {
			s.Failure = fmt.Sprintf("%s: %v", trial, o.err)
		}
		return
	}
	s.Completed++
	if !o.wrong {
		s.Exact++
	}
	if s.Completed == 1 || o.queries < s.Best {
		s.Best = o.queries
	}
	if o.queries > s.Worst {
		s.Worst, s.WorstCase, s.WorstIndex, s.WorstUnits = o.queries, trial.Case, trial.index, trial.units
	}
	s.queries += int64(o.queries)
	s.floors += int64(trial.floor)
	s.rounds += int64(o.rounds)
	queries, before := float64(o.queries), s.Mean
	s.Mean = float64(s.queries) / float64(s.Completed)
	s.squares += float64((queries - before) * (queries - s.Mean)) // The conversion prevents a fused multiply-add, so every processor agrees.
	ratio := 0.0
	if trial.floor > 0 {
		ratio = queries / float64(trial.floor)
	}
	s.ratios += ratio
	s.WorstRatio, s.WorstRounds = max(s.WorstRatio, ratio), max(s.WorstRounds, o.rounds)
	s.Elapsed += o.elapsed
}

func (s rowSums) finish() Row {
	if n := float64(s.Completed); n > 0 {
		s.StdDev, s.MeanRatio = math.Sqrt(s.squares/n), s.ratios/n
		s.MeanFloor, s.MeanRounds = float64(s.floors)/n, float64(s.rounds)/n
	}
	return s.Row
}
