"""What a scenario's tables were read as, for the user to check at a glance."""

from collections import Counter

from linesim.common.errors import listed
from linesim.common.words import counted, figure
from linesim.scenario.checked_scenario import CheckedScenario
from linesim.scenario.teams import team_names

MOST_NAMED = 30


def read_as(scenario: CheckedScenario) -> list[str]:
    """A few lines on the stations, models and time unit. A scenario without tables has none."""
    if not (document := scenario.document).tables:
        return []
    ordered = Counter(order.model for order in scenario.orders)
    counts = {model.name: ordered[model.name] or model.demand for model in scenario.spec.models}
    only_previous = {name for name in scenario.spec.rules.previous if not counts.get(name)}
    models = [f"{name} ({figure(count)})" for name, count in counts.items() if name not in only_previous]
    lines = [
        f"{counted(scenario.units, 'unit')} of {counted(len(models), 'model')}: {listed(models, MOST_NAMED)}."
    ]
    if line := scenario.line:
        unit = f"Times are in {scenario.time_unit}" if scenario.time_unit else "Times name no unit"
        lines = [
            f"{counted(len(line.stations), 'station')}, in order: {listed(line.stations, MOST_NAMED)}.",
            *lines,
            f"{unit}, and the cycle time is {figure(float(scenario.cycle_time or 0))}.",
            *_of_halts(scenario),
        ]
    else:
        lines.append(f"There are no times. The objective is {scenario.objective}.")
    left_out = (
        [f"Left out: {listed(dict.fromkeys(document.left_out), MOST_NAMED)}."] if document.left_out else []
    )
    return [*document.tables, *lines, *left_out]


def _of_halts(scenario: CheckedScenario) -> list[str]:
    """A line each for the buffers, the breakdowns, the outages and the teams, where there are any."""

    def time(value: float) -> str:
        return f"{figure(float(value))} {scenario.time_unit}".strip()

    names = scenario.checked_line.stations
    stations = list(zip(names, scenario.stations, strict=True))
    teams = zip(team_names(scenario.teams), scenario.teams, strict=True)
    parts = {
        "Buffers": [f"{each.buffer.capacity:,} after {name}" for name, each in stations if each.buffer],
        "Breakdowns": [
            f"{name} every {time(each.breakdowns.every)} for {time(each.breakdowns.lasts)}"
            for name, each in stations
            if each.breakdowns
        ],
        "Outages": [
            f"{each.station} at position {each.position:,} for {time(each.lasts)}"
            for each in scenario.outages
        ],
        "Teams": [
            f"{name} ({team.count:,} for {counted(len(set(team.stations or names)), 'station')})"
            for name, team in teams
        ],
    }
    return [f"{title}: {listed(entries, MOST_NAMED)}." for title, entries in parts.items() if entries]
