"""Evaluates replications of one sequence on random times, one in each lane."""

from collections.abc import Callable
from functools import partial

import numpy as np

from linesim.common.arguments import Progress
from linesim.common.arrays import Floats, Indices, Ints
from linesim.compiled.lanes import row_type
from linesim.evaluator.batch.evaluator import WIDTH, BatchEvaluator, batch_evaluator, slice_size
from linesim.evaluator.batch.sources import Draws, KeptDraws
from linesim.scenario.copies import copy_numbers
from linesim.scenario.draws import draw_keys_of, drawn_times, replication_keys, unit_keys
from linesim.scenario.scenario import Scenario

MOST_KEPT_TIMES = 16_000_000
OPERATIONS_PER_SLICE = 4_000_000


def replicating_evaluator(scenario: Scenario) -> BatchEvaluator | None:
    """The evaluator for random times, or None if they need the simulator, as following a plan does."""
    return None if scenario.policy_facts.planned else batch_evaluator(scenario)


def batch_replications(
    scenario: Scenario, batch: BatchEvaluator, sequence: Indices, seed: int, first: int, count: int
) -> tuple[Floats, Ints]:
    """Replications × the policy's metrics, and per station how many of them it stopped or shed work in."""
    draw_keys = draw_keys_of(scenario)
    keys = replication_keys(seed, first, count + -count % WIDTH)
    source = Draws(batch.times, sequence, unit_keys(draw_keys, sequence), draw_keys, keys)
    troubled = np.zeros(len(batch.line.stations), dtype=np.int64)
    lanes = np.empty(0, row_type(np.int64, batch.width))
    return batch.totals(source, lanes, count, troubled=troubled) / batch.scales, troubled


def common_draws(
    scenario: Scenario,
    batch: BatchEvaluator,
    seed: int,
    first: int,
    count: int,
    progress: Progress | None = None,
) -> Callable[[Indices], Floats]:
    """A function from a sequence to its replications × metrics, on common random numbers.

    Where memory allows, the times are drawn only once.
    """
    policy, groups = scenario.policy_facts, -(-count // WIDTH)
    sides = 2 if policy.takes_over or "utility_time" in policy.metrics else 1
    if sides * groups * WIDTH * batch.operations > MOST_KEPT_TIMES or batch.width == 1:
        return partial(_drawn_each_time, scenario, batch, seed, first, count, progress)
    grouped = np.repeat(np.arange(len(scenario.models), dtype=np.int32), scenario.demand)
    times = np.zeros((sides, groups, scenario.units, len(batch.line.stations), WIDTH), dtype=np.int64)
    for replication in range(count):
        group, lane = divmod(replication, WIDTH)
        times[:, group, :, :, lane] = drawn_times(scenario, grouped, seed, first + replication)[:sides]
    times = times.astype(batch.ticks_for(times.sum(axis=(2, 3), dtype=float).max()))
    rows = times.view(row_type(times.dtype, WIDTH))[..., 0]
    lanes, first_copy = np.empty(0, rows.dtype), np.cumsum(scenario.demand) - scenario.demand
    keys = replication_keys(seed, first, groups * WIDTH)

    def replicate(sequence: Indices) -> Floats:
        source = KeptDraws(rows, first_copy[sequence] + copy_numbers(sequence), keys)
        return batch.totals(source, lanes, count) / batch.scales

    return replicate


def _drawn_each_time(
    scenario: Scenario,
    batch: BatchEvaluator,
    seed: int,
    first: int,
    count: int,
    progress: Progress | None,
    sequence: Indices,
) -> Floats:
    size, parts = slice_size(batch.operations, OPERATIONS_PER_SLICE), []
    for done in range(0, count, size):
        parts.append(
            batch_replications(scenario, batch, sequence, seed, first + done, min(size, count - done))[0]
        )
        if progress:
            progress(done / count, f"{done:,} replications")
    return np.concatenate(parts)
