package strategies

import (
	"github.com/mrec-lab/mrec-lab/framework"
	"github.com/mrec-lab/mrec-lab/strategies/internal/auto"
)

// Auto returns the default strategy, which learns from the answers where the
// border lies, and so asks few questions. Its cost follows the size of the
// border, never of the grid: it asks at most about twice the worst case of
// [Descent]. On one worker its questions depend on the seed alone.
func Auto() framework.Strategy { return named{name: "auto", StrategyFunc: auto.Recognize} }
