# Find the plugins that make a server crash, although it crashes only in some runs.
#
# A crash is proof, but a clean start may be luck. The rarest crash here shows one time in three,
# so up to 70% of the clean starts at a bad set are false.
g = subsets(["auth", "cache", "logging", "metrics", "proxy", "session"])
crashes = oracles.command(g, ["python3", "-S", "flaky.py", "{items}"], invert = True, env = {"PYTHONHASHSEED": "random"})

r = recognize(g, crashes, noise = {"false_no": 0.7}, confidence = 0.9999)
for p in r.lower_units:
    print("can crash:", ", ".join(g.chosen(p)))
print("confidence:", r.confidence)
