"""The objective of a scenario, checked against its policy and rules."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property

from linesim.common.frozen import FrozenMapping
from linesim.scenario.document import Document
from linesim.scenario.metrics import CONSTRAINT_METRICS, METRICS, POLICY_METRICS
from linesim.scenario.outages import facts_of
from linesim.scenario.policies import OF_BUFFERS, POLICIES, home_policy
from linesim.scenario.spec import ScenarioSpec

WITHOUT_STATIONS = "spacing_excess"
"""The default objective of a scenario that has only rules."""


@dataclass(frozen=True)
class Objective:
    """Weighted sums of metrics, in order of priority."""

    levels: tuple[Mapping[str, float], ...]

    @classmethod
    def of(cls, levels: Iterable[Mapping[str, float]]) -> "Objective":
        weighed = ({name: float(weight) for name, weight in level.items() if weight} for level in levels)
        return cls(tuple(map(FrozenMapping, weighed)))

    @cached_property
    def metrics(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(name for level in self.levels for name in level))

    def values(self, metrics: Mapping[str, float]) -> tuple[float, ...]:
        """One value per level, rounded so that equal costs compare equal."""
        sums = (sum(weight * metrics.get(name, 0) for name, weight in level.items()) for level in self.levels)
        return tuple(float(f"{total:.15g}") for total in sums)

    def rank(self, metrics: Mapping[str, float]) -> tuple[float, ...]:
        """The key by which sequences compare: broken constraints first, then each level."""
        return (sum(metrics.get(name, 0) for name in CONSTRAINT_METRICS), *self.values(metrics))

    def __str__(self) -> str:
        return ", then ".join(
            " + ".join(name if weight == 1 else f"{weight:.12g} × {name}" for name, weight in level.items())
            for level in self.levels
        )


def build_objective(spec: ScenarioSpec, document: Document) -> Objective:
    if spec.objective is None:
        return Objective.of([{POLICIES[spec.policy].objective if spec.stations else WITHOUT_STATIONS: 1}])
    objective = Objective.of(spec.objective)
    reported = facts_of(spec).metrics
    for name in objective.metrics:
        if not spec.stations and (name in POLICY_METRICS or METRICS[name].needs_stations):
            mend = "Add stations and times, or choose a metric of the rules."
            raise document.error(("objective",), f"{name} needs stations", mend)
        if name in POLICIES[spec.policy].may_report and name not in reported:
            lacking = "a buffer" if name in OF_BUFFERS else "outages or breakdowns"
            mend = f"Add that, or use one of: {', '.join(reported)}."
            raise document.error(("objective",), f"{name} needs {lacking}", mend)
        if name in POLICY_METRICS and name not in reported:
            mend = f"Use the policy {home_policy(name)}, or one of: {', '.join(reported)}."
            raise document.error(("objective",), f"the policy {spec.policy} has no {name}", mend)
    return objective


def under_policy(objective: Objective, policy: str) -> Objective:
    """The objective with each metric that the policy does not report replaced by the policy's own."""
    reported = POLICIES[policy].may_report
    levels = []
    for level in objective.levels:
        weights: dict[str, float] = {}
        for name, weight in level.items():
            weights.setdefault(
                reported[0] if name in POLICY_METRICS and name not in reported else name, weight
            )
        levels.append(weights)
    return Objective.of(levels)
