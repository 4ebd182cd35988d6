package strategies_test

import (
	"testing"

	"github.com/mrec-lab/mrec-lab/builtin/splitters"
	"github.com/mrec-lab/mrec-lab/framework"
	"github.com/mrec-lab/mrec-lab/framework/frameworktest"
	"github.com/mrec-lab/mrec-lab/strategies"
)

var (
	paper  = strategies.Splitting{}
	lower  = strategies.Splitting{Splitter: splitters.Lower()}
	shared = strategies.Splitting{Share: true}
)

// independent lists the strategies whose counts never depend on the workers.
func independent() []framework.Strategy {
	growingCubes := strategies.Splitting{Splitter: splitters.Lower(), Recognizer: framework.AsRecognizer(strategies.Growing())}
	return []framework.Strategy{
		strategies.Algorithm1(paper), strategies.Algorithm1(lower), strategies.Algorithm1(growingCubes),
		strategies.Algorithm2(nil, paper), strategies.Algorithm2(strategies.Growing(), lower),
		strategies.Algorithm2(nil, strategies.Splitting{Splitter: neighbours{}}),
		strategies.Recursive(1, paper), strategies.Recursive(strategies.FullDepth, paper), strategies.Recursive(strategies.FullDepth, lower),
		strategies.Alekseev(), strategies.Hansel(), strategies.Exhaustive(),
		strategies.Growing(), strategies.Dual(strategies.Growing()),
	}
}

func TestPaperStrategiesConform(t *testing.T) {
	for _, s := range append(independent(),
		strategies.Algorithm1(shared), strategies.Algorithm2(nil, shared),
		strategies.Recursive(strategies.FullDepth, strategies.Splitting{Splitter: splitters.Lower(), Share: true}),
		strategies.Algorithm2(strategies.Limit(strategies.Alekseev(), 2), paper),
		strategies.Pipeline(strategies.Limit(strategies.Algorithm1(paper), 5), strategies.Dual(strategies.Algorithm2(nil, paper))),
	) {
		t.Run(framework.NameOf(s), func(t *testing.T) {
			t.Parallel()
			if _, err := frameworktest.CheckStrategy(t.Context(), s); err != nil {
				t.Fatal(err)
			}
		})
	}
}

func TestStrategiesServeAsRecognizers(t *testing.T) {
	for _, s := range []framework.Strategy{strategies.Exhaustive(), strategies.Alekseev(), strategies.Algorithm2(nil, paper)} {
		t.Run(framework.NameOf(s), func(t *testing.T) {
			t.Parallel()
			if _, err := frameworktest.CheckRecognizer(t.Context(), framework.AsRecognizer(s)); err != nil {
				t.Fatal(err)
			}
		})
	}
}
