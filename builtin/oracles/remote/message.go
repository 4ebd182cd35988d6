package remote

import (
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"strings"
	"unicode"

	"github.com/mrec-lab/mrec-lab/framework"
	"github.com/mrec-lab/mrec-lab/framework/journal"
)

const (
	// newestVersion is the last that this release reads. A message is written in
	// the first version that can hold it, so that older releases can take part.
	newestVersion = 2
	// maxTextBytes keeps a failure or a detail well within one message.
	maxTextBytes = 16 << 10
	// headerFingerprint comes with a worker's reply to a request for any worker.
	headerFingerprint = "Mrec-Fingerprint"
)

// A question is what a run puts in the queue.
type question struct {
	Version int             `json:"version"`
	Grid    string          `json:"grid"` // This is the digest of the grid's outline.
	Point   framework.Point `json:"point"`
	scale
}

// A scale is a [framework.Scale] as a question holds it.
type scale struct {
	Numbers bool             `json:"numbers,omitzero"`
	Grades  []string         `json:"grades,omitempty"`
	AtMost  bool             `json:"at_most,omitzero"`
	Limits  []journal.Number `json:"limits,omitempty"`
}

func scaleOf(wanted framework.Scale) scale {
	s := scale{Numbers: wanted.Numbers, Grades: wanted.Grades, AtMost: wanted.AtMost}
	for _, limit := range wanted.Limits {
		s.Limits = append(s.Limits, journal.Number(limit))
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

// versionFor returns the version of a message that goes beyond yes and no, or does not.
func versionFor(beyondYesOrNo bool) int {
	if beyondYesOrNo {
		return 2
	}
	return 1
}

// A record is the state of a question: a claim, until it has an observation or an Error.
type record struct {
	Version int    `json:"version"`
	Worker  string `json:"worker"` // This is the worker's name, for people to read.

	Holder string   `json:"holder,omitzero"` // This is the worker's id, until it gives up its claim.
	Lost   []string `json:"lost,omitzero"`   // These workers died while they had the question.

	Point framework.Point `json:"point,omitzero"`
	observation
	Fingerprint string `json:"fingerprint,omitzero"` // This belongs to the test that was observed.

	Error string   `json:"error,omitzero"`
	Grid  *outline `json:"grid,omitzero"` // This is the worker's grid, if the question is about another.
}

// An observation is a [framework.Observation] as a record holds it.
type observation struct {
	journal.Outcome
	Remark framework.Remark `json:"remark,omitzero"`
	Detail string           `json:"detail,omitzero"`
}

func observationOf(seen framework.Observation) observation {
	return observation{journal.OutcomeOf(seen), seen.Remark, shorten(seen.Detail, maxTextBytes)}
}

func (o observation) observed() bool { return o.Outcome != journal.Outcome{} }

func (o observation) beyondYesOrNo() bool { return o.Skip || o.Number != nil || o.Grade != nil }

func (o observation) value() framework.Observation {
	seen, _ := o.Observation()
	seen.Remark, seen.Detail = o.Remark, printable(o.Detail)
	return seen
}

func (r record) final() bool { return r.observed() || r.Error != "" }

func (r record) call() framework.Call { return framework.Call{Point: r.Point, Observation: r.value()} }

func encode(message any) []byte {
	data, _ := json.Marshal(message) // Messages hold only values that always encode.
	return data
}

// decode looks at the version first, since all else may change with it.
func decode(data []byte, what string, message any) error {
	var head struct{ Version int }
	if err := json.Unmarshal(data, &head); err != nil {
		return fmt.Errorf("the %s is malformed: %w", what, err)
	}
	if head.Version < 1 || head.Version > newestVersion {
		return fmt.Errorf("the %s has version %d, and its reader knows versions 1 to %d; use one release of mrec-lab on all machines", what, head.Version, newestVersion)
	}
	if err := json.Unmarshal(data, message); err != nil {
		return fmt.Errorf("the %s has version %d, but is malformed: %w", what, head.Version, err)
	}
	return nil
}

// decodeRecord takes a record that cannot be read for a failure.
func decodeRecord(data []byte) (r record) {
	if err := decode(data, "worker's record", &r); err != nil {
		return record{Error: err.Error()}
	}
	return r
}

func digest(text []byte) string { return fmt.Sprintf("%.16x", sha256.Sum256(text)) }

// shorten keeps both ends of a long text: the cause, and the last of the output.
func shorten(text string, most int) string {
	if len(text) <= most {
		return text
	}
	return strings.ToValidUTF8(text[:most/2]+" ... "+text[len(text)-most/2:], "")
}

// printable keeps text from another machine from steering the terminal.
func printable(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) && r != '\n' && r != '\t' {
			return unicode.ReplacementChar
		}
		return r
	}, text)
}
