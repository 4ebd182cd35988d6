# Where Algorithm 2 overtakes Algorithm 1 as units thin out.
#
# Algorithm 1 visits every cube. Algorithm 2 first pays to settle the upper area, and then skips
# each cube whose top is a zero. That pays off only once the area holds enough zeros.

g = Grid(n = param("n", 4), m = param("m", 7))
seeds = range(param("samples", 20))
algorithms = {
    "Algorithm 1": strategies.algorithm1(),
    "Algorithm 2": strategies.algorithm2(),
    "recursion": strategies.recursive(),
}

# From nine tenths of the grid, take a third away each time.
counts = [g.size * 9 // 10]
while counts[-1] > 3:
    counts.append(counts[-1] * 2 // 3)

parts = [compare(g, [few_units(g, count, seed) for seed in seeds], algorithms, name = str(count)) for count in counts]

def line(cells):
    print("".join([" " * (13 - len(str(c))) + str(c) for c in cells]))

print("Mean questions over %d functions on %s, which has %d points\n" % (len(seeds), g, g.size))
line(["units"] + list(algorithms))
ahead = None  # the count from which Algorithm 2 stays ahead
for count, part in zip(counts, parts):
    line([count] + [int(math.round(row.mean)) for row in part.rows])
    ahead = (ahead or count) if part.rows[1].mean < part.rows[0].mean else None

if ahead:
    print("\nAlgorithm 2 asks less from %d units down, which is %d%% of the grid." % (ahead, 100 * ahead // g.size))
else:
    print("\nAlgorithm 2 does not stay ahead on this grid.")

thinning = join_comparisons(parts)
thinning.save("crossover.csv")
report("crossover.svg", figures.sweep(
    thinning,
    mean = True,
    bounds = [],
    log = False,
    x_label = "units of the function",
    title = "Algorithm 2 overtakes Algorithm 1 as units thin out",
))
