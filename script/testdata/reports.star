# report and the figures: what each argument draws, and what is refused.

def drawn(*items, **options):
    report("out/a.svg", *items, **options)
    return read_file("out/a.svg")

def lacks(text, part):
    assert.true(part not in text, "found " + part)

g = Grid({"cpus": [1, 2, 4], "memory": ["1G", "2G"], "users": [500, 100]})
r = recognize(g, lambda p: 150 * p.cpus >= p.users, name = "load")
plain = Grid(n = 3, m = 4)
cubes = list(splitters.upper().cubes(plain))
other = recognize(plain, oracles.volume(plain, 6), name = "volume")
algorithms = {"first": strategies.algorithm1(), "second": strategies.algorithm2()}
parts = [compare(Grid(n = n, m = 1), all_functions(Grid(n = n, m = 1)), algorithms) for n in [1, 2, 3]]
sweep = join_comparisons(parts)

report("out/page.html", "Some <words>.", r, [sweep, bounds(plain)], figures.hasse(g), title = "All of it")
page = read_file("out/page.html")
for part in ["<h1>All of it</h1>", "Some &lt;words&gt;.", "<td>1G</td>", ">second</td>", "middle layers", "script reports.star"]:
    assert.contains(page, part)

# A resumed run replays the journal's questions before its own.
for budget in [2, None]:
    resumed = recognize(plain, oracles.volume(plain, 6), journal = "out.jsonl", budget = budget, known = [((0, 0, 0), False)], verify = 0 if budget else 1)
report("out/resumed.html", resumed)
total = 2 + resumed.queries + 1
for part in ["With 1 known answer", "Question 2 of %d, from the journal" % total, "Question 3 of %d:" % total, "Question %d of %d, to verify" % (total, total)]:
    assert.contains(read_file("out/resumed.html"), part)

assert.contains(drawn(r), ">users<")
lacks(drawn(r), "memory")
assert.contains(drawn([r, other], title = "Both"), ">(b) volume<")
assert.contains(drawn(figures.hasse(r, title = "Named")), ">4 · 2G · 100<")
assert.contains(drawn(figures.hasse(r)), ">asked<")
lacks(drawn(figures.hasse(r, asked = False)), ">asked<")
assert.contains(drawn(figures.hasse(plain, cubes = cubes[-1:])), ">cube of (4, 4, 4)<")
assert.contains(drawn(figures.hasse(Grid(n = 3, m = 1), chains = hansel_chains(3))), "chain from (0, 0, 0) to (1, 1, 1)")
assert.contains(drawn(figures.cube(cubes[-1], result = other, chains = hansel_chains(3))), ">yes (unit)<")
assert.contains(drawn(figures.cube(cubes[0])), ">(2,2,2)<")
held = drawn(figures.slices(r, x = "users", y = "cpus", at = {"memory": "2G"}))
assert.contains(held, ">memory=2G<")
lacks(held, "1G")
assert.contains(drawn(figures.settled([r, other])), ">volume<")
assert.contains(drawn(sweep), ">axes, n<")
assert.contains(drawn(parts[2]), ">best to worst<")
chart = drawn(figures.sweep(sweep, mean = True, bounds = ["hansel"], x_label = "size", log = True))
for part in [">size<", "Hansel’s bound", "questions, mean (log scale)"]:
    assert.contains(chart, part)
lacks(drawn(figures.sweep(sweep, bounds = [])), "bound")

levels = contours(g, lambda p: 150 * p.cpus // p.users, at_least = [1, 3])
assert.contains(drawn(levels), ">at least 3<")
assert.contains(drawn(figures.slices(levels, x = "users")), ">under 1<")
report("out/levels.html", levels)
assert.contains(read_file("out/levels.html"), "At least 3: passes when cpus is 2 or more and users is 100 or less.")
assert.contains(levels.explain(), "memory makes no difference.")
assert.eq(r.explain(), "Passes when cpus is 4 or more and users is 500 or less, or when users is 100 or less. memory makes no difference.")

assert.fails(lambda: report("a.html"), "nothing to show")
assert.fails(lambda: report("a.html", r, g), "item 2: got grid, want a result")
assert.fails(lambda: report("a.pdf", r), "end the name with .html or .svg")
assert.fails(lambda: figures.hasse(3), "want a grid or a result")
assert.fails(lambda: figures.hasse(Grid(n = 119, m = 1)), "holds 1,024 points.*draw slices")
assert.fails(lambda: figures.hasse(Grid([100])), "holds 64 layers")
assert.fails(lambda: figures.hasse(g, cubes = cubes), "a cube is of another grid")
assert.fails(lambda: figures.hasse(plain, chains = [[(1, 0, 0), (0, 1, 0)]]), "chain 1: neither")
assert.fails(lambda: figures.hasse(plain, chains = [(1, 0, 0)]), "a list of lists of points")
assert.fails(lambda: figures.cube(cubes[0], result = r), "another grid")
assert.fails(lambda: figures.slices(r, x = "cpu"), "no axis \"cpu\"; the axes are cpus, memory, users")
assert.fails(lambda: figures.slices(r, x = "cpus", at = {"cpus": 1}), "given twice")
assert.fails(lambda: figures.slices(r, at = {"memory": "3G"}), "has no level \"3G\"")
assert.fails(lambda: figures.slices(r, at = {"cpus": 1, "memory": "1G", "users": 100}), "no axis is left")
assert.fails(lambda: figures.settled(), "at least one result")
assert.fails(lambda: figures.settled(sweep), "want a result")
assert.fails(lambda: figures.sweep(sweep, bounds = ["upper"]), "no bound \"upper\"; choose among floor")
