# The paper's Figures 1 to 3, as SVG files and on one page with a replay.

g = Grid(n = 3, m = 4)
f = oracles.from_units(g, [(4, 3, 2), (3, 3, 3), (1, 4, 3)])
r = recognize(g, f, strategy = strategies.algorithm2(), name = "Algorithm 2 on the function of Figure 1")

split = {cube.vertex: cube for cube in splitters.upper().cubes(g)}
cubes = [split[vertex] for vertex in [(3, 4, 3), (2, 3, 4), (4, 2, 2)]]
chain = [(0, 0, 0), (1, 0, 0), (1, 1, 0), (1, 1, 1)]  # the longest of the first cube

figure1 = figures.hasse(r, asked = False, title = "Figure 1. A monotone function on the grid n=3, m=4")
figure2 = figures.hasse(g, cubes = cubes, title = "Figure 2. Three cubes of the cube split")
figure3 = [
    figures.cube(cube, chains = [chain] if cube.dim == 3 else [], title = "The cube of %s" % str(cube.vertex))
    for cube in cubes
]

report("paper_figure1.svg", figure1)
report("paper_figure2.svg", figure2)
report("paper_figure3.svg", figure3, title = "Figure 3. The induced binary cubes")
report("paper_figures.html", figure1, figure2, figure3, r, title = "Monotone recognition in multi-valued grids")
print("Wrote paper_figure1.svg to paper_figure3.svg, and paper_figures.html.")
