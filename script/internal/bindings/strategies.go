package bindings

import (
	"errors"
	"fmt"

	"go.starlark.net/starlark"

	"github.com/mrec-lab/mrec-lab/builtin/recognizers"
	"github.com/mrec-lab/mrec-lab/framework"
	"github.com/mrec-lab/mrec-lab/script/internal/interp"
	"github.com/mrec-lab/mrec-lab/strategies"
)

var (
	strategyType = interp.NewType[framework.Strategy](topicStrategies, "strategy", `
		A value for ´strategy=´, ´area=´ or ´recognizer=´. It holds no state, and serves any number of runs.`)
	recognizerType = interp.NewType[framework.CubeRecognizer](topicRecognizers, "recognizer", `
		A value for ´recognizer=´.`)
)

func init() {
	strategyType.Format(func(s framework.Strategy) string { return framework.NameOf(s) })
	recognizerType.Format(func(r framework.CubeRecognizer) string { return framework.NameOf(r) })
	interp.Converter(toStrategy)
	interp.Converter(toRecognizer)

	topicStrategies.Func("strategies.auto()", `
		The default, and the one to use when questions are dear. Its cost follows the size of the border,
		never of the grid. It learns from the answers where the border lies, and asks at most about twice
		the worst case of ´descent´. Its questions follow the ´seed´, and also the ´budget´ once the end
		of that is in sight.`, plainStrategy(strategies.Auto))
	topicStrategies.Func("strategies.descent()", `
		Plain descent, the baseline for ´auto´. It asks a maximal unknown point and, on a yes, searches down each
		axis in turn for a lower unit. It asks one question at a time.`, plainStrategy(strategies.Descent))
	topicStrategies.Func("strategies.algorithm1(splitter=splitters.upper(), recognizer=recognizers.hansel(), share=False)", `
		The paper's Algorithm 1: split the grid into binary cubes, and settle each on its own.

		The cubes are independent, so the count is the same for any number of workers. With ´share = True´
		each cube starts from all that is known, which saves questions but makes the count depend on the
		workers.`, algorithm1)
	topicStrategies.Func("strategies.algorithm2(area=strategies.alekseev(), splitter=splitters.upper(), recognizer=recognizers.hansel(), share=False)", `
		The paper's Algorithm 2: settle the upper area with the ´area´ strategy, then open only the cubes
		whose vertex is a unit.

		With ´splitters.lower()´ it settles the lower area and opens the cubes of its zeros, which suits a
		function with few zeros. The ´area´ strategy always sees an increasing function.`, algorithm2)
	topicStrategies.Func("strategies.recursive(depth=None, splitter=splitters.upper(), recognizer=recognizers.hansel(), share=False)", `
		Cube splitting applied to its own area. Depth 0 is ´algorithm1´, depth 1 is the paper's split at
		3m/4, and with no depth it goes on until the area is one point.`, recursive)
	topicStrategies.Func("strategies.alekseev()", `
		Alekseev's algorithm: binary search on the grid's symmetric chains, shortest first.`, plainStrategy(strategies.Alekseev))
	topicStrategies.Func("strategies.hansel()", `
		Hansel's algorithm on the whole grid. On axes of more than two levels it is ´alekseev´.`, plainStrategy(strategies.Hansel))
	topicStrategies.Func(`strategies.growing(start="bottom")`, `
		The growing technique: ask a point once all its predecessors are known zeros, as Apriori does. Its
		cost follows the number of zeros, or with ´start = "top"´ the number of units.`, growing)
	topicStrategies.Func("strategies.exhaustive()", `
		Asks every point that is unknown when it begins. From a fresh start it therefore finds any break in
		monotonicity. It skips what a journal, ´known´ or an earlier stage implies: ´verify´ asks those.`, plainStrategy(strategies.Exhaustive))
	topicStrategies.Func("strategies.pipeline(stages)", `
		Runs a list of strategies in turn, each from all that the earlier ones found.`, pipeline)
	topicStrategies.Func("strategies.limit(s, queries)", `
		Stops ´s´ after that many questions, as for a stage of a pipeline.`, limitStrategy)
	topicStrategies.Func("strategies.dual(s)", `
		Runs ´s´ from the other end: on the reflected grid, with yes and no swapped. The result still
		describes the function itself.`, dualStrategy)

	topicRecognizers.Func("recognizers.hansel()", `
		Hansel's algorithm, the default. No recognizer has a better worst case.`,
		plainRecognizer(recognizers.Hansel()))
	topicRecognizers.Func("recognizers.growing()", `The growing technique, from the bottom of the cube.`,
		plainRecognizer(framework.AsRecognizer(strategies.Growing())))
	topicRecognizers.Func("recognizers.exhaustive()", `Asks every vertex of the cube.`,
		plainRecognizer(framework.AsRecognizer(strategies.Exhaustive())))
}

func toStrategy(_ *interp.Call, v starlark.Value) (framework.Strategy, error) {
	if s, ok := strategyType.Get(v); ok {
		return s, nil
	}
	if _, ok := recognizerType.Get(v); ok {
		return nil, errors.New("got a recognizer, want a strategy; write strategies.algorithm1(recognizer = ...)")
	}
	return nil, notAPart(v, "strategy", "strategies", "auto")
}

func toRecognizer(_ *interp.Call, v starlark.Value) (framework.CubeRecognizer, error) {
	if r, ok := recognizerType.Get(v); ok {
		return r, nil
	}
	if s, ok := strategyType.Get(v); ok {
		return framework.AsRecognizer(s), nil
	}
	return nil, notAPart(v, "recognizer", "recognizers", "hansel")
}

// notAPart is the error for a value that should have come from a namespace.
func notAPart(v starlark.Value, kind, namespace, example string) error {
	if f, ok := v.(*starlark.Function); ok {
		return fmt.Errorf("got a function, want a %s; write %s.custom(%s)", kind, namespace, f.Name())
	}
	if _, ok := v.(*starlark.Builtin); ok {
		return interp.Mismatch(v, "a "+kind)
	}
	return interp.Mismatch(v, fmt.Sprintf("a %s such as %s.%s()", kind, namespace, example))
}

func plainStrategy(build func() framework.Strategy) interp.Builtin {
	return func(*interp.Call) (starlark.Value, error) { return strategyType.New(build()), nil }
}

func plainRecognizer(r framework.CubeRecognizer) interp.Builtin {
	return func(*interp.Call) (starlark.Value, error) { return recognizerType.New(r), nil }
}

func algorithm1(c *interp.Call) (starlark.Value, error) {
	var s strategies.Splitting
	if err := c.Unpack(&s.Splitter, &s.Recognizer, &s.Share); err != nil {
		return nil, err
	}
	return strategyType.New(strategies.Algorithm1(s)), nil
}

func algorithm2(c *interp.Call) (starlark.Value, error) {
	var (
		area framework.Strategy
		s    strategies.Splitting
	)
	if err := c.Unpack(&area, &s.Splitter, &s.Recognizer, &s.Share); err != nil {
		return nil, err
	}
	return strategyType.New(strategies.Algorithm2(area, s)), nil
}

func recursive(c *interp.Call) (starlark.Value, error) {
	depth := strategies.FullDepth
	var s strategies.Splitting
	if err := c.Unpack(&depth, &s.Splitter, &s.Recognizer, &s.Share); err != nil {
		return nil, err
	}
	if depth < 0 && c.Given("depth") {
		return nil, fmt.Errorf("depth is %d; give 0 or more, or None for full recursion", depth)
	}
	return strategyType.New(strategies.Recursive(depth, s)), nil
}

func growing(c *interp.Call) (starlark.Value, error) {
	var start string
	if err := c.Unpack(&start); err != nil {
		return nil, err
	}
	switch start {
	case "bottom":
		return strategyType.New(strategies.Growing()), nil
	case "top":
		return strategyType.New(strategies.Dual(strategies.Growing())), nil
	}
	return nil, fmt.Errorf(`start is %q; give "bottom" or "top"`, start)
}

func pipeline(c *interp.Call) (starlark.Value, error) {
	var stages []framework.Strategy
	if err := c.Unpack(&stages); err != nil {
		return nil, err
	}
	return strategyType.New(strategies.Pipeline(stages...)), nil
}

func limitStrategy(c *interp.Call) (starlark.Value, error) {
	var (
		s       framework.Strategy
		queries int
	)
	if err := c.Unpack(&s, &queries); err != nil {
		return nil, err
	}
	if queries < 0 {
		return nil, fmt.Errorf("queries is %d; give 0 or more", queries)
	}
	return strategyType.New(strategies.Limit(s, queries)), nil
}

func dualStrategy(c *interp.Call) (starlark.Value, error) {
	var s framework.Strategy
	if err := c.Unpack(&s); err != nil {
		return nil, err
	}
	return strategyType.New(strategies.Dual(s)), nil
}
