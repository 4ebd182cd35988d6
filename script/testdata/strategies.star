# Every strategy, and every way to compose them, finds what brute force finds.
g = Grid([3, 4, 0, 2])
f = lambda p: p[0] * p[1] + 2 * p[3] >= 6
units = [p for p in g.points() if f(p)]
zeros = [p for p in g.points() if not f(p)]
lower_units = [p for p in units if not any([q != p and g.leq(q, p) for q in units])]
upper_zeros = [p for p in zeros if not any([q != p and g.leq(p, q) for q in zeros])]

def greedy(run):
    while run.unknown() != None:
        p = run.unknown()
        assert.eq(run.known(p), None)
        assert.eq(run.ask(p), run.known(p))

def every_vertex(cube):
    for i in range(1 << cube.dim):
        cube.ask([i >> j & 1 for j in range(cube.dim)])

def singles(grid):
    return [(p, p) for p in grid.points()]

s = strategies
every = [s.auto(), s.descent(), s.alekseev(), s.hansel(), s.growing(), s.growing(start = "top"), s.exhaustive()]
every += [s.custom(greedy), s.dual(s.custom(greedy)), s.algorithm2(area = s.custom(greedy)), s.recursive(depth = 1)]
every += [s.pipeline([s.limit(s.growing(), queries = 5), s.dual(s.alekseev())]), s.algorithm1(splitter = splitters.custom(singles))]
for make in [s.algorithm1, s.algorithm2, s.recursive]:
    for splitter in [splitters.upper(), splitters.lower()]:
        for recognizer in [recognizers.hansel(), recognizers.growing(), recognizers.exhaustive(), recognizers.custom(every_vertex), s.custom(greedy)]:
            every += [make(splitter = splitter, recognizer = recognizer, share = share) for share in [False, True]]
for strategy in every:
    for workers in [1, 4]:
        r = recognize(g, f, strategy = strategy, workers = workers)
        assert.eq((r.lower_units, r.upper_zeros, r.complete, r.stop), (lower_units, upper_zeros, True, "complete"))
        assert.eq(sum([stage.queries for stage in r.stages]), r.queries)

def split(pairs):
    return lambda: recognize(Grid([2]), any, s.algorithm1(splitter = splitters.custom(lambda grid: pairs)))

assert.true(split([([0], [2]), ([1], [1])])().complete)
assert.fails(split([([0], [1]), ([1], [2])]), r"overlap.* both hold \(1\)")
assert.fails(split([([0], [1])]), r"gap: none holds \(2\)")
assert.fails(split([([2], [0]), ([1], [1])]), "bad cube")
assert.fails(split([([0], [3])]), "no level 3")
assert.fails(split(None), "want a list of")

def idle(cube):
    pass

assert.fails(lambda: recognize(g, f, s.algorithm1(recognizer = recognizers.custom(idle))), r"recognizer custom\(idle\) returned with the cube .* unsettled")
assert.fails(lambda: recognize(g, f, s.algorithm1(recognizer = recognizers.custom(lambda c: c.ask([2])))), "sequence of 0 and 1")
assert.eq(recognize(g, f, s.custom(idle)).stop, "strategy")
kept = []
recognize(g, f, s.custom(kept.append))
assert.fails(lambda: kept[0].ask((0, 0, 0, 0)), "only while that function runs")

assert.fails(lambda: recognize(g, f, greedy), r"write strategies.custom\(greedy\)")
assert.fails(lambda: recognize(g, f, recognizers.hansel()), "got a recognizer")
assert.fails(lambda: s.growing(start = "middle"), '"bottom" or "top"')
assert.fails(lambda: recognize(Grid(n = 40, m = 4), any, s.algorithm1()), "use strategies.auto")

# The paper's worked cubes.
g = Grid(n = 3, m = 4)
cubes = {c.vertex: c for c in splitters.upper().cubes(g)}
assert.eq(cubes.keys(), sorted(cubes))
assert.eq([len([c for c in cubes.values() if c.dim == d]) for d in range(4)], [1, 6, 12, 8])
c = cubes[(2, 3, 4)]
assert.eq((c.axes, c.origin((1, 0)), c.induced((2, 3, 0))), ((1, 2), (2, 3, 0), (1, 0)))
assert.eq([list(d.points()) for d in splitters.lower().cubes(g) if d.vertex == (2, 1, 0)], [list(c.points())])
assert.fails(lambda: c.induced((0, 0, 0)), "not in the cube")
