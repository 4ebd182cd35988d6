// Package oracles has ready-made oracles.
//
// In memory: [FromUnits] and [FromZeros] from a border, and [Threshold],
// [Volume] and [Limits] from the values of the levels.
//
// Composed of others: [AnyOf], [AllOf], [AtLeast] and [Dual]. These are
// [framework.InMemory] if all their members are.
package oracles
