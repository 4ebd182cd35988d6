g = Grid({"cpus": range(1, 9), "memory": interval(1, 4, 0.5)})
asked = []

def latency(p):
    return 1000 / p.cpus + 400 / p.memory

def logged(p):
    asked.append(p)
    return latency(p)

def hardest(p):
    met = [x for x in [300, 400.5, 700] if latency(p) <= x]
    return met[0] if met else False

# Each result is that of a run of its own, and no point is measured twice.
c = contours(g, logged, at_most = [400.5, 700, 300])
assert.eq((list(c), len(c), c.complete, c.stop, c.confidence, c.grid), ([700, 400.5, 300], 3, True, "complete", None, g))
assert.eq((c.queries, c.queries), (len(asked), len(set(asked))))
assert.eq(c.queries, sum([c[x].queries for x in c]))
for x in c:
    assert.eq(c[x].lower_units, recognize(g, lambda p: latency(p) <= x).lower_units)
assert.eq([c.value(p) for p in g.points()], [hardest(p) for p in g.points()])
assert.eq(c.measured(asked[0]), latency(asked[0]))
assert.true(300.0 in c and 301 not in c)
assert.fails(lambda: c[301], "no contour for 301; there is one for each of 700, 400.5, 300")

# A run that is cut short goes on from its journal, or from its results.
first = contours(g, latency, at_most = [300, 700], budget = 5, journal = "contours.jsonl")
assert.eq((first.stop, first.queries, first.complete), ("budget", 5, False))
assert.true(None in [first.value(p) for p in g.points()])
for more in [{"journal": "contours.jsonl"}, {"known": first}, {"known": first[300]}]:
    asked.clear()
    rest = contours(g, logged, at_most = [300, 400.5], **more)
    assert.eq(rest[300].upper_zeros, c[300].upper_zeros)
    assert.eq([p for p in asked if first.measured(p) != None], [])
assert.eq(contours(g, logged, at_most = [300, 700], known = {p: latency(p) for p in g.points()}).queries, 0)

c.save("contours.json")
c.save("contours.csv")
back = read_contours("contours.json")
assert.eq((list(back), back.queries, back[300].lower_units, back.json()), (list(c), c.queries, c[300].lower_units, c.json()))

# Grades may be words or numbers, and every point has the worst or better.
box = Grid(n = 2, m = 3)
stars = contours(box, lambda p: 1 + min(p), grades = [1, 2, 3, 4])
assert.eq([stars.value((i, 3)) for i in range(4)], [1, 2, 3, 4])
assert.eq([stars[x].lower_units for x in stars], [[(i, i)] for i in range(4)])
words = contours(box, lambda p: ["poor", "fair", "good"][sum(p) // 3], strategies.algorithm1(), grades = ["poor", "fair", "good"])
assert.eq((words["good"].lower_units, words.value((1, 2)), words["poor"].queries), ([(3, 3)], "fair", 0))

assert.fails(lambda: contours(g, latency), "give one of at_most")
assert.fails(lambda: contours(g, latency, at_most = [1], at_least = [2]), "give one of at_most")
assert.fails(lambda: contours(g, latency, at_most = []), "there are 0 thresholds")
assert.fails(lambda: contours(g, latency, at_most = [1, 1.0]), "listed twice")
assert.fails(lambda: contours(g, latency, at_most = ["1"]), "give a finite number")
assert.fails(lambda: contours(g, latency, at_most = range(1000000000)), "the limit is 100")
assert.fails(lambda: contours(g, latency, grades = ["a"]), "two or more classes")
assert.fails(lambda: contours(g, latency, grades = ["a", "b", "a"]), "listed twice")
assert.fails(lambda: contours(g, latency, at_most = [1, 2], known = {(1, 1): True}), "for which threshold")
assert.fails(lambda: contours(g, latency, at_most = [1, 2], known = recognize(g, lambda p: True)), "for which threshold")

assert.true("3 or better" in str(stars))
