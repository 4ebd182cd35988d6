package experiment_test

import (
	"context"
	"fmt"
	"log"

	"github.com/mrec-lab/mrec-lab/framework"
	"github.com/mrec-lab/mrec-lab/framework/experiment"
	"github.com/mrec-lab/mrec-lab/strategies"
)

func ExampleCompare() {
	g, err := framework.Box(1, 1, 1)
	if err != nil {
		log.Fatal(err)
	}
	functions, err := experiment.AllFunctions(g)
	if err != nil {
		log.Fatal(err)
	}
	c, err := experiment.Compare(context.Background(), g, experiment.Cases(functions), []experiment.Entry{
		{Name: "Hansel", Strategy: strategies.Hansel()},
		{Name: "exhaustive", Strategy: strategies.Exhaustive()},
	}, experiment.Options{})
	if err != nil {
		log.Fatal(err)
	}
	for _, r := range c.Rows {
		fmt.Printf("%s: mean %.2f, worst %d\n", r.Strategy, r.Mean, r.Worst)
	}
	// Output:
	// Hansel: mean 4.55, worst 6
	// exhaustive: mean 8.00, worst 8
}
