// Package strategies has the procedures that settle a whole grid.
//
// [Auto] is the one to use when questions are dear, and [Descent] and
// [Balanced] are its baselines. [DDMin] and [QuickXplain] are those for one
// minimal set.
//
// From Aslanyan and Sahakyan, "Notes on Monotone Recognition in Multi-Valued
// Grids" (2019): [Algorithm1], [Algorithm2] and [Recursive] split the grid into
// cubes; [Alekseev] and [Hansel] split it into chains; [Growing] works up from
// the bottom; [Exhaustive] asks everything.
//
// [Pipeline], [Limit] and [Dual] make strategies of other strategies. Every one
// also serves as the area strategy of [Algorithm2], and as a recognizer.
package strategies

import "github.com/mrec-lab/mrec-lab/framework"

// named is a strategy with the name that results show for it.
type named struct {
	framework.StrategyFunc
	name   string
	steady bool
}

func (n named) String() string { return n.name }

func (n named) Steady() bool { return n.steady }
