// Package layout has no code. Its tests hold the module to docs/architecture.md:
// imports point one way, and no released Go name is removed or changed.
package layout
