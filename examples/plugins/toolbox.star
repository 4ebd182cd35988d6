# A plugin in Go: which link capacities let a network carry its load?
# Its oracle answers, and its recognizer, strategy and splitter are compared with Hansel.
#
# Build it first. In the clone of mrec-lab, with DIR the folder of this script:
#     go build -o DIR/bin/ ./examples/plugins/toolbox

toolbox = plugin("bin/toolbox")

g = Grid({link: [0, 1, 2, 4] for link in ["s>a", "s>b", "a>b", "a>t", "b>t"]})
print(recognize(g, toolbox.oracle(g, "flow", demand = 5), toolbox.strategy("saddleback")))

print(compare(g, {d: toolbox.oracle(g, "flow", demand = d) for d in range(1, 9)}, {
    "hansel": strategies.algorithm1(),
    "longest": strategies.algorithm1(recognizer = toolbox.recognizer("longest")),
    "pairs": strategies.algorithm1(splitter = toolbox.splitter("pairs")),
    "saddleback": toolbox.strategy("saddleback"),
}))
