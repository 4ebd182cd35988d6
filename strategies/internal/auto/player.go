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
	silent bool    // whether a lastWord has been sought in vain
	luck   float64 // how often a random point has lately been unknown
}

// A question is a point that has been put to the oracle, and why.
type question struct {
	point
	purpose
	side   *side   // on whose frontier the point is, if any
	search *search // of a step
}

type purpose int

const (
	probe purpose = iota // a point on the side's frontier
	step                 // of a search
	shot                 // any other point; no search follows it
)

// Recognize settles the run's grid.
func Recognize(ctx context.Context, run *framework.Run) error { return newPlayer(run).play(ctx) }

func (a *player) play(ctx context.Context) error {
	var failure error
	err := a.run.AskEach(ctx, func() []point {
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
	top, source := run.Grid().Maxima(), rand.NewPCG(uint64(run.Seed()), 1)
	random := rand.New(source)
	a := &player{
		run: run, top: top, random: random, down: newSide(top, false), up: newSide(top, true),
		guesser: newGuesser(len(top), source), aimer: aimer{model: newModel(top)}, ledger: newLedger(run), luck: 1, turn: headStart,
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
		if q := a.advance(x); q.point != nil {
			return q, nil
		}
	}
	if a.busy() {
		return question{}, nil
	}
	if a.ledger.overdrawn() {
		return a.probe(ctx, a.down)
	}
	if p := a.lastWord(); p != nil {
		return question{point: p, purpose: shot}, nil
	}
	s := a.chooseSide()
	q, err := a.probe(ctx, s)
	if err != nil || q.point == nil && len(a.flying) == 0 {
		return q, err
	}
	if a.aimer.trusted() {
		if aimed, err := a.aim(ctx, s, q); aimed.point != nil || err != nil {
			return aimed, err
		}
	}
	if q.point == nil && len(a.flying) < fewFlying {
		q, err = a.probeApart(ctx, s, idleTolerance)
	}
	if q.point != nil && s.record.hitChance() < worthAProbe {
		return a.presume(q), nil
	}
	return q, err
}

const (
	// worthAProbe is the least chance of a hit for which a frontier point is asked first.
	worthAProbe = 0.3
	// sureHit is the chance of a border point from which no better one is sought.
	sureHit = 0.9
)

// presume starts the search that a probe would probably lead to. A yes to its
// first question saves the probe.
func (a *player) presume(q question) question {
	x := &search{side: q.side, box: newBox(q.side.turn(q.point)), presumed: true}
	if first := x.question(a.guesser, a.effort()); first != nil {
		if p := x.turn(first); a.run.Known(p) == framework.Unknown && !a.entangled(p) {
			return question{point: p, purpose: step, search: x}
		}
	}
	return q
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
		x := q.search
		if x.presumed && s == x.side {
			a.begun(s)
		}
		x.record.spent++
		x.hear(x.turn(p), s == x.side)
		a.ready = append(a.ready, x)
	case q.side != nil && s != q.side:
		q.side.record.note(hit)
		s.addUnit(s.turn(p))
		a.ledger.prove(unit)
	case q.purpose == shot:
		a.ledger.claim(p, unit)
	default:
		a.begun(s)
		a.ready = append(a.ready, &search{side: s, box: newBox(s.turn(p))})
	}
}

// advance returns a search's next question, or ends the search and returns none.
func (a *player) advance(x *search) question {
	x.plain = x.plain || a.ledger.overdrawn()
	if x.plain && (x.mirrored || x.presumed) || a.overtaken(x) {
		return question{}
	}
	if x.presumed {
		if p := x.turn(x.high); a.run.Known(p) == framework.Unknown {
			return question{point: p, side: x.side}
		}
		return question{}
	}
	effort := a.effort()
	for implied := 0; ; implied++ {
		// The guesses know only some of the zeros, and may keep falling under others.
		x.plain = x.plain || implied > maxImplied
		q := x.question(a.guesser, effort)
		if q == nil {
			break
		}
		p := x.turn(q)
		value := a.run.Known(p)
		if value == framework.Unknown {
			return question{point: p, purpose: step, search: x}
		}
		x.hear(q, value == x.yes())
	}
	x.record.finished++
	if x.finish(); len(x.free) == 0 {
		a.ledger.prove(!x.mirrored)
	} else {
		a.ledger.claim(x.turn(x.high), !x.mirrored)
	}
	return question{}
}

const (
	maxImplied   = 32
	mostGuesses  = 128
	leastGuesses = 16
	// fullEffort is for how many questions, times axes, searches draw the most guesses.
	fullEffort = 15000.0
)

// effort is how many guesses a search draws. More save little, and on a large
// border they would take most of the time.
func (a *player) effort() int {
	work := float64((a.ledger.asked + 1) * len(a.top))
	return int(min(max(mostGuesses*fullEffort/work, leastGuesses), mostGuesses))
}
