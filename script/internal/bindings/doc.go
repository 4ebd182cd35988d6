// Package bindings declares every name that scripts can use. It holds no
// algorithm: each file turns arguments into a call of one feature's Go API.
// docs/architecture.md shows how to add a name.
//
// A file is named after the script's namespace or value that it serves, and a
// suffix tells the files of one namespace apart.
//
//	grid*.go        Grid and the other makers of grids and axes; points
//	oracle*.go      the type oracle, script functions as oracles, SKIP
//	oracles_*.go    oracles.*, by kind: memory, composed, programs, ask, remote
//	recognize*.go   recognize: its arguments, known=, the journal, progress
//	result*.go      the type result: its attributes, counts and printing
//	contours*.go    contours, and the type of its outcome
//	goals.go        goals.*
//	strategies*.go  strategies.* and recognizers.*; parts written in a script
//	splitters.go    splitters.* and cubes
//	data_*.go       tables and baskets
//	lab_*.go        families of functions, bounds, compare
//	report*.go      report and figures.*
//	plugin.go       plugin
//	general.go      param, sum, json and the like; lazy.go, lazy sequences
//	topics.go       the sections of the reference
//
// An oracle or strategy made of a script's function may be used from any number
// of goroutines, given a context that descends from the Call's: they take turns
// by themselves. While they may be running, a built-in must not touch the
// script's lists or dicts, so it converts its arguments first.
package bindings
