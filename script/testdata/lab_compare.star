# Comparisons: their arguments, rows, failures and files.

g = Grid(n = 2, m = 2)
paper = {"one": strategies.algorithm1(), "two": strategies.algorithm2()}
steady = ["name", "grid", "strategy", "functions", "failed", "best", "mean", "sd", "worst", "mean_ratio", "worst_name"]

c = compare(g, all_functions(g), paper)
for row in c.rows:
    costs = [recognize(g, f, paper[row.strategy]).queries for f in all_functions(g)]
    assert.eq((row.best, row.mean, row.worst), (min(costs), sum(costs) / 20, max(costs)))
    assert.eq(row.worst_index, costs.index(row.worst))
    assert.eq(recognize(g, oracles.from_units(g, row.worst_units), paper[row.strategy]).queries, row.worst)
assert.eq(str(compare(g, list(all_functions(g)), paper).select(*steady)), str(c.select(*steady)))

# Functions may be named, single, or written in the script. Strategies may be a list.
named = Grid({"disk": ["small", "large"], "cpus": [1, 2, 4]})
mixed = compare(named, {"cpus": lambda p: p.cpus > 1, "middle": middle_layer(named)}, [strategies.alekseev()], name = "mixed")
assert.eq(mixed.rows[0].worst_units[0].disk, "small")
sweep = join_comparisons([c, mixed, compare(g, oracles.volume(g, 2), paper, name = "single")])
print(sweep.select(*steady))
assert.eq([(r.n, r.m) for r in sweep.rows], [(2, 2)] * 5)

sweep.save("sweep.json")
assert.eq([r["mean"] for r in json.decode(read_file("sweep.json"))["rows"]], [r.mean for r in sweep.rows])
for ending in ["csv", "md", "tex"]:
    c.select("strategy", "worst").save("small." + ending)
    print(read_file("small." + ending))

# A strategy that keeps state from run to run is still repeatable.
def shuffled(workers):
    state = [1]

    def guess(cube):
        while cube.unknown() != None:
            state[0] = state[0] * 48271 % 2147483647
            cube.ask([state[0] >> i & 1 for i in range(cube.dim)])

    entries = dict(paper, guess = strategies.algorithm1(recognizer = recognizers.custom(guess)))
    return str(compare(g, all_functions(g), entries, workers = workers).select(*steady))

assert.eq(shuffled(1), shuffled(8))

def picky(run):
    if run.ask((1, 1)):
        fail("only zeros, please")
    while run.unknown():
        run.ask(run.unknown())

failing = compare(g, all_functions(g), dict(
    paper,
    picky = strategies.custom(picky),
    idle = strategies.algorithm1(recognizer = recognizers.custom(lambda cube: None)),
    wrong = strategies.algorithm1(recognizer = recognizers.custom(lambda cube: cube.tell())),
))
assert.eq([r.failed for r in failing.rows], [0, 0, 10, 20, 20])
assert.eq([r.mean for r in failing.rows[:2]], [r.mean for r in c.rows])
assert.eq((failing.rows[0].failure, failing.rows[3].mean), (None, None))
assert.contains(failing.rows[2].failure, "lab_compare.star:45:13: fail: only zeros, please")
assert.contains(failing.rows[4].failure, "lab_compare.star:53:")
assert.contains(compare(g, middle_layer(g), paper, budget = 1).rows[0].failure, "stop: budget")

ends = [strategies.growing(), strategies.growing(start = "top")]
assert.fails(lambda: compare(g, lambda p: sum(p) in (1, 4), ends), "the strategies disagree")
assert.fails(lambda: compare(g, {"mute": lambda p: None}, paper), "function mute: .*returned None")
assert.fails(lambda: compare(g, all_functions(named), paper), "another grid")
assert.fails(lambda: compare(g, [middle_layer(g), 3], paper), "functions: at index 1: got int")
assert.fails(lambda: compare(g, [], paper), "no functions")
assert.fails(lambda: compare(g, all_functions(g), {"mine": picky}), r'at "mine": .*strategies.custom\(picky\)')
assert.fails(lambda: compare(g, all_functions(g), strategies.auto()), "want a dict from name to strategy")
assert.fails(lambda: compare(g, all_functions(g), paper, workers = 0), "workers is 0")
assert.fails(lambda: c.select("avg"), "no column")
assert.fails(lambda: c.save("c.txt"), "cannot tell the format")
assert.fails(lambda: join_comparisons([]), "empty")

# A failure names the script's line however deep the script's function lies in the strategy.
broken = strategies.custom(lambda run: fail("broken"))
nested = compare(g, middle_layer(g), [
    strategies.dual(strategies.limit(strategies.pipeline([broken, strategies.descent()]), 99)),
    strategies.algorithm2(area = broken),
    strategies.recursive(recognizer = broken),
    strategies.algorithm1(splitter = splitters.custom(lambda grid: fail("broken"))),
])
assert.eq(["lab_compare.star:" in r.failure for r in nested.rows], [True] * 4)
