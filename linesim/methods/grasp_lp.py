"""GRASP-LP: build, repair the mix and descend under `forced`; then score the best under the line's policy.

Under `free`, that last score is the paper's linear program.
"""

import math

import numpy as np

from linesim.common.arrays import Indices, Ints
from linesim.compiled.jit import kernel
from linesim.methods.construction import construct, score_and_keep
from linesim.methods.forced_descents import descend
from linesim.methods.forced_state import Stations, advance, follow, stations_of
from linesim.methods.mix_bands import Bands, bands_of, next_units, repair
from linesim.search.problem import Problem


def search(problem: Problem, *, admission: tuple[float, ...], iterations: int) -> None:
    stations, bands = (
        stations_of(problem.scenario.checked_line, problem.scenario.units),
        bands_of(problem.scenario),
    )
    for share in admission:
        best, least = problem.start, [math.inf]
        try:
            for _ in range(iterations):
                sequence = build(problem, stations, bands, share)
                repair(problem, bands, sequence)
                try:
                    problem.charge(0)
                    descend(problem, stations, bands, sequence)
                finally:
                    if (costs := follow(stations, sequence)[1].sum(axis=0).tolist()) < least:
                        best, least = sequence, costs
        finally:
            score_and_keep(problem, best)


def build(problem: Problem, stations: Stations, bands: Bands, admission: float) -> Indices:
    """Build a sequence by drawing each model from the best share `admission`, as in the paper's Table 1."""
    head = problem.start[: problem.scenario.rules.frozen]
    late, next_unit = follow(stations, head)[0][-1], next_units(bands, head)

    def choose(sequence: Indices, position: int, models: Ints) -> int:
        nonlocal late
        units = next_unit[models]
        in_band = models[(bands.earliest[units] <= position) & (position <= bands.latest[units])]
        candidates = in_band if len(in_band) else models
        after, costs = _try_each(stations, candidates, position, late)
        place = max(1, math.ceil(admission * len(candidates) * problem.rng.random()))
        chosen = np.lexsort((costs[1], costs[0]))[place - 1]
        late = after[chosen]
        next_unit[candidates[chosen]] += 1
        return int(candidates[chosen])

    return construct(problem, choose)


@kernel
def _try_each(stations: Stations, models: Ints, position: int, late: Ints) -> tuple[Ints, Ints]:
    after = np.empty((len(models), len(late)), dtype=np.int64)
    costs = np.empty((2, len(models)), dtype=np.int64)
    for index, model in enumerate(models):
        costs[0, index], costs[1, index] = advance(stations, model, position, late, after[index])
    return after, costs
