// Command toolbox is a plugin with a part of each kind, one to a file: the
// recognizer longest, the strategy saddleback, the splitter pairs and the oracle
// flow. It also offers the built-in Hansel, unchanged. ../toolbox.star uses them.
package main

import (
	"github.com/mrec-lab/mrec-lab/builtin/recognizers"
	"github.com/mrec-lab/mrec-lab/framework"
	"github.com/mrec-lab/mrec-lab/plugins"
)

func main() {
	plugins.Serve(longestPart, saddlebackPart, pairsPart, flowPart, plugins.Recognizer{
		Name:        "hansel",
		Description: "The built-in recognizer, from another process.",
		New:         func(plugins.Args) (framework.CubeRecognizer, error) { return recognizers.Hansel(), nil },
	})
}
