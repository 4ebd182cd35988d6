# A path is relative to the file that has it, and a file runs once.
load("lib/shapes.star", "seen", "square", "text")
load("lib/../lib/shapes.star", again = "seen")

assert.eq(square().size, 16)
assert.eq((seen, again), ([3], [3]))
assert.eq(text, "beside the library\n")
assert.fails(lambda: read_file("note.txt"), "note.txt: ")

assert.eq(sum([1, True, 2.5]), 4.5)
assert.eq(sum([[1], [2]], []), [1, 2])
assert.eq(linspace(0, 1, 11)[3], 0.3)
assert.eq(linspace(-0.3, 0.3, 3), [-0.3, 0, 0.3])
assert.eq(linspace(2, 5, 1), [2])
assert.fails(lambda: linspace(0, 1, 0), "num is 0")
assert.eq(json.decode(json.encode(struct(a = math.floor(1.5)))), {"a": 1})

# The whole dialect is on.
n = 0
while n < 3:
    n += 1
assert.eq(len(set([n, 3])), 1)

chains = hansel_chains(4)
assert.eq([len(chain) for chain in chains], [1, 1, 3, 3, 3, 5])
assert.eq(sorted(sum(chains, [])), list(Grid(n = 4, m = 1).points()))
assert.eq(hansel_chains(0), [[()]])
assert.fails(lambda: hansel_chains(21), "give 0 to 20")

# The guards on long and deep values change no result.
long = [i * 7919 % 300007 for i in range(300007)]
assert.true(sorted(long) == list(range(300007)))
assert.eq(sorted(long, key = lambda x: x // 300000, reverse = True)[:7], [x for x in long if x >= 300000])
assert.eq((max(long), min(long, key = lambda x: -x), any(long), all(long), max(long, [1])), (300006, 300006, True, False, [1]))
assert.eq(zip(range(1 << 60), ["a"]), [(0, "a")])
assert.fails(lambda: zip(range(1 << 60), range(1 << 60)), "too long")
assert.eq(json.decode(json.encode(['\\"' + "[" * 20000])), ['\\"' + "[" * 20000])
cycle = []
cycle.append(cycle)
assert.eq(str(cycle), "[[...]]")
