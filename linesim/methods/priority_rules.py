"""The overload paper's 20 priority rules, and the sequence that a chain of them builds."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from linesim.common.arrays import Floats, Indices, Ints
from linesim.compiled.jit import inlined, kernel
from linesim.methods.construction import OPERATIONS_PER_SLICE, out_of_time, pending, spread
from linesim.methods.forced_state import Stations, advance, follow, stations_of
from linesim.search.problem import Problem

RULES = 20
FIRST_RULE_ON_THE_LINE = 16
"""From this rule on, each candidate must be tried on the stations."""

Chains = NDArray[np.uint8]
"""A row per chain, with a rule from 1 to 20 for each free position."""


class Ranking(NamedTuple):
    """What the rules need to know about the models."""

    weight: Floats
    """Rules × models: the part of a rule's value that depends on the model alone. The least value wins."""
    demand: Ints
    overload_per_unit: float
    """The stations' work above their capacity, shared evenly among the positions."""


class PartialSequences(NamedTuple):
    """The sequences that are being built, a row for each chain."""

    sequences: Indices
    left: Ints
    late: Ints
    overload: Ints


class Decoder:
    """It turns chains of rules into sequences."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.stations = stations_of(problem.scenario.checked_line, problem.scenario.units)
        self.ranking = _ranking(self.stations, problem.scenario.demand)
        late, costs = follow(self.stations, problem.start[: problem.scenario.rules.frozen])
        self.beginning = (problem.start, pending(problem), late[-1], costs[:, 0].sum())
        self.chains_per_slice = max(
            1, OPERATIONS_PER_SLICE // (self.stations.times.size * self.stations.units)
        )

    def sequences(self, chains: Chains) -> Indices:
        """The sequence of each chain. If time runs out, the units that are left are spread evenly."""
        progress = PartialSequences(*(np.repeat([part], len(chains), axis=0) for part in self.beginning))
        units, frozen = self.stations.units, self.problem.scenario.rules.frozen
        stride = max(1, OPERATIONS_PER_SLICE // (len(chains) * self.stations.times.size))
        for first in range(frozen, units, stride):
            if first > frozen and out_of_time(self.problem):
                progress.sequences[:, first:] = [spread(left) for left in progress.left]
                break
            _decode(self.stations, self.ranking, chains, progress, frozen, first, min(first + stride, units))
        return progress.sequences


def _ranking(stations: Stations, demand: Ints) -> Ranking:
    times, cycle = stations.times, stations.slack
    movement, work = np.abs(times - cycle), demand @ times
    bottleneck = times[:, work.argmax()]
    weights = {
        1: -times.max(axis=1),
        2: times.min(axis=1),
        3: np.abs(times - times[demand > 0].mean()).min(axis=1),
        4: movement.min(axis=1),
        5: -1,
        6: 1,
        7: -movement.max(axis=1),
        8: movement.min(axis=1),
        9: -movement.sum(axis=1),
        10: movement.sum(axis=1),
        11: -bottleneck,
        12: bottleneck,
        14: -movement.sum(axis=1),
        15: movement.sum(axis=1),
    }
    weight = np.zeros((RULES + 1, len(times)))
    for rule, values in weights.items():
        weight[rule] = values
    surplus = np.maximum(work - (stations.units - 1) * cycle - stations.windows[1], 0) @ stations.workers
    return Ranking(weight, demand, float(surplus) / stations.units)


@inlined
def _value(
    ranking: Ranking, rule: int, model: int, left: int, launched: int, units: int, so_far: int, tried: Ints
) -> float:
    """`launched` includes this unit, `so_far` is the overload before it, and `tried` comes from `_try`."""
    if 5 <= rule <= 8 or 14 <= rule <= 15:
        return left * ranking.weight[rule, model]
    if rule == 13:
        return abs((ranking.demand[model] - left) * units - launched * ranking.demand[model])
    if rule < FIRST_RULE_ON_THE_LINE:
        return ranking.weight[rule, model]
    if rule <= 17:
        return -tried[rule - 16]
    if rule <= 19:
        return tried[rule - 18]
    return abs(launched * ranking.overload_per_unit - so_far - tried[0])


@kernel
def _decode(
    stations: Stations,
    ranking: Ranking,
    chains: Chains,
    progress: PartialSequences,
    frozen: int,
    first: int,
    end: int,
) -> None:
    models = len(ranking.demand)
    tied, tried = np.empty(models, dtype=np.int64), np.empty((models, 2), dtype=np.int64)
    after = np.empty(len(stations.slack), dtype=np.int64)
    for chain in range(len(chains)):
        left, late = progress.left[chain], progress.late[chain]
        for position in range(first, end):
            count, so_far = 0, progress.overload[chain]
            for model in range(models):
                tied[count] = model
                count += left[model] > 0
            for turn in range(RULES + 1):
                if count == 1:
                    break
                # The chain's own rule first; ties go to the rules in order.
                rule = turn if turn else int(chains[chain, position - frozen])
                least, candidates, count = np.inf, count, 0
                for index in range(candidates):
                    model = tied[index]
                    if rule >= FIRST_RULE_ON_THE_LINE:
                        tried[model, 0], tried[model, 1] = _try(stations, model, position, late, after)
                    value = _value(
                        ranking, rule, model, left[model], position + 1, stations.units, so_far, tried[model]
                    )
                    if value < least:
                        least, count = value, 0
                    if value == least:
                        tied[count] = model
                        count += 1
            progress.sequences[chain, position] = tied[0]
            left[tied[0]] -= 1
            progress.overload[chain] += advance(stations, tied[0], position, late, late)[0]


@inlined
def _try(stations: Stations, model: int, position: int, late: Ints, after: Ints) -> tuple[int, int]:
    """The unit's overload, and the time that workers then wait for the next unit."""
    overload, idle = advance(stations, model, position, late, after)[0], 0
    for station in range(len(after)):
        idle += stations.workers[station] * max(-after[station], 0)
    return overload, idle
