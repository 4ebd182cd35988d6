package framework_test

import (
	"encoding/json"
	"testing"

	"github.com/mrec-lab/mrec-lab/framework"
)

func TestNumberKeepsItsSpelling(t *testing.T) {
	g, err := framework.NewGrid(framework.Levels("price", 1, json.Number("2.50"), 3.5, 4))
	if err != nil {
		t.Fatal(err)
	}
	a := framework.Whole(g).Reflect().Axis(0)
	if at, ok := a.Index(2.5); !ok || at != 2 || a.Level(2) != 2.5 || a.Text(2) != "2.50" || a.Text(1) != "3.5" {
		t.Errorf("2.5 is at %d, %t; level 2 is %v, written %s", at, ok, a.Level(2), a.Text(2))
	}
}
