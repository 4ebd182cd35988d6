// Package stalls holds only tests and benchmarks: of whole runs on the functions
// that make the search for unknown points work hardest. They are fault trees,
// long axes and thousands of axes.
package stalls
