package suite

import (
	"fmt"
	"math"
	"reflect"
	"slices"
	"testing"

	"github.com/mrec-lab/mrec-lab/framework"
	"github.com/mrec-lab/mrec-lab/strategies/internal/auto/border"
	"github.com/mrec-lab/mrec-lab/strategies/internal/auto/tuning"
)

// A variant is auto with one constant changed.
type variant struct {
	name, field string
	value       float64
}

func (v variant) strategy() framework.Strategy {
	values := tuning.Default()
	if field := reflect.ValueOf(&values).Elem().FieldByName(v.field); field.CanInt() {
		field.SetInt(int64(v.value))
	} else {
		field.SetFloat(v.value)
	}
	return border.Tuned(values)
}

// parts has a variant without each part that saves questions on whole runs with one worker.
var parts = []variant{
	{"the opening", "NeedlessAxes", 0},
	{"the lowest probe", "ProbeCandidates", 0},
	{"skipping probes", "LeastProbeChance", 0},
	{"the head start", "FirstSearchesDown", 0},
	{"the costs of the sides", "CostWeight", 0},
	{"the hits of the sides", "HitWeight", 0},
	{"guesses", "MostGuessedAxes", 0},
	{"ending unproved", "EarlyEndQuestions", 1e18},
	{"isolating an axis", "NoesBeforeIsolating", 1e9},
	{"the usual need", "UsualNeedWeight", 0},
	{"the corner hunch", "CornerWeight", 0},
	{"the near hunch", "NearWeight", 0},
	{"the analogy hunch", "AnalogyWeight", 0},
	{"trust in hunches", "TrustRate", 0},
	{"more guesses for good hunches", "UsageRate", 0},
	{"pooling among axes", "PooledLevels", 1e-9},
	{"smoothing", "Smoothing", 1e-9},
	{"sums of levels", "OddHeightWeight", 0},
	{"aiming", "TrustedNoise", 0},
	{"bends in the model", "Curves", 1},
	{"the balanced rule", "BalancePoints", 0},
	{"the survey", "LongAxisTop", 1e18},
}

// compare prints how many more questions each variant asks than the default:
// in geometric mean, and on the function where it loses most. It takes the borders of
// up to 700 points, and the smaller with more seeds, since they vary the most.
func compare(b *testing.B, variants []variant) {
	functions := load(b, ".", append(recipes(*draw), recipes(*draw+1)...))
	functions = slices.DeleteFunc(functions, func(f Function) bool { return f.Floor() > 700 })
	cost := func(f Function, s framework.Strategy) (sum float64) {
		runs := min(1+400/f.Floor(), 8)
		for i := range runs {
			sum += math.Log(float64(measure(b, f, s, 0, framework.Options{Seed: int64(i)}).Queries))
		}
		return sum / float64(runs)
	}
	usual := make([]float64, len(functions))
	for i, f := range functions {
		usual[i] = cost(f, border.Tuned(tuning.Default()))
	}
	t := newTable("variant\tmean %\tmost %\ton")
	for _, v := range variants {
		mean, most, on := 0.0, math.Inf(-1), ""
		for i, f := range functions {
			more := cost(f, v.strategy()) - usual[i]
			mean += more / float64(len(functions))
			if more > most {
				most, on = more, f.Name
			}
		}
		fmt.Fprintf(t, "%s\t%+.1f\t%+.0f\t%s\t\n", v.name, 100*math.Expm1(mean), 100*math.Expm1(most), on)
	}
	t.report(b)
}

// BenchmarkAblation takes out each part of auto in turn. The balanced rule and
// the survey save questions in [BenchmarkUniform] and [BenchmarkPicture]; here only their cost shows.
func BenchmarkAblation(b *testing.B) { compare(b, parts) }

// BenchmarkConstants halves and doubles each of auto's constants in turn.
func BenchmarkConstants(b *testing.B) {
	var variants []variant
	for field, value := range reflect.ValueOf(tuning.Default()).Fields() {
		for _, factor := range []float64{0.5, 2} {
			changed := factor * value.Convert(reflect.TypeFor[float64]()).Float()
			variants = append(variants, variant{fmt.Sprintf("%s %g", field.Name, changed), field.Name, changed})
		}
	}
	compare(b, variants)
}

func TestEveryVariantFindsTheBorder(t *testing.T) {
	recipes := Generate(7)
	for _, f := range generated(t, recipes[5], recipes[11], recipes[17]) {
		for _, v := range parts {
			queries(t, f, v.strategy()) // which checks the result
		}
	}
}
