// Package plugins is the SDK for writing a plugin: a separate program that
// offers recognizers, strategies, splitters or oracles to mrec-lab.
//
// Implement the same [framework] interface as a built-in part does, describe it
// with a [Recognizer], [Strategy], [Splitter] or [Oracle], and call [Serve]:
//
//	func main() {
//		plugins.Serve(plugins.Recognizer{
//			Name:        "mine",
//			Description: "Asks the middle of each chain.",
//			New: func(plugins.Args) (framework.CubeRecognizer, error) { return mine{}, nil },
//		})
//	}
//
// "mrec-lab plugin new DIR" writes such a program, and docs/plugins.md is the guide.
//
// A recognizer or strategy runs here on an engine of its own, which starts from
// what the host knows and whose oracle is the host (session.go). So all that a
// [framework.Run] offers works, and only questions cross to the other process.
// The other calls are in server.go. Package host is the other end, and
// mrec_plugin.proto is what the two say.
package plugins

//go:generate bash internal/wire/generate.sh
