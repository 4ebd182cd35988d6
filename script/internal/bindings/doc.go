// Package bindings declares every name that scripts can use. It holds no
// algorithm: each file turns arguments into a call of one feature's Go API.
//
// # Adding a name
//
// Give the feature a file, and declare its names in an init function, under a
// topic of topics.go. A dotted name joins that namespace, from any file.
//
//	func init() {
//		topicOracles.Func("oracles.vote(g, o, times=3)", `
//			Asks ´o´ up to ´times´ times and takes the majority.`, vote)
//		resultType.Method("save(path)", `Writes the result to a file.`, save)
//	}
//
//	func vote(c *interp.Call) (starlark.Value, error) {
//		var (
//			g     *grid
//			o     starlark.Value
//			times int
//		)
//		if err := c.Unpack(&g, &o, &times); err != nil {
//			return nil, err
//		}
//		member, err := g.oracle(c, o)
//		if err != nil {
//			return nil, err
//		}
//		return newOracle(g, c.Name(), oracles.Vote(member, times)), nil
//	}
//
// The signature is the one source for unpacking, defaults, "mrec-lab doc",
// docs/reference.md and the pinned listing. The text is Markdown in which ´
// stands for a backquote; its first sentence is the summary. After a change,
// run "go test ./script -update".
//
// Unpack fills strings, bools, integers, float64, time.Duration, interp.Path
// (relative to the calling script), starlark.Value, starlark.Callable, the Go
// type of every interp.Type, and slices of all those. A new kind of value is an
// interp.NewType, with Attr, Method and Format.
//
// # Values
//
//	from a script                      to a script
//	*grid, a framework.Grid            gridValue(g)
//	g.point(v), g.points(c, v)         g.pointValue(p), g.pointList(ps)
//	g.oracle(c, v)                     newOracle(g, name, o)
//	framework.Strategy                 strategyType.New(s)
//	framework.CubeRecognizer           recognizerType.New(r)
//	framework.Splitter                 splitterType.New(s)
//	*result, a *framework.Result       newResult(r)
//	cube, a framework.Cube             cubeType.New(cube{q, g})
//	perAxis[T](c, g, v)                lazy(name, seq, convert)
//
// Types on the left are unpacked directly; xType.Get(v) tests a value. Points
// and oracles need their grid, so they are unpacked as a starlark.Value first.
// In recognize.go, recognition.run opens what a run needs, and grid.answers
// lists the kinds of value that known= takes.
//
// # What a Call offers
//
//	c.Context()              cancellation; hand it to all that may call an oracle
//	c.Given("name")          whether an optional argument was given
//	c.Path(p), c.Dir()       paths as the calling script sees them
//	c.Options                the settings, and Stdin
//	c.Console                Notice, Bar, and Stderr for prompts and logs
//	c.Cleanup(f)             run f when the script ends, however it ends
//	interp.Shared            one connection or host for the whole session
//	c.Provenance()           version, seed, script hashes, plugins (c.NotePlugin)
//
// A new setting is a field of interp.Options and an entry in the command's
// settings table.
//
// # Concurrency
//
// Oracles and strategies made of script functions may be used from any number
// of goroutines, given a context that descends from c.Context(): they take
// turns by themselves. While they may be running, the built-in must not touch
// a script's lists or dicts, so it converts its arguments first.
//
// # Tests
//
// Every script/testdata/*.star is run, with the assert module of starlarktest
// predeclared; see script/script_test.go. Every cmd/mrec-lab/testdata/*.txtar
// is a testscript.
package bindings
