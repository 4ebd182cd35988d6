package framework

import (
	"encoding/json"
	"strings"

	"github.com/mrec-lab/mrec-lab/framework/notation"
)

// A JSONStyle is a way to write a point as JSON, with the axes in the grid's
// order. The zero value writes an array of levels.
type JSONStyle struct {
	// Object writes an object of levels by axis name.
	Object bool
	// Sparse leaves the axes that are at their first level out of an object.
	Sparse bool
	// Encode writes one name or level. The default is [notation.JSON].
	Encode func(any) string
}

// Point returns p, which is a point of g, as JSON on one line.
func (s JSONStyle) Point(g Grid, p Point) string {
	encode := s.Encode
	if encode == nil {
		encode = notation.JSON
	}
	var members []string
	for i, level := range p {
		if s.Object && s.Sparse && level == 0 {
			continue
		}
		axis := g.Axis(i)
		member := encode(axis.Level(level))
		if x, ok := axis.Level(level).(float64); ok && axis.Text(level) != levelText(x) && json.Valid([]byte(axis.Text(level))) {
			member = axis.Text(level) // a number that keeps its spelling, such as 2.50
		}
		if s.Object {
			member = encode(axis.Name()) + ":" + member
		}
		members = append(members, member)
	}
	if s.Object {
		return "{" + strings.Join(members, ",") + "}"
	}
	return "[" + strings.Join(members, ",") + "]"
}
