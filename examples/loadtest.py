"""Usage: loadtest.py CPUS MEMORY. Stands in for a load test, and prints its latencies.

It simulates a server whose requests queue for a processor, and take longer when they miss the cache.
The requests are the same in every run.
"""

import heapq
import random
import sys

cpus, memory_gb = int(sys.argv[1]), int(sys.argv[2].removesuffix("G"))
draw = random.Random(1)
free_at = [0.0] * cpus
latencies: list[float] = []
now = 0.0
for _ in range(2000):
    now += draw.expovariate(1 / 4)
    cached = draw.random() < memory_gb / 20
    done = max(now, heapq.heappop(free_at)) + (5 if cached else 60)
    heapq.heappush(free_at, done)
    latencies.append(done - now)
latencies.sort()
print(f"p50={latencies[1000]:.0f} p99={latencies[1980]:.0f} (milliseconds)")
