// Package unreliable has only tests and benchmarks. They run the real strategies
// on tests that skip, err and are listed the wrong way, and hold the results
// against brute force.
package unreliable
