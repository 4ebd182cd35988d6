# The balanced rule bisects one axis, and refuses a grid that it cannot list.
r = recognize(Grid([1022]), lambda p: p[0] >= 700, strategies.balanced())
assert.eq((r.queries, [list(p) for p in r.lower_units]), (10, [[700]]))
assert.fails(lambda: recognize(Grid(n = 23, m = 1), lambda p: True, strategies.balanced()), "too many to list")
