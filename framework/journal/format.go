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
	maxDetail     = 4 << 10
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
	Sets   bool             `json:"sets,omitzero"`
	Skip   bool             `json:"skip,omitzero"`
	Number *jsonfloat.Float `json:"number,omitzero"`
	Grade  *string          `json:"grade,omitzero"`
	// Repeat counts the calls at one point, from the second on. It tells a call
	// that was made again from a line that was copied.
	Repeat int `json:"repeat,omitzero"`
	// Only narrows a retraction to one of the calls at its point.
	Only *line `json:"only,omitzero"`
}

// notes are the keys that a reader may ignore and still get every answer right.
type notes struct {
	Fingerprint string `json:"fingerprint,omitzero"`
	Inverted    bool   `json:"inverted,omitzero"` // see framework.Description
	// Kept says that the user has vouched for the calls before this line.
	Kept    bool             `json:"kept,omitzero"`
	Levels  json.RawMessage  `json:"levels,omitzero"`
	Remark  framework.Remark `json:"remark,omitzero"`
	Detail  string           `json:"detail,omitzero"`
	Seconds float64          `json:"seconds,omitzero"`
}

// observedLine returns a line that holds the outcome of o, and nothing else.
func observedLine(o framework.Observation) (line, error) {
	var l line
	switch o.Outcome {
	case framework.Yes, framework.No:
		l.Answer = new(o.Outcome == framework.Yes)
	case framework.Skipped:
		l.Skip = true
	case framework.Graded:
		l.Grade = &o.Grade
	case framework.Measured:
		if math.IsNaN(o.Number) {
			return l, errors.New("a measurement of NaN cannot be stored")
		}
		l.Number = new(jsonfloat.Float(o.Number))
	default:
		return l, fmt.Errorf("the outcome %d cannot be stored", o.Outcome)
	}
	return l, nil
}

// observation returns what the line says was observed, and how many outcomes it holds.
func (l line) observation() (o framework.Observation, outcomes int) {
	o.Remark, o.Detail = l.Remark, l.Detail
	if l.Answer != nil {
		o.Outcome = framework.Observed(*l.Answer).Outcome
		outcomes++
	}
	if l.Skip {
		o.Outcome = framework.Skipped
		outcomes++
	}
	if l.Number != nil {
		o.Outcome, o.Number = framework.Measured, float64(*l.Number)
		outcomes++
	}
	if l.Grade != nil {
		o.Outcome, o.Grade = framework.Graded, *l.Grade
		outcomes++
	}
	return o, outcomes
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
