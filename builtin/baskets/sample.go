package baskets

import (
	"slices"

	"github.com/mrec-lab/mrec-lab/builtin/internal/tabular"
)

// A sample is the first rows of a wide table, as numbers. It shows which columns
// may hold something other than an item's quantities.
type sample [][]float64

func (c *collector) sample(t *tabular.Table, id int) (s sample) {
	width := len(t.Header.Cells)
	for _, r := range c.file.Head() {
		if r.Line <= t.Header.Line || len(r.Cells) < width || isTotal(r, id) {
			continue
		}
		numbers := make([]float64, width)
		for i := range numbers {
			numbers[i], _ = c.file.Number(r.Cells[i]) // any other cell counts as 0
		}
		s = append(s, numbers)
	}
	return s
}

// ticks reports whether a column has nothing but 0 and 1, and some 0. A table made
// from lists of items is like that, and "date" may be a fruit there.
func (s sample) ticks(column int) bool {
	return slices.ContainsFunc(s, func(row []float64) bool { return row[column] == 0 }) &&
		!slices.ContainsFunc(s, func(row []float64) bool { return row[column] != 0 && row[column] != 1 })
}

// doubtful names the items whose column is named like no item, or is the sum of the
// others, or has a different number in every row.
func (s sample) doubtful(header []string, items []*item) (names []string) {
	const leastRows = 5 // fewer are often so by chance
	sums := make([]float64, len(s))
	for i, it := range items {
		for k := 0; it != nil && k < len(s); k++ {
			sums[k] += s[k][i]
		}
	}
	for i, it := range items {
		if it == nil {
			continue
		}
		isSum, seen := true, map[float64]bool{0: true}
		for k, row := range s {
			isSum = isSum && row[i] > 0 && 2*row[i] == sums[k]
			seen[row[i]] = true
		}
		if len(s) >= leastRows && (isSum || len(seen) > len(s)) || tabular.IsTotal(header[i]) || detailName.MatchString(header[i]) {
			names = append(names, header[i])
		}
	}
	return names
}
