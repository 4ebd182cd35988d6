# A worker for remote.star: it answers questions with a program on this machine.
# Needs python3 and a broker. Start it on as many machines as you like:
#
#   mrec-lab broker
#   mrec-lab run worker.star --nats nats://127.0.0.1:4222 --workers 2

g = Grid({
    "cpus": [1, 2, 4, 8],
    "memory_gb": [1, 2, 4, 8, 16],
    "users": [1000, 500, 250, 100],
})

serve(g, oracles.process(g, ["python3", "capacity.py"]), "capacity")
