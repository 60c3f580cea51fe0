"""The state of the event loop in `loop.py`, as flat arrays."""

from typing import Any, NamedTuple

import numpy as np

from linesim.common.arrays import Floats, Ints
from linesim.compiled.records import aligned
from linesim.evaluator.events import TAKE, cycle_events
from linesim.scenario.timetable import Timetable

NEVER = 2**62
WORD = 32
"""The agents for which one number of `pending` has bits."""
DUE, WALK, STRIDE, WAITS, SEGMENT, FIRST_WORKER, SERVED, CREW = range(8)
"""The columns of `State.station`. DUE is the time from a unit's launch to its deadline."""
STATION_FIELDS = 8
KIND, STATION, LAG, MOMENT = range(4)
EVENT_FIELDS = 4
STOPS, OVERLOAD, IDLE, BLOCKED, STARVED = range(5)
TALLIES = 5


class State(NamedTuple):
    """Times include all halts. An *agent* is a conveyor, a worker or a utility worker, in that order."""

    units: int
    stations: int
    segments: int
    first_helper: int
    agents: int
    teams: int
    cycle: int
    depth: int
    """A power of two above the number of units that a station has to remember."""
    pitch: int
    """The length of a row of `times`."""
    has_outages: int
    keeps: int
    """Whether `start`, `end`, `shed`, `utility` and `idle` are filled."""
    station: Ints
    station_of: Ints
    """The station of each agent who is a station's worker."""
    event: Ints
    """The events of one cycle, segment after segment."""
    first_event: Ints
    laps: Ints
    """Per segment, the cycle at which all units have left it."""
    capacity: Ints
    team_start: Ints
    response: Ints
    serves: Ints
    times: Ints
    utility_times: Ints
    row: Ints
    """Per position, the row of `times` that belongs to its unit."""
    outages: Ints

    # All that changes lies in `clock`, `marks` and `stoppage`, so it can be copied and compared at once.
    clock_size: int
    marks_size: int
    clock: Ints
    marks: Ints
    stoppage: Ints

    # Parts of `clock`.
    due: Ints
    """Per agent, when it next acts."""
    ready: Ints
    present: Ints
    """Per station, a ring with each unit's arrival, and its end once that is settled."""

    # Parts of `marks`.
    lap: Ints
    cursor: Ints
    """Per segment, `lap` and `cursor` are the cycle and the event that come next."""
    passed: Ints
    """Per segment, how far the conveyor had moved at its last event."""
    puts: Ints
    takes: Ints
    entered: Ints
    unit: Ints
    """Per worker, his first unit whose end is not yet known. Per utility worker, the unit he is going to."""
    phase: Ints
    """Per worker, his phase (see `workers.py`). Per utility worker on his way, the worker who called."""
    queue: Ints
    """How many calls wait, and then their workers, oldest first."""
    pending: Ints
    """A bit for each worker and utility worker, set if he may have something due."""
    free: Ints
    """How many utility workers are free."""
    may_answer: Ints
    """Whether a waiting call may be able to get a utility worker."""

    tally: Ints
    utility_time: Floats
    stops: Ints
    """Per station, how often it has stopped the line."""
    idle: Ints
    start: Ints
    end: Ints
    shed: Ints
    utility: Floats


def state_of(
    timetable: Timetable, crews: Ints, times: Ints, utility_times: Ints, row: Ints, outages: Ints, keeps: bool
) -> State:
    """The state before the first launch. With `keeps`, it records every operation."""
    units, stations, segments = len(row), len(timetable.arrival), len(timetable.buffers) + 1
    events = cycle_events(timetable)
    owner = timetable.segment[events[:, STATION]] + (events[:, KIND] == TAKE)
    events, first_event = events[np.argsort(owner, kind="stable")], np.r_[0, np.cumsum(np.bincount(owner))]
    in_reach = np.minimum(timetable.window // timetable.cycle + 2, units)
    depth = 1 << int(in_reach.max()).bit_length()
    count, response = timetable.teams.T
    # A team needs no more members than there can be calls while one is on his way.
    calls = np.minimum(depth + response // timetable.cycle + 1, units)
    count = np.minimum(count, timetable.serves.sum(axis=1) * calls)
    first_worker = segments + np.r_[0, np.cumsum(timetable.stride)]
    team_start = first_worker[-1] + np.r_[0, np.cumsum(count)]
    agents = int(team_start[-1])
    clock = _in_one("clock", due=agents, ready=agents, present=stations * depth)
    marks = _in_one(
        "marks",
        **dict.fromkeys(("lap", "cursor", "passed", "puts", "takes"), segments),
        **dict.fromkeys(("unit", "phase", "queue"), agents),
        **{"entered": stations, "pending": -(-agents // WORD), "free": 1, "may_answer": 1},
    )
    marks["lap"][:] = np.minimum.reduceat(events[:, LAG], first_event[:-1])
    marks["cursor"][:], marks["free"][0] = first_event[:-1], count.sum()
    marks["unit"][segments : first_worker[-1]] = np.concatenate(list(map(np.arange, timetable.stride)))
    clock["due"][:] = NEVER
    clock["due"][:segments] = marks["lap"] * timetable.cycle + events[first_event[:-1], MOMENT]
    columns = (
        timetable.deadline,
        timetable.stride * timetable.cycle - timetable.slack,
        timetable.stride,
        timetable.waits,
        timetable.segment,
        first_worker[:-1],
        timetable.serves[count > 0].any(axis=0),
        crews,
    )
    kept = (units * keeps, stations)
    shapes = {"stoppage": segments, "tally": TALLIES, "stops": stations, "idle": stations}
    shapes_kept = dict.fromkeys(("start", "end", "shed"), kept)
    zeros: dict[str, Any] = {
        name: np.zeros(shape, np.int64) for name, shape in (shapes | shapes_kept).items()
    }
    return State(
        units=units,
        stations=stations,
        segments=segments,
        first_helper=int(first_worker[-1]),
        agents=agents,
        teams=len(count),
        cycle=timetable.cycle,
        depth=depth,
        pitch=times.shape[1],
        has_outages=len(outages) > 0,
        keeps=keeps,
        station=np.column_stack(columns),
        station_of=np.repeat(np.r_[0, np.arange(stations)], np.r_[segments, timetable.stride]),
        event=events,
        first_event=first_event,
        laps=units + np.maximum.reduceat(events[:, LAG], first_event[:-1]),
        capacity=timetable.buffers[:, 1].copy(),
        team_start=team_start,
        response=response.copy(),
        serves=timetable.serves.astype(np.int64),
        # Views, so that a Record shares them and makes no copy.
        times=times[:],
        utility_times=utility_times[:],
        row=row[:],
        outages=outages[:],
        clock_size=len(clock["clock"]),
        marks_size=len(marks["marks"]),
        utility_time=np.zeros(1),
        utility=np.zeros(kept),
        **clock | marks | zeros,
    )


def _in_one(name: str, **sizes: int) -> dict[str, Any]:
    """One array of zeros under `name`, and views of its parts under their own names."""
    whole = aligned(np.zeros(sum(sizes.values()), dtype=np.int64))
    return {name: whole} | dict(zip(sizes, np.split(whole, np.cumsum([*sizes.values()])[:-1]), strict=True))
