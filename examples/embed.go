// Package examples holds the example scripts, their data and the example
// plugins, for "mrec-lab examples" to write out.
package examples

import "embed"

// Files is this folder as it was when the program was built.
//
//go:embed *
var Files embed.FS
