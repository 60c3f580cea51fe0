"""What a utility worker is called."""

from linesim.scenario.scenario import Scenario


def team_of(scenario: Scenario, worker: int) -> str:
    """Empty where the scenario lists no teams. Utility workers count from 0, through the teams in turn."""
    for team in scenario.checked_line.teams if scenario.teams else ():
        if worker < team.count:
            return team.name
        worker -= team.count
    return ""


def utility_worker_name(scenario: Scenario, worker: int) -> str:
    team = team_of(scenario, worker)
    return f"{team}, worker {worker + 1}" if team else f"Utility worker {worker + 1}"
