g = subsets(["-O2", "-g", "a, b", "-g", 7])
assert.eq(str(g), 'subsets(["-O2", "-g", "a, b", "-g", 7])')
assert.eq((g.n, g.size), (5, 32))

r = recognize(g, lambda p: "-O2" in p and ("a, b" in p or 7.0 in p))
assert.eq([g.chosen(p) for p in r.lower_units], [["-O2", 7], ["-O2", "a, b"]])
assert.eq(str(r.lower_units), '[{-O2, 7}, {-O2, "a, b"}]')
assert.eq(str(r.upper_zeros[0]), '{-g, "a, b", -g, 7}')
assert.eq(tuple(r.lower_units[0]), (1, 0, 0, 0, 1))

# A point may be given by its items, unless one of them repeats.
assert.eq([r.value(p) for p in [[], ["a, b", "-O2"], set([7]), [1, 1, 0, 0, 1]]], [False, True, False, True])
assert.fails(lambda: r.value(["-O3"]), 'there is no item "-O3"')
assert.fails(lambda: r.value(["-g"]), 'has the item "-g" 2 times')

# A strategy sees the items too.
def whole_set(run):
    assert.eq(run.grid.chosen(run.grid.maxima), ["-O2", "-g", "a, b", "-g", 7])

recognize(g, lambda p: True, strategies.custom(whole_set))

assert.fails(lambda: subsets([]), "no items")
assert.fails(lambda: subsets("flags.txt"), "splitlines")
assert.fails(lambda: subsets([[1]]), r"\[1\] cannot be an item")
assert.fails(lambda: subsets(range(1 << 40)), "the limit is 100000")
assert.fails(lambda: Grid([1]).chosen((1,)), "only a grid made by subsets")

many = subsets(["line %d" % i for i in range(20000)])
assert.eq(many.chosen(set(["line 19999", "line 5"])), ["line 5", "line 19999"])
