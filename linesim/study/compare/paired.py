"""Compares sequences or scenarios by paired differences, under common random numbers."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from linesim.common.arrays import Floats, Indices
from linesim.common.numbers import rounded
from linesim.engines.statistics import Estimate, mean_of, metric_estimate, paired_difference
from linesim.scenario.breaches import new_misses
from linesim.scenario.metrics import METRICS
from linesim.scenario.policies import OF_BUFFERS, OF_OUTAGES
from linesim.scenario.rule_measures import sequence_metrics
from linesim.scenario.scenario import Scenario
from linesim.scenario.throughput import JOBS_PER_HOUR, throughput, throughput_range, unit_seconds
from linesim.study.compare.effort import Effort
from linesim.study.compare.sample import DIGITS

OBJECTIVE = "objective"
TIME_PER_UNIT = "time_per_unit"
"""The cycle time plus the stoppage per unit. It replaces `jobs_per_hour` if the time unit is unknown."""
OF_HALTS = frozenset({"stoppage", "stops", *OF_BUFFERS, *OF_OUTAGES})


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
    rate: Estimate | None = None
    """Its `jobs_per_hour`, where the time unit is known."""

    def mean(self, metric: str) -> Estimate:
        return self.rate if self.rate and metric == JOBS_PER_HOUR else metric_estimate(self.samples[metric])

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
    def pace(self) -> str | None:
        """The metric that tells their output apart, if their cycle times or numbers of units differ."""
        if not _differ_in_pace([each.scenario for each in self.outcomes]):
            return None
        return next(filter(self._is_shared, (JOBS_PER_HOUR, TIME_PER_UNIT)), None)

    @property
    def metric(self) -> str:
        """The one that decides. A faster line may stop more and still build more, so there it is the pace."""
        weighed = self.outcomes[0].scenario.objective.levels[0] if self.cost == OBJECTIVE else [self.cost]
        return self.pace if self.pace and not OF_HALTS.isdisjoint(weighed) else self.cost

    @property
    def has_winner(self) -> bool:
        """Whether `metric` says which is better. One that only stands in for the objective does not."""
        first_level = list(self.outcomes[0].scenario.objective.levels[0])
        return self.metric in (self.pace, OBJECTIVE) or first_level == [self.cost]

    def _is_shared(self, metric: str) -> bool:
        return all(metric in each.samples for each in self.outcomes)

    @property
    def cost(self) -> str:
        """The baseline's objective, or else the first metric that all report."""
        first = self.outcomes[0]
        wanted = (OBJECTIVE, *first.scenario.objective.metrics, *first.samples)
        return next(
            name for name in wanted if self._is_shared(name) and name not in (JOBS_PER_HOUR, TIME_PER_UNIT)
        )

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
    scenarios, outcomes = [each.scenario for each in contenders], []
    needs_time_per_unit = (
        _differ_in_pace(scenarios)
        and all(each.cycle_time for each in scenarios)
        and not all(throughput(each, {}) for each in scenarios)
    )
    for index, (name, scenario, sequence) in enumerate(contenders):
        samples = effort.part(index, len(contenders), name).samples(scenario, sequence)
        if scenario.line and scenario.policy_facts.halts:
            # Beside a line with buffers, one without is simply never blocked.
            extra = [metric for metric in (*OF_BUFFERS, *OF_OUTAGES) if metric in reported]
            own = {metric: values for metric, values in samples.items() if metric not in extra}
            samples = own | {metric: samples.get(metric, np.zeros(1)) for metric in extra}
        stoppage, units = samples.get("stoppage", np.zeros(1)), scenario.units - effort.warm_up
        per_unit, rate = float(scenario.cycle_time or 0) + stoppage / units, _rate(scenario, stoppage, effort)
        if (factor := _conversion(scenario, scenarios[0])) != 1:
            samples |= {key: factor * values for key, values in samples.items() if METRICS[key].is_time}
        if rate:
            # The rate is one over the mean time per unit. Its linear approximation around that mean (the
            # delta method) gives a value for each replication, so that differences can be paired.
            samples[JOBS_PER_HOUR] = rate.mean * (2 - per_unit / mean_of(per_unit))
        if needs_time_per_unit:
            samples[TIME_PER_UNIT] = factor * per_unit
        fixed = sequence_metrics(scenario, sequence)
        samples |= {metric: np.array([value], float) for metric, value in fixed.items()}
        if is_weighted:
            terms = (weight * samples.get(metric, 0) for metric, weight in weights.items())
            samples = {OBJECTIVE: np.asarray(sum(terms, np.zeros(1)))} | samples
        feasible = not new_misses(scenario, sequence, fixed)
        outcomes.append(PairedResult(name, scenario, sequence, samples, feasible, rate))
    return PairedStudy(outcomes, effort.replications)


def _rate(scenario: Scenario, stoppage: Floats, effort: Effort) -> Estimate | None:
    mean, *ends = metric_estimate(stoppage)
    if not (rate := throughput(scenario, {"stoppage": mean}, effort.warm_up)):
        return None
    low, high = throughput_range(scenario, {"stoppage": ends}, effort.warm_up)[JOBS_PER_HOUR]
    return Estimate(rate[JOBS_PER_HOUR], low, high)


def _conversion(scenario: Scenario, baseline: Scenario) -> float:
    """What turns the scenario's times into the baseline's unit. Unknown units are taken to be alike."""
    own, wanted = unit_seconds(scenario), unit_seconds(baseline)
    return own / wanted if own and wanted else 1


def differ_in_cycle(scenarios: Sequence[Scenario]) -> bool:
    cycles = (float(each.cycle_time or 0) * _conversion(each, scenarios[0]) for each in scenarios)
    return len({rounded(cycle, DIGITS) for cycle in cycles}) > 1


def _differ_in_pace(scenarios: Sequence[Scenario]) -> bool:
    return differ_in_cycle(scenarios) or len({each.units for each in scenarios}) > 1


def sequence_fields(scenario: Scenario, sequence: Indices) -> dict[str, Any]:
    numbers = scenario.order_numbers(sequence)
    return {"sequence": scenario.names(sequence)} | ({"order_numbers": numbers} if numbers else {})
