// Package journal keeps the calls of a test on disk, so that a run which is
// stopped or killed can go on where it was.
//
// [Open] returns a [Journal] for [framework.Options]. [Read] and [Forget] work
// on a file with no grid or oracle at hand. The file is JSON Lines: a header,
// then a line for each call. docs/journal.md specifies it.
//
//	journal.go  Open, and grouped appends
//	file.go     the locked file
//	restore.go  writing again what a file has lost during a run
//	format.go   the lines, and how they are written
//	points.go   points and levels as JSON
//	sets.go     the short forms of a set of items
//	read.go     reading a file, with no regard to a grid
//	contents.go which of its calls stand
//	match.go    holding what was read against the grid and the oracle
//	inspect.go  Read and Forget
package journal
