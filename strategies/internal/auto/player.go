package auto

import (
	"context"
	"math/rand/v2"
	"slices"

	"github.com/mrec-lab/mrec-lab/framework"
)

type point = framework.Point

// A player chooses the questions of one run.
type player struct {
	run      *framework.Run
	top      point
	random   *rand.Rand
	down, up *side
	guesser  *guesser
	aimer    aimer
	ledger   ledger

	ready  []*search // those that wait for no answer
	flying []question
	turn   float64 // how far the searches down are behind their share
	luck   float64 // how often a random point has lately been unknown
}

// A question is a point that has been put to the oracle, and why.
type question struct {
	point
	purpose
	side   *side   // of a probe
	search *search // of a step
}

type purpose int

const (
	probe purpose = iota // a point on the side's frontier
	step                 // of a search
	shot                 // a point that the model takes for a border point
)

// Recognize settles the run's grid.
func Recognize(ctx context.Context, run *framework.Run) error {
	a := newPlayer(run)
	var failure error
	err := run.AskEach(ctx, func() []point {
		var q question
		if failure == nil {
			q, failure = a.next(ctx)
		}
		if q.point == nil {
			return nil
		}
		a.flying = append(a.flying, q)
		a.ledger.asked++
		return []point{q.point}
	}, a.answered)
	if err != nil {
		return err
	}
	return failure
}

func newPlayer(run *framework.Run) *player {
	top, random := run.Grid().Maxima(), rand.New(rand.NewPCG(uint64(run.Seed()), 1))
	a := &player{
		run: run, top: top, random: random, down: newSide(top, false), up: newSide(top, true),
		guesser: newGuesser(len(top), random), aimer: aimer{model: newModel(top)}, ledger: newLedger(run), luck: 1,
	}
	a.guesser.shared = run.Workers() > 1
	// What is known already teaches as this run's own answers will.
	units, zeros := run.Border()
	var known []framework.Answer
	for i, p := range slices.Concat(units, zeros) {
		known = append(known, framework.Answer{Point: p, Unit: i < len(units)})
	}
	random.Shuffle(len(known), func(i, j int) { known[i], known[j] = known[j], known[i] })
	for _, answer := range latest(known, 2*a.down.room) {
		a.learn(answer.Point, answer.Unit, false)
		if s := a.sideOf(answer.Unit); s.found < maxUnits {
			s.addUnit(s.turn(answer.Point))
		}
	}
	return a
}

// sideOf returns the side to which an answer is a yes.
func (a *player) sideOf(unit bool) *side {
	if unit {
		return a.down
	}
	return a.up
}

// next returns a question with no point if there is none to ask for now.
func (a *player) next(ctx context.Context) (question, error) {
	for len(a.ready) > 0 {
		x := a.ready[0]
		a.ready = slices.Delete(a.ready, 0, 1)
		if p := a.advance(x); p != nil {
			return question{point: p, purpose: step, search: x}, nil
		}
	}
	if a.ledger.overdrawn() {
		return a.probe(ctx, a.down)
	}
	s := a.chooseSide()
	q, err := a.probe(ctx, s)
	if err == nil && a.aimer.trusted() && (q.point != nil || len(a.flying) > 0) {
		q, err = a.aim(ctx, s, q)
	}
	return q, err
}

func (a *player) learn(p point, unit, telling bool) {
	s := a.sideOf(!unit)
	s.addZero(s.turn(p))
	a.aimer.learn(p, unit, telling)
}

func (a *player) answered(p point, unit bool) {
	at := slices.IndexFunc(a.flying, func(q question) bool { return slices.Equal(q.point, p) })
	q, s := a.flying[at], a.sideOf(unit)
	a.flying = slices.Delete(a.flying, at, at+1)
	a.learn(p, unit, q.purpose != probe)
	switch {
	case q.purpose == step:
		q.search.spent++
		q.search.hear(q.search.turn(p), s == q.search.side)
		a.ready = append(a.ready, q.search)
	case q.purpose == shot:
		a.ledger.claim(p, unit)
	case s == q.side:
		a.begin(s, p)
	default:
		q.side.hits++
		s.addUnit(s.turn(p))
		a.ledger.prove(unit)
	}
}

// begin starts a search from a point that the side sees as a unit.
func (a *player) begin(s *side, p point) {
	if a.turn += a.shareDown(); s == a.down {
		a.turn--
	}
	a.turn = min(max(a.turn, -1), 1)
	s.spent++
	s.searches++
	a.ready = append(a.ready, &search{side: s, box: newBox(s.turn(p))})
}

// advance returns a search's next question, or ends the search and returns nil.
func (a *player) advance(x *search) point {
	if x.plain = x.plain || a.ledger.overdrawn(); x.plain && x.mirrored || a.overtaken(x) {
		return nil
	}
	effort := a.effort()
	for implied := 0; ; implied++ {
		// The guesses know only some of the zeros, and may keep falling under others.
		x.plain = x.plain || implied > 32
		q := x.question(a.guesser, effort)
		if q == nil {
			break
		}
		p := x.turn(q)
		value := a.run.Known(p)
		if value == framework.Unknown {
			return p
		}
		x.hear(q, value == x.yes())
	}
	if x.finish(); len(x.free) == 0 {
		a.ledger.prove(!x.mirrored)
	} else {
		a.ledger.claim(x.turn(x.high), !x.mirrored)
	}
	return nil
}

const (
	mostGuesses  = 128
	leastGuesses = 16
	// fullEffort is for how many questions, times axes, searches draw the most guesses.
	fullEffort = 30000
)

// effort is how many guesses a search draws. More save little, and on a large
// border they would take most of the time.
func (a *player) effort() int {
	work := float64((a.ledger.asked + 1) * len(a.top))
	return int(min(max(mostGuesses*fullEffort/work, leastGuesses), mostGuesses))
}
