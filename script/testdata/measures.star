g = Grid({"pumps": [0, 1, 2], "grid": ["down", "=up"]})
f = lambda p: p.pumps == 2 or p.pumps == 1 and p.grid == "=up"
r = recognize(g, f)
assert.eq(r.count_units(), 3)
assert.eq(r.count_units(bounds = True), (3, 3))
dists = [[0.25, 0.25, 0.5], [0.5, 0.5]]
assert.eq(r.probability(dists), 0.625)
assert.eq(r.probability({"grid": {"=up": 1}, "pumps": dists[0]}), 0.75)
assert.fails(lambda: r.probability([[0.5, 0.5], [0.5, 0.5]]), "axis pumps: got 2 probabilities for 3 levels")
assert.fails(lambda: r.probability([dists[0], {"up": 1}]), "has no level")

part = recognize(g, f, known = {(2, "down"): True, (0, "=up"): False}, budget = 0)
assert.fails(part.count_units, "not complete.*bounds = True")
assert.eq(part.count_units(bounds = True), (2, 4))
assert.eq(part.probability(dists, bounds = True), (0.5, 0.75))

wide = Grid(n = 100, m = 1)
assert.eq(recognize(wide, lambda p: p[0] == 1 or p[99] == 1).count_units(), 3 << 98)

r.save("out/r.json")
back = read_result("out/r.json")
assert.eq((back.lower_units, back.upper_zeros, back.queries, back.complete), (r.lower_units, r.upper_zeros, r.queries, True))
r.save("r.csv")
assert.contains(read_file("r.csv"), "1,'=up,lower_unit\n")
assert.true(recognize(g, f, known = read_answers(g, "r.csv", positive = "lower_unit"), budget = 0).complete)
assert.fails(lambda: r.save("r.txt"), ".json or .csv")
