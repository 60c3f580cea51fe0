"""Scores many sequences on every objective: all of them if they are few, or else a random sample."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from linesim.common.arrays import Floats, Indices, Ints
from linesim.common.numbers import rounded
from linesim.engines.single import simulated_metrics
from linesim.evaluator.batch.scores import metric_values
from linesim.evaluator.one_sequence import can_evaluate
from linesim.scenario.breaches import inherited_misses
from linesim.scenario.metrics import CONSTRAINT_METRICS
from linesim.scenario.rule_measures import is_constrained
from linesim.scenario.scenario import Scenario
from linesim.scenario.sequence import level_sequence
from linesim.search.enumeration import all_sequences, count_sequences
from linesim.study.compare.effort import Effort
from linesim.study.compare.objectives import ComparedObjective

DIGITS = 12
"""Every score is rounded to this many digits, so that equal costs tie."""
MOST_ENUMERATED = 50_000
MOST_OPERATIONS_ENUMERATED = 50_000_000
DEFAULT_SAMPLE = 1_000
SMALLEST_SAMPLE = 30
OPERATIONS_IN_SAMPLE = 20_000_000
MOST_UNITS_IN_SAMPLE = 100_000_000
OPERATIONS_PER_STEP = 200_000
SIMULATED_OPERATION_WEIGHT = 100
"""In those limits, an operation counts as this many where only the simulator follows the policy."""


@dataclass(frozen=True, eq=False)
class Sample:
    sequences: Indices
    values: Floats
    """Sequences × objectives."""
    feasible: NDArray[np.bool_]
    complete: bool
    """Whether these are all the distinct sequences that keep the rules, and not a random sample."""

    def correlation(self, first: int, second: int) -> float | None:
        """Pearson's correlation of two objectives, or None if one of them is constant."""
        pair = self.values[:, [first, second]]
        return float(np.asarray(np.corrcoef(pair.T))[0, 1]) if np.ptp(pair, axis=0).all() else None


def sample_of(
    scenario: Scenario, objectives: Sequence[ComparedObjective], samples: int | None, effort: Effort
) -> Sample:
    """Score all distinct sequences if they are few, and otherwise `samples` random ones."""
    operations = scenario.units * (len(scenario.line.stations) if scenario.line else 1)
    if not all(can_evaluate(each.scenario) for each in objectives):
        operations *= SIMULATED_OPERATION_WEIGHT
    frozen, rest = np.split(level_sequence(scenario), [scenario.rules.frozen])
    few = count_sequences(rest) <= min(MOST_ENUMERATED, max(1, MOST_OPERATIONS_ENUMERATED // operations))
    if few:
        tails = all_sequences(rest) if len(rest) else rest[None, :]
    else:
        usual = min(DEFAULT_SAMPLE, max(SMALLEST_SAMPLE, OPERATIONS_IN_SAMPLE // operations))
        count = min(samples or usual, MOST_UNITS_IN_SAMPLE // scenario.units)
        tails = np.random.default_rng(effort.seed).permuted(np.tile(rest, (count, 1)), axis=1)
    sequences = np.hstack([np.tile(frozen, (len(tails), 1)), tails])
    feasible = keeps_rules(scenario, sequences)
    if complete := few and bool(feasible.any()):
        sequences, feasible = sequences[feasible], feasible[feasible]
    step, parts = max(1, OPERATIONS_PER_STEP // operations), []
    for done in range(0, len(sequences), step):
        effort.report(done / len(sequences), f"scoring {len(sequences):,} sequences")
        parts.append(scores(objectives, sequences[done : done + step]))
    return Sample(sequences, np.concatenate(parts), feasible, complete)


def scores(objectives: Sequence[ComparedObjective], sequences: Indices) -> Floats:
    """The value of each objective for each sequence, as sequences × objectives."""
    columns = [_values(each, sequences) for each in objectives]
    return np.array([[rounded(value, DIGITS) for value in column.tolist()] for column in columns], float).T


def _values(objective: ComparedObjective, sequences: Indices) -> Floats:
    scenario, metric = objective.scenario, objective.metric
    if objective.policy and not can_evaluate(scenario):
        return np.array([simulated_metrics(scenario, sequence)[metric] for sequence in sequences], float)
    return metric_values(scenario, sequences, [metric])[metric]


def keeps_rules(scenario: Scenario, sequences: Indices) -> NDArray[np.bool_]:
    """Whether each sequence keeps all hard constraints."""
    if not is_constrained(scenario):
        return np.ones(len(sequences), dtype=bool)
    misses = np.sum(list(metric_values(scenario, sequences, CONSTRAINT_METRICS).values()), axis=0)
    return np.asarray(misses <= sum(inherited_misses(scenario).values()))


def non_dominated(first: Floats, second: Floats) -> Ints:
    """One index for each pair of values that no other pair beats, by rising `first`."""
    ranked = np.lexsort((second, first))
    best_before = np.minimum.accumulate(np.concatenate([[np.inf], second[ranked]]))[:-1]
    return ranked[second[ranked] < best_before]
