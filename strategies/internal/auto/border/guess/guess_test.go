package guess

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/mrec-lab/mrec-lab/strategies/internal/auto/tuning"
)

func randomPoint(random *rand.Rand, top point) point {
	p := make(point, len(top))
	for axis, m := range top {
		p[axis] = random.IntN(m + 1)
	}
	return p
}

func TestGuessesAndQuestionsStayInTheBox(t *testing.T) {
	source, values := rand.NewPCG(1, 2), tuning.Default()
	random := rand.New(source)
	for i := range 400 {
		values.MostGuessedAxes = 64 * (i % 2)
		top := point{1 + random.IntN(3), 1, 1 + random.IntN(9), 1 + random.IntN(5000)}
		h := NewHistory(top, source, &values)
		for range random.IntN(12) {
			h.AddUnit(randomPoint(random, top))
			if zero := randomPoint(random, top); !slices.Equal(zero, top) {
				h.AddZero(zero)
			}
		}
		s := h.NewSearch(top)
		for _, q := range s.Questions(1+random.IntN(4), 32) {
			if !s.low.Leq(q) || !q.Leq(top) || slices.Equal(q, top) {
				t.Fatalf("it asks %v in the box from %v to %v", q, s.low, top)
			}
		}
		h.study()
		total := 0.0
		for _, g := range h.draw(&s.box, 32) {
			total += g.weight
			if p := s.place(g.levels); !p.Leq(top) || slices.ContainsFunc(h.zeros, p.Leq) {
				t.Fatalf("it guesses %v, with the top %v and the zeros %v", p, top, h.zeros)
			}
		}
		if !(math.Abs(total-1) < 1e-9) {
			t.Fatalf("the weights add up to %v", total)
		}
	}
}

// With one lower unit, a search that ends with a proof must have found it, however it cuts.
func TestSearchFindsTheLowerUnit(t *testing.T) {
	source, values := rand.NewPCG(3, 4), tuning.Default()
	random := rand.New(source)
	values.EarlyEndQuestions = math.Inf(1)
	for range 100 {
		top := slices.Repeat(point{1 + random.IntN(40)}, 1+random.IntN(150))
		unit, count := make(point, len(top)), 1+random.IntN(5)
		for range 1 + random.IntN(6) {
			unit[random.IntN(len(top))] = random.IntN(top[0] + 1)
		}
		s := NewHistory(top, source, &values).NewSearch(top)
		for questions := s.Questions(count, 16); len(questions) > 0; questions = s.Questions(count, 16) {
			for _, q := range questions {
				s.Hear(q, unit.Leq(q))
			}
		}
		if proved := s.Finish(); !proved || !slices.Equal(s.Top(), unit) {
			t.Fatalf("it ended at %v (proved: %t), want %v", s.Top(), proved, unit)
		}
	}
}

func TestPickFollowsTheChances(t *testing.T) {
	const draws = 4000
	for _, top := range []int{1, 9, 1000} {
		s := newSpread(top, []atom{{top / 3, 2}, {top, 1}}, 1, 0.5)
		for shape := range cornerShape + 1 {
			low, middle, count := top/5, top/2, 0.0
			for i := range draws {
				if s.pick(shape, top/3, low, top, (float64(i)+0.5)/draws) <= middle {
					count++
				}
			}
			if want := s.within(shape, top/3, low, middle) / s.within(shape, top/3, low, top); math.Abs(count/draws-want) > 0.005 {
				t.Errorf("top %d, shape %d: %.3f of the picks are low, want %.3f", top, shape, count/draws, want)
			}
		}
	}
}
