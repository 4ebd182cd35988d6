// Package experiment measures strategies against each other and against theory.
//
//   - A [Function] is a monotone function to try them on. [AllFunctions] lists
//     those of a small grid, and [RandomFunction] draws one of them uniformly.
//     [ScatteredUnits], [FewUnits], [FewZeros], [RandomThreshold] and
//     [MiddleLayer] make functions on grids of any size.
//   - [BoundsOf] gives the paper's bounds for a grid, and [OptimumOf] the cost of
//     the best possible strategy on a tiny one.
//   - [Compare] runs each strategy on each function. Its [Comparison] prints as
//     a table, joins others into a sweep, and saves in four formats.
package experiment
