"""A station's own worker, or its crew."""

from typing import Any

from simpy.events import ProcessGenerator

from linesim.simulator.behaviour import Behaviour
from linesim.simulator.station import Station


def worker(policy: Behaviour, station: Station, turn: int) -> ProcessGenerator:
    """Wait for a unit, work on it as the policy says, and walk back.

    `turn` is his first unit. Where several take turns, he lets the others' units pass.
    """
    env: Any = policy.env  # its clock holds ints, which SimPy's annotations cannot say
    arrived, finished, walk, upstream = (
        station.arrived[turn],
        station.finished,
        station.walk,
        station.upstream,
    )
    yield arrived.wait()
    ready = env.now
    for unit in range(turn, len(station.work), station.turns):
        while station.entered <= unit:
            yield arrived.wait()
        if station.taken_over[unit]:
            continue
        while upstream is not None and upstream.end[unit] < 0:
            yield upstream.finished.wait()
        station.start[unit] = start = env.now
        station.idle += start - ready
        yield policy.work(station, unit)
        station.end[unit] = ready = env.now
        finished.give()
        if walk:
            yield env.timeout(walk)
            ready = env.now
