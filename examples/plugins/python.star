# A plugin in Python: its recognizer beside Hansel's, on every function of four variables.
# It needs /usr/bin/python3 with Debian's python3-grpcio and python3-protobuf.

halving = plugin("python/halving.py").recognizer()
g = Grid(n = 4, m = 1)

print(compare(g, all_functions(g), {
    "hansel": strategies.algorithm1(),
    "halving": strategies.algorithm1(recognizer = halving),
}))
