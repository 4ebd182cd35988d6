package bindings

import "github.com/mrec-lab/mrec-lab/strategies"

func init() {
	topicStrategies.Func("strategies.ddmin()", `
		Delta debugging (Zeller and Hildebrandt, 2002), a baseline for ´goals.minimal´. It tries parts of a
		yes set alone, and then the set without them, in ever smaller parts. It does not ask what follows
		from earlier answers.

		Each search starts from a maximal unknown point, so with no goal it finds the whole border. Axes of
		more than two levels are bisected at the end. It asks one question at a time.`, plainStrategy(strategies.DDMin))
	topicStrategies.Func("strategies.quickxplain()", `
		QuickXplain (Junker, 2004), a baseline for ´goals.minimal´. It halves a yes set, and reduces each half
		given the other. It starts and ends its searches as ´ddmin´ does.`, plainStrategy(strategies.QuickXplain))
}
