package flight

import (
	"context"
	"errors"
	"testing"

	"github.com/mrec-lab/mrec-lab/framework"
)

// A numbered question carries its place in the order of choosing.
type numbered struct {
	point  framework.Point
	number int
}

func (q numbered) At() framework.Point { return q.point }

func TestAskHearsEveryAnswerBeforeItFails(t *testing.T) {
	const count = 6
	g, _ := framework.Box(count, count)
	errChoice := errors.New("there is no other question")
	for _, workers := range []int{1, 4, 16} {
		var list List[numbered]
		calls, heard := 0, 0
		next := func(context.Context) ([]numbered, error) {
			if calls++; calls > count {
				return nil, errChoice
			}
			return []numbered{{framework.Point{calls, count - calls}, calls}}, nil
		}
		answered := func(q numbered, unit bool) {
			heard++
			if q.point[0] != q.number || unit != (q.number > 2) || list.Has(q.point) || list.MaySettle(q.point) {
				t.Errorf("%d workers: %v was answered with %t, while %v were in flight", workers, q, unit, list.Points())
			}
			for _, p := range list.Points() {
				if !list.Has(p) || !list.MaySettle(framework.Point{0, 0}) || !list.MaySettle(g.Maxima()) {
					t.Errorf("%d workers: %v is in flight, but is overlooked", workers, p)
				}
			}
		}
		search := framework.StrategyFunc(func(ctx context.Context, run *framework.Run) error { return list.Ask(ctx, run, next, answered) })
		oracle := framework.Predicate(func(p framework.Point) bool { return p[0] > 2 })
		_, err := framework.Recognize(t.Context(), g, oracle, search, framework.Options{Workers: workers})
		if !errors.Is(err, errChoice) || calls != count+1 || heard != count || list.Len() != 0 {
			t.Errorf("%d workers: %d calls of next, %d answers, %d still in flight, and the error %v", workers, calls, heard, list.Len(), err)
		}
	}
}
