g = Grid({"a": [1, 2, 4], "b": [0, 0.5, 10]})

def same(o, f):
    assert.eq([o(p) for p in g.points()], [f(p) for p in g.points()])

big, wide = lambda p: p.a > 1, lambda p: p.b > 0
heavy = oracles.volume(g, 4)

same(oracles.from_units(g, [(2, 0.5), {"a": 1, "b": 10}]), lambda p: (p.a >= 2 and p.b >= 0.5) or p.b == 10)
same(oracles.from_zeros(g, [(2, 0.5)]), lambda p: p.a > 2 or p.b > 0.5)
same(oracles.from_units(g, []), lambda p: False)
same(oracles.threshold(g, [1, 2], 3), lambda p: p.a + 2 * p.b >= 3)
same(oracles.threshold(g, {"b": 2, "a": 1}, at_least = 3), lambda p: p.a + 2 * p.b >= 3)
same(heavy, lambda p: p.a + p.b > 4)
same(oracles.limits(g, [2, 0.5]), lambda p: p.a > 2 or p.b > 0.5)
same(oracles.any_of(g, [big, heavy]), lambda p: big(p) or heavy(p))
same(oracles.all_of(g, [big, heavy]), lambda p: big(p) and heavy(p))
same(oracles.at_least(g, 2, [big, wide, heavy]), lambda p: sum([big(p), wide(p), heavy(p)]) >= 2)
same(oracles.dual(g, big), lambda p: p.a == 4)

assert.fails(lambda: oracles.volume(Grid({"a": [2, 1]}), 1), "increasing numbers")
assert.fails(lambda: oracles.limits(Grid({"a": ["x"]}), [1]), "increasing numbers")
assert.fails(lambda: oracles.threshold(g, [1], 1), "one for each of the 2 axes")
assert.fails(lambda: oracles.threshold(g, [1, -1], 1), "weight")
assert.fails(lambda: oracles.from_units(g, (2, 0.5)), "not a point of the grid")
assert.fails(lambda: oracles.any_of(g, [big, 1]), "member 2")
