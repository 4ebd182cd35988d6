// Package host runs plugins, and lets their parts serve wherever built-in ones
// do. [Host.Open] starts one. Every question that a part asks passes through the
// caller's [framework.Run], so counts, budget and journal hold.
//
//	host.go      a Host: one process for each plugin
//	find.go      folders, names and SHA-256 pins
//	plugin.go    a Plugin: starting, failing and closing
//	process.go   its process and the handshake; output.go, what it prints
//	part.go      the parts, and their arguments
//	session.go   the stream that all jobs share, and noticing a hang
//	job.go       recognizers and strategies
//	splitter.go, oracle.go
package host
