// Package layout has no code. Its tests hold the module to docs/architecture.md:
// imports point one way, no released Go name is removed or changed, and the
// manual's links lead somewhere.
package layout
