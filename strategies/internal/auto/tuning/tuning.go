// Package tuning holds the constants of the packages border, guess and model,
// with their reasons. Those packages define the terms that are used here.
//
// No constant can change a result or the proven worst case, only the number of
// questions and the time to choose them. The benchmarks Ablation and Constants in
// strategies/internal/suite measure the effect of each field of [Values].
package tuning

// Values are the constants that were chosen by measuring. Where 0 turns a part off, the comment says so.
type Values struct {
	// A run chooses with full effort until its answers times its axes reach FullEffortWork.
	// Full effort saves a few per cent, and on a large border would take most of the time.
	FullEffortWork float64

	// A probe asks the lowest of ProbeCandidates frontier points. That one is the
	// likeliest to be a border point, and so narrows later searches at no waste.
	ProbeCandidates float64
	// LeastProbeChance is the least chance of a border point for which a probe is asked
	// before its search begins. It falls with the effort, since few guesses seldom
	// save the probe. With 0 every probe is asked.
	LeastProbeChance float64
	// FirstSearchesDown is how many searches go down before any goes up. A side's first
	// searches take the most questions, and on a small border one side is enough.
	FirstSearchesDown float64
	// DownLogOdds is the log-odds of a search down, other things being equal: in
	// practice lower units are more often the fewer. CostWeight and HitWeight are how
	// strongly the cost of the searches and the hits of the probes overrule that.
	DownLogOdds, CostWeight, HitWeight float64
	// The opening ends after NeedlessAxes axes that need no level. 0 turns it off.
	NeedlessAxes int

	// MostGuesses and LeastGuesses bound how many guesses a search draws for a question.
	// With a third of the most, runs ask 1% more questions.
	MostGuesses, LeastGuesses float64
	// MostGuessedAxes is the most free axes for which guesses do better than group testing.
	MostGuessedAxes int
	// EarlyEndQuestions is about how many questions it costs to have ended a search
	// too early, against one for each free axis that the proof would cost.
	EarlyEndQuestions float64
	// After NoesBeforeIsolating noes, a search looks for the axis that causes them.
	NoesBeforeIsolating int
	// UsualNeedWeight is how much an axis's usual need counts beside its need among few guesses.
	UsualNeedWeight float64

	// CornerWeight, NearWeight and AnalogyWeight are the prior weights of those kinds
	// of hunch, where the typical one has 1. Each can be 0.
	CornerWeight, NearWeight, AnalogyWeight float64
	// TrustRate is how quickly a hunch that was right gains weight, and UsageRate
	// is how quickly it gets more of the guesses. Each can be 0.
	TrustRate, UsageRate float64
	// PooledLevels is how many seen levels an axis takes over from the axes of its length.
	PooledLevels float64
	// Smoothing is how far a seen level spreads, as a share of the axis's scale.
	Smoothing float64
	// OddHeightWeight is the weight that is left to a guess whose levels add up unlike
	// those of the earlier units. With 0 the sums are ignored.
	OddHeightWeight float64

	// TrustedNoise is the most noise that the model may need and still be aimed
	// by, where a sum's own deviation is about a third. 0 turns aiming off.
	TrustedNoise float64
	// A model with that noise must lately have beaten a coin by LeastMeritBits.
	LeastMeritBits float64
	// AimsPerStart is how many of the model's border points are tried from each frontier.
	AimsPerStart float64
	// LeastAimChance is the least chance of a border point for which an aimed question replaces a probe.
	LeastAimChance float64
	// Revisits is how many earlier answers the model fits again after a surprise.
	Revisits float64
	// Curves is the most curves that the model adds up for one axis.
	Curves int

	// BalancePoints is the size of the largest grid that is first taken for a
	// uniformly random function. Few are drawn on larger ones. 0 turns that off.
	BalancePoints int
	// If an answer settles over MostSettledRatio times as much of the empty grid as
	// its opposite would have, the border is not across the middle.
	MostSettledRatio float64
	// If the first answers differ from a fair coin's by over MostBiasBits, the function is not random.
	MostBiasBits float64
	// OpeningShare is the share of a random function's questions that the opening may take.
	OpeningShare float64

	// LongAxisTop is the least top level on which a slope can be told from a flat face.
	LongAxisTop int
	// A survey seeks the widest gap among SurveyLines random lines.
	SurveyLines int
	// A budget that leaves FarBudgetFactor times the questions so far is taken to be
	// there only for safety, and changes no question. With 0 no budget changes any.
	FarBudgetFactor float64

	// MostOverlap is how many answers in flight may be expected to settle a new
	// probe. MostIdleOverlap replaces it if a worker would otherwise be idle.
	MostOverlap, MostIdleOverlap float64
	// A search waits while more than MostOvertakers others are expected to overtake it.
	MostOvertakers float64
	// MostCuts is the most questions that one search asks at once. More would cut finer than the guesses can tell.
	MostCuts int
}

// Default returns the values of the default strategy.
func Default() Values {
	return Values{
		FullEffortWork: 15000, ProbeCandidates: 16, LeastProbeChance: 0.3,
		FirstSearchesDown: 2.5, DownLogOdds: 1.5, CostWeight: 4, HitWeight: 2.5, NeedlessAxes: 2,
		MostGuesses: 384, LeastGuesses: 16, MostGuessedAxes: 64, EarlyEndQuestions: 6, NoesBeforeIsolating: 2, UsualNeedWeight: 5,
		CornerWeight: 1, NearWeight: 1, AnalogyWeight: 2.5, TrustRate: 1.5, UsageRate: 0.05, PooledLevels: 8, Smoothing: 0.7, OddHeightWeight: 0.3,
		TrustedNoise: 0.08, LeastMeritBits: 6.7, AimsPerStart: 3, LeastAimChance: 0.1, Revisits: 12, Curves: 8,
		BalancePoints: 8192, MostSettledRatio: 8, MostBiasBits: 2.5, OpeningShare: 0.05,
		LongAxisTop: 96, SurveyLines: 16, FarBudgetFactor: 16,
		MostOverlap: 0.3, MostIdleOverlap: 2, MostCuts: 16, MostOvertakers: 0.5,
	}
}

// These constants serve the searches. None is critical: most that were varied severalfold changed the count by under 1%.
const (
	// RememberedUnits is how many lower units the hunches come from.
	RememberedUnits = 128
	// MoveAxes is the most axes that a move between two lower units changes. A new
	// unit gives the moves from the MovesPerUnit units that are nearest to it.
	MoveAxes     = 4
	MovesPerUnit = 2
	// NearWidth is a step from an earlier lower unit, as a share of the axis's
	// scale, and NearStray is the chance that an axis ignores that unit.
	NearWidth = 0.25
	NearStray = 0.1
	// CloseWidth and CloseStray replace them after ManyUnits, since the nearest of many is nearer.
	CloseWidth = 0.05
	CloseStray = 0.05
	ManyUnits  = 100
	// AnalogyWidth and AnalogyStray are the same for a moved unit, which is right exactly or not at all.
	AnalogyWidth = 0.0075
	AnalogyStray = 0.0125
	// There are CornerShapes hunches about each corner. The loosest strays with the
	// chance CornerStray, and each next one is CornerRatio times as tight.
	CornerShapes = 7
	CornerStray  = 0.5
	CornerRatio  = 2.5
	// The usual sum of levels is taken from the latest HeightUnits lower units. Its
	// variance is at least LeastHeightShare of the box's own, and at least LeastHeightVariance.
	HeightUnits         = 48
	LeastHeightShare    = 0.01
	LeastHeightVariance = 0.02
	// MostTrust bounds the trust in a hunch either way, so that it can recover.
	MostTrust = 1e6
	// Among EvenAxes axes of one length, the weight of one seen level is spread evenly over all levels.
	EvenAxes = 3
	// LeastUsage is the share of the guesses that a hunch gets however it has
	// done. If that comes to fewer than two, it gets two with the chance RareUsage.
	LeastUsage = 0.08
	RareUsage  = 0.125
	// LeastTopWeight is the least weight of the box's top at which a search may end unproved.
	LeastTopWeight = 0.3
	// KnownBorderWeight is how strongly the sizes of a border that is known at the start
	// choose the side. Up to about FewKnown points, they say little.
	KnownBorderWeight = 2
	FewKnown          = 4
	// ProbeMemory is how much of the count of a side's probes is left after one more.
	ProbeMemory = 0.95
	// SideMemory is the same for the count that chooses the side. Without fading, a
	// side whose border is whole would still be favoured for its old hits.
	SideMemory = 0.998
	// HitAfterMiss and HitAfterHit are the chances that a probe is a border point, before any was counted.
	HitAfterMiss = 0.1
	HitAfterHit  = 0.6
)

// These constants serve the model.
const (
	// SlopeDeviation and the next two are the doubt, before any
	// answer, about each axis's slope, its bends, and the sum in the middle of the grid.
	SlopeDeviation = 0.7
	BendDeviation  = 0.8
	MiddleVariance = 0.04
	// FirstNoise is the noise before any answer, and NoiseRate is how quickly it follows the answers.
	FirstNoise = 0.06
	NoiseRate  = 0.15
	// MeritMemory is how much of the merit is left after one more answer. A model
	// with half the noise has to show MeritSlope bits less.
	MeritMemory = 0.98
	MeritSlope  = 4
	// Merit grants any answer LeastCoinShare of a coin's chance, so that one surprise takes off 4 bits at most.
	LeastCoinShare = 0.06
	// The model is fitted to RecalledAnswers of those that are known at the start, in
	// RecallSweeps sweeps. That fit starts from the noise HeldNoise.
	RecalledAnswers = 512
	RecallSweeps    = 5
	HeldNoise       = 0.008
	// A model whose noise is over MisfitFactor times TrustedNoise is seldom trained, to save time.
	MisfitFactor = 3
	// SureChance is the chance from which no better one is sought.
	SureChance = 0.9
)

// These constants serve the other moves.
const (
	// On more axes than OpeningAxes, or more levels than OpeningLevels, the opening costs more than it saves.
	OpeningAxes   = 12
	OpeningLevels = 15
	// PlaneCost is how much more a random function costs on two axes, for the size of the middle layer.
	PlaneCost = 1.3
	// MostBiasBits grows by BiasBitsGrowth each time that the answers double beyond
	// BiasAnswers, since a long run of a coin strays further.
	BiasBitsGrowth = 2
	BiasAnswers    = 16
	// The slope test finds a line's crossing to one part in SlopePrecision. It then
	// lowers some axes by one part in SlopeStepParts, and by SlopeLevels more for
	// rounding, and raises the others SlopeRatio times as far.
	SlopePrecision = 2048
	SlopeStepParts = 256
	SlopeLevels    = 3
	SlopeRatio     = 8
	// SlopeOffset is how far beside the diagonal the test runs, as a share of the axes.
	SlopeOffset = 1.0 / 3
	// The next slope test waits until there are SlopeBackoff times as many answers.
	SlopeBackoff = 4
	// A flat border is in doubt once NeighbourSearches searches have each ended close
	// to one of the NeighbourUnits units before them.
	NeighbourSearches = 2
	NeighbourUnits    = 8
	// When a budget leaves enough for only LastSearches searches, a survey settles more with it.
	LastSearches = 2
	// NarrowGap is the width, in levels, of the gaps that a survey leaves to the searches.
	NarrowGap = 8
)

// These constants bound the time and memory for one question.
const (
	// ModelAxes bounds the model, whose work grows with the square of its
	// coefficients. Axes get curves beyond a line only up to about Coefficients in all.
	ModelAxes    = 256
	Coefficients = 64
	// LeastShift is the least change, in deviations, for which the model is updated.
	LeastShift = 0.02
	// From SureScore deviations on, the model's prediction is taken without a look-up.
	// A point whose chance falls to LeastBorderChance is not examined further.
	SureScore         = 2
	LeastBorderChance = 0.03
	// SurveyAxes is the most axes for a survey. On more, hardly any two points are in order.
	SurveyAxes = 20
	// ZerosPerGuess is how many earlier zeros a search takes in, for each guess that it draws.
	ZerosPerGuess = 8
	// GuessesPerPoint bounds the guesses in a small box, and GuessesPerOrder is how many share one order of the axes.
	GuessesPerPoint = 8
	GuessesPerOrder = 8
	// StudiedUnits is the most new lower units whose moves are sought at once.
	StudiedUnits = 32
	// A count must grow by one part in StaleParts before a summary of it is made anew.
	StaleParts = 16
	// RandomTries is how often a random unknown point is sought.
	RandomTries = 4
	// MostImplied is how many known points in a row a search may guess before it stops guessing.
	MostImplied = 32
	// FewFlying questions may be in flight from the start, and never more than
	// MostFlying, since each new one is compared with them all.
	FewFlying  = 64
	MostFlying = 256
	// Every AskedPerFlying questions allow one more in flight, and every FinishedPerSearch searches allow one more search.
	AskedPerFlying    = 16
	FinishedPerSearch = 8
	// A search shows the others TargetsPerSearch points at which it may end.
	TargetsPerSearch = 8
	// A probe is chosen from FrontierPerFlying points for each question in flight, up to
	// MostCompared questions. A search is compared with as many of the latest units.
	FrontierPerFlying = 12
	MostCompared      = 64
	// For the first EarlySearches searches, workers need random starts to keep apart.
	EarlySearches = 32
)

// KeptPoints returns how many points of n axes a list keeps, to stay within a few megabytes.
func KeptPoints(n int) int { return min(max(1<<18/max(n, 1), 8), 2048) }
