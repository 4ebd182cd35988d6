// Package bindings declares every name that scripts can use. It holds no
// algorithm: each file turns arguments into a call of one feature's Go API.
// docs/architecture.md shows how to add a name.
//
// A file is named after the script's namespace or value that it serves, and a
// suffix tells the files of one namespace apart.
//
//	grid.go               Grid and interval, and the type grid
//	grid_point.go         points, to and from a script's values
//	grid_record.go        the type point, of a named grid
//	grid_subsets.go       subsets, and points as sets of items
//	oracle.go             the type oracle, script functions as oracles, SKIP
//	oracles.go            oracles.* that answer from memory, combine others or ask a person
//	oracles_programs.go   oracles.command and oracles.process
//	oracles_remote.go     oracles.remote and serve
//	recognize*.go         recognize: its arguments, known=, the journal, progress
//	result*.go            the type result: its attributes, counts and printing
//	contours*.go          contours, and the type of its outcome
//	goals.go              goals.*
//	strategies.go         strategies.* and recognizers.*
//	strategies_custom.go  strategies, recognizers and splitters written in a script
//	splitters.go          splitters.* and cubes
//	data_tables.go        read_table, read_answers and oracles.table
//	data_baskets.go       read_baskets and oracles.infrequent
//	lab_functions.go      the families of functions
//	lab_bounds.go         bounds
//	lab_compare.go        compare, and the type comparison
//	report.go             report and figures.*
//	plugin.go             plugin
//	general.go            param, sum, json and the like; lazy sequences
//	topics.go             the sections of the reference
//
// An oracle or strategy made of a script's function may be used from any number
// of goroutines, given a context that descends from the Call's: they take turns
// by themselves. While they may be running, a built-in must not touch the
// script's lists or dicts, so it converts its arguments first.
package bindings
