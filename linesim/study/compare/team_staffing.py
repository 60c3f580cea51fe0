"""How many utility workers each team needs. The teams keep their zones and response times."""

import heapq
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cache
from itertools import count, groupby, product
from typing import Any

from linesim.common.words import counted
from linesim.scenario.scenario import Scenario, revise
from linesim.scenario.teams import team_names
from linesim.study.compare.effort import Effort
from linesim.study.compare.paired import Contender, PairedResult, compare_paired
from linesim.study.compare.staffing import ENOUGH_HELP, sequence_to_staff, staffed_policy

MOST_ENUMERATED = 256
"""Up to this many ways to staff the teams, the search is exact. Beyond it, the search is greedy."""

Counts = tuple[int, ...]
"""A number for each team."""
Stoppage = Callable[[Counts], float]


@dataclass(frozen=True, eq=False)
class TeamNeed:
    """One team's given number of utility workers, and the number that is enough."""

    name: str
    given: int
    enough: int
    outcomes: dict[int, PairedResult]
    """The result for each number in this team, rising, while every other team has enough."""


@dataclass(frozen=True, eq=False)
class TeamStudy:
    scenario: Scenario
    """The scenario with enough in each team. The outcomes' scenarios keep the teams as given."""
    teams: list[TeamNeed]
    counts: list[int]
    """The numbers that were tried, rising."""
    fewest: PairedResult
    """The result with the lowest of them in every team; `most` has the highest."""
    most: PairedResult
    given: PairedResult
    replications: int | None

    @property
    def enough(self) -> PairedResult:
        return self.teams[0].outcomes[self.teams[0].enough]

    def to_json(self) -> dict[str, Any]:
        rows = [
            {"team": team.name, "utility_workers": number}
            | each.to_json(fewer, bool(self.replications))
            | {"name": f"{number:,} in {team.name}"}
            for team in self.teams
            for fewer, (number, each) in zip(
                [None, *team.outcomes.values()], team.outcomes.items(), strict=False
            )
        ]
        return {
            "enough": self.scenario.utility_workers,
            "teams": [{"name": team.name, "given": team.given, "enough": team.enough} for team in self.teams],
            "replications": self.replications,
            "rows": rows,
        }


def compare_teams(scenario: Scenario, numbers: Sequence[int], effort: Effort) -> TeamStudy:
    """Find the smallest total staff that brings nearly all the saving, with one of `numbers` in each team."""
    sequence, teams, counts = sequence_to_staff(scenario, effort), scenario.teams, sorted(set(numbers))
    scenario = revise(scenario, policy=staffed_policy(scenario), objective="stoppage")
    done, expected = count(), (2 * len(teams) + 1) * len(counts)

    def staffed(each: Counts) -> Scenario:
        return scenario.replace(
            utility_workers=[team.replace(count=number) for team, number in zip(teams, each, strict=True)]
        )

    @cache
    def outcome(each: Counts) -> PairedResult:
        name = counted(sum(each), "utility worker")
        step = effort.part(min(next(done), expected - 1), expected)
        (found,) = compare_paired([Contender(name, staffed(each), sequence)], step).outcomes
        return replace(found, scenario=scenario)  # a plant's line is too large to keep for every trial

    answer = fewest_counts(lambda each: outcome(each).mean("stoppage").mean, counts, len(teams))
    needs = [
        TeamNeed(
            name,
            team.count,
            answer[at],
            {number: outcome(_with_count(answer, at, number)) for number in counts},
        )
        for at, (name, team) in enumerate(zip(team_names(teams), teams, strict=True))
    ]
    fewest, most = (outcome((number,) * len(teams)) for number in (counts[0], counts[-1]))
    given = outcome(tuple(team.count for team in teams))
    return TeamStudy(staffed(answer), needs, counts, fewest, most, given, effort.replications)


def fewest_counts(stoppage: Stoppage, counts: list[int], teams: int) -> Counts:
    """The smallest staffing that saves ENOUGH_HELP of the most that equally large teams save."""
    alike = [(number,) * teams for number in counts]
    best, without = min(alike, key=stoppage), stoppage(alike[0])
    wanted = ENOUGH_HELP * (without - stoppage(best))

    def is_enough(each: Counts) -> bool:
        return without - stoppage(each) >= wanted

    if len(counts) ** teams > MOST_ENUMERATED:
        return _greedy_removal(best, counts, stoppage, is_enough)
    by_total = groupby(sorted(product(counts, repeat=teams), key=sum), key=sum)
    return next(filter(is_enough, (min(ways, key=stoppage) for _, ways in by_total)))


def _greedy_removal(
    answer: Counts, counts: list[int], stoppage: Stoppage, is_enough: Callable[[Counts], bool]
) -> Counts:
    """Remove whichever worker is missed least, until no team can do with fewer.

    Adding them one by one would fail: the worst segment sets the stoppage, so one alone may save nothing.
    """
    while True:
        start, losses = answer, [(0.0, team) for team in range(len(answer))]
        while losses:
            team = heapq.heappop(losses)[1]
            options = (
                _with_count(answer, team, number) for number in reversed(counts) if number < answer[team]
            )
            if (fewer := next(filter(is_enough, options), None)) is None:
                continue
            loss = (stoppage(fewer) - stoppage(answer)) / (sum(answer) - sum(fewer))
            # Losses mostly grow as others leave, so the other teams' last losses stand in for new trials.
            if not losses or loss <= losses[0][0]:
                answer = fewer
            heapq.heappush(losses, (loss, team))
        if answer == start:
            return answer


def _with_count(counts: Counts, team: int, number: int) -> Counts:
    return (*counts[:team], number, *counts[team + 1 :])
