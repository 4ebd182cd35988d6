package remote

import (
	"encoding/json"
	"errors"
	"math"
	"strconv"

	"github.com/mrec-lab/mrec-lab/framework"
)

// A scale is a [framework.Scale] as a question holds it.
type scale struct {
	Numbers bool     `json:"numbers,omitzero"`
	Grades  []string `json:"grades,omitempty"`
	AtMost  bool     `json:"at_most,omitzero"`
	Limits  []number `json:"limits,omitempty"`
}

func scaleOf(wanted framework.Scale) scale {
	s := scale{Numbers: wanted.Numbers, Grades: wanted.Grades, AtMost: wanted.AtMost}
	for _, limit := range wanted.Limits {
		s.Limits = append(s.Limits, number(limit))
	}
	return s
}

func (s scale) isSet() bool { return s.Numbers || len(s.Grades) > 0 }

func (s scale) wanted() framework.Scale {
	wanted := framework.Scale{Numbers: s.Numbers, Grades: s.Grades, AtMost: s.AtMost}
	for _, limit := range s.Limits {
		wanted.Limits = append(wanted.Limits, float64(limit))
	}
	return wanted
}

// An observation is a [framework.Observation] as a record holds it. At most one
// of its first four fields is set.
type observation struct {
	Answer *bool   `json:"answer,omitzero"`
	Skip   bool    `json:"skip,omitzero"`
	Number *number `json:"number,omitzero"`
	Grade  *string `json:"grade,omitzero"`

	Remark framework.Remark `json:"remark,omitzero"`
	Detail string           `json:"detail,omitzero"`
}

func observationOf(seen framework.Observation) observation {
	o := observation{Remark: seen.Remark, Detail: shorten(seen.Detail, maxTextBytes)}
	switch seen.Outcome {
	case framework.Skipped:
		o.Skip = true
	case framework.Measured:
		o.Number = new(number(seen.Number))
	case framework.Graded:
		o.Grade = &seen.Grade
	default:
		o.Answer = new(seen.Outcome == framework.Yes)
	}
	return o
}

func (o observation) observed() bool { return o.Answer != nil || o.beyondYesOrNo() }

func (o observation) beyondYesOrNo() bool { return o.Skip || o.Number != nil || o.Grade != nil }

func (o observation) value() framework.Observation {
	seen := framework.Observation{Remark: o.Remark, Detail: printable(o.Detail)}
	switch {
	case o.Skip:
		seen.Outcome = framework.Skipped
	case o.Number != nil:
		seen.Outcome, seen.Number = framework.Measured, float64(*o.Number)
	case o.Grade != nil:
		seen.Outcome, seen.Grade = framework.Graded, *o.Grade
	case *o.Answer:
		seen.Outcome = framework.Yes
	}
	return seen
}

// A number is a JSON number, or the string "+Inf" or "-Inf", which JSON lacks.
type number float64

func (n number) MarshalJSON() ([]byte, error) {
	if f := float64(n); math.IsInf(f, 0) {
		return json.Marshal(strconv.FormatFloat(f, 'g', -1, 64))
	}
	return json.Marshal(float64(n))
}

func (n *number) UnmarshalJSON(data []byte) error {
	switch string(data) {
	case `"+Inf"`:
		*n = number(math.Inf(1))
	case `"-Inf"`:
		*n = number(math.Inf(-1))
	default:
		if json.Unmarshal(data, (*float64)(n)) != nil {
			return errors.New("its number is not a number")
		}
	}
	return nil
}
