"""Reads each model's way through the stations from a table with a row per time, and fills in its skips."""

import re
from difflib import get_close_matches
from itertools import groupby, pairwise

from linesim.common.errors import ScenarioError, listed, shown
from linesim.formats.tables.grid import Cell
from linesim.formats.tables.headings import words
from linesim.formats.tables.scenario_draft import ScenarioDraft

Visit = tuple[int, str, Cell]
"""A row's position in its model's routing, its station, and the cell that gives the position."""
_BOTH = "and each unit is read as visiting both"
_ONCE = "and all its work there is read as one visit"
_MOST_COMPARED = 100


def add_routings(visits: dict[str, list[Visit]], are_numbered: bool, draft: ScenarioDraft) -> None:
    """Add each model's route to the draft, and a time of 0 at each station that the model skips."""
    for model, own in visits.items():
        own.sort(key=lambda visit: visit[0])
        route = {station: (position, cell) for position, station, cell in reversed(own)}
        draft.order.add_route(route, by_rows=not are_numbered)
        if are_numbered:
            _warn_of_branches(model, own, draft)
    timed = draft.times["times"]
    stations = list(dict.fromkeys(station for given in timed.values() for station in given))
    skips = {model: [name for name in stations if name not in given] for model, given in timed.items()}
    if not (skips := {model: names for model, names in skips.items() if names}):
        return
    _check_spelling(stations, list(timed), draft)
    for model, names in skips.items():
        timed[model] |= dict.fromkeys(names, (0, next(iter(timed[model].values()))[1]))
    said = listed(f"{shown(model)} at {' or '.join(map(shown, names[:3]))}" for model, names in skips.items())
    if are_numbered:
        draft.reading.tables.append(f"The routings have no work for {said}.")
    else:
        place = draft.models[next(iter(skips))].places["name"]
        mend = "If that is right, a row with the time 0, or a column of operation numbers, ends this warning."
        draft.reading.warn(f"{place}: there is no time for {said}, which is read as no work. {mend}")


def _warn_of_branches(model: str, visits: list[Visit], draft: ScenarioDraft) -> None:
    """Warn, once for the table, of a choice of machines and of a way back, which a line does not have."""
    said = "".join(draft.reading.notes)
    for (first, one, _), (second, other, cell) in pairwise(visits):
        is_beside = any("beside" in draft.stations[name] for name in (one, other))
        if first == second and one != other and not is_beside and _BOTH not in said:
            problem = f"{shown(one)} and {shown(other)} have the same number for {shown(model)}, {_BOTH}"
            draft.reading.warn(f"{cell.place}: {problem}. If either will do, keep the rows of one.")
            return
    seen = set()
    for station, run in groupby(visits, key=lambda visit: visit[1]):
        if station in seen and _ONCE not in said:
            problem = f"{shown(model)} comes back to {shown(station)}, {_ONCE}"
            draft.reading.warn(f"{next(run)[2].place}: {problem}. Give a second visit a name of its own.")
            return
        seen.add(station)


def _check_spelling(stations: list[str], models: list[str], draft: ScenarioDraft) -> None:
    """A misspelt name would pass for one more model or station. Its rows then fill the gaps of its twin's."""
    timed = draft.times["times"]
    visitors = {name: {model for model in models if name in timed[model]} for name in stations}
    for met, entries in (
        ({name: set(timed[name]) for name in models}, draft.models),
        (visitors, draft.stations),
    ):
        alike: dict[str, list[str]] = {}  # Names with different digits are not misspelt.
        for name in met:
            others = alike.setdefault(re.sub(r"\D", "", name), [])
            apart = {
                words(other): other for other in others[-_MOST_COMPARED:] if met[other].isdisjoint(met[name])
            }
            others.append(name)
            for close in get_close_matches(words(name), apart, 1, 0.75):
                problem = f"{shown(apart[close])} and {shown(name)} count as two"
                place = str(entries[name].places["name"])
                if close == words(name):
                    raise ScenarioError(
                        problem, "Is one misspelt? If not, write 0 where there is no work.", place
                    )
                draft.reading.warn(f"{place}: {problem}. Is one misspelt?")
