g = Grid(n = 4, m = 4)
f = oracles.threshold(g, [1, 2, 3, 4], 20)

# A partial result is never wrong, and can be carried on.
r = recognize(g, f, budget = 10, name = "ten")
assert.eq((r.stop, r.complete, r.queries, r.name, r.grid), ("budget", False, 10, "ten", g))
known = [p for p in g.points() if r.value(p) != None]
assert.eq([r.value(p) for p in known], [f(p) for p in known])
assert.eq(r.settled, len(known) / g.size)
asked = []
whole = recognize(g, lambda p: asked.append(p) or f(p), known = r)
assert.true(whole.complete and not any([p in known for p in asked]))
assert.eq(recognize(g, f, budget = 0).queries, 0)
plain = strategies.descent()
assert.eq(recognize(g, f, plain, budget = recognize(g, f, plain, known = r).queries, known = r).stop, "complete")

def spin(p):
    while True:
        pass

for limit in [0, 0.01, "10ms"]:
    assert.eq(recognize(g, spin, time_limit = limit).stop, "time_limit")
assert.true(recognize(g, f, time_limit = "1d12h").complete)

huge = Grid(n = 60, m = 1)
assert.eq(recognize(huge, oracles.volume(huge, 30), memory_limit = "100kB").stop, "memory")

# Only verify can see a break in monotonicity that the strategy inferred away.
line, broken = Grid([8]), lambda p: p[0] >= 2 and p[0] != 7
assert.true(recognize(line, broken, strategies.alekseev()).complete)
assert.fails(lambda: recognize(line, broken, strategies.alekseev(), verify = 9), r"not monotone.*\(7\) is no.*axis x1")
r = recognize(g, f, verify = 5, budget = 20)
assert.eq((r.queries, r.verified), (20, 5))

for name, value, error in [
    ("workers", 0, "workers is 0"),
    ("budget", -1, "budget is -1"),
    ("time_limit", "soon", "want a duration"),
    ("time_limit", -1, "want a duration"),
    ("memory_limit", 0, "no memory at all"),
    ("memory_limit", "lots", "want an amount of memory"),
    ("verify", -1, "verify is -1"),
]:
    assert.fails(lambda: recognize(g, f, **{name: value}), error)
