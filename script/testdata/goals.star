# The goals, and what is wrong with bad ones.
g = Grid({"cpus": [1, 2, 4, 8, 16], "memory": ["1G", "2G", "4G", "8G"], "users": [5000, 500]})

def copes(p):
    gigabytes = int(p.memory[:-1])
    return p.cpus * gigabytes * (1 if p.users == 5000 else 2) >= 32

def best(cost, gap = 0, **options):
    r = recognize(g, copes, goal = goals.cheapest(cost, gap), **options)
    assert.eq(r.stop, "goal")
    return [r.best.cpus, r.best.memory, r.best.users, r.cost, r.bound]

memory = [3, 6, 12, 24]
for s in [strategies.auto(), strategies.descent(), strategies.algorithm1(), strategies.alekseev()]:
    assert.eq(best({"cpus": 20, "memory": memory}, strategy = s), [2, "8G", 500, 64, 64])
assert.eq(best([20, memory, [0, 100]]), [4, "8G", 5000, 104, 104])
assert.eq(best((20, memory, -0.01), workers = 4), [4, "8G", 5000, 54, 54])
assert.eq(best(lambda p: p.cpus * (10 + int(p.memory[:-1]))), [2, "8G", 500, 36, 36])

near = best({"cpus": 20, "memory": memory}, gap = 1)
assert.true(near[4] <= 64 and 64 <= near[3] and near[3] <= 2 * near[4])

none = recognize(g, lambda p: False, goal = goals.cheapest({"cpus": 1}))
assert.eq([none.best, none.bound, none.complete], [None, float("inf"), True])

short = recognize(g, copes, goal = goals.cheapest({"cpus": 20, "memory": memory}), budget = 3)
assert.eq(short.stop, "budget")
assert.true(short.bound <= 64)

def refused(goal, message):
    assert.fails(lambda: recognize(g, copes, goal = goal), message)

refused(goals.cheapest({"users": 1}), "axis users: it falls from 5000 at level 5000 to 500 at level 500")
refused(goals.cheapest({"memory": [1, 3, 2, 4]}), "axis memory: it falls from 3 at level 2G to 2 at level 4G")
refused(goals.cheapest({"memory": 3}), "the level 1G is not a number; give a list")
refused(goals.cheapest({"memory": []}), "got 0 prices for 4 levels")
refused(goals.cheapest({"cpu": 3}), "price for cpu, but no such axis")
refused(goals.cheapest([1, 2]), "got 2 prices for 3 axes")
refused(goals.cheapest({"cpus": float("nan")}), "give a finite number")
refused(goals.cheapest(lambda p: p.users), "the cost falls along axis users")
refused(goals.cheapest(lambda p: p.memory), "returned string, want a number")
refused(goals.cheapest({"cpus": 1}, gap = -1), "the gap is -1")
refused(goals.minimal(0), "give 1 or more")
refused(goals.settled(95), "such as 0.95")
assert.fails(lambda: goals.cheapest("cpus"), "want a list of prices")
assert.fails(lambda: goals.cheapest({"cpus": "20"}), "the price of \"cpus\": got string")

items = subsets(list(range(300)))
fails = lambda p: (7 in p and 130 in p and 299 in p) or (8 in p and 200 in p)
r = recognize(items, fails, goal = goals.minimal())
assert.eq([items.chosen(p) for p in r.proven_units], [[8, 200]])
r = recognize(items, fails, goal = goals.minimal(5))
assert.eq([r.stop, r.complete, len(r.proven_units)], ["goal", True, 2])

r = recognize(Grid(n = 3, m = 30), lambda p: p[0] * p[1] + p[2] > 200, goal = goals.settled(0.9))
assert.true(r.stop == "goal" and not r.complete and r.settled >= 0.9)
