"""The parts of reading a table of utility teams that other lists lack: zones and head counts."""

import re

from linesim.formats.tables.grid import Cell, Row
from linesim.formats.tables.numerals import rough_number
from linesim.formats.tables.scenario_draft import ScenarioDraft
from linesim.scenario.document import PlacedList

_EVERY_STATION = ("", "*", "all", "all stations", "whole line", "alle")


def zone_in(cell: Cell, draft: ScenarioDraft) -> list[str] | None:
    """The stations that a team serves, or None for all. Names with commas need semicolons between them."""
    text = cell.name()
    if draft.knows(text):
        return [text]
    if text in ("-", "–"):
        raise cell.error("a dash could mean every station or none", "Name the stations, or write all.")
    if text.lower() in _EVERY_STATION:
        return None
    parts = (part.strip() for part in re.split("[;|\n]", text))
    names = (name.strip() for part in parts for name in ([part] if draft.knows(part) else part.split(",")))
    return list(filter(None, names))


def without_sum(rows: list[Row], at: dict[str, int], draft: ScenarioDraft) -> list[Row]:
    """Drop a last row that only adds up the teams. It would pass for a team that serves the whole line."""
    above, count = rows[:-1], at["utility_workers"]
    if len(above) < 2 or "team" not in at or not all(row[at["team"]].filled for row in above):
        return rows
    is_bare = [index for index in at.values() if rows[-1][index].filled] == [count]
    if not is_bare or rough_number(rows[-1][count]) != sum(rough_number(row[count]) or 0 for row in above):
        return rows
    problem = "this is read as the sum of the rows above, and left out"
    draft.reading.warn(f"{rows[-1][count].place}: {problem}. If it is a team, give it a name.")
    return above


def drop_headcount(teams: PlacedList, heading: Cell, draft: ScenarioDraft) -> None:
    """Remove the setting `utility_workers`, which the teams replace. It must equal their sum."""
    total = sum(team["count"] for team in teams)
    if (given := draft.keys.pop("utility_workers", total)) != total:
        problem = f"the teams add up to {total:,}, but {draft.keys.places['utility_workers']} says {given:,}"
        raise heading.error(problem, "Empty that cell.")
