# A long-lived program as the oracle: which machines serve how many users?
# Needs python3. The program, capacity.py, is started once for each worker.

g = Grid({
    "cpus": [1, 2, 4, 8],
    "memory_gb": [1, 2, 4, 8, 16],
    "users": [1000, 500, 250, 100],  # fewer users favour a yes, so they come last
})

print(recognize(g, oracles.process(g, ["python3", "capacity.py"]), workers = 2))
