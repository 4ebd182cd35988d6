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
