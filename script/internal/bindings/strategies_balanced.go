package bindings

import "github.com/mrec-lab/mrec-lab/strategies"

func init() {
	topicStrategies.Func("strategies.balanced()", `
		The rule of Torvik and Triantaphyllou: ask the unknown point whose numbers of unknown points above and
		below are closest. It is next to the optimum when every monotone function is as likely as another, and
		far from it on a small border. It lists the grid, which may have 4,194,304 points, and asks one question
		at a time.`, plainStrategy(strategies.Balanced))
}
