levels = interval(1, 0, 0.5)
assert.eq((list(levels), len(levels), levels[-1], str(levels)), ([1, 0.5, 0], 3, 0, "interval(1, 0, 0.5)"))
assert.true(0.5 in levels and 0.4 not in levels and "0.5" not in levels)
assert.eq(list(interval(1, 100, 3, log = True)), [1, 2, 5, 10, 20, 50, 100])
assert.eq(Grid({"x": levels}), Grid({"x": [1, 0.5, 0]}))
assert.fails(lambda: interval(0, 1, 0), "is not positive")
assert.fails(lambda: interval(0, 1, 1e-12), "the limit is 2147483647")

def grid(tolerance):
    return Grid({"plan": ["free", "paid"], "x": interval(0, 1, tolerance)})

asked = []

def enough(p):
    asked.append(p.x)
    return p.x >= {"free": 0.71234, "paid": 0.3}[p.plan]

# A finer tolerance goes on from the journal of a coarser one.
coarse = recognize(grid(0.02), enough, journal = "interval.jsonl")
assert.eq([p.x for p in coarse.lower_units], [0.72, 0.3])
asked.clear()
fine = recognize(grid(1e-9), enough, journal = "interval.jsonl")
assert.eq((fine.replayed, [p.x for p in fine.upper_zeros]), (coarse.queries, [0.712339999, 0.299999999]))
assert.true(all([0.7 < x and x < 0.72 or 0.28 < x and x < 0.3 for x in asked]))

for r in [coarse, fine]:
    r.save("interval.json")
    back = read_result("interval.json")
    assert.eq((back.grid, back.lower_units, back.complete), (r.grid, r.lower_units, True))
assert.eq(str(fine.grid), 'Grid({"plan": ["free", "paid"], "x": interval(0, 1, 1e-09)})')
