package guess

import "github.com/mrec-lab/mrec-lab/strategies/internal/auto/tuning"

// A shape tells how a level is drawn: by a step from the centre of about width
// times the axis's scale, or with the chance stray, as a typical level.
type shape struct{ width, stray float64 }

const (
	typicalShape = iota
	nearShape
	closeShape
	analogousShape
	cornerShape // This is the first of several, each tighter than the last.
	shapes      = cornerShape + tuning.CornerShapes
)

var shapeOf = func() (all [shapes]shape) {
	all[typicalShape] = shape{1, 1}
	all[nearShape] = shape{tuning.NearWidth, tuning.NearStray}
	all[closeShape] = shape{tuning.CloseWidth, tuning.CloseStray}
	all[analogousShape] = shape{tuning.AnalogyWidth, tuning.AnalogyStray}
	for i, stray := cornerShape, tuning.CornerStray; i < shapes; i, stray = i+1, stray/tuning.CornerRatio {
		all[i] = shape{stray / 2, stray}
	}
	return all
}()

// chanceUnder returns the chance that a level drawn from a centre is below the given one.
func (s *spread) chanceUnder(shape, centre, level int) float64 {
	switch sh := shapeOf[shape]; {
	case level == 0:
		return 0
	case level > s.top:
		return 1
	default:
		return (1-sh.stray)*tail(level-centre, sh.width*s.scale) + sh.stray*s.under(level)
	}
}

// table returns chanceUnder for each level of a short axis, and one more.
func (s *spread) table(shape, centre int) []float64 {
	if s.tables[shape] == nil {
		s.tabulate(shape)
	}
	return s.tables[shape][centre*(s.top+2):]
}

func (s *spread) tabulate(shape int) {
	s.tables[shape] = make([]float64, (s.top+1)*(s.top+2))
	for i := range s.tables[shape] {
		s.tables[shape][i] = s.chanceUnder(shape, i/(s.top+2), i%(s.top+2))
	}
}

// within returns the chance of a level from low to high.
func (s *spread) within(shape, centre, low, high int) float64 {
	if s.knots == nil {
		table := s.table(shape, centre)
		return table[high+1] - table[low]
	}
	return max(s.chanceUnder(shape, centre, high+1)-s.chanceUnder(shape, centre, low), 1e-18)
}

// pick turns a uniform number into a level from low to high.
func (s *spread) pick(shape, centre, low, high int, u float64) int {
	if s.knots == nil {
		table := s.table(shape, centre)
		for u = table[low] + u*(table[high+1]-table[low]); low < high && table[low+1] <= u; {
			low++
		}
		return low
	}
	sh, from, to := shapeOf[shape], 0.0, 1.0
	if low > 0 {
		from = tail(low-centre, sh.width*s.scale)
	}
	if high < s.top {
		to = tail(high+1-centre, sh.width*s.scale)
	}
	under := s.under(low)
	near, far := (1-sh.stray)*(to-from), sh.stray*(s.under(high+1)-under)
	u *= near + far
	if u < near {
		d := stride(from+u/(1-sh.stray), sh.width*s.scale)
		return min(max(centre+int(min(max(d, float64(low-centre)), float64(high-centre))), low), high)
	}
	return min(max(s.quantile(under+(u-near)/sh.stray), low), high)
}
