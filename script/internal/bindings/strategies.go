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

// A part is a strategy, a recognizer or a splitter as a script holds it.
type part[T any] struct {
	impl T
	// scripted says that the part calls a script's function, itself or through
	// any of the parts that it is made of.
	scripted bool
}

func (p part[T]) String() string { return framework.NameOf(p.impl) }

type (
	strategy   = part[framework.Strategy]
	recognizer = part[framework.CubeRecognizer]
	splitter   = part[framework.Splitter]
)

var (
	strategyType = interp.NewType[strategy](topicStrategies, "strategy", `
		A value for ´strategy=´, ´area=´ or ´recognizer=´. It holds no state, and serves any number of runs.`)
	recognizerType = interp.NewType[recognizer](topicRecognizers, "recognizer", `
		A value for ´recognizer=´.`)
)

func init() {
	strategyType.Format(strategy.String)
	recognizerType.Format(recognizer.String)
	interp.Converter(toStrategy)
	interp.Converter(toRecognizer)
	interp.Converter(func(c *interp.Call, v starlark.Value) (framework.Strategy, error) {
		s, err := toStrategy(c, v)
		return s.impl, err
	})

	topicStrategies.Func("strategies.auto()", `
		The default, and the one to use when questions are dear. Its cost follows the size of the border,
		never of the grid. It learns from the answers where the border lies, and asks at most about twice
		the worst case of ´descent´. Its questions follow the ´seed´, and also the ´budget´ once the end
		of that is in sight.`, plainStrategy(strategies.Auto))
	topicStrategies.Func("strategies.descent()", `
		Plain descent, the baseline for ´auto´. It asks a maximal unknown point and, on a yes, searches down each
		axis in turn for a lower unit. It asks one question at a time.`, plainStrategy(strategies.Descent))
	topicStrategies.Func("strategies.balanced()", `
		The rule of Torvik and Triantaphyllou: ask the unknown point whose numbers of unknown points above and
		below are closest. It is next to the optimum when every monotone function is as likely as another, and
		far from it on a small border. It lists the grid, which may have 4,194,304 points, and asks one question
		at a time.`, plainStrategy(strategies.Balanced))
	topicStrategies.Func("strategies.ddmin()", `
		Delta debugging (Zeller and Hildebrandt, 2002), a baseline for ´goals.minimal´. It tries parts of a
		yes set alone, and then the set without them, in ever smaller parts. It does not ask what follows
		from earlier answers.

		Each search starts from a maximal unknown point, so with no goal it finds the whole border. Axes of
		more than two levels are bisected at the end. It asks one question at a time.`, plainStrategy(strategies.DDMin))
	topicStrategies.Func("strategies.quickxplain()", `
		QuickXplain (Junker, 2004), a baseline for ´goals.minimal´. It halves a yes set, and reduces each half
		given the other. It starts and ends its searches as ´ddmin´ does.`, plainStrategy(strategies.QuickXplain))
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

func toStrategy(_ *interp.Call, v starlark.Value) (strategy, error) {
	if s, ok := strategyType.Get(v); ok {
		return s, nil
	}
	if _, ok := recognizerType.Get(v); ok {
		return strategy{}, errors.New("got a recognizer, want a strategy; write strategies.algorithm1(recognizer = ...)")
	}
	return strategy{}, notAPart(v, "strategy", "strategies", "auto")
}

func toRecognizer(_ *interp.Call, v starlark.Value) (recognizer, error) {
	if r, ok := recognizerType.Get(v); ok {
		return r, nil
	}
	if s, ok := strategyType.Get(v); ok {
		return recognizer{framework.AsRecognizer(s.impl), s.scripted}, nil
	}
	return recognizer{}, notAPart(v, "recognizer", "recognizers", "hansel")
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

func newStrategy(s framework.Strategy, scripted bool) starlark.Value {
	return strategyType.New(strategy{s, scripted})
}

func plainStrategy(build func() framework.Strategy) interp.Builtin {
	return func(*interp.Call) (starlark.Value, error) { return newStrategy(build(), false), nil }
}

func plainRecognizer(r framework.CubeRecognizer) interp.Builtin {
	return func(*interp.Call) (starlark.Value, error) { return recognizerType.New(recognizer{impl: r}), nil }
}

// unpackSplitting unpacks the leading arguments, and then splitter, recognizer and share.
func unpackSplitting(c *interp.Call, leading ...any) (s strategies.Splitting, scripted bool, err error) {
	var (
		split  splitter
		settle recognizer
	)
	err = c.Unpack(append(leading, &split, &settle, &s.Share)...)
	s.Splitter, s.Recognizer = split.impl, settle.impl
	return s, split.scripted || settle.scripted, err
}

func algorithm1(c *interp.Call) (starlark.Value, error) {
	s, scripted, err := unpackSplitting(c)
	return newStrategy(strategies.Algorithm1(s), scripted), err
}

func algorithm2(c *interp.Call) (starlark.Value, error) {
	var area strategy
	s, scripted, err := unpackSplitting(c, &area)
	return newStrategy(strategies.Algorithm2(area.impl, s), scripted || area.scripted), err
}

func recursive(c *interp.Call) (starlark.Value, error) {
	depth := strategies.FullDepth
	s, scripted, err := unpackSplitting(c, &depth)
	if err != nil {
		return nil, err
	}
	if depth < 0 && c.Given("depth") {
		return nil, fmt.Errorf("depth is %d; give 0 or more, or None for full recursion", depth)
	}
	return newStrategy(strategies.Recursive(depth, s), scripted), nil
}

func growing(c *interp.Call) (starlark.Value, error) {
	var start string
	if err := c.Unpack(&start); err != nil {
		return nil, err
	}
	switch start {
	case "bottom":
		return newStrategy(strategies.Growing(), false), nil
	case "top":
		return newStrategy(strategies.Dual(strategies.Growing()), false), nil
	}
	return nil, fmt.Errorf(`start is %q; give "bottom" or "top"`, start)
}

func pipeline(c *interp.Call) (starlark.Value, error) {
	var given []strategy
	if err := c.Unpack(&given); err != nil {
		return nil, err
	}
	stages, scripted := make([]framework.Strategy, len(given)), false
	for i, s := range given {
		stages[i], scripted = s.impl, scripted || s.scripted
	}
	return newStrategy(strategies.Pipeline(stages...), scripted), nil
}

func limitStrategy(c *interp.Call) (starlark.Value, error) {
	var (
		s       strategy
		queries int
	)
	if err := c.Unpack(&s, &queries); err != nil {
		return nil, err
	}
	if queries < 0 {
		return nil, fmt.Errorf("queries is %d; give 0 or more", queries)
	}
	return newStrategy(strategies.Limit(s.impl, queries), s.scripted), nil
}

func dualStrategy(c *interp.Call) (starlark.Value, error) {
	var s strategy
	if err := c.Unpack(&s); err != nil {
		return nil, err
	}
	return newStrategy(strategies.Dual(s.impl), s.scripted), nil
}
