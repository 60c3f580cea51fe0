"""How many utility workers a line needs."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from linesim.common.arrays import Indices
from linesim.common.errors import ScenarioError, argument
from linesim.common.words import counted
from linesim.scenario.policies import POLICIES, home_policy
from linesim.scenario.scenario import Scenario, revise
from linesim.study.compare.effort import Effort
from linesim.study.compare.paired import Contender, PairedResult, compare_paired

ENOUGH_HELP = 0.95
"""There are enough utility workers once they save this share of the most that any number saves."""


@dataclass(frozen=True, eq=False)
class StaffingStudy:
    outcomes: list[PairedResult]
    """By rising number of utility workers."""
    replications: int | None

    @property
    def enough(self) -> PairedResult:
        """The fewest utility workers that save nearly all the stoppage that any of these numbers saves."""
        means = [each.mean("stoppage").mean for each in self.outcomes]
        wanted = ENOUGH_HELP * (means[0] - min(means))
        return next(
            each for each, mean in zip(self.outcomes, means, strict=True) if means[0] - mean >= wanted
        )

    def to_json(self) -> dict[str, Any]:
        rows = [
            {"utility_workers": each.scenario.utility_workers}
            | each.to_json(fewer, bool(self.replications))
            | {"name": counted(each.scenario.utility_workers or 0, "helper")}  # as it was released
            for fewer, each in zip([None, *self.outcomes], self.outcomes, strict=False)
        ]
        return {
            "enough": self.enough.scenario.utility_workers,
            "replications": self.replications,
            "rows": rows,
        }


def staffed_policy(scenario: Scenario) -> str:
    """A policy under which a lack of utility workers stops the line: the scenario's own if it is one."""
    return next(
        name for name in (scenario.policy, *POLICIES) if POLICIES[name].pooled and POLICIES[name].halts
    )


def sequence_to_staff(scenario: Scenario, effort: Effort) -> Indices:
    """The scenario's sequence, or else the best one without utility workers, which favours no number."""
    if scenario.line is None:
        problem = "utility workers need a line to work on"
        raise ScenarioError(problem, "Add stations and times.", argument("utility_workers"))
    return effort.given_or_best(revise(scenario, policy=home_policy("stoppage")))


def compare_staffing(scenario: Scenario, counts: Sequence[int], effort: Effort) -> StaffingStudy:
    """Run one sequence with each of these numbers of utility workers, in a single pool."""
    sequence, policy = sequence_to_staff(scenario, effort), staffed_policy(scenario)
    contenders = [
        Contender(
            counted(count, "utility worker"),
            revise(scenario, policy=policy, utility_workers=count, objective="stoppage"),
            sequence,
        )
        for count in sorted(set(counts))
    ]
    return StaffingStudy(compare_paired(contenders, effort).outcomes, effort.replications)
