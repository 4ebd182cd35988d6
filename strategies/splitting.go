package strategies

import (
	"cmp"
	"context"
	"fmt"
	"iter"
	"math/big"
	"strings"

	"github.com/mrec-lab/mrec-lab/builtin/chains"
	"github.com/mrec-lab/mrec-lab/builtin/recognizers"
	"github.com/mrec-lab/mrec-lab/builtin/splitters"
	"github.com/mrec-lab/mrec-lab/framework"
)

// Splitting says how a strategy splits a grid into cubes and settles them. The
// zero value is the paper's way.
type Splitting struct {
	// Splitter is splitters.Upper() if nil.
	Splitter framework.Splitter
	// Recognizer is recognizers.Hansel() if nil.
	Recognizer framework.CubeRecognizer
	// Share lets each cube start from all that is known. That saves questions,
	// but the count then depends on the number of workers.
	Share bool
}

func (s Splitting) splitter() framework.Splitter {
	return cmp.Or[framework.Splitter](s.Splitter, splitters.Upper())
}

func (s Splitting) recognizer() framework.CubeRecognizer {
	return cmp.Or(s.Recognizer, recognizers.Hansel())
}

// name writes a strategy as a call, with the arguments that are not the default.
func (s Splitting) name(strategy string, arguments ...string) string {
	if s.splitter() != splitters.Upper() {
		arguments = append(arguments, "splitter="+framework.NameOf(s.Splitter))
	}
	if s.recognizer() != recognizers.Hansel() {
		arguments = append(arguments, "recognizer="+framework.NameOf(s.Recognizer))
	}
	if s.Share {
		arguments = append(arguments, "share=True")
	}
	if len(arguments) == 0 {
		return strategy
	}
	return strategy + "(" + strings.Join(arguments, ", ") + ")"
}

// start returns what independent cubes may know, or nil if they share.
func (s Splitting) start(run *framework.Run) *framework.Snapshot {
	if s.Share {
		return nil
	}
	return run.Snapshot()
}

// split returns the cubes, checked unless the splitter is known to be right.
func (s Splitting) split(ctx context.Context, g framework.Grid) (iter.Seq[framework.Cube], error) {
	cubes, err := s.splitter().Split(ctx, g)
	switch s.splitter().(type) {
	case splitters.Halves, splitters.Func:
	default:
		if err == nil {
			err = framework.CheckSplit(ctx, g, cubes)
		}
	}
	if err != nil {
		return nil, fmt.Errorf("splitter %s: %w", framework.NameOf(s.Splitter), err)
	}
	return cubes, nil
}

// checkSize refuses to open the cubes of too many vertices.
func (s Splitting) checkSize(run *framework.Run, vertices framework.Grid) error {
	cubes := new(big.Float).SetInt(framework.Size(vertices))
	if err := checkVisits(run, cubes, "cubes"); err != nil || s.recognizer() != recognizers.Hansel() {
		return err
	}
	// The cubes hold the share of the grid that their vertices have of the area.
	g := run.Grid()
	points := new(big.Float).SetInt(framework.Size(g))
	points.Mul(points, cubes).Quo(points, new(big.Float).SetInt(framework.Size(splitters.Upper().Area(g))))
	binary := make([]int, len(g.Maxima()))
	for i, m := range g.Maxima() {
		binary[i] = min(m, 1)
	}
	cube, err := framework.Box(binary...)
	if err != nil {
		return err
	}
	points.Mul(points, chains.Estimate(cube)).Quo(points, new(big.Float).SetInt(framework.Size(cube)))
	return checkVisits(run, points, "chains of cubes")
}

// maxVisits takes minutes with an oracle in memory, and years with any other.
const maxVisits = 1_000_000_000

func checkVisits(run *framework.Run, count *big.Float, what string) error {
	if run.Bounded() || count.Cmp(big.NewFloat(maxVisits)) <= 0 {
		return nil
	}
	return fmt.Errorf("there are about %.2g %s to visit, and the limit is %d; "+
		"use strategies.auto(), whose cost follows the border and not the grid, or set a budget", count, what, maxVisits)
}
