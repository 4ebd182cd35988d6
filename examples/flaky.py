"""A server that loads the plugins named in its arguments, and now and then fails to start.

It keeps them in a set, and Python orders a set of strings differently in every run.
"""

import sys

loaded: list[str] = []
for plugin in set(sys.argv[1:]):
    if plugin == "cache" and "metrics" in loaded:
        sys.exit("the cache's counters were registered too late")
    if plugin == "auth" and "proxy" in loaded and "session" in loaded:
        sys.exit("a session was opened through the proxy with nobody to check it")
    loaded.append(plugin)
