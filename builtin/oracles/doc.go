// Package oracles has ready-made oracles.
//
// In memory: [FromUnits] and [FromZeros] from a border, and [Threshold],
// [Volume] and [Limits] from the values of the levels.
//
// Composed of others: [AnyOf], [AllOf], [AtLeast], [Dual] and [Vote]. These are
// [framework.InMemory] if all their members are.
//
// Outside this process: [Command] runs a [Program] for each question, a
// [Process] keeps one running, and an [Interview] asks a person.
package oracles
