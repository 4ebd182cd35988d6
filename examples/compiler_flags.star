# The few compiler flags that change what a program prints. Needs sh and cc.

g = subsets([
    "-fomit-frame-pointer", "-funroll-loops", "-fno-math-errno", "-fstrict-aliasing",
    "-fno-signed-zeros", "-finline-functions", "-fno-common", "-ffunction-sections",
    "-fdata-sections", "-freciprocal-math", "-fwrapv", "-fPIC",
    "-fassociative-math", "-fstack-protector", "-funsigned-char", "-fno-builtin",
    "-ffinite-math-only", "-fvisibility=hidden", "-fshort-enums", "-ftree-vectorize",
    "-fno-trapping-math", "-fmerge-all-constants", "-fno-strict-overflow", "-pipe",
])

# The script passes when the output is right. What we seek is a failure: hence invert.
changes_output = oracles.command(g, ["sh", "compiler_flags.sh", "{items}"], invert = True, timeout = "2m")

r = recognize(g, changes_output, goal = goals.minimal(), name = "flags")

if r.proven_units:
    print("These flags change the output, and each of them is needed:", " ".join(g.chosen(r.proven_units[0])))
else:
    print("No set of these flags changes the output.")
print("That took %d builds." % r.queries)
