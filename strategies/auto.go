package strategies

import (
	"github.com/mrec-lab/mrec-lab/framework"
	"github.com/mrec-lab/mrec-lab/strategies/internal/auto"
)

// Auto returns the default strategy, which learns from the answers where the
// border lies, and so asks few questions. Its cost follows the size of the
// border, never of the grid: it asks at most about twice the worst case of
// [Descent]. It aims at the run's goal, if there is one, and lets measured
// values guide it. On one worker its questions depend on the seed alone.
func Auto() framework.Strategy {
	return restartable{named{name: "auto", StrategyFunc: auto.Recognize}}
}

// A restartable is a strategy that can go on from any answers.
type restartable struct{ named }

// Restartable implements [framework.Restartable].
func (restartable) Restartable() bool { return true }
