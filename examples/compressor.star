# The least effort with which xz meets a size target. Needs sh, awk and xz.
#
#   mrec-lab run compressor.star
#   mrec-lab run compressor.star --set file=/path/to/your.log --set bytes=2000000

file = param("file", "")  # by default, a made-up server log of 200 kB
target = param("bytes", 23000)

# Each axis goes from the least effort to the most.
g = Grid({
    "dict": ["4KiB", "8KiB", "16KiB", "32KiB", "64KiB", "128KiB", "256KiB"],
    "nice": [8, 16, 32, 64],
    "depth": [1, 2, 4, 16, 64],
})

small_enough = oracles.command(
    g,
    ["sh", "compressor.sh", "mf=hc4,dict={dict},nice={nice},depth={depth}", str(target), file],
    timeout = "10m",
)

# More effort nearly always helps a compressor, but not by law: hence verify.
r = recognize(g, small_enough, workers = 2, verify = 10, name = "xz")

print("The least settings that reach %d bytes:" % target)
for p in r.lower_units:
    print("  xz --lzma2=mf=hc4,dict=%s,nice=%d,depth=%d" % (p.dict, p.nice, p.depth))
if not r.lower_units:
    print("  none: raise the target, or add levels")
