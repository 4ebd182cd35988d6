def show(g, f, **limits):
    print(recognize(g, f, strategies.growing(), **limits))
    print("-" * 40)

g = Grid({"cpus": [1, 2, 4, 8], "利用者": ["many", "some", "few\n"]})
show(g, lambda p: sum(g.indices(p)) > 2, name = "two axes")
show(g, lambda p: sum(g.indices(p)) > 2, budget = 4)
show(Grid([99, 49]), lambda p: p[0] * p[1] > 900)

# A wide grid lists only the axes that are above their first level.
g = Grid({"item %d" % i: range(3 if i < 2 else 2) for i in range(40)})
show(g, oracles.from_zeros(g, [[2, 1, 1] + [0] * 37, [0] * 38 + [1, 1]]))

# Skips, measurements, a cheapest point and provisional points.
g = Grid({"cpus": range(1, 7), "disks": range(1, 4)})
show(g, lambda p: SKIP if (p.cpus, p.disks) == (3, 2) else p.cpus * p.disks, at_least = 6, goal = goals.cheapest([1, 2]))

# Sets show what a yes has, and what a no lacks.
show(subsets(["-O2", "-g", "a, b", "-flto"]), lambda p: p[0] and p[2])

# Contours share one map.
print(contours(g, lambda p: ["poor", "fair", "good"][p.cpus * p.disks // 7], strategy = strategies.growing(), grades = ["poor", "fair", "good"]))
