"""The process of a station's worker. A crew is simulated as one worker."""

from typing import Any

from simpy.events import ProcessGenerator

from linesim.simulator.behaviour import Behaviour
from linesim.simulator.station import SimulatedStation


def worker(policy: Behaviour, station: SimulatedStation, turn: int) -> ProcessGenerator:
    """Wait for a unit, work on it as the policy says, and walk back.

    `turn` is the position of the worker's first unit. Where several take turns, each skips the others' units.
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
