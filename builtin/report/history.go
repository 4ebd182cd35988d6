package report

import (
	"context"
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/mrec-lab/mrec-lab/builtin/report/internal/svg"
	"github.com/mrec-lab/mrec-lab/framework"
	"github.com/mrec-lab/mrec-lab/framework/notation"
)

const (
	// A figure marks and charts the first maxMarkedAnswers answers of a run, and
	// replays the first maxReplayedSteps of them one by one.
	maxMarkedAnswers = 10_000
	maxReplayedSteps = 1000
	// The settled share is counted on a grid of up to maxCountedPoints points. On a
	// larger one it is estimated from a sample of up to maxSampledPoints.
	maxCountedPoints = 1 << 24
	maxSampledPoints = 4096
)

// A history is the course of a run, in steps. Step 0 is what was known
// beforehand, and step k is the answer to question k. Where the replay leaves
// questions out, one last step stands for all of them.
type history struct {
	*framework.Result
	given     []framework.Answer // These came from Options.Known.
	answers   []framework.Answer // These are the first answers: the journal's, and then the run's.
	replayed  int                // This many of the answers are the journal's.
	named     bool               // The grid's axes have names.
	questions int                // This counts all questions but those that were skipped.
	steps     int                // This many steps stand for one question each.
	last      int                // This is the number of the last step.
}

func newHistory(r *framework.Result) *history {
	given := max(0, len(r.Prior)-r.Replayed)
	journal := r.Prior[given:min(len(r.Prior), given+maxMarkedAnswers)]
	h := &history{
		Result: r, given: r.Prior[:given], replayed: len(journal), named: framework.Named(r.Grid()),
		answers: slices.Concat(journal, r.Trace[:min(len(r.Trace), maxMarkedAnswers-len(journal))]),
	}
	h.questions = max(len(h.answers), r.Replayed+r.Queries+r.Verified-len(r.Skipped))
	h.steps = min(len(h.answers), maxReplayedSteps)
	if h.last = h.steps; 0 < h.steps && h.steps < h.questions {
		h.last++
	}
	return h
}

func settles(a framework.Answer, p framework.Point) bool {
	if a.Unit {
		return a.Point.Leq(p)
	}
	return p.Leq(a.Point)
}

// stands reports whether the result agrees with an answer. Under noise some are wrong.
func (h *history) stands(a framework.Answer) bool { return h.Value(a.Point) == sideOf(a) }

func sideOf(a framework.Answer) framework.Value {
	if a.Unit {
		return framework.Unit
	}
	return framework.Zero
}

// A clue is an answer with the step at which it came.
type clue struct {
	framework.Answer
	step int
}

// clues returns the answers that the replay tells apart, in order.
func (h *history) clues() []clue {
	clues := make([]clue, 0, len(h.given)+h.steps)
	for _, a := range h.given {
		clues = append(clues, clue{a, 0})
	}
	for i, a := range h.answers[:h.steps] {
		if h.stands(a) {
			clues = append(clues, clue{a, i + 1})
		}
	}
	return clues
}

// settledAt returns the step that settled p, which must be known in the end.
func (h *history) settledAt(clues []clue, p framework.Point) int {
	for _, c := range clues {
		if settles(c.Answer, p) {
			return c.step
		}
	}
	return h.last
}

// askedAt returns the step of answer i.
func (h *history) askedAt(i int) int { return min(i+1, h.last) }

// markNotes says which asked points a figure cannot mark.
func (h *history) markNotes() []string {
	if len(h.answers) == 0 || len(h.answers) >= h.questions {
		return nil
	}
	return []string{fmt.Sprintf("Only the first %s of %s questions are marked as asked.", notation.Count(len(h.answers)), notation.Count(h.questions))}
}

// A curve is the share of the grid that was settled at first, and after each answer.
type curve struct {
	shares []float64
	points int // This is the size of the grid, or 0 if the shares are of a sample.
}

func (h *history) curve(ctx context.Context) (curve, error) {
	size, small := sizeAtMost(h.Grid(), maxCountedPoints)
	learn := h.sampler
	if small {
		learn = h.counter
	}
	add, c := learn(), curve{shares: []float64{0}, points: size}
	for i, a := range slices.Concat(h.given, h.answers) {
		if ctx.Err() != nil {
			return c, context.Cause(ctx)
		}
		share := c.shares[len(c.shares)-1]
		if h.stands(a) {
			share = add(a)
		}
		if i < len(h.given) {
			c.shares[0] = share
		} else {
			c.shares = append(c.shares, share)
		}
	}
	return c, nil
}

// finalShare is the end of the curve if that has every answer, which saves a second estimate.
func (h *history) finalShare(c curve) (share float64, exact bool) {
	if h.Complete || c.points > 0 || len(h.answers) < h.questions {
		return h.Settled()
	}
	return c.shares[len(c.shares)-1], false
}

// counter returns a function that takes answers and gives the share settled so far.
func (h *history) counter() func(framework.Answer) float64 {
	k := framework.NewKnowledge(h.Grid())
	return func(a framework.Answer) float64 {
		_ = k.Add(a.Point, a.Unit) // Answers that stand agree with each other.
		share, _ := k.Settled()
		return share
	}
}

// sampler is like counter, for a fixed sample of points. Knowledge.Settled would
// start afresh after each of thousands of answers.
func (h *history) sampler() func(framework.Answer) float64 {
	maxima, random := h.Grid().Maxima(), rand.New(rand.NewPCG(0, 0))
	open := make([]framework.Point, min(maxSampledPoints, (1<<22)/len(maxima)))
	for i := range open {
		open[i] = make(framework.Point, len(maxima))
		for axis, m := range maxima {
			open[i][axis] = random.IntN(m + 1)
		}
	}
	samples := float64(len(open))
	return func(a framework.Answer) float64 {
		open = slices.DeleteFunc(open, func(p framework.Point) bool { return settles(a, p) })
		return 1 - float64(len(open))/samples
	}
}

// A step is a position of the slider, as assets/replay.js reads it.
type step struct {
	Asked   int    `json:"asked"`
	Caption string `json:"caption"` // This says what was asked, and on a second line what came of it.
}

// captions returns a caption for each step, from 0.
func (h *history) captions(c curve) []step {
	settled := func(k int) string {
		share := notation.Percent(c.shares[k], c.points > 0)
		if k == h.questions {
			share = notation.Percent(h.finalShare(c))
		}
		return share + " of the grid is settled."
	}
	steps := []step{{0, "Before the first question.\nNothing is settled."}}
	if len(h.given) > 0 {
		steps[0].Caption = "Before the first question.\nWith " + notation.Plural(len(h.given), "known answer") + ", " + settled(0)
	}
	for i, a := range h.answers[:h.steps] {
		source, effect := "", "Now "
		if a.Verify {
			source = ", to verify"
		}
		if i < h.replayed {
			source += ", from the journal"
		}
		if c.points > 0 {
			effect = "That settled " + notation.Plural(int(math.Round((c.shares[i+1]-c.shares[i])*float64(c.points))), "point") + "; now "
		}
		if !h.stands(a) {
			effect = "The result does not go by that answer. Now "
		}
		steps = append(steps, step{i + 1, fmt.Sprintf("Question %s of %s%s: %s → %s\n%s%s",
			notation.Count(i+1), notation.Count(h.questions), source, pointText(h.Grid(), a.Point), h.answerText(a.Unit), effect, settled(i+1))})
	}
	if h.last > h.steps {
		steps = append(steps, step{h.questions, fmt.Sprintf("After %s.\nNow %s of the grid is settled.",
			notation.Plural(h.questions-h.steps, "more question"), notation.Percent(h.finalShare(c)))})
	}
	return steps
}

// drawSteps draws what belongs to each step, for the replay to show from then on.
func drawSteps[T any](d *svg.Drawing, class string, byStep map[int]T, draw func(T)) {
	for _, k := range slices.Sorted(maps.Keys(byStep)) {
		d.Group(fmt.Sprintf(`class=%q data-step="%d"`, class, k), func() { draw(byStep[k]) })
	}
}
