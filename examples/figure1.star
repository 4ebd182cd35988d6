# The function of the paper's Figure 1, recognised by each of the paper's algorithms.

g = Grid(n = 3, m = 4)
f = oracles.from_units(g, [(4, 3, 2), (3, 3, 3), (1, 4, 3)])

r = recognize(g, f, strategy = strategies.algorithm2(area = strategies.alekseev()))
print(r)

print("\nQuestions asked, of %d points:" % g.size)
for name, strategy in [
    ("Algorithm 1", strategies.algorithm1()),
    ("Algorithm 2", strategies.algorithm2()),
    ("3m/4 split", strategies.recursive(depth = 1)),
    ("recursion", strategies.recursive()),
    ("Alekseev", strategies.alekseev()),
    ("auto", strategies.auto()),
]:
    other = recognize(g, f, strategy = strategy)
    if (other.lower_units, other.upper_zeros) != (r.lower_units, r.upper_zeros):
        fail(name, "found another border")
    print("  %s%s%d" % (name, " " * (13 - len(name)), other.queries))
