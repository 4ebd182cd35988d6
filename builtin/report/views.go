package report

import (
	"fmt"
	"slices"

	"github.com/mrec-lab/mrec-lab/builtin/internal/answer"
	"github.com/mrec-lab/mrec-lab/framework"
	"github.com/mrec-lab/mrec-lab/framework/notation"
)

const (
	// Every slice is looked at if there are at most so many.
	maxViewedSlices = 400
	// All slices that differ are drawn if that takes at most so many maps and cells.
	maxMaps  = 36
	maxCells = 32_000
	// Otherwise so many maps are drawn.
	chosenMaps = 12
)

// A band is how many of the results a point is known to meet, and how many it may meet.
type band struct{ least, most int }

func (b band) settled() bool { return b.least == b.most }

// A view is a slice that is worth a map.
type view struct {
	base, last framework.Point // These are the least points of the slice, and of the last one that repeats it.
	bands      []band          // These go by row from the bottom, and then by column.
	title      string
}

func (s *slicing) band(p framework.Point) band {
	least, most := (&framework.Contours{Results: s.results}).Met(p)
	return band{least, most}
}

// isBlank reports whether a slice is the same everywhere, as its two corners show.
func (s *slicing) isBlank(base framework.Point) bool {
	topX, topY := s.levels(s.Grid().Maxima())
	return s.band(base) == s.band(s.in(base, topX, topY))
}

// layOut chooses the maps, and returns their figure with no panels yet.
func (s *slicing) layOut() (*Figure, frame, []view) {
	g := s.Grid()
	f := &Figure{kind: "Maps of a grid of " + shape(g), columns: 4}
	total, few := sizeAtMost(s.others(), maxViewedSlices)
	mostLevels := 51
	if total == 1 {
		f.kind, mostLevels = "Map of a grid of "+shape(g), 101
	}
	across, up := newRuler(g, s.x, mostLevels), newRuler(g, s.y, mostLevels)
	var bases []framework.Point
	if few {
		bases = s.all()
	} else {
		bases = s.chosen()
	}
	views, blank := s.distinct(bases, across, up)
	if f.blank = len(views) == 0; f.blank {
		views, blank = []view{s.view(bases[0], across, up)}, blank-1
	}
	switch {
	case !few || len(views) > maxMaps || len(views)*across.cells*up.cells > maxCells:
		views = spread(views, chosenMaps)
		f.notes = append(f.notes, fmt.Sprintf("Drawn: %d of %s, among those that the border passes through.", len(views), sizeText(s.others(), "slice")))
	case blank > 0:
		f.notes = append(f.notes, fmt.Sprintf("Left out: %s of one color.", notation.Plural(blank, "map")))
	}
	if few && len(s.varied()) > 1 && len(views)+blank < total {
		f.notes = append(f.notes, "A map that repeats another is left out.")
	}
	f.notes = slices.Concat(f.notes, s.idleNotes(), across.notes(), up.notes())

	titles := make([]string, len(views))
	for i := range views {
		titles[i] = s.title(views[i], few)
		views[i].title = titles[i]
	}
	frame := newFrame(across, up, titles)
	f.columns = max(1, min(f.columns, int(1100/(frame.width+panelGap))))
	return f, frame, views
}

func (s *slicing) view(base framework.Point, across, up ruler) view {
	v, p := view{base: base, last: base}, slices.Clone(base)
	for row := range up.cells {
		for column := range across.cells {
			v.bands = append(v.bands, s.band(s.move(p, across.level(column), up.level(row))))
		}
	}
	return v
}

// distinct leaves out the slices of one color, which it counts, and those that look like an earlier one.
func (s *slicing) distinct(bases []framework.Point, across, up ruler) (views []view, blank int) {
	for _, base := range bases {
		if s.isBlank(base) {
			blank++
			continue
		}
		v := s.view(base, across, up)
		if at := slices.IndexFunc(views, func(other view) bool { return slices.Equal(other.bands, v.bands) }); at >= 0 {
			views[at].last = base
		} else {
			views = append(views, v)
		}
	}
	return views, blank
}

// spread returns n of the views at even steps, the first and the last among them.
func spread(views []view, n int) []view {
	if len(views) <= n {
		return views
	}
	kept := make([]view, n)
	for i := range kept {
		kept[i] = views[i*(len(views)-1)/(n-1)]
	}
	return kept
}

// varied returns the axes along which the slices follow each other.
func (s *slicing) varied() []int {
	return answer.Demands(s.Grid(), framework.Unit, s.others().Maxima())
}

// title gives a map's levels. If it stands for a whole run of slices, it names both ends.
func (s *slicing) title(v view, sawAll bool) string {
	title := levelsText(s.Grid(), v.base, func(axis int) bool { return axis != s.x && axis != s.y && !s.idle[axis] })
	if varied := s.varied(); sawAll && len(varied) == 1 && !slices.Equal(v.base, v.last) {
		a := s.Grid().Axis(varied[0])
		run := clip(a.Name(), maxLabel) + "=" + clip(a.Text(v.base[varied[0]]), maxLabel) + " to " + clip(a.Text(v.last[varied[0]]), maxLabel)
		held := levelsText(s.Grid(), v.base, func(axis int) bool { _, held := s.held[axis]; return held })
		if title = run; held != "" {
			title += ", " + held
		}
	}
	return title
}

func (s *slicing) idleNotes() []string {
	if n := len(s.idle); n > 0 {
		return []string{"Left out: " + notation.Count(n) + map[bool]string{true: " axis", false: " axes"}[n == 1] + " along which nothing changes."}
	}
	return nil
}
