g = Grid({"cpus": [1, 2, 4], "memory": ["1G", "2G"]})

def units(f):
    return [tuple(p) for p in recognize(g, f).lower_units]

f = oracles.table(g, "data/whole.csv")
assert.eq(units(f), [(2, "2G"), (4, "1G")])
assert.eq(units(oracles.table(g, "data/whole.csv", "passes", True, ["cpus", "memory"])), units(f))

renamed = Grid({"n": [1, 2, 4], "memory": ["1G", "2G"]})
for columns in [{"n": "cpus"}, ["cpus", "memory"], [0, 1]]:
    assert.true(oracles.table(renamed, "data/whole.csv", columns = columns)((2, "2G")))

def bare(**options):
    return oracles.table(g, "data/bare.csv", positive = ["good", "fine"], **options)

assert.fails(bare, "1 neighbouring pair is broken, along the axis cpus")
assert.eq(units(bare(repair = "up", label = 0)), [(1, "2G"), (4, "1G")])
assert.eq(units(bare(repair = "down", columns = ["grade", "cpus", "memory"])), [(4, "1G")])
assert.fails(lambda: bare(repair = True), 'give "up" or "down"')
assert.fails(lambda: bare(columns = ["memory", "cpus"]), "another order")
assert.fails(lambda: bare(columns = {"cpu": 1}), "there is no axis")
assert.fails(lambda: bare(label = 1.5), "a column's name")
assert.fails(lambda: oracles.table(g, "data/part.csv"), "missing 4 of the grid's 6 points.*read_answers")

rows = read_table("data/part.csv")
assert.eq(rows, [{"cpus": 2, "memory": "1G", "passes": "no"}, {"cpus": 2, "memory": "2G", "passes": "yes"}])
assert.eq(read_table("data/bare.csv", ["a", "b", "c"])[1], {"a": "good", "b": 1, "c": "2G"})

# Each way of giving a partial table leaves the same two points to ask.
recognize(g, f, known = rows, budget = 0).save("part.json")
for known in ["data/part.csv", rows, read_answers(g, "data/part.csv", positive = "yes"), "part.json"]:
    r = recognize(g, f, strategies.growing(), known = known)
    assert.eq((r.complete, r.queries), (True, 2))
assert.fails(lambda: recognize(g, f, known = "data/bare.csv"), "neither yes nor no(.|\n)*read_answers")
assert.fails(lambda: read_answers(g, "data/bare.csv", positive = "good"), "line 2 says yes.*line 4 says no")
assert.fails(lambda: recognize(g, f, known = [{"cpus": 1, "memory": "1G"}]), "one more column")
