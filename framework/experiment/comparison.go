package experiment

import (
	"time"

	"github.com/mrec-lab/mrec-lab/framework"
)

// A Comparison is what some strategies cost on some functions.
type Comparison struct {
	// Rows has one row for each strategy, in the order given. In a sweep, the
	// rows of each part follow those of the part before.
	Rows []Row

	selected []field // nil for the usual ones
}

// A Row is the cost of one strategy on one set of functions. Its figures cover
// the runs that completed, and mean nothing if there were none.
type Row struct {
	Name     string // Options.Name, which tells apart the parts of a sweep on one grid
	Grid     framework.Grid
	Seed     int64
	Strategy string // the name given to it

	// Completed and Failed count the functions that it did and did not settle.
	Completed, Failed int
	// Failure names the first function on which it failed, and says why.
	Failure string

	// Best, Worst, Mean and StdDev describe the numbers of questions. StdDev is
	// that of the population.
	Best, Worst  int
	Mean, StdDev float64
	// MeanFloor is the mean size of the border, which any strategy must ask.
	MeanFloor float64
	// MeanRatio and WorstRatio are of each run's questions to its function's floor.
	MeanRatio, WorstRatio float64
	MeanRounds            float64
	WorstRounds           int
	// Elapsed adds up the times of the runs. It alone differs between repeats.
	Elapsed time.Duration

	// WorstCase is the first function on which it asked Worst questions, and
	// WorstIndex is its place among the functions, from 0.
	WorstCase  Case
	WorstIndex int
	// WorstUnits are that function's lower units, or nil if it has over 1,000.
	WorstUnits []framework.Point

	// Goal names Options.Goal, and is empty without one. Under a goal no run need
	// find the whole border, so the floor and the ratios are 0, and WorstUnits is nil.
	Goal string
	// Noise and Confidence are those of Options, and are nil and 0 without noise.
	Noise      *framework.Noise
	Confidence float64
	// Exact counts the completed runs whose result was right. Without noise all are.
	// If no run on a function was exact, its floor is that of a wrong result.
	Exact int
}

// A Case is a function to run the strategies on. The name may be empty.
type Case struct {
	Name   string
	Oracle framework.Oracle
}

// Join returns the rows of all the comparisons as one: a sweep. It has the
// fields of the first on which [Comparison.Select] chose some.
func Join(comparisons ...*Comparison) *Comparison {
	joined := new(Comparison)
	for _, c := range comparisons {
		joined.Rows = append(joined.Rows, c.Rows...)
		if joined.selected == nil {
			joined.selected = c.selected
		}
	}
	return joined
}

// WorstName returns what tables call the worst case: its own name, that of its
// family and seed, or its place, as in #12.
func (r Row) WorstName() string { return r.WorstCase.label(r.WorstIndex) }
