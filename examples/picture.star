# The picture in the README: a frontier on three axes, and the questions that found it.

g = Grid({
    "cpus": range(1, 15),
    "memory_gb": range(2, 30, 2),
    "users": [1600, 1100, 600],  # fewer users favour a yes, so they come last
})

def keeps_up(p):
    """Stands in for a load test: a request waits for a processor, and then for memory."""
    return p.users * (3 * p.memory_gb + 5 * p.cpus) <= 1000 * p.cpus * p.memory_gb

r = recognize(g, keeps_up, strategy = strategies.alekseev(), name = "Does the server keep up?")
title = "%s %d questions settle all %d settings" % (r.name, r.queries, g.size)
print(title)

report("picture.svg", figures.slices(r, title = title))
report("picture.html", r, title = "A load test")
