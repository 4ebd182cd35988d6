# Families of functions, and bounds.

g = Grid(n = 2, m = 2)
every = all_functions(g)
assert.eq(len(every), 20)
assert.eq(len(set([tuple([f(p) for p in g.points()]) for f in every])), 20)
assert.eq(len(all_functions(Grid(n = 3, m = 3))), 232848)
for f in every:
    r = recognize(g, f)
    assert.eq((r.lower_units, r.upper_zeros), (f.lower_units, f.upper_zeros))
print(list(every)[7], every)

for f in all_functions(Grid(n = 12, m = 1)):  # lazy, or this would never start
    assert.eq(f.lower_units, [])
    break

# A function speaks in the levels of its grid, and serves wherever an oracle does.
named = Grid({"disk": ["small", "large"], "cpus": [1, 2, 4]})
f = middle_layer(named)
print(f, f.lower_units, f.upper_zeros)
assert.eq(f.grid, named)
assert.true(f({"disk": "large", "cpus": 2}))
assert.eq(recognize(named, oracles.all_of(named, [f, lambda p: p.cpus > 2])).lower_units, f.lower_units[:1])
assert.fails(lambda: recognize(Grid([1, 2]), f), "is for another grid")

g = Grid(n = 3, m = 4)

def units(f):
    return len([p for p in g.points() if f(p)])

assert.eq(units(few_units(g, 14, seed = 3)), 14)
assert.eq(units(few_zeros(g, 14, 3)), 125 - 14)
assert.eq([sum(p) for p in scattered_units(g, 3).lower_units], [6, 6, 6])
assert.eq([sum(p) for p in scattered_units(g, 2, layer = 10).lower_units], [10, 10])
for draw in [random_function, random_threshold, lambda g, seed: scattered_units(g, 4, seed), lambda g, seed: few_units(g, 20, seed)]:
    assert.eq(draw(g, None).lower_units, draw(g, 0).lower_units)
    assert.ne(draw(g, 1).lower_units, draw(g, 2).lower_units)
    print(draw(g, 1))

huge = Grid(n = 119, m = 1)
assert.eq(len(scattered_units(huge, 5, layer = 3).lower_units), 5)
assert.fails(lambda: random_function(huge, 1), "at most 4096 points.*use scattered_units")
assert.fails(lambda: all_functions(huge), "far too many")
assert.fails(lambda: few_units(g, 126), "only 125 points")
assert.fails(lambda: scattered_units(g, 1, layer = -1), "layer is -1")

b = bounds(g)
print(b)
assert.eq((b.size, b.middle_layers, b.lower, b.area, b.cubes), (125, (19, 18), 37, 27, (1, 6, 12, 8)))
assert.eq((b.alekseev, b.hansel, b.algorithm1, b.algorithm2, b.grid), (55, 6, 97, 103, g))
assert.eq(bounds(Grid(n = 200, m = 3)).area, 1 << 200)
assert.eq(bounds(Grid(n = 3, m = 1)).optimum(), struct(functions = 20, worst = 6, mean = 4.55))
assert.fails(b.optimum, "at most 64 points")
