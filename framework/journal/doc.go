// Package journal keeps an oracle's answers on disk, so that a run which is
// stopped or killed can go on where it was.
//
// [Open] returns a [Journal] for [framework.Options]. The file is JSON Lines: a
// header, then a line for each answer, with its point by axis name and level.
// docs/journal.md specifies it.
//
//	journal.go  Open, and grouped appends
//	file.go     the locked file: attaching to it and mending its end
//	format.go   the lines, and how they are written
//	read.go     reading a file, with no regard to a grid
//	match.go    holding what was read against the grid and the oracle
package journal
