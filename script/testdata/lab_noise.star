# compare's share of exact runs is checked by repeating each run, and judging it by brute force.
g = Grid(n = 2, m = 3)
functions = list(all_functions(g))
prices = [2, 3]
descent = strategies.descent()

def cost(p):
    return prices[0] * p[0] + prices[1] * p[1]

def least(f):
    return min([cost(p) for p in f.lower_units] or [None])

def near_cheapest(gap):
    return lambda r, f: least(f) == None if r.best == None else f(r.best) and r.cost <= least(f) * (1 + gap)

def minimal(r, f):
    return any([p in f.lower_units for p in r.proven_units]) or not r.lower_units and not f.lower_units

for goal, is_right in [
    (None, lambda r, f: r.lower_units == f.lower_units),
    (goals.cheapest(prices), near_cheapest(0)),
    (goals.cheapest(cost, gap = 0.5), near_cheapest(0.5)),
    (goals.minimal(), minimal),
]:
    options = dict(noise = 0.2, confidence = 0.3, goal = goal, seed = 3)
    runs = [recognize(g, oracles.noisy(g, f, 0.2, (3 << 32) + i), descent, **options) for i, f in enumerate(functions)]
    done = [(r, f) for r, f in zip(runs, functions) if r.stop in ("complete", "goal")]
    right = len([r for r, f in done if is_right(r, f)])
    assert.true(0 < right and right < len(done))
    for workers in [1, 4]:
        row = compare(g, functions, [descent], workers = workers, **options).rows[0]
        assert.eq((row.exact, row.mean), (right / len(runs), sum([r.queries for r, _ in done]) / len(done)))
        assert.eq((row.false_no, row.confidence, row.mean_ratio == None), (0.2, 0.3, goal != None))

noisy = compare(g, functions, [descent], noise = {"false_no": 0.1})
assert.true(str(noisy).splitlines()[0].endswith(" exact"))

# A goal costs less than the whole border, and one that is not met is a failure.
whole = compare(g, functions, [descent]).rows[0]
cheap = compare(g, functions, [descent, strategies.custom(lambda run: None)], goal = goals.cheapest(cost)).rows
assert.lt(cheap[0].mean, whole.mean)
assert.eq((whole.goal, whole.exact, cheap[0].goal, cheap[0].failed), (None, None, "the cheapest yes point", 0))
assert.contains(cheap[1].failure, "had not met the goal")

assert.fails(lambda: compare(g, functions, [descent], goal = goals.cheapest([1])), "1 prices for 2 axes")
assert.fails(lambda: compare(g, functions, [descent], noise = 0.6), "less than 1")
assert.fails(lambda: compare(g, functions, [descent], noise = "auto"), "needs the rates")
assert.fails(lambda: compare(g, functions, [descent], confidence = 0.9), "confidence needs noise")
