package bindings

import (
	"errors"

	"go.starlark.net/starlark"
	"go.starlark.net/syntax"

	"github.com/mrec-lab/mrec-lab/framework"
	"github.com/mrec-lab/mrec-lab/script/internal/interp"
)

func init() {
	topicOracles.Value("SKIP", `
		What a function returns at a point that cannot be tested. Nothing is inferred from such a point.

		An oracle that is called directly may return it too; test for that with ´== SKIP´. It is neither
		true nor false. An oracle's function that needs its truth, as ´lambda p: not test(p)´ does, gives
		´SKIP´ itself, and anywhere else that is an error.`, skip{})
}

// A skip is the script's SKIP. All skips are equal.
type skip struct {
	detail string // see framework.Observation
	origin string // which direct call gave it, if one did
}

func (skip) String() string        { return "SKIP" }
func (skip) Type() string          { return "skip" }
func (skip) Freeze()               {}
func (skip) Hash() (uint32, error) { return 125, nil }

// Truth ends the running function, since either answer could make a border wrong.
func (s skip) Truth() starlark.Bool { panic(interp.Abort{Err: skipHasNoTruth(s)}) }

func (skip) CompareSameType(op syntax.Token, _ starlark.Value, _ int) (bool, error) {
	if op != syntax.EQL && op != syntax.NEQ {
		return false, errors.New("SKIP has no order")
	}
	return op == syntax.EQL, nil
}

func (s skip) observation() framework.Observation {
	return framework.Observation{Outcome: framework.Skipped, Detail: s.detail}
}

// skipHasNoTruth is the error of a script that took SKIP for true or false.
type skipHasNoTruth skip

func (e skipHasNoTruth) Error() string {
	const cure = "neither true nor false; test for it first, with == SKIP"
	if e.origin == "" {
		return "SKIP is " + cure
	}
	return e.origin + " gave SKIP, which is " + cure
}
