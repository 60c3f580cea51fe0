"""Conservation laws: what must hold in any trace, even under a policy that has no evaluator."""

from collections import Counter
from collections.abc import Iterator
from math import isclose

import numpy as np
from numpy.typing import ArrayLike

from linesim.common.numbers import Metrics
from linesim.results.trace_ticks import Table, Ticks
from linesim.simulator.workload import Workload

Law = tuple[str, ArrayLike]
"""The message for a broken law, and where the law holds."""


def broken_laws(workload: Workload, ticks: Ticks, metrics: Metrics) -> list[str]:
    """The message of each law that the trace breaks."""
    laws = [
        *_of_operations(ticks),
        *_of_buffers(workload, ticks),
        *_of_halts(workload, ticks, metrics),
        *_of_stints(workload, ticks, metrics),
        *(_of_teams(workload, ticks) if workload.facts.pooled else ()),
    ]
    return list(dict.fromkeys(law for law, holds in laws if not np.all(holds)))


def _of_operations(ticks: Ticks) -> Iterator[Law]:
    own = ~ticks.taken_over
    yield "a unit never leaves a station", (ticks.arrival >= 0) & (ticks.leaving >= ticks.arrival)
    yield (
        "work is done outside its window",
        (ticks.start >= ticks.arrival) & (~own | (ticks.end <= ticks.leaving)),
    )
    yield "own work and shed work do not add up", (ticks.end - ticks.start) * own + ticks.shed == ticks.work
    for passing in (ticks.arrival, ticks.leaving, ticks.puts, ticks.takes):
        yield "a unit overtakes another", np.diff(passing, axis=0) >= 0


def _of_buffers(workload: Workload, ticks: Ticks) -> Iterator[Law]:
    capacities = workload.line.capacity[workload.line.capacity > 0]
    for before, capacity in enumerate(capacities.tolist()):
        puts, takes = ticks.puts[:, before], ticks.takes[:, before]
        yield "a unit is lost in a buffer", (puts >= 0) & (takes >= 0)
        yield "a buffer falls below zero", takes >= puts
        yield "a buffer holds more than its capacity", puts[capacity:] >= takes[:-capacity]
        left, come = ticks.leaving[:, ticks.segment == before], ticks.arrival[:, ticks.segment == before + 1]
        yield (
            "a unit is in a buffer and at a station",
            (left <= puts[:, None]).all() & (come >= takes[:, None]),
        )


def _of_halts(workload: Workload, ticks: Ticks, metrics: Metrics) -> Iterator[Law]:
    halts, lengths = ticks.halts, ticks.halts["end"] - ticks.halts["start"]
    down = halts["cause"] == "down"
    totals = {
        "stoppage": np.bincount(halts["segment"], lengths, 1).max() / ticks.scale,
        "stops": np.count_nonzero(halts["cause"] == "stopped"),
        "downtime": lengths[down].sum() / ticks.scale,
        **{cause: lengths[halts["cause"] == cause].sum() / ticks.scale for cause in ("blocked", "starved")},
    }
    for name, total in totals.items():
        # A metric that is not reported must be zero, except that a policy need not count its stops.
        if name in metrics or name != "stops":
            yield f"the halts do not add up to {name}", isclose(total, metrics.get(name, 0), rel_tol=1e-12)

    due = Counter[tuple[int, int, int]]()
    for unit, station, lasts in workload.outages.tolist():
        due[ticks.segment.item(station), unit, station] += lasts
    seen = dict(
        zip(halts[down][["segment", "unit", "station"]].tolist(), lengths[down].tolist(), strict=True)
    )
    yield "the halts for outages are not those that were due", seen == +due

    for segment in range(ticks.puts.shape[1] + 1):
        own, arrivals = halts["segment"] == segment, ticks.arrival[:, ticks.segment == segment]
        starts, ends = halts["start"][own], halts["end"][own]
        yield "a segment halts twice at once", starts[1:] >= ends[:-1]
        stood = np.concatenate([[0], np.cumsum(lengths[own])])[np.searchsorted(ends, arrivals, side="right")]
        gaps = np.diff(arrivals - stood, axis=0)
        yield (
            "units are not a cycle apart, once their segment's halts are left out",
            abs(gaps - workload.line.cycle) <= 1e-12 * arrivals[1:],
        )


def _of_stints(workload: Workload, ticks: Ticks, metrics: Metrics) -> Iterator[Law]:
    stints, policy = ticks.stints, workload.facts
    operation, lengths = (stints["unit"], stints["station"]), stints["end"] - stints["start"]
    yield "a stint begins before its unit arrives", stints["start"] >= ticks.arrival[operation]
    yield "a utility worker is in two places", _one_at_a_time(stints)

    # A pooled worker's stint is rounded to a tick. Any other is exact up to the clock's last digit.
    crews, reported = workload.line.workers[stints["station"]], metrics.get("utility_time", 0) * ticks.scale
    noise = 0.5 * policy.pooled + np.spacing(stints["end"])
    yield (
        "the stints do not add up to utility_time",
        abs(crews @ lengths - reported) <= crews @ noise + 1e-9 * reported,
    )
    if policy.unlimited_help and (policy.takes_over or policy.minimises_utility_time):
        yield "a stint does not end with its operation", stints["end"] == ticks.end[operation]
        sharing = np.zeros(ticks.end.shape)
        np.add.at(sharing, operation, 1)
        count, room = sharing[operation], stints["end"] - ticks.arrival[operation]
        yield (
            "fewer utility workers could have shared an operation",
            (count == 1) | (lengths * count > room * (count - 1)),
        )


def _of_teams(workload: Workload, ticks: Ticks) -> Iterator[Law]:
    teams, stints, responses = workload.teams, ticks.stints, ticks.responses
    spans = np.concatenate(
        [table[["unit", "station", "start", "end", "helper"]] for table in (stints, responses)]
    )
    after = np.cumsum([team.count for team in teams], dtype=np.int64)
    is_staff = spans["helper"] < after.max(initial=0)
    yield "more utility workers work than the line has", is_staff
    yield "a utility worker is in two places", _one_at_a_time(spans)
    answers = responses[["unit", "station"]].tolist()
    yield "a call is answered twice", len(set(answers)) == len(answers)
    for team, end in zip(teams, after.tolist(), strict=True):
        busy, working, coming = (
            table[(table["helper"] >= end - team.count) & (table["helper"] < end)]
            for table in (spans, stints, responses)
        )
        yield "a utility worker leaves his zone", np.isin(busy["station"], team.stations)
        early = "a utility worker comes before his response time is over"
        yield early, working["start"] - working["called"] >= team.response
        yield early, coming["end"] - coming["start"] >= team.response


def _one_at_a_time(stints: Table) -> ArrayLike:
    """Whether each stint begins after the same utility worker's last one has ended."""
    stints = np.sort(stints, order=["helper", "start", "end"])
    return (np.diff(stints["helper"]) > 0) | (stints["start"][1:] >= stints["end"][:-1])
