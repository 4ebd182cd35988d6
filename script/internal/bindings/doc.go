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
// Each kind of test below rewrites its expected output when given -update, as
// in "go test ./script -run Scripts/NAME -update".
//
// Every script/testdata/NAME.star runs in a copy of that folder, with assert.eq,
// ne, lt, true, contains and fails(fn, regexp) predeclared. It reads NAME.in, if
// there is one, and must print what NAME.out holds. Files that it loads or
// reads go in a subfolder.
//
// Every cmd/mrec-lab/testdata/NAME.txtar is a testscript (TestCommands/NAME).
// Beside testscript's own commands it has:
//
//	mrec-lab ARGS             the command; "exec mrec-lab ARGS &" for the background
//	status N PROGRAM ARGS     run a program that must exit with N
//	await FILE REGEXP         wait for what a background program writes
//	$CHECKOUT                 for "exec go build -C $CHECKOUT -o $WORK/x ./examples/x"
//
// A test file may add a command to testCommands, such as one that starts a broker.
//
// # Examples
//
// examples/embed.go lists what is embedded, and a file that starts with #! is written
// out as executable. A script opens with a comment whose first sentence is its title.
// TestExamples runs each from the written folder; it must succeed and print. One
// that needs input, a flag, a broker or a built plugin, or that is only loaded,
// gets a testscript in cmd/mrec-lab/testdata/examples. That starts with the
// examples in ./examples, and replaces the plain run of each script that it
// names as examples/NAME.star.
//
// # Scripts in the manual
//
// TestManual/PAGE runs the fenced blocks of README.md or docs/PAGE.md in order,
// in one folder that starts with the examples in ./examples.
//
//   - A python or starlark block is a whole script, and must succeed.
//   - A text block that is the next block after a script, under the same heading,
//     is what the script prints. A line of "..." stands for any lines.
//   - In a console block whose commands all start with "$ mrec-lab", each is run,
//     and the lines after it are its standard error and then its standard output.
//     Durations and lines of progress are ignored. Other blocks are not run.
//
// Comments on the lines just above a block change that, one to a line:
//
//	<!-- test: file NAME -->       write the block to a file; it is not run
//	<!-- test: continue -->        the script goes on from the one before
//	<!-- test: args --set n=3 -->  run the script with these flags
//	<!-- test: fails -->           it must fail, and what is shown is its error
//	<!-- test: skip WHY -->        leave the block alone
//	<!-- test: stdin answers -->   anything else is a testscript line to run first,
//	<!-- test: [!exec:xz] stop --> with the commands above
//
// A file that the reader need not see is an example's, or is copied from
// $CHECKOUT/cmd/mrec-lab/testdata. A script is saved as experiment.star, which a
// later console block may run.
package bindings
