# The reliability of a bridge network: how likely is it to carry a given flow?
#
# Each arc has a random capacity. More capacity never lowers the maximum flow, so "it carries the
# demand" is monotone, and the border gives the exact probability.

# The chances of each capacity, from 0 up.
arcs = {
    "s-u": [0.05, 0.1, 0.25, 0.6],
    "u-t": [0.1, 0.3, 0.6],
    "u-v": [0.1, 0.9],
    "v-u": [0.1, 0.9],
    "s-v": [0.1, 0.9],
    "v-t": [0.05, 0.25, 0.7],
}
g = Grid({arc: range(len(chances)) for arc, chances in arcs.items()})

def max_flow(p):
    spare = {tuple(arc.split("-")): p[arc] for arc in arcs}

    def push(node, seen):
        """Sends one unit from node to t, if some path has room."""
        if node == "t":
            return True
        seen.add(node)
        for (tail, head), room in spare.items():
            if tail == node and room > 0 and head not in seen and push(head, seen):
                spare[tail, head] -= 1
                spare[head, tail] = spare.get((head, tail), 0) + 1
                return True
        return False

    flow = 0
    while push("s", set()):
        flow += 1
    return flow

for demand in [1, 2, 3, 4]:
    r = recognize(g, lambda p: max_flow(p) >= demand, verify = "auto")
    print("demand %d: %d lower units, %d upper zeros, %d of %d states, probability %g" % (
        demand,
        len(r.lower_units),
        len(r.upper_zeros),
        r.count_units(),
        g.size,
        math.round(r.probability(arcs) * 1e9) / 1e9,
    ))
