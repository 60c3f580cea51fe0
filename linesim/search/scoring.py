"""Scores whole sequences for a search. It remembers recent scores, and abandons one that takes too long."""

import threading
from collections.abc import Callable
from functools import partial

import numpy as np

from linesim.common.arguments import Progress
from linesim.common.arrays import Indices
from linesim.common.budget import Budget, Exhausted
from linesim.common.numbers import Metrics, plain
from linesim.evaluator.batch.evaluator import batch_kernel
from linesim.evaluator.batch.scores import metric_values
from linesim.evaluator.one_sequence import policy_metrics
from linesim.scenario.scenario import Scenario

REMEMBERED = 8
"""How many scores are kept."""
OPERATIONS_WORTH_A_KERNEL = 1_000_000
"""From this size on, compiling the batch kernel pays, since it keeps no table of every operation."""
GRACE = 0.25
"""The seconds for which a score may go on after the search should have ended."""


class LineScorer:
    """A function from a sequence to the policy's metrics on the chosen engine. Any thread may call it.

    With replications it gives the means over common draws.
    """

    def __init__(
        self, scenario: Scenario, budget: Budget, engine: str, replications: int | None, seed: int
    ) -> None:
        self._budget, self._make = budget, partial(_scorer, scenario, engine, replications, seed)
        self._score: Callable[[Indices], Metrics] | None = None
        self._known: dict[bytes, Metrics] = {}
        self._best: bytes | None = None
        self._lock, self._began = threading.Lock(), 0.0
        self.seconds = 0.0
        """How long the latest score took."""

    def __call__(self, sequence: Indices) -> Metrics:
        """Raises Exhausted where a slow score outlasts the search, once there is a best to fall back on."""
        key = _key(sequence)
        if (metrics := self._known.get(key)) is not None:
            return metrics
        self._began = began = self._budget.seconds
        self._score = self._score or self._make(self._heed_budget)
        metrics = self._score(np.frombuffer(key, dtype=np.int32).copy())
        self.seconds = self._budget.seconds - began
        with self._lock:
            self._known[key] = metrics
            if len(self._known) > REMEMBERED:
                del self._known[next(each for each in self._known if each != self._best)]
        return metrics

    def keep(self, sequence: Indices) -> None:
        """Mark the best sequence so far, whose score is never forgotten."""
        self._best = _key(sequence)

    def _heed_budget(self, share: float, state: str) -> None:
        budget = self._budget
        overdue = budget.seconds > budget.time_limit + GRACE
        if self._best in self._known and (
            overdue or (budget.cancelled and budget.seconds > self._began + GRACE)
        ):
            raise Exhausted


def _key(sequence: Indices) -> bytes:
    return np.asarray(sequence, dtype=np.int32).tobytes()


def _scorer(
    scenario: Scenario, engine: str, replications: int | None, seed: int, progress: Progress
) -> Callable[[Indices], Metrics]:
    if replications:
        from linesim.engines.replicate import mean_scorer

        return mean_scorer(
            scenario, replications, seed, 0, None if engine == "evaluator" else engine, progress
        )
    if engine == "simulator":
        from linesim.engines.single import simulated_metrics

        return partial(simulated_metrics, scenario, progress=progress)
    operations = scenario.units * len(scenario.stations)
    if operations > OPERATIONS_WORTH_A_KERNEL and batch_kernel(scenario):
        return partial(_from_kernel, scenario)
    return partial(policy_metrics, scenario)


def _from_kernel(scenario: Scenario, sequence: Indices) -> Metrics:
    values = metric_values(scenario, sequence[None], scenario.policy_facts.metrics)
    return {name: plain(row[0]) for name, row in values.items()}
