package suite

import (
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"github.com/mrec-lab/mrec-lab/framework"
	"github.com/mrec-lab/mrec-lab/strategies"
)

func TestLoad(t *testing.T) {
	folder := t.TempDir()
	write := func(name, text string) {
		if err := os.WriteFile(filepath.Join(folder, name), []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	if _, err := Load(folder); err == nil || !strings.Contains(err.Error(), "no .json files") {
		t.Errorf("an empty folder gave %v", err)
	}
	write("f.json", `{"maxima": [2, 2], "lower_units": [[1, 1]], "upper_zero_count": 2}`)
	write("peers.tsv", "function\tfloor\tone\ttwo\tbest_sketch\nf\t3\t7\t-\t5\n")
	want := []Function{{"f", []int{2, 2}, []framework.Point{{1, 1}}, 2, map[string]int{"one": 7}}}
	if got, err := Load(folder); err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("got %v and %v, want %v", got, err, want)
	}
	write("g.json", "{")
	if _, err := Load(folder); err == nil || !strings.Contains(err.Error(), "g.json") {
		t.Errorf("a broken file gave %v", err)
	}
}

func TestAutoAsksFarLessThanDescent(t *testing.T) {
	sum, functions := 0.0, generated(t, Generate(7)...)
	for _, f := range functions {
		auto, descent := queries(t, f, strategies.Auto()), queries(t, f, strategies.Descent())
		if sum += math.Log(float64(auto) / float64(descent)); auto > descent*5/4+5 {
			t.Errorf("%s: auto asked %d, and descent %d", f.Name, auto, descent)
		}
	}
	if mean := math.Exp(sum / float64(len(functions))); mean > 0.62 {
		t.Errorf("auto asks %.2f of descent's questions", mean)
	}
}

func TestAutoSettlesMuchOfTheGridEarly(t *testing.T) {
	f := generated(t, smooth(rand.New(rand.NewPCG(7, 0)), "product", 3, 30, math.Log1p))[0]
	budget := queries(t, f, strategies.Auto()) / 4
	auto, _ := measure(t, f, strategies.Auto(), 0, framework.Options{Budget: &budget}).Settled()
	descent, _ := measure(t, f, strategies.Descent(), 0, framework.Options{Budget: &budget}).Settled()
	if auto < 1.3*descent {
		t.Errorf("in %d questions auto settled %.2f of the grid, and descent %.2f", budget, auto, descent)
	}
}
