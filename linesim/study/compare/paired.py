"""Compares sequences or scenarios by paired differences, under common random numbers."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from linesim.common.arrays import Floats, Indices
from linesim.common.numbers import rounded
from linesim.engines.statistics import Estimate, estimate, paired_difference
from linesim.scenario.breaches import new_misses
from linesim.scenario.policies import OF_BUFFERS, OF_OUTAGES
from linesim.scenario.rule_measures import sequence_metrics
from linesim.scenario.scenario import Scenario
from linesim.study.compare.effort import Effort
from linesim.study.compare.sample import DIGITS

OBJECTIVE = "objective"


class Contender(NamedTuple):
    """One side of a comparison."""

    name: str
    scenario: Scenario
    sequence: Indices


@dataclass(frozen=True, eq=False)
class PairedResult:
    """A contender with its metrics."""

    name: str
    scenario: Scenario
    sequence: Indices
    samples: dict[str, Floats]
    """For each metric, a value per replication, or a single value if it is not random."""
    feasible: bool

    def mean(self, metric: str) -> Estimate:
        mean, low, high = estimate(self.samples[metric])
        return Estimate(mean, max(0.0, low), high)

    def less(self, other: "PairedResult", metric: str) -> Estimate:
        """The mean of this result minus the other, replication by replication, with its interval."""
        return paired_difference(self.samples[metric], other.samples[metric])

    def to_json(self, baseline: "PairedResult | None", with_intervals: bool) -> dict[str, Any]:
        means = {metric: self.mean(metric) for metric in self.samples}
        gaps = {name: self.less(baseline, name) for name in means if baseline and name in baseline.samples}
        fields: dict[str, Any] = {
            "name": self.name,
            **sequence_fields(self.scenario, self.sequence),
            "feasible": self.feasible,
        }
        for values, intervals, estimates in (
            ("metrics", "intervals", means),
            ("differences", "difference_intervals", gaps),
        ):
            fields[values] = {name: rounded(each.mean, DIGITS) for name, each in estimates.items()}
            if with_intervals:
                fields[intervals] = {
                    name: [rounded(end, DIGITS) for end in each[1:]] for name, each in estimates.items()
                }
        return fields


@dataclass(frozen=True, eq=False)
class PairedStudy:
    outcomes: list[PairedResult]
    """The first is the baseline."""
    replications: int | None

    @property
    def metric(self) -> str:
        """The one that decides: the baseline's objective, or else the first metric that all report."""
        first = self.outcomes[0]
        wanted = (OBJECTIVE, *first.scenario.objective.metrics, *first.samples)
        return next(name for name in wanted if all(name in each.samples for each in self.outcomes))

    def to_json(self) -> dict[str, Any]:
        first, random = self.outcomes[0], bool(self.replications)
        rows = [each.to_json(None if each is first else first, random) for each in self.outcomes]
        return {"metric": self.metric, "replications": self.replications, "rows": rows}


def compare_paired(contenders: Sequence[Contender], effort: Effort) -> PairedStudy:
    """Score each contender on the same random draws. The first is the baseline."""
    weights = contenders[0].scenario.objective.levels[0]
    is_weighted = len(weights) > 1 and all(
        each.scenario.objective.levels[0] == weights for each in contenders
    )
    reported = {
        name for each in contenders if each.scenario.line for name in each.scenario.policy_facts.metrics
    }
    outcomes = []
    for index, (name, scenario, sequence) in enumerate(contenders):
        samples = effort.part(index, len(contenders), name).samples(scenario, sequence)
        if scenario.line and scenario.policy_facts.halts:
            # Beside a line with buffers, one without is simply never blocked.
            extra = [metric for metric in (*OF_BUFFERS, *OF_OUTAGES) if metric in reported]
            own = {metric: values for metric, values in samples.items() if metric not in extra}
            samples = own | {metric: samples.get(metric, np.zeros(1)) for metric in extra}
        fixed = sequence_metrics(scenario, sequence)
        samples |= {metric: np.array([value], float) for metric, value in fixed.items()}
        if is_weighted:
            terms = (weight * samples.get(metric, 0) for metric, weight in weights.items())
            samples = {OBJECTIVE: np.asarray(sum(terms, np.zeros(1)))} | samples
        feasible = not new_misses(scenario, sequence, fixed)
        outcomes.append(PairedResult(name, scenario, sequence, samples, feasible))
    return PairedStudy(outcomes, effort.replications)


def sequence_fields(scenario: Scenario, sequence: Indices) -> dict[str, Any]:
    numbers = scenario.order_numbers(sequence)
    return {"sequence": scenario.names(sequence)} | ({"order_numbers": numbers} if numbers else {})
