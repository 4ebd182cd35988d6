// Package oracles has ready-made oracles.
//
// In memory: [FromUnits] and [FromZeros] from a border, and [Threshold],
// [Volume] and [Limits] from the values of the levels.
//
// Made of others: [AnyOf], [AllOf], [AtLeast], [Dual], [Vote] and [Noisy]. They
// pass on their members' abilities by one rule (wrapper.go), and join their
// observations in poll.go.
//
// Outside this process: [Command] runs a [Program] for each question, a
// [Process] keeps one running, and an [Interview] asks a person. Timeouts and
// retries are in runner.go. A command gets its point by template.go and
// launcher.go, and its output is read by gauge.go and remarks.go.
package oracles
