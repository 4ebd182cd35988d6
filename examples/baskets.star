# The paper's application: frequent itemsets with quantities, under each of its three constraints.
#
# A point is a shopping list. It is a unit when it breaks the constraint, so the upper zeros are the
# largest lists that keep it. orders.csv is made up.

b = read_baskets("orders.csv", basket = "order", item = "product", quantity = "quantity")
g = b.grid(cap = 4)

rare = oracles.infrequent(g, b, min_support = param("support", 10))
bulky = oracles.volume(g, 4)
excessive = oracles.limits(g, [2, 2, 1, 2, 1, 2])
constraints = {
    "support": rare,
    "volume": bulky,
    "item limits": excessive,
    "all three": oracles.any_of(g, [rare, bulky, excessive]),
}

# Zeros are few here, which is what the lower splitter is for.
methods = {
    "Algorithm 2": strategies.algorithm2(splitter = splitters.lower()),
    "growing": strategies.growing(),
    "auto": strategies.auto(),
}

def line(label, cells):
    print(label + " " * (12 - len(label)) + "".join([" " * (13 - len(str(c))) + str(c) for c in cells]))

print("Questions, for %d baskets and a grid of %d points\n" % (b.count, g.size))
line("constraint", ["floor"] + list(methods))
for name, oracle in constraints.items():
    rows = compare(g, [oracle], methods).rows
    line(name, [int(rows[0].mean_floor)] + [row.worst for row in rows])

print("\nThe largest lists that keep all three:")
for p in recognize(g, constraints["all three"]).upper_zeros:
    items = ", ".join(["%d %s" % (p[item], item) for item in g.names if p[item]])
    print("  %s (in %d baskets)" % (items, b.support(p)))
