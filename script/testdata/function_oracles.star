g = Grid(n = 2, m = 2)
named = Grid({"a": [0, 1, 2], "b": [0, 1, 2]})
everything = [(a, b) for a in range(3) for b in range(3)]

# A point that a function keeps, in any way, never changes afterwards.
kept = []

def by_alias(p):
    q = p
    kept.append(lambda: q)

def by_closure(p):
    kept.append(lambda: (p[0], p[1]))

def by_slice(p):
    kept.append(hold(p[:]))

def by_default(p):
    kept.append(lambda q = p: q)

def by_shadow(p):
    len = hold
    kept.append(len(p))

def by_tuple(p):
    q, _ = p, 0
    kept.append(hold(q))

def by_items(p):
    a, b = p
    kept.append(hold([a, b]))

def by_list(p):
    kept.append(hold(list(p)))

def hold(x):
    return lambda: x

for keep in [by_alias, by_closure, by_slice, by_default, by_shadow, by_tuple, by_items, by_list]:
    for grid in [g, named]:
        kept.clear()
        o = oracles.any_of(grid, [keep])
        for p in everything:
            assert.fails(lambda: o(p), "returned None")
        assert.eq([tuple(get()) for get in kept], everything)

# Nor does it change while the function calls its own oracle.
def recursive(p):
    below = p[0] > 0 and self((p[0] - 1, p[1]))
    return below or (p[0] == 1 and p[1] >= 1)

self = oracles.any_of(g, [recursive])
assert.eq(recognize(g, self, strategy = strategies.exhaustive()).lower_units, [(1, 1)])

# Functions are called one at a time, so they may count.
calls = {}

def counting(p):
    calls[p] = calls.get(p, 0) + 1
    return sum(p) > 7

r = recognize(Grid(n = 4, m = 4), counting, strategy = strategies.algorithm1(), workers = 8)
assert.eq(calls.values(), [1] * r.queries)

# A function may recognise another.
def outer(p):
    return recognize(g, lambda q: q[0] + q[1] + p[0] > 4).lower_units != []

assert.eq(recognize(Grid([3]), outer, workers = 3).lower_units, [(1,)])

# An answer is True, False, 1 or 0.
assert.eq(recognize(g, lambda p: p[0] // 2).lower_units, [(2, 0)])
for answer in [None, 2, "yes", 1.0, []]:
    assert.fails(lambda: recognize(g, lambda p: answer), r"at \(\d, \d\): lambda .* want True or False")
assert.fails(lambda: recognize(named, lambda p: fail("broken")), r"at \(a=\d, b=\d\): fail: broken")
assert.fails(lambda: recognize(g, lambda a, b: True), "takes one argument, the point")
assert.fails(lambda: recognize(g, 3), "want an oracle")
assert.fails(lambda: recognize(named, self), "for another grid")
