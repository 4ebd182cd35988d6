# The cheapest settings with which xz meets a size target. Needs sh, awk and xz.
#
#   mrec-lab run cheapest_settings.star --set bytes=24000

target = param("bytes", 23000)

g = Grid({
    "dict_kib": [4, 8, 16, 32, 64, 128, 256],
    "nice": [8, 16, 32, 64],
    "depth": [1, 2, 4, 16, 64],
})

size = oracles.command(
    g,
    ["sh", "compressor.sh", "mf=hc4,dict={dict_kib}KiB,nice={nice},depth={depth}"],
    measure = r"(\d+) bytes",
    timeout = "10m",
)

# Memory is priced by the KiB and depth by the step. nice has a price for each level.
prices = {"dict_kib": 0.25, "nice": [0, 2, 5, 12], "depth": 1}

r = recognize(g, size, at_most = target, goal = goals.cheapest(prices), name = "xz")

if r.best:
    p = r.best
    print("xz --lzma2=mf=hc4,dict=%dKiB,nice=%d,depth=%d" % (p.dict_kib, p.nice, p.depth))
    print("It costs %s, and %d runs prove that nothing cheaper reaches %d bytes." % (r.cost, r.queries, target))
else:
    print("No settings reach %d bytes: raise the target, or add levels." % target)
