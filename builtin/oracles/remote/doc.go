// Package remote spreads oracle calls over workers through NATS JetStream.
//
// [Open] returns the [Oracle] that an experiment asks, and [Serve] is a worker.
// They meet at a named queue on the broker that a [Config] describes.
//
// The broker holds two streams (streams.go). Questions wait in a work queue, so
// JetStream does all delivery and redelivery. The other stream has one record
// for each question (message.go): first the claim of the worker that took it,
// then its outcome. A record is only ever replaced by one who has read it, and
// an outcome never is, so a question that is delivered twice is paid for once
// (claim.go).
//
// Questions and records are filed under a random name for the run, which keeps
// runs apart (part.go). A locked file, the ticket, remembers that name
// (ticket.go). A run that finishes removes its ticket and all that the broker
// holds for it (end.go). One that fails or is killed leaves both for its next
// start (resume.go), which puts the answers in the journal (journal.go).
//
// docs/many-machines.md specifies the messages.
package remote
