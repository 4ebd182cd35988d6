package wire

import (
	"errors"
	"fmt"
	"math"
	"strings"

	"github.com/mrec-lab/mrec-lab/framework"
)

// NewScale converts a scale.
func NewScale(s framework.Scale) *Scale {
	return &Scale{Numbers: s.Numbers, Grades: s.Grades, AtMost: s.AtMost, Limits: s.Limits}
}

// Decode is the inverse of [NewScale].
func (s *Scale) Decode() framework.Scale {
	return framework.Scale{Numbers: s.GetNumbers(), Grades: s.GetGrades(), AtMost: s.GetAtMost(), Limits: s.GetLimits()}
}

// NewObservation converts an observation. An outcome that the protocol lacks is
// left unset, which the host refuses.
func NewObservation(seen framework.Observation) *Observation {
	o := &Observation{Remark: string(seen.Remark), Detail: strings.ToValidUTF8(seen.Detail, "?")}
	switch seen.Outcome {
	case framework.Yes, framework.No:
		o.Outcome = &Observation_Unit{seen.Outcome == framework.Yes}
	case framework.Skipped:
		o.Outcome = &Observation_Skipped{true}
	case framework.Measured:
		o.Outcome = &Observation_Number{seen.Number}
	case framework.Graded:
		o.Outcome = &Observation_Grade{seen.Grade}
	}
	return o
}

// maxDetail keeps a plugin's whole log out of a line of the journal.
const maxDetail = 2 << 10

// Decode is the inverse of [NewObservation]. An error completes "the oracle ...".
func (o *Observation) Decode() (seen framework.Observation, err error) {
	switch outcome := o.GetOutcome().(type) {
	case *Observation_Unit:
		seen = framework.Observed(outcome.Unit)
	case *Observation_Number:
		if math.IsNaN(outcome.Number) || math.IsInf(outcome.Number, 0) {
			return seen, fmt.Errorf("measured %v; where it has no number, it must say no or skip", outcome.Number)
		}
		seen = framework.Observation{Outcome: framework.Measured, Number: outcome.Number}
	case *Observation_Grade:
		seen = framework.Observation{Outcome: framework.Graded, Grade: outcome.Grade}
	default:
		if !o.GetSkipped() {
			return seen, errors.New("gave an observation with no outcome that this mrec-lab knows")
		}
		seen.Outcome = framework.Skipped
	}
	seen.Remark = framework.Remark(o.Remark)
	seen.Detail = strings.ToValidUTF8(o.Detail[max(0, len(o.Detail)-maxDetail):], "")
	return seen, nil
}
