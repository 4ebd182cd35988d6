package journal

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/mrec-lab/mrec-lab/framework"
	"github.com/mrec-lab/mrec-lab/framework/internal/jsonfloat"
	"github.com/mrec-lab/mrec-lab/framework/notation"
)

const (
	formatName = "mrec-lab journal"
	// newestVersion has skips, measurements, repeats and sets. A header gives the
	// version of the lines after it, so a file is upgraded by appending one.
	newestVersion = 2
	// maxDetail is how many bytes a line keeps from the end of a call's detail.
	maxDetail = 4 << 10
)

// A line is a header, a call, a retraction or a change of oracle.
type line struct {
	basicKeys
	version2Keys
	notes
	Time string `json:"time,omitzero"`
}

// basicKeys are those that every reader knows.
type basicKeys struct {
	Format  string   `json:"format,omitzero"`
	Version int      `json:"version,omitzero"`
	Axes    []string `json:"axes,omitzero"`

	Oracle      *string  `json:"oracle,omitzero"`
	Conventions []string `json:"conventions,omitempty"`

	Point   json.RawMessage `json:"point,omitzero"`
	Answer  *bool           `json:"answer,omitzero"`
	Verify  bool            `json:"verify,omitzero"`
	Retract json.RawMessage `json:"retract,omitzero"`
}

// version2Keys change what a line means, so they count only under a header of version 2.
type version2Keys struct {
	Sets   bool    `json:"sets,omitzero"`
	Skip   bool    `json:"skip,omitzero"`
	Number *Number `json:"number,omitzero"`
	Grade  *string `json:"grade,omitzero"`
	// Repeat counts the calls at one point, from the second on. It tells a call
	// that was made again from a line that was copied.
	Repeat int `json:"repeat,omitzero"`
	// Only narrows a retraction to one of the calls at its point.
	Only *line `json:"only,omitzero"`
}

// notes are the keys that a reader may ignore and still get every answer right.
type notes struct {
	Fingerprint string `json:"fingerprint,omitzero"`
	// Inverted says that yes means that the test has failed.
	Inverted bool `json:"inverted,omitzero"`
	// Kept says that the user has vouched for the calls before this line.
	Kept    bool             `json:"kept,omitzero"`
	Levels  json.RawMessage  `json:"levels,omitzero"`
	Remark  framework.Remark `json:"remark,omitzero"`
	Detail  string           `json:"detail,omitzero"`
	Seconds float64          `json:"seconds,omitzero"`
}

// An Outcome holds the keys by which JSON gives the outcome of an observation,
// both in a journal's line and in a remote worker's record. Valid JSON sets
// exactly one of them.
type Outcome struct {
	Answer *bool   `json:"answer,omitzero"`
	Skip   bool    `json:"skip,omitzero"`
	Number *Number `json:"number,omitzero"`
	Grade  *string `json:"grade,omitzero"`
}

// A Number is a float64 that is written as a JSON number, or as the string
// "+Inf" or "-Inf", since JSON has no infinities.
type Number = jsonfloat.Float

// OutcomeOf returns the keys for the outcome of seen. None is set if JSON cannot
// hold that outcome, as it cannot hold a measurement of NaN.
func OutcomeOf(seen framework.Observation) (o Outcome) {
	switch seen.Outcome {
	case framework.Yes, framework.No:
		o.Answer = new(seen.Outcome == framework.Yes)
	case framework.Skipped:
		o.Skip = true
	case framework.Graded:
		o.Grade = &seen.Grade
	case framework.Measured:
		if !math.IsNaN(seen.Number) {
			o.Number = new(Number(seen.Number))
		}
	}
	return o
}

// Observation is the inverse of [OutcomeOf]. It also counts the keys that are set.
func (o Outcome) Observation() (seen framework.Observation, keys int) {
	if o.Answer != nil {
		seen, keys = framework.Observed(*o.Answer), keys+1
	}
	if o.Grade != nil {
		seen, keys = framework.Observation{Outcome: framework.Graded, Grade: *o.Grade}, keys+1
	}
	if o.Number != nil {
		seen, keys = framework.Observation{Outcome: framework.Measured, Number: float64(*o.Number)}, keys+1
	}
	if o.Skip {
		seen, keys = framework.Observation{Outcome: framework.Skipped}, keys+1
	}
	return seen, keys
}

// observedLine returns a line that holds the outcome of seen, and nothing else.
// A line cannot embed an Outcome, since "verify" stands between those keys.
func observedLine(seen framework.Observation) (l line, err error) {
	switch o := OutcomeOf(seen); {
	case o != Outcome{}:
		l.Answer, l.Skip, l.Number, l.Grade = o.Answer, o.Skip, o.Number, o.Grade
		return l, nil
	case seen.Outcome == framework.Measured:
		return l, errors.New("a measurement of NaN cannot be stored")
	}
	return l, fmt.Errorf("the outcome %d cannot be stored", seen.Outcome)
}

// observation returns what the line says was observed, and how many outcomes it holds.
func (l line) observation() (seen framework.Observation, outcomes int) {
	seen, outcomes = Outcome{l.Answer, l.Skip, l.Number, l.Grade}.Observation()
	seen.Remark, seen.Detail = l.Remark, l.Detail
	return seen, outcomes
}

// needsVersion2 reports whether a reader of version 1 would misread the line.
func (l line) needsVersion2() bool { return l.version2Keys != version2Keys{} }

// An identity is what the file says of the oracle behind its answers.
type identity struct {
	oracle      string
	conventions []string
	inverted    bool
}

func identify(o framework.Oracle) identity {
	d := framework.Describe(o)
	id := identity{oracle: strings.ToValidUTF8(d.Identity, "\uFFFD"), inverted: d.Inverted}
	for _, c := range d.Conventions {
		id.conventions = append(id.conventions, strings.ToValidUTF8(c, "\uFFFD"))
	}
	return id
}

func (l line) identity() identity {
	if l.Oracle == nil {
		return identity{}
	}
	return identity{*l.Oracle, l.Conventions, l.Inverted}
}

// covers reports whether the answers of old are those of id too.
func (id identity) covers(old identity) bool {
	return id.oracle == old.oracle && !slices.ContainsFunc(old.conventions, func(c string) bool { return !slices.Contains(id.conventions, c) })
}

func (id identity) String() string {
	text := cmp.Or(id.oracle, "a function")
	if len(id.conventions) > 0 {
		text += " (" + strings.Join(id.conventions, "; ") + ")"
	}
	return text
}

// oracleLine returns the line that puts the calls after it under id.
func oracleLine(id identity, fingerprint string) line {
	var l line
	l.Oracle, l.Conventions, l.Inverted, l.Fingerprint = &id.oracle, id.conventions, id.inverted, fingerprint
	return l
}

// asHeader makes a header of an oracle line.
func (l line) asHeader(version int, axes []string, sets bool) line {
	l.Format, l.Version, l.Axes, l.Sets = formatName, version, axes, sets
	return l
}

// encode returns l with the time and a line end.
func (l line) encode() []byte {
	l.Time = time.Now().UTC().Format(time.RFC3339)
	return []byte(notation.JSON(l) + "\n")
}
