# The worst and mean cost of every algorithm over all functions on small grids, against the bounds.
#
# With --set large=true it adds n=5, m=1 and the 232,848 functions of n=3, m=3.

large = param("large", False)

algorithms = {
    "Algorithm 1": strategies.algorithm1(),
    "Algorithm 2": strategies.algorithm2(),
    "recursion": strategies.recursive(),
    "Alekseev": strategies.alekseev(),  # Hansel's algorithm when m=1
    "growing": strategies.growing(),
    "descent": strategies.descent(),
    "auto": strategies.auto(),
}
binary = [Grid(n = n, m = 1) for n in range(1, 6 if large else 5)]
planes = [Grid(n = 2, m = m) for m in range(2, 6)]
solids = [Grid(n = 3, m = m) for m in range(2, 4 if large else 3)]
grids = binary + planes + solids

runs = {g: compare(g, all_functions(g), algorithms) for g in grids}
limits = [bounds(g) for g in grids]

# The search for the best decision tree takes at most 8,000 functions.
optima = [bounds(g).optimum() if len(all_functions(g)) <= 8000 else None for g in grids]

def line(label, cells):
    print(label + " " * (22 - len(label)) + "".join([" " * (8 - len(str(c))) + str(c) for c in cells]))

def decimals(x):
    digits = str(int(math.round(x * 1000)))
    return digits[:-3] + "." + digits[-3:]

line("n, m", ["%d, %d" % (g.n, g.maxima[0]) for g in grids])
line("functions", [runs[g].rows[0].functions for g in grids])

print("\nWorst case")
line("  lower bound", [b.lower for b in limits])
line("  best possible", [o.worst if o else "-" for o in optima])
for i, name in enumerate(algorithms):
    line("  " + name, [runs[g].rows[i].worst for g in grids])
line("  bound of Algorithm 1", [b.algorithm1 for b in limits])
line("  bound of Algorithm 2", [b.algorithm2 for b in limits])
line("  Alekseev's bound", [b.alekseev for b in limits])

print("\nMean")
line("  floor", [decimals(runs[g].rows[0].mean_floor) for g in grids])
line("  best possible", [decimals(o.mean) if o else "-" for o in optima])
for i, name in enumerate(algorithms):
    line("  " + name, [decimals(runs[g].rows[i].mean) for g in grids])

everything = join_comparisons(runs.values())
everything.save("small_grids.csv")
everything.select("n", "m", "strategy", "mean", "sd", "worst").save("small_grids.tex")
