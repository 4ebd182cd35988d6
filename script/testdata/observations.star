# What a function may return, and what recognize makes of it.
g = Grid({"v": range(8), "w": range(4)})

def border(r):
    return [tuple(p) for p in r.lower_units]

def passes(p):
    return p.v >= 4 and p.w >= 1

plain = recognize(g, passes)
assert.eq((plain.skipped, plain.warnings, plain.confidence, plain.best, plain.cost, plain.bound), ([], [], None, None, None, None))
assert.eq((plain.proven_units, plain.proven_zeros), (plain.lower_units, plain.upper_zeros))
assert.eq(plain.measured((4, 1)), None)

# Skips.
def broken(p):
    return SKIP if tuple(p) == (4, 1) else passes(p)

r = recognize(g, broken)
assert.eq((r.stop, r.complete, border(r), [tuple(p) for p in r.skipped]), ("untestable", False, [(4, 2), (5, 1)], [(4, 1)]))
r = recognize(g, lambda p: fail("asked") if p.v == 4 else passes(p), exclude = lambda p: p.v == 4)
assert.eq((r.stop, border(r), r.skipped), ("untestable", [(5, 1)], []))

# A strategy in Starlark and exclude take turns.
def first_unknown(run):
    while run.unknown() != None:
        run.ask(run.unknown())

assert.eq(border(recognize(g, passes, strategies.custom(first_unknown), exclude = lambda p: p.v == 4, workers = 3)), [(5, 1)])

# SKIP never passes for an answer.
test = oracles.all_of(g, [broken])
assert.eq([test((4, 1)), test((5, 1)), test((0, 0))], [SKIP, True, False])
for through in [lambda p: not not test(p), lambda p: test(p) or False, lambda p: all([test(p)]), lambda p: test(p)]:
    assert.eq(border(recognize(g, through)), [(4, 2), (5, 1)])

# Measurements.
def latency(p):
    return False if p.w == 0 else 100 - 10 * p.v

slow = recognize(g, latency, at_most = 60)
assert.eq((border(slow), slow.measured((4, 1)), slow.measured((7, 0))), ([(4, 1)], 60, None))
assert.eq(border(recognize(g, lambda p: p.w // 3, at_least = 1)), [(0, 3)])
assert.fails(lambda: recognize(g, lambda p: True, at_most = 60), "returned True, want a number; return the measured value and not a comparison")
assert.fails(lambda: recognize(g, lambda p: float("nan"), at_most = 60), "want a finite number")
assert.fails(lambda: recognize(g, lambda p: 2.5), "returned 2.5, want True or False; .*at_most")
assert.fails(lambda: recognize(g, latency, at_most = 1, at_least = 0), "not both")
assert.fails(lambda: recognize(g, latency, at_most = [1, 2]), "contours")

# known= is right under every other threshold, from a whole result or a partial one.
slow.save("slow.json")
for limit in range(20, 111, 10):
    want = border(recognize(g, latency, at_most = limit))
    for known in [slow, "slow.json"] + [recognize(g, latency, at_most = 60, budget = n) for n in range(4)]:
        assert.eq(border(recognize(g, latency, at_most = limit, known = known)), want)
again = recognize(g, latency, at_most = 60, known = slow)
assert.eq((again.queries, again.measured((4, 1))), (0, 60))
assert.eq(recognize(g, latency, at_most = 60, known = {(0, 3): 1, (7, 0): False, (1, 1): SKIP}, budget = 0).value((0, 3)), True)
assert.fails(lambda: recognize(g, latency, at_least = 60, known = slow), 'for "at most 60", which says nothing about "at least 60"')

# Noise.
flaky = oracles.noisy(g, passes, 0.05, seed = 1)
sure = recognize(g, flaky, noise = 0.05, confidence = 0.999)
assert.eq(border(sure), [(4, 1)])
assert.true(0.999 <= sure.confidence and sure.confidence < 1)
assert.contains(recognize(g, passes, known = sure).warnings[0], "known= is the result of a noisy run")
assert.fails(lambda: recognize(g, passes, known = recognize(g, flaky, noise = 0.05, budget = 5)), "did not confirm its whole border")
for noise in ["auto", {"false_no": 0.6}]:
    assert.eq(border(recognize(g, passes, noise = noise)), [(4, 1)])
assert.fails(lambda: recognize(g, passes, noise = 0.5), "add up to less than 1")
assert.fails(lambda: recognize(g, passes, noise = -0.1), "negative")
assert.fails(lambda: recognize(g, passes, noise = {"false": 0.1}), '"false_no" and "false_yes"')
assert.fails(lambda: recognize(g, passes, confidence = 0.9), "confidence needs noise")
assert.fails(lambda: recognize(g, passes, noise = 0.1, confidence = 95), "under 1")

# The self-check.
assert.lt(0, recognize(g, passes, verify = "auto").verified)
assert.fails(lambda: recognize(g, passes, verify = True), 'want a number of points, or "auto"')

# Goals.
r = recognize(g, passes, goal = goals.cheapest({"v": 2, "w": 1}))
assert.eq((r.stop, tuple(r.best), r.cost, r.bound), ("goal", (4, 1), 9, 9))
r = recognize(g, lambda p: False, goal = goals.cheapest([1, 1]))
assert.eq((r.best, r.cost, r.bound), (None, None, float("inf")))
r = recognize(g, passes, known = {(7, 3): True}, budget = 0)
assert.eq((border(r), r.proven_units), ([(7, 3)], []))
assert.fails(lambda: recognize(g, passes, goal = goals.minimal), "call it")
