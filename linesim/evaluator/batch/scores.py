"""Metrics and objectives of many sequences, each by the fastest route that it has."""

from collections.abc import Callable, Collection, Iterable
from functools import partial

import numpy as np

from linesim.common.arguments import job_count
from linesim.common.arrays import Floats, Indices
from linesim.common.frozen import derived
from linesim.common.registry import resolved
from linesim.compiled.threads import in_slices
from linesim.evaluator.batch.evaluator import SHORT_WIDTH, batch_evaluator, batch_kernel, slice_size
from linesim.evaluator.one_sequence import policy_metrics
from linesim.scenario.metrics import POLICY_METRICS
from linesim.scenario.rule_measures import rules_of, sequence_metrics
from linesim.scenario.scenario import Scenario

OPERATIONS_PER_SLICE, SHORT_OPERATIONS_PER_SLICE = 1_000_000, 2_500_000


def objective_values(scenario: Scenario, sequences: Indices, jobs: int | None = 1) -> Floats:
    """Sequences × levels, rounded as `Objective.values` rounds them. They must be valid."""
    scorer, weights = _objective_scorer(scenario)
    metrics = scorer.values(sequences, jobs)
    if weights is None:
        return metrics
    sums = np.zeros((len(metrics), len(weights)))
    for level, terms in enumerate(weights):
        for column, weight in terms:
            sums[:, level] += weight * metrics[:, column]
    return np.array([float(f"{value:.15g}") for value in sums.ravel().tolist()]).reshape(sums.shape)


def metric_values(
    scenario: Scenario, sequences: Indices, names: Iterable[str], jobs: int | None = 1
) -> dict[str, Floats]:
    """Each named metric for each sequence; zero where the scenario does not report it."""
    scorer = _scorer(scenario, tuple(dict.fromkeys(names)))
    return dict(zip(scorer.names, scorer.values(sequences, jobs).T, strict=True))


def is_batched(scenario: Scenario, names: Collection[str]) -> bool:
    """Whether none of these metrics has to be worked out one sequence at a time."""
    of_line = any(name in POLICY_METRICS for name in names)
    plain = all(name in POLICY_METRICS or _rule_batch(scenario, name) for name in names)
    return plain and not (of_line and batch_kernel(scenario) is None)


def _rule_batch(scenario: Scenario, metric: str) -> Callable[[Scenario, Indices], Floats] | None:
    """The `batch` of the one rule that measures this metric, if it has one."""
    rules = [rule for rule in rules_of(scenario) if any(each.name == metric for each in rule.metrics)]
    return resolved(rules[0].batch) if len(rules) == 1 else None


class _Scorer:
    def __init__(self, scenario: Scenario, names: tuple[str, ...]) -> None:
        self.scenario, self.names = scenario, names
        of_policy = [name for name in names if name in POLICY_METRICS]
        self.rule_batches = {name: each for name in names if (each := _rule_batch(scenario, name))}
        of_rules = [name for name in names if name not in POLICY_METRICS and name not in self.rule_batches]
        self.batch = batch = batch_evaluator(scenario) if of_policy else None
        self.batched = [name for name in of_policy if batch and name in batch.metrics]
        self.only_own_metric = batch is not None and names == batch.metrics[:1]
        row_by_row = (
            (policy_metrics, [] if batch else of_policy),
            (partial(sequence_metrics, wanted=of_rules), of_rules),
        )
        self.row_by_row = [(measure, wanted) for measure, wanted in row_by_row if wanted]
        operations = scenario.units * (len(scenario.line.stations) if scenario.line else 1)
        self.size = slice_size(operations, 0 if self.row_by_row else OPERATIONS_PER_SLICE)
        if batch and batch.is_short and self.only_own_metric:
            self.size = slice_size(operations, SHORT_OPERATIONS_PER_SLICE, SHORT_WIDTH)

    def values(self, sequences: Indices, jobs: int | None) -> Floats:
        sequences = np.ascontiguousarray(sequences, dtype=np.int32)
        if len(sequences) <= self.size and jobs == 1:
            return self._of_slice(sequences)
        jobs = job_count(jobs)
        parts = in_slices(
            lambda begin, end: self._of_slice(sequences[begin:end]), len(sequences), self.size, jobs
        )
        return np.concatenate([np.zeros((0, len(self.names))), *parts])

    def _of_slice(self, sequences: Indices) -> Floats:
        batch, column = self.batch, self.names.index
        if batch and self.only_own_metric:
            return batch.of_sequences(sequences, 1) / batch.scales[0]
        values = np.zeros((len(sequences), len(self.names)))
        if batch and self.batched:
            count = 1 if self.batched == [batch.metrics[0]] else len(batch.metrics)
            totals = batch.of_sequences(sequences, count)
            for name in self.batched:
                index = batch.metrics.index(name)
                values[:, column(name)] = totals[:, index] / batch.scales[index]
        for name, rule_batch in self.rule_batches.items():
            values[:, column(name)] = rule_batch(self.scenario, sequences)
        for measure, wanted in self.row_by_row:
            for row, sequence in enumerate(sequences):
                metrics = measure(self.scenario, sequence)
                for name in wanted:
                    values[row, column(name)] = metrics.get(name, 0)
        return values


@derived
def _scorer(scenario: Scenario, names: tuple[str, ...]) -> _Scorer:
    return _Scorer(scenario, names)


@derived
def _objective_scorer(scenario: Scenario) -> tuple[_Scorer, list[list[tuple[int, float]]] | None]:
    """With each level's columns and weights, or None where the metric is the objective as it stands."""
    names, levels = scenario.objective.metrics, scenario.objective.levels
    scorer = _scorer(scenario, names)
    # Ticks of up to 15 digits, over a power of ten, need no rounding.
    if scorer.batch and scorer.only_own_metric and levels == ({names[0]: 1},) and scorer.batch.most < 1e15:
        return scorer, None
    return scorer, [[(names.index(name), weight) for name, weight in level.items()] for level in levels]
