package experiment

import (
	"encoding/json"
	"fmt"
	"io"
	"math"
	"path/filepath"
	"slices"
	"strings"

	"github.com/mrec-lab/mrec-lab/framework"
	"github.com/mrec-lab/mrec-lab/framework/internal/sheet"
	"github.com/mrec-lab/mrec-lab/framework/textfile"
)

// version returns that of the saved JSON. A reader of version 1 would take the
// counts of runs with a goal or with noise for those of plain runs.
func (c *Comparison) version() int {
	if slices.ContainsFunc(c.Rows, func(r Row) bool { return r.Goal != "" || r.Noise != nil }) {
		return 2
	}
	return 1
}

// Save writes the comparison in the format that the path ends with. Every
// figure is in .csv and .json, at full precision; .md and .tex have the table
// as it prints. If saving fails, an earlier file stays as it was.
func (c *Comparison) Save(path string) error {
	write, ok := map[string]func(io.Writer) error{
		".csv": c.writeCSV, ".json": c.writeJSON, ".md": c.writeMarkdown, ".tex": c.writeLaTeX,
	}[strings.ToLower(filepath.Ext(path))]
	if !ok {
		return fmt.Errorf("%s: cannot tell the format; end the name with .csv, .json, .md or .tex", path)
	}
	return textfile.Write(path, write)
}

func (c *Comparison) writeCSV(w io.Writer) error {
	out := sheet.NewWriter(w)
	cells := make([]any, len(c.saved()))
	for i, f := range c.saved() {
		cells[i] = f.name
	}
	out.Row(cells...)
	for _, r := range c.Rows {
		for i, f := range c.saved() {
			cells[i] = f.value(r)
			if units, ok := cells[i].([]framework.Point); ok {
				cells[i] = listPoints(r.Grid, units, math.MaxInt16-32) // what a spreadsheet's cell holds
			}
		}
		out.Row(cells...)
	}
	return out.Flush()
}

// writeJSON puts each row on a line, with its fields in order.
func (c *Comparison) writeJSON(w io.Writer) error {
	var rows []string
	for _, r := range c.Rows {
		var members []string
		for _, f := range c.saved() {
			value := f.value(r)
			if units, ok := value.([]framework.Point); ok {
				value = levelsOf(r.Grid, units)
			}
			text, err := json.Marshal(value)
			if err != nil {
				return err
			}
			members = append(members, fmt.Sprintf("%q: %s", f.name, text))
		}
		rows = append(rows, "\n    {"+strings.Join(members, ", ")+"}")
	}
	_, err := fmt.Fprintf(w, "{\n  \"format\": \"mrec-lab comparison\",\n  \"version\": %d,\n  \"rows\": [%s\n  ]\n}\n", c.version(), strings.Join(rows, ","))
	return err
}

func levelsOf(g framework.Grid, points []framework.Point) [][]any {
	levels := make([][]any, len(points))
	for i, p := range points {
		for axis, level := range p {
			levels[i] = append(levels[i], g.Axis(axis).Level(level))
		}
	}
	return levels
}
