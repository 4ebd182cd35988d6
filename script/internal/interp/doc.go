// Package interp runs Starlark for mrec-lab. It knows nothing of grids or
// oracles: package bindings adds those.
//
//	session.go   a Session: settings, provenance, shared state, cleanup
//	exec.go      running files, and load(); source.go, running generated text
//	repl.go      running typed statements; help() and completion
//	param.go     param() and --set; literal.go, reading their values
//	registry.go  Topic, and the built-in functions declared in one
//	object.go    Type and Object: Go values with documented attributes
//	call.go      Call, all that a built-in gets: arguments, context, paths
//	convert.go   Starlark values to Go values
//	sequence.go  limits on long sequences; nesting.go, on deep values and source
//	thread.go    calling script functions from Go, one at a time
//	function.go  their fingerprints; borrow.go, which may reuse an argument
//	errors.go    errors with their source line; hints.go, their cures
//	manual.go    the reference and the API listing, from the registry
package interp
