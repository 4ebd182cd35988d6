package svg

// Flow sets drawings from left to right with their tops level, and starts a new
// row where one would pass the width most. Empty drawings take no room.
func Flow(drawings []*Drawing, most, gapX, gapY float64) *Drawing {
	all := new(Drawing)
	var x, y float64
	for _, d := range drawings {
		if d.Height == 0 {
			continue
		}
		if x > 0 && x+d.Width > most {
			x, y = 0, all.Height+gapY
		}
		all.Place(x, y, d)
		all.Width, all.Height = max(all.Width, x+d.Width), max(all.Height, y+d.Height)
		x += d.Width + gapX
	}
	return all
}

// Stack sets drawings one below the other.
func Stack(gap float64, drawings ...*Drawing) *Drawing { return Flow(drawings, 0, 0, gap) }

// Pad returns d with a margin on each side.
func Pad(d *Drawing, x, y float64) *Drawing {
	padded := &Drawing{Width: d.Width + 2*x, Height: d.Height + 2*y}
	padded.Place(x, y, d)
	return padded
}
