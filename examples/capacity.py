"""An oracle for oracles.process: a JSON point in, true or false out."""
import json
import sys

for line in sys.stdin:
    p = json.loads(line)
    served = min(150 * p["cpus"], 120 * p["memory_gb"])
    enough = served >= p["users"]
    # Without the flush, the answer would wait in a buffer for ever.
    print(json.dumps(enough), flush=True)
