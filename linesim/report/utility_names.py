"""What a utility worker is called."""

from linesim.scenario.scenario import Scenario


def team_of(scenario: Scenario, worker: int) -> str:
    """The name of a utility worker's team, or empty without teams. Workers count from 0, team by team."""
    for team in scenario.checked_line.teams if scenario.teams else ():
        if worker < team.count:
            return team.name
        worker -= team.count
    return ""


def utility_worker_name(scenario: Scenario, worker: int) -> str:
    team = team_of(scenario, worker)
    return f"{team}, worker {worker + 1}" if team else f"Utility worker {worker + 1}"
