#!/usr/bin/python3
"""A recognizer for mrec-lab in Python. On Debian it needs python3-grpcio and python3-protobuf.

To write your own, change `halving`. The rest is the protocol of docs/plugin-protocol.md.
"""

import os
import sys
import threading
import traceback
from collections.abc import Generator, Iterator
from concurrent.futures import ThreadPoolExecutor
from typing import Any, Optional

import grpc  # type: ignore

import mrec_plugin_pb2 as pb

# A recognizer yields a vertex to ask about it, and is sent the answer. Bit j of a vertex is axis j.
Recognition = Generator[int, bool, None]

MAX_DIM = 12


def halving(dim: int, units: list[int], zeros: list[int]) -> Recognition:
    """Ask the vertex that settles the most if its answer is the less helpful one."""
    if dim > MAX_DIM:
        raise ValueError(f"the cube has {dim} axes, and the limit is {MAX_DIM}")
    # A set of vertices is an int with a bit for each.
    above, below = [1], [1]
    for axis in range(dim):
        half = 1 << axis
        above = [s | s << half for s in above] + [s << half for s in above]
        below = below + [s | s << half for s in below]
    unknown = (1 << len(above)) - 1
    for settled in [above[v] for v in units] + [below[v] for v in zeros]:
        unknown &= ~settled

    def sure_gain(v: int) -> int:
        return min(bin(above[v] & unknown).count("1"), bin(below[v] & unknown).count("1"))

    while unknown:
        vertex = max((v for v in range(len(above)) if unknown >> v & 1), key=sure_gain)
        unknown &= ~(above[vertex] if (yield vertex) else below[vertex])


def bits(point: pb.Point) -> int:
    return sum(level << axis for axis, level in enumerate(point.levels))


class Plugin:
    """The calls that a plugin with only recognizers must serve."""

    def __init__(self) -> None:
        self.over = threading.Event()
        self.jobs: dict[int, tuple[int, Recognition]] = {}

    def describe(self, _request: pb.DescribeRequest, _context: Any) -> pb.DescribeResponse:
        part = pb.Part(kind=pb.RECOGNIZER, name="halving", description=halving.__doc__)
        return pb.DescribeResponse(parts=[part])

    def create(self, _request: pb.CreateRequest, _context: Any) -> pb.CreateResponse:
        return pb.CreateResponse(steady=True)

    def session(self, messages: Iterator[pb.HostMessage], context: Any) -> Iterator[pb.PluginMessage]:
        """Take each job one step further, and send all their questions in one message."""
        context.add_callback(self.over.set)
        for message in messages:
            reply = pb.PluginMessage()
            for job in message.jobs:
                dim = len(job.grid.maxima)
                units, zeros = [bits(p) for p in job.lower_units], [bits(p) for p in job.upper_zeros]
                self.jobs[job.id] = dim, halving(dim, units, zeros)
                self.step(job.id, None, reply)
            for answer in message.answers:
                self.step(answer.job, answer.units[0], reply)
            for cancelled in message.cancelled:
                self.jobs.pop(cancelled, None)
            yield reply

    def step(self, job: int, unit: Optional[bool], reply: pb.PluginMessage) -> None:
        dim, recognition = self.jobs.pop(job)
        try:
            vertex = next(recognition) if unit is None else recognition.send(unit)
        except StopIteration:
            reply.done.add(job=job)
        except Exception as error:
            traceback.print_exc()
            reply.done.add(job=job, failure=pb.Failure(message=repr(error)))
        else:
            self.jobs[job] = dim, recognition
            reply.questions.add(job=job, points=[pb.Point(levels=[vertex >> axis & 1 for axis in range(dim)])])


def main() -> None:
    if os.environ.get("MREC_LAB_PLUGIN") != "monotone":
        sys.exit(f"this is a plugin, for mrec-lab to start; try: mrec-lab plugin check {sys.argv[0]}")
    plugin = Plugin()
    unary, stream = grpc.unary_unary_rpc_method_handler, grpc.stream_stream_rpc_method_handler
    service = grpc.method_handlers_generic_handler("mreclab.plugin.v1.Plugin", {
        "Describe": unary(plugin.describe, pb.DescribeRequest.FromString, pb.DescribeResponse.SerializeToString),
        "Create": unary(plugin.create, pb.CreateRequest.FromString, pb.CreateResponse.SerializeToString),
        "Session": stream(plugin.session, pb.HostMessage.FromString, pb.PluginMessage.SerializeToString),
    })
    server = grpc.server(ThreadPoolExecutor(4), [service], options=[("grpc.max_receive_message_length", -1)])
    socket = os.path.join(os.environ["PLUGIN_UNIX_SOCKET_DIR"], "socket")
    server.add_insecure_port(f"unix:{socket}")
    server.start()
    print(f"1|1|unix|{socket}|grpc", flush=True)
    sys.stdout = sys.stderr  # which is not buffered, so that a print shows at once
    plugin.over.wait()
    server.stop(None).wait()


if __name__ == "__main__":
    main()
