"""The runs on which a summary rests. One draw of random times would often blame the wrong place."""

from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from linesim.common.numbers import rounded
from linesim.engines.simulated_run import Run
from linesim.engines.single import workload_of
from linesim.engines.statistics import estimate, paired_difference
from linesim.simulator.engine import Simulation

TOO_CLOSE = "cannot be told apart"
USUAL_RUNS = 100
OPERATIONS = 200_000
"""How many are simulated in all, which takes a few seconds."""
FEWEST_RUNS, OPERATIONS_FOR_FEWEST = 10, 1_000_000
"""Fewer runs tell little apart, so a large line may take longer."""


def many_runs(run: Run) -> list[Run]:
    """The run and, on a random line, the seed's next replications. Only their traces differ."""
    scenario, size = run.scenario, run.trace.work.size
    if scenario.line is None or not scenario.line.is_random:
        return [run]
    wanted = run.replications.count if run.replications and run.replications.count > 1 else USUAL_RUNS
    count = min(wanted, max(OPERATIONS // size, min(FEWEST_RUNS, OPERATIONS_FOR_FEWEST // size)))
    later = (Simulation(workload_of(scenario, run.order, run.seed, each)) for each in range(1, count))
    return [run, *(replace(run, trace=each.run().trace()) for each in later)]


def shown_mean(value: float, runs: int) -> float:
    """A mean of random runs is not more precise than three digits. One run's value stays as it is."""
    if runs == 1:
        return round(value, 6)
    return round(value) if abs(value) >= 100 else rounded(value, 3)


def margin_of(samples: ArrayLike) -> float:
    """Half the width of the mean's 95% interval, to two digits."""
    found = estimate(samples)
    return rounded(found.high - found.mean, 2)


def told_apart(first: ArrayLike, second: ArrayLike) -> bool:
    """Whether two means differ by more than chance, given a value of each from every run."""
    return paired_difference(np.asarray(first).round(6), np.asarray(second).round(6)).excludes_zero
