// Package tuning holds the constants of the default strategy, with their reasons.
//
// None of them can change a result or the proven worst case, only the number of
// questions and the time to choose them. The benchmarks Ablation and Constants in
// strategies/internal/suite measure what each field of [Values] is worth.
package tuning

// Values are the constants that were chosen by measuring. Where 0 turns a part off, the comment says so.
type Values struct {
	// FullEffort is for how many questions, times axes, a run chooses with all its
	// care. Care saves a few per cent, and on a large border would take most of the time.
	FullEffort float64

	// Probes is among how many frontier points the lowest is probed. It is the
	// likeliest to be a border point, and so narrows later searches at no waste.
	Probes float64
	// WorthAProbe is the least chance of a border point for which a probe is asked
	// before its search begins. It falls with the effort, since few guesses seldom
	// save the probe. With 0 every probe is asked.
	WorthAProbe float64
	// HeadStart is how many searches go down before any goes up, since a side's
	// first are dear and a small border cannot repay two of them.
	HeadStart float64
	// LeanDown is the log-odds of a search down, other things being equal: in
	// practice lower units are more often the fewer. LeanCost and LeanHits are how
	// strongly the cost of the searches and the hits of the probes overrule that.
	LeanDown, LeanCost, LeanHits float64
	// NeedlessAxes is after how many axes that need no level the opening gives up. 0 turns it off.
	NeedlessAxes int

	// MostGuesses and LeastGuesses bound how many a search draws for a question.
	// A third of the most cost 1% more questions.
	MostGuesses, LeastGuesses float64
	// WideBox is the most free axes for which guesses do better than group testing.
	WideBox int
	// Recovery is about how many questions it costs to have ended a search too
	// early, against one for each free axis that the proof would cost.
	Recovery float64
	// Patience is after how many noes a search looks for the axis to blame.
	Patience int
	// Doubt is how far an axis's usual need counts beside its need among few guesses.
	Doubt float64

	// Corner, Near and Analogy are the prior weights of those hunches, where the
	// typical one has 1. Each can be 0.
	Corner, Near, Analogy float64
	// TrustRate is how quickly a hunch that was right gains weight, and UsageRate
	// how quickly it gets more of the guesses. Each can be 0.
	TrustRate, UsageRate float64
	// Lent is how many observations an axis borrows from the others of its length.
	Lent float64
	// Smoothing is how far a seen level spreads, as a share of the axis's scale.
	Smoothing float64
	// Height is the allowance for a lower unit whose levels add up unlike the
	// others'. With 0 the sums are ignored.
	Height float64

	// TrustedNoise is the most noise that the model may need and still be aimed
	// by, where a sum's own deviation is about a third. 0 turns aiming off.
	TrustedNoise float64
	// Merit is by how many bits a model with that noise must lately have beaten a coin.
	Merit float64
	// Aims is how many of the model's border points are tried from each frontier.
	Aims float64
	// WorthAShot is the least chance of a border point for which to pass over a probe.
	WorthAShot float64
	// Revisits is how many earlier answers the model fits again after a surprise.
	Revisits float64
	// Curves is the most curves that the model adds up for one axis.
	Curves int

	// BalancePoints is the size of the largest grid that is first taken for a
	// uniformly random function. Few are drawn on larger ones. 0 turns that off.
	BalancePoints int
	// Windfall is how many times as much as its opposite an answer may settle
	// of the empty grid, before the border is not across the middle.
	Windfall float64
	// Unfair is by how many bits the first answers must differ from a coin's.
	Unfair float64
	// Spare is the share of its questions that a random function can spare for the opening.
	Spare float64

	// LongAxis is the least top level on which a slope can be told from a flat face.
	LongAxis int
	// Lines is among how many random lines a survey seeks the widest gap.
	Lines int
	// InSight is how many times the questions so far a budget must leave, to be
	// only there for safety and so change no question. With 0 no budget does.
	InSight float64

	// Overlap is how many answers in flight may be expected to settle a new
	// probe, and IdleOverlap how many if a worker would otherwise be idle.
	Overlap, IdleOverlap float64
	// Trailing is how many other searches may be expected to overtake one before it waits for them.
	Trailing float64
	// Cuts is the most questions that one search asks at once. More cut finer than the guesses can tell.
	Cuts int
}

// Default returns the values of the default strategy.
func Default() Values {
	return Values{
		FullEffort: 15000,
		Probes:     16, WorthAProbe: 0.3, HeadStart: 2.5, LeanDown: 1.5, LeanCost: 4, LeanHits: 2.5, NeedlessAxes: 2,
		MostGuesses: 384, LeastGuesses: 16, WideBox: 64, Recovery: 6, Patience: 2, Doubt: 5,
		Corner: 1, Near: 1, Analogy: 2.5, TrustRate: 1.5, UsageRate: 0.05, Lent: 8, Smoothing: 0.7, Height: 0.3,
		TrustedNoise: 0.08, Merit: 6.7, Aims: 3, WorthAShot: 0.1, Revisits: 12, Curves: 8,
		BalancePoints: 8192, Windfall: 8, Unfair: 2.5, Spare: 0.05,
		LongAxis: 96, Lines: 16, InSight: 16,
		Overlap: 0.3, IdleOverlap: 2, Cuts: 16, Trailing: 0.5,
	}
}

// Constants of the searches. None is critical: most that were varied severalfold changed the count by under 1%.
const (
	// Remembered is how many lower units the hunches come from.
	Remembered = 128
	// MoveAxes is the most axes that a move between two lower units changes, and
	// MovesPerUnit from how many of the nearest a new one is reached.
	MoveAxes     = 4
	MovesPerUnit = 2
	// NearWidth is a step from an earlier lower unit, as a share of the axis's
	// scale, and NearStray the chance that an axis ignores that unit.
	NearWidth = 0.25
	NearStray = 0.1
	// CloseWidth and CloseStray replace them after ManyUnits, since the nearest of many is nearer.
	CloseWidth = 0.05
	CloseStray = 0.05
	ManyUnits  = 100
	// AnalogyWidth and AnalogyStray are the same for a moved unit, which is right exactly or not at all.
	AnalogyWidth = 0.0075
	AnalogyStray = 0.0125
	// Corners is how many hunches there are about each corner, CornerStray the
	// loosest one's chance to stray, and CornerRatio how much tighter each next one is.
	Corners     = 7
	CornerStray = 0.5
	CornerRatio = 2.5
	// HeightMemory is from how many lower units the usual sum of levels is taken.
	// FinestShare of the box's play, and FinestHeight, are its least variance.
	HeightMemory = 48
	FinestShare  = 0.01
	FinestHeight = 0.02
	// MostTrust bounds the trust in a hunch either way, so that it can recover.
	MostTrust = 1e6
	// EvenAxes is among how many like axes one observation's weight is spread evenly over the levels.
	EvenAxes = 3
	// LeastUsage is the share of the guesses that a hunch gets however it has
	// done, and RareUsage how often it gets two if that comes to fewer.
	LeastUsage = 0.08
	RareUsage  = 0.125
	// Sure is the least weight of the box's top at which a search may end unproved.
	Sure = 0.3
	// LeanKnown is how strongly the sizes of a border that is known at the start choose
	// the side, and FewKnown up to how many points they say little.
	LeanKnown = 2
	FewKnown  = 4
	// ProbeMemory is how much of the count of a side's probes is left after one more.
	ProbeMemory = 0.95
	// SideMemory is the same for the count that chooses the side. Without fading, a
	// side whose border is whole would still be favoured for its old hits.
	SideMemory = 0.998
	// HitAfterMiss and HitAfterHit are the chances that a probe is a border point, before any was counted.
	HitAfterMiss = 0.1
	HitAfterHit  = 0.6
)

// Constants of the model.
const (
	// SlopeDeviation and the next two are the doubt, before any
	// answer, about each axis's slope, its bends, and the sum in the middle of the grid.
	SlopeDeviation = 0.7
	BendDeviation  = 0.8
	MiddleVariance = 0.04
	// FirstNoise is the noise before any answer, and NoiseRate how quickly it follows them.
	FirstNoise = 0.06
	NoiseRate  = 0.15
	// MeritMemory is how much of the merit is left after one more answer, and
	// MeritSlope how many bits less a model with half the noise has to show.
	MeritMemory = 0.98
	MeritSlope  = 4
	// Blunder is the share of a coin's chance that merit grants any answer, so that one surprise costs 4 bits at most.
	Blunder = 0.06
	// Recalled is how many answers that are known at the start the model is fitted to, and Sweeps how often.
	Recalled = 512
	Sweeps   = 5
	// HeldNoise is the noise from which that fit starts.
	HeldNoise = 0.008
	// Misfit is from how many times TrustedNoise a model is not worth its time.
	Misfit = 3
	// Certain is the chance from which no better one is sought.
	Certain = 0.9
)

// Constants of the other moves.
const (
	// OpeningAxes and OpeningLevels bound the grids and the axes on which the opening repays its yeses.
	OpeningAxes   = 12
	OpeningLevels = 15
	// PlaneCost is how much more a random function costs on two axes, for the size of the middle layer.
	PlaneCost = 1.3
	// UnfairGrowth is how many more bits than Unfair it takes each time that the
	// answers double beyond UnfairAnswers, since a long run of a coin strays further.
	UnfairGrowth  = 2
	UnfairAnswers = 16
	// SlopePrecision is to what part of a line its crossing is found. SlopeStep is
	// by what part of an axis the test then lowers it, with SlopeLevels more for
	// rounding, and SlopeRatio how many times as far it raises the others.
	SlopePrecision = 2048
	SlopeStep      = 256
	SlopeLevels    = 3
	SlopeRatio     = 8
	// SlopeOffset is how far beside the diagonal the test runs, as a share of the axes.
	SlopeOffset = 1.0 / 3
	// SlopeBackoff is how many times as many questions pass before the next test.
	SlopeBackoff = 4
	// Neighbours is how many searches must end close to one of the NeighbourMemory
	// before them, to put a flat border in doubt.
	Neighbours      = 2
	NeighbourMemory = 8
	// LastSearches is how many searches' worth of a budget are better spent on a survey.
	LastSearches = 2
	// NarrowGap is the width, in levels, of the gaps that a survey leaves to the searches.
	NarrowGap = 8
)

// Bounds on the time and memory for one question.
const (
	// ModelAxes bounds the model, whose work grows with the square of its
	// coefficients. Axes get curves beyond a line only up to about Coefficients in all.
	ModelAxes    = 256
	Coefficients = 64
	// Negligible is the change, in deviations, for which the model is not updated.
	Negligible = 0.02
	// SureScore is from how many deviations the model's word saves a look-up, and
	// Hopeless the chance at which a candidate is not examined further.
	SureScore = 2
	Hopeless  = 0.03
	// SurveyAxes is the most axes for a survey. On more, hardly any two points are in order.
	SurveyAxes = 20
	// ZerosPerGuess is how many earlier zeros a search takes in, for each guess that it draws.
	ZerosPerGuess = 8
	// GuessesPerPoint bounds the guesses in a small box, and GuessesPerOrder is how many share one order of the axes.
	GuessesPerPoint = 8
	GuessesPerOrder = 8
	// Studied is the most new lower units whose moves are sought at once.
	Studied = 32
	// StaleShare is by what part a count must grow before a summary of it is made anew.
	StaleShare = 16
	// RandomTries is how often a random unknown point is sought.
	RandomTries = 4
	// MostImplied is how many known points in a row a search may guess before it stops guessing.
	MostImplied = 32
	// FewFlying is how many questions may be in flight from the start, and MostFlying
	// ever. Each new one is compared with them all.
	FewFlying  = 64
	MostFlying = 256
	// AskedPerFlying questions allow one more in flight, and FinishedPerSearch searches one more search.
	AskedPerFlying    = 16
	FinishedPerSearch = 8
	// Targets is by how many points a search shows the others where it may end.
	Targets = 8
	// LookAhead is how many frontier points to choose from for each question in flight, up to Crowd of those.
	LookAhead = 12
	Crowd     = 64
	// EarlySearches is for how many searches workers need random starts to keep apart.
	EarlySearches = 32
)

// Room is how many points of n axes a list keeps, to stay within a few megabytes.
func Room(n int) int { return min(max(1<<18/max(n, 1), 8), 2048) }
