package framework_test

import (
	"context"
	"fmt"
	"log"

	"github.com/mrec-lab/mrec-lab/framework"
	"github.com/mrec-lab/mrec-lab/strategies"
)

// Find the smallest machines that pass a load test.
func ExampleRecognize() {
	g, err := framework.NewGrid(framework.Levels("cpus", 1, 2, 4, 8), framework.Levels("gigabytes", 1, 2, 4, 8))
	if err != nil {
		log.Fatal(err)
	}
	loadTest := framework.OracleFunc(func(_ context.Context, p framework.Point) (bool, error) {
		cpus, gigabytes := g.Axis(0).Level(p[0]).(int64), g.Axis(1).Level(p[1]).(int64)
		return cpus >= 2 && cpus*gigabytes >= 16, nil
	})
	r, err := framework.Recognize(context.Background(), g, loadTest, strategies.Auto(), framework.Options{})
	if err != nil {
		log.Fatal(err)
	}
	for _, p := range r.LowerUnits() {
		fmt.Println(framework.Format(g, p))
	}
	// Output:
	// (cpus=2, gigabytes=8)
	// (cpus=4, gigabytes=4)
	// (cpus=8, gigabytes=2)
}

// A recognizer chooses questions on a binary cube. This one goes from the top down.
func ExampleRecognizerFunc() {
	topDown := framework.RecognizerFunc(func(ctx context.Context, cube *framework.CubeRun) error {
		for v := framework.Bits(1) << cube.Dim(); v > 0; v-- {
			if _, err := cube.Ask(ctx, v-1); err != nil {
				return err
			}
		}
		return nil
	})
	g, err := framework.Box(4, 4, 4)
	if err != nil {
		log.Fatal(err)
	}
	f := framework.Predicate(func(p framework.Point) bool { return p[0]+p[1]+p[2] >= 11 })
	s := strategies.Algorithm1(strategies.Splitting{Recognizer: topDown})
	r, err := framework.Recognize(context.Background(), g, f, s, framework.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(r.LowerUnits(), "after", r.Queries, "questions")
	// Output: [(3, 4, 4) (4, 3, 4) (4, 4, 3)] after 39 questions
}

// A budget leaves a partial result, which is never wrong.
func ExampleOptions() {
	g, err := framework.Box(99)
	if err != nil {
		log.Fatal(err)
	}
	f := framework.Predicate(func(p framework.Point) bool { return p[0] >= 42 })
	r, err := framework.Recognize(context.Background(), g, f, strategies.Alekseev(), framework.Options{Budget: new(2)})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(r.Stop, r.UpperZeros(), r.LowerUnits(), r.Value(framework.Point{42}))
	// Output: budget [(25)] [(50)] unknown
}
