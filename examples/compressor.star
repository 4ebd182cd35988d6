# The least effort with which xz meets each of several size targets. Needs sh, awk and xz.
#
#   mrec-lab run compressor.star
#   mrec-lab run compressor.star --set file=/path/to/your.log --set bytes=2000000,1800000

file = param("file", "")  # by default, a made-up server log of 200 kB
targets = param("bytes", [25000, 24000, 23000])

# Each axis goes from the least effort to the most.
g = Grid({
    "dict": ["4KiB", "8KiB", "16KiB", "32KiB", "64KiB", "128KiB", "256KiB"],
    "nice": [8, 16, 32, 64],
    "depth": [1, 2, 4, 16, 64],
})

size = oracles.command(
    g,
    ["sh", "compressor.sh", "mf=hc4,dict={dict},nice={nice},depth={depth}", file],
    measure = r"(\d+) bytes",
    timeout = "10m",
)

# Each size counts for every target, so no compression is run twice. More effort
# nearly always helps a compressor, but not by law: hence verify.
c = contours(g, size, at_most = targets, workers = 2, verify = 3, name = "xz")

for target in c:
    print("The least settings that reach %d bytes:" % target)
    for p in c[target].lower_units:
        print("  xz --lzma2=mf=hc4,dict=%s,nice=%d,depth=%d gives %d" % (p.dict, p.nice, p.depth, c.measured(p)))
    if not c[target].lower_units:
        print("  none: raise the target, or add levels")
