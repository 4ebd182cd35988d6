// Package examples holds the example scripts, their data and the example
// plugins, for "mrec-lab examples" to write out.
package examples

import "embed"

// Files holds the sources in this folder. The patterns leave out what running
// an example writes beside it.
//
//go:embed *.star *.py *.sh orders.csv plugins/*.star plugins/toolbox/*.go plugins/python/*.py*
var Files embed.FS
