package bindings

import "github.com/mrec-lab/mrec-lab/script/internal/interp"

// The sections of the reference, in its order.
var (
	topicGrids       = interp.NewTopic("Grids and points", "")
	topicRecognition = interp.NewTopic("Recognition and results", "")
	topicOracles     = interp.NewTopic("Oracles", `
		An oracle answers yes or no at a point. Wherever one is expected, a function of one point that
		returns ´True´ or ´False´ (or 1 or 0), or ´SKIP´, serves too.`)
	topicGoals = interp.NewTopic("Goals", `
		A goal ends a run as soon as the answers prove it, under any strategy.`)
	topicStrategies = interp.NewTopic("Strategies", `
		A strategy chooses the questions for a whole grid. It cannot make a result wrong: the borders are
		built from the oracle's answers alone.`)
	topicRecognizers = interp.NewTopic("Recognizers", `
		A recognizer chooses the questions for one binary cube, and always sees an increasing function.
		Any strategy serves as a recognizer too.`)
	topicSplitters = interp.NewTopic("Splitters", `A splitter cuts a grid into binary cubes.`)
	topicData      = interp.NewTopic("Data", "")
	topicLab       = interp.NewTopic("Lab", "")
	topicReports   = interp.NewTopic("Reports and figures", "")
	topicPlugins   = interp.NewTopic("Plugins", "")
	topicWorkers   = interp.NewTopic("Workers", "")
	topicGeneral   = interp.NewTopic("General", "")
)
