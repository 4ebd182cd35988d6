package journal

import (
	"cmp"
	"encoding/json"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/mrec-lab/mrec-lab/framework"
	"github.com/mrec-lab/mrec-lab/framework/notation"
)

const (
	formatName = "mrec-lab journal"
	version    = 1
)

// A line is a header, an answer, a retraction or a change of oracle.
type line struct {
	Format  string   `json:"format,omitzero"`
	Version int      `json:"version,omitzero"`
	Axes    []string `json:"axes,omitzero"`

	Oracle      *string  `json:"oracle,omitzero"`
	Conventions []string `json:"conventions,omitempty"`

	Point   json.RawMessage `json:"point,omitzero"`
	Answer  *bool           `json:"answer,omitzero"`
	Verify  bool            `json:"verify,omitzero"`
	Retract json.RawMessage `json:"retract,omitzero"`

	Time string `json:"time,omitzero"`
}

// An identity is what the file says of the oracle behind its answers.
type identity struct {
	oracle      string
	conventions []string
}

func identify(o framework.Oracle) identity {
	d := framework.Describe(o)
	id := identity{oracle: strings.ToValidUTF8(d.Identity, "\uFFFD")}
	for _, c := range d.Conventions {
		id.conventions = append(id.conventions, strings.ToValidUTF8(c, "\uFFFD"))
	}
	return id
}

func (l line) identity() identity {
	if l.Oracle == nil {
		return identity{}
	}
	return identity{*l.Oracle, l.Conventions}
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

// encode returns l with the time and a line end.
func (l line) encode() []byte {
	l.Time = time.Now().UTC().Format(time.RFC3339)
	return []byte(notation.JSON(l) + "\n")
}

func encodePoint(g framework.Grid, p framework.Point) json.RawMessage {
	style := framework.JSONStyle{Object: true, Encode: func(v any) string { return notation.JSON(canonical(v)) }}
	return json.RawMessage(style.Point(g, p))
}

// canonical makes a whole number an int64, whose digits are exact in JSON.
func canonical(level any) any {
	if f, ok := level.(float64); ok && f == math.Trunc(f) && math.Abs(f) < 1<<63 {
		return int64(f)
	}
	return level
}

// axisNames also checks that JSON can hold the grid's text unchanged.
func axisNames(g framework.Grid) ([]string, error) {
	names := make([]string, len(g.Maxima()))
	for i := range names {
		a := g.Axis(i)
		valid := utf8.ValidString(a.Name())
		for j := 0; valid && a.Listed() && j <= a.Max(); j++ {
			text, _ := a.Level(j).(string)
			valid = utf8.ValidString(text)
		}
		if !valid {
			return nil, fmt.Errorf("the name or a level of axis %q is not UTF-8, and could not be read back; rename it", a.Name())
		}
		names[i] = a.Name()
	}
	return names, nil
}
