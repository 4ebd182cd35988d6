g = Grid(n = 3, m = 4)
units = [(1, 4, 3), (3, 3, 3), (4, 3, 2)]
f = oracles.from_units(g, units)
r = recognize(g, f, strategy = strategies.algorithm2())
assert.eq(r.lower_units, units)
assert.eq(r.upper_zeros, [(0, 4, 4), (2, 3, 4), (3, 4, 2), (4, 2, 4), (4, 4, 1)])
assert.fails(lambda: f((5, 0, 0)), "x1 has no level 5")
print(r)
