"""What is particular to a table of teams: their zones, and their sum."""

import re

from linesim.formats.tables.grid import Cell, Row
from linesim.formats.tables.numerals import rough_number
from linesim.formats.tables.scenario_draft import ScenarioDraft
from linesim.scenario.document import PlacedList

_EVERY_STATION = ("", "*", "all", "all stations", "whole line", "alle")


def zone_in(cell: Cell, plan: ScenarioDraft) -> list[str] | None:
    """None for every station. A station whose name has a comma is set off by semicolons."""
    text = cell.name()
    if plan.knows(text):
        return [text]
    if text in ("-", "–"):
        raise cell.error("a dash could mean every station or none", "Name the stations, or write all.")
    if text.lower() in _EVERY_STATION:
        return None
    parts = (part.strip() for part in re.split("[;|\n]", text))
    names = (name.strip() for part in parts for name in ([part] if plan.knows(part) else part.split(",")))
    return list(filter(None, names))


def without_sum(rows: list[Row], at: dict[str, int], plan: ScenarioDraft) -> list[Row]:
    """A last row that only adds up the named teams would pass for one that serves the whole line."""
    above, count = rows[:-1], at["utility_workers"]
    if len(above) < 2 or "team" not in at or not all(row[at["team"]].filled for row in above):
        return rows
    is_bare = [index for index in at.values() if rows[-1][index].filled] == [count]
    if not is_bare or rough_number(rows[-1][count]) != sum(rough_number(row[count]) or 0 for row in above):
        return rows
    problem = "this is read as the sum of the rows above, and left out"
    plan.reading.warn(f"{rows[-1][count].place}: {problem}. If it is a team, give it a name.")
    return above


def drop_headcount(teams: PlacedList, heading: Cell, plan: ScenarioDraft) -> None:
    """The settings may give the number of utility workers too, if it is that of the teams."""
    total = sum(team["count"] for team in teams)
    if (given := plan.keys.pop("utility_workers", total)) != total:
        problem = f"the teams add up to {total:,}, but {plan.keys.places['utility_workers']} says {given:,}"
        raise heading.error(problem, "Empty that cell.")
