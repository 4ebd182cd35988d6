// Package report draws results and comparisons, as one HTML page that needs
// nothing else or as an SVG file.
//
// Start at [Report]. It chooses the figures and tables for a result or a
// comparison by itself. To choose them yourself, give it a [Figure]:
//   - [Hasse] and [InducedCube] draw the order of a small grid or of one cube;
//   - [Slices] draws maps of two axes, for a grid of any size, and [ContourSlices]
//     does so for several thresholds at once;
//   - [Settled] charts the course of some runs, and [Sweep] a comparison.
//
// What a figure or a page leaves out to stay small, it says. The markup and the
// look of both may change from one release to the next.
package report
