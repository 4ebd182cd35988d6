# An experiment whose questions go to other machines, which run worker.star.
# Needs a broker, and waits for a worker:
#
#   mrec-lab run remote.star --nats nats://127.0.0.1:4222 --workers 2

g = Grid({
    "cpus": [1, 2, 4, 8],
    "memory_gb": [1, 2, 4, 8, 16],
    "users": [1000, 500, 250, 100],
})

print(recognize(g, oracles.remote(g, "capacity")))
