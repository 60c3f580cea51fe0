"""The teams of utility workers under a pooled policy. A plain number is one team for all stations."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from linesim.common.errors import shown
from linesim.scenario.document import Document
from linesim.scenario.fields import Number, exact
from linesim.scenario.line import CheckedTeam
from linesim.scenario.policies import POLICIES
from linesim.scenario.spec import ScenarioSpec, Team
from linesim.scenario.stations import station_index

MOST_UTILITY_WORKERS = 100_000
MOST_TEAMS = 1_000
UNSTAFFED = "needs the number of utility workers"
_POOLED = "The number of utility workers replaces the teams by one pool, without zones or response times."


def listed_teams(spec: ScenarioSpec) -> tuple[Team, ...]:
    return spec.utility_workers if isinstance(spec.utility_workers, tuple) else ()


def teams_in_effect(spec: ScenarioSpec) -> tuple[Team, ...]:
    """The teams that work under the scenario's policy: none unless it is pooled."""
    if not POLICIES[spec.policy].pooled:
        return ()
    return listed_teams(spec) or (Team("Utility workers", count=headcount(spec) or 0),)


def team_names(teams: tuple[Team, ...]) -> list[str]:
    return [team.name or f"Team {number}" for number, team in enumerate(teams, 1)]


def headcount(spec: ScenarioSpec) -> int | None:
    given = spec.utility_workers
    return given if given is None or isinstance(given, int) else sum(team.count for team in given)


def noting_pool(document: Document, changes: Mapping[str, Any]) -> Document:
    """The document, with a warning for as long as a plain number replaces the teams that it had."""
    before, after = document.data.get("utility_workers"), changes.get("utility_workers")
    if isinstance(after, list):
        return replace(document, notes=tuple(note for note in document.notes if note != _POOLED))
    return (
        document.with_note(_POOLED) if before and isinstance(before, list) and after is not None else document
    )


def check_teams(spec: ScenarioSpec, document: Document) -> None:
    key, teams = ("utility_workers",), listed_teams(spec)
    if POLICIES[spec.policy].pooled and spec.utility_workers is None:
        mend = "Add `utility_workers: 1`, or however many the line has."
        raise document.error(("policy",), f"{spec.policy} {UNSTAFFED}", mend)
    if (headcount(spec) or 0) > MOST_UTILITY_WORKERS:
        raise document.error(key, "there are too many utility workers", f"Keep to {MOST_UTILITY_WORKERS:,}.")
    if len(teams) > MOST_TEAMS:
        raise document.error(key, "there are too many teams", f"Keep to {MOST_TEAMS:,}.")
    index_of, names = station_index(spec, document), team_names(teams)
    for index, team in enumerate(teams):
        if names[index] in names[:index]:
            problem = f"the name {shown(names[index])} is used twice"
            raise document.error((*key, index, "name"), problem, "Rename one.")
        if team.stations == ():
            mend = "Name some, or leave the key out for all."
            raise document.error((*key, index, "stations"), "the team serves no station", mend)
        for place, name in enumerate(team.stations or ()):
            index_of(name, (*key, index, "stations", place))


def teams_of(spec: ScenarioSpec, document: Document, ticks: Mapping[Number, int]) -> tuple[CheckedTeam, ...]:
    teams, index_of = teams_in_effect(spec), station_index(spec, document)

    def zone(team: Team) -> tuple[int, ...]:
        named = {index_of(name, ("utility_workers",)) for name in team.stations or ()}
        return tuple(sorted(named) or range(len(spec.stations)))

    return tuple(
        CheckedTeam(name, team.count, zone(team), ticks[exact(team.response)])
        for name, team in zip(team_names(teams), teams, strict=True)
    )
