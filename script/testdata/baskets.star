b = read_baskets("data/sales-*.csv", basket = "order", item = "item", quantity = "qty")
assert.eq((b.count, b.items, str(b)), (3, ("7", "jam", "tea"), "<3 baskets of 3 items>"))
assert.eq(read_baskets(["data/sales-1.csv"], "order", "item").count, 2)
assert.fails(lambda: read_baskets("data/none-*.csv"), r"none-\*.csv")
assert.fails(lambda: read_baskets([]), "empty")

assert.eq(b.grid().maxima, (1, 1, 3))
assert.eq(b.grid(top = 2).names, ("7", "tea"))
assert.eq(b.grid(items = ["tea", 7], cap = 2).maxima, (2, 2))
assert.fails(lambda: b.grid(items = ["Tea"]), 'they have "tea"')
assert.fails(lambda: b.grid(top = 0), "no item is chosen")
assert.fails(lambda: b.grid(cap = 0), "give 1 or more")

assert.eq([b.support(s) for s in [[], [7], ["tea", "tea", "tea"], {"tea": 2, 7: 1}]], [3, 2, 1, 1])

g = b.grid()

def maximal(f):
    return [tuple(p) for p in recognize(g, f).upper_zeros]

# An int is a count, and a float a fraction.
assert.eq(maximal(oracles.infrequent(g, b, 1)), [(0, 0, 3), (1, 0, 2), (1, 1, 0)])
assert.eq(maximal(oracles.infrequent(g, b, 1.0)), [(0, 0, 0)])
assert.eq(maximal(oracles.infrequent(g, b, 0.5)), [(0, 0, 2), (1, 0, 0)])
assert.fails(lambda: oracles.infrequent(g, b, 2.0), "not a fraction")
assert.fails(lambda: oracles.infrequent(Grid(n = 2, m = 1), b, 2), "named after an item")

constrained = oracles.any_of(g, [oracles.volume(g, 2), oracles.limits(g, [1, 0, 3]), oracles.infrequent(g, b, 1)])
assert.eq(maximal(constrained), [(0, 0, 2), (1, 0, 1)])
assert.eq([b.support(p) for p in recognize(g, constrained).upper_zeros], [2, 1])
