"""Works out the order of the stations from what the tables say."""

import heapq
import re
from collections.abc import Callable
from graphlib import CycleError, TopologicalSorter
from itertools import groupby, pairwise, product
from typing import Any

from linesim.common.errors import ScenarioError, listed, shown
from linesim.formats.tables.grid import Cell
from linesim.formats.tables.reading import Reading

Route = dict[str, tuple[int, Cell]]
"""Each station's position, and the cell that gives it."""
Steps = dict[tuple[str, str], Cell]
"""The pairs of stations that follow each other in some route, and the later one's cell."""
_MEND = "A column Position, or a scenario's `stations`, gives the order."
_NUMBERED = re.compile(r"(\D*)([0-9]{1,9})")


class StationOrder:
    """Collects the evidence on the stations' order.

    The strongest is the scenario's own list, then a column of positions, then a table of models by stations,
    then a plain list of stations, and last the order of each model's rows.
    """

    def __init__(self) -> None:
        self._fixed: list[str] = []
        self._routes: list[Route] = []
        self._by_rows: list[Route] = []
        self._with_times: list[str] = []
        self._lists: list[tuple[list[str], Cell]] = []

    def fix(self, names: list[str]) -> None:
        """Take the scenario's own order."""
        self._fixed = names

    def add_route(self, route: Route, by_rows: bool = False) -> None:
        """Take one model's positions, or those of all. With `by_rows` they only count its rows."""
        (self._by_rows if by_rows else self._routes).append(route)

    def add_list(self, names: list[str], cell: Cell, with_times: bool) -> None:
        """Take the order in which a table lists the stations."""
        if with_times:
            self._with_times = names
        else:
            self._lists.append((names, cell))

    def resolve(self, seen: list[str], reading: Reading) -> list[str]:
        """The final order. `seen` has all stations, in the order in which they first appeared."""
        order = list(dict.fromkeys([*self._with_times, *seen]))
        if self._fixed:
            return self._fixed
        whole = [(names, cell) for names, cell in self._lists if len(names) == len(order)]
        if self._routes:
            return self._by_position(order, whole[0][0] if whole else [], reading)
        if self._by_rows and not whole:
            order = self._by_order_of_rows(order, reading)
        for names, cell in whole:
            if self._by_rows and _keeps(names, _steps(self._by_rows)):
                return names
            if names != order:
                order = order if self._with_times else names
                problem = "the stations are listed in another order here than with their times"
                reading.warn(f"{cell.place}: {problem}. They are read as {listed(order)}. {_MEND}")
                return order
        if _looks_missorted(order, by_rows=not self._with_times):
            reading.warn(f"The stations are read as {listed(order)}, which is not by number. {_MEND}")
        return order

    def _by_position(self, order: list[str], as_listed: list[str], reading: Reading) -> list[str]:
        positions: dict[str, list[int]] = {}
        for route in self._routes:
            for name, (position, _) in route.items():
                positions.setdefault(name, []).append(position)
        if missing := [name for name in order if name not in positions]:
            cell = next(iter(self._routes[0].values()))[1]
            raise cell.error(f"{listed(map(shown, missing))} has no position", "Give every station one.")
        steps = _steps(self._routes)
        order = _merged(order, steps, lambda name: min(positions[name]))
        # Numbers that mean the same in every route also order the stations that no one model visits both of.
        is_shared = all(len(set(own)) == 1 for own in positions.values())
        pairs = [
            (a, b)
            for a, b in _open(order, self._routes)
            if not is_shared or positions[a][0] == positions[b][0]
        ]
        if pairs and as_listed and _keeps(as_listed, steps):
            return as_listed
        _warn_of_open(pairs, reading)
        return order

    def _by_order_of_rows(self, order: list[str], reading: Reading) -> list[str]:
        visited = {name for route in self._by_rows for name in route}
        try:
            merged = _merged([name for name in order if name in visited], _steps(self._by_rows), lambda _: 0)
        except ScenarioError as conflict:
            if any(len(route) < len(visited) for route in self._by_rows):
                raise
            # Where every model has every station, the rows may simply be in no order.
            reading.warn(f"{conflict.place}: {conflict.problem}. They are read as {listed(order)}. {_MEND}")
            return order
        _warn_of_open(_open(merged, self._by_rows), reading)
        in_turn = iter(merged)
        return [next(in_turn) if name in visited else name for name in order]


def _steps(routes: list[Route]) -> Steps:
    steps: Steps = {}
    for route in routes:
        ranked = sorted((position, name) for name, (position, _) in route.items())
        groups = [[name for _, name in group] for _, group in groupby(ranked, key=lambda pair: pair[0])]
        for earlier, later in pairwise(groups):
            for before, after in product(earlier, later):
                steps.setdefault((before, after), route[after][1])
    return steps


def _keeps(order: list[str], steps: Steps) -> bool:
    place = {name: index for index, name in enumerate(order)}
    return all(place[before] < place[after] for before, after in steps)


def _merged(names: list[str], steps: Steps, rank: Callable[[str], Any]) -> list[str]:
    """An order that keeps all steps. Where they leave a choice, `rank` decides, and then that of `names`."""
    place = {name: index for index, name in enumerate(names)}
    sorter = TopologicalSorter[str](dict.fromkeys(names, ()))
    for before, after in steps:
        sorter.add(after, before)
    try:
        sorter.prepare()
    except CycleError as circle:
        pairs = sorted(pairwise(circle.args[1]), key=lambda pair: steps[pair].row)
        said = [f"{shown(a)} comes before {shown(b)} in row {steps[a, b].row}" for a, b in pairs]
        problem = f"no one order of the stations fits all models: {', and '.join(said[:6])}"
        mend = "On a line, models may skip stations but not swap them. Mend the order, or leave a model out."
        raise steps[pairs[-1]].error(problem, mend) from None
    order: list[str] = []
    ready: list[tuple[Any, int]] = []
    while sorter.is_active():
        for name in sorter.get_ready():
            heapq.heappush(ready, (rank(name), place[name]))
        order.append(names[heapq.heappop(ready)[1]])
        sorter.done(order[-1])
    return order


def _open(order: list[str], routes: list[Route]) -> list[tuple[str, str]]:
    """The neighbours that could be swapped, since no model visits both."""
    return [(a, b) for a, b in pairwise(order) if not any(a in route and b in route for route in routes)]


def _warn_of_open(pairs: list[tuple[str, str]], reading: Reading) -> None:
    if pairs:
        guesses = listed(f"{shown(before)} before {shown(after)}" for before, after in pairs)
        mend = "A table Station, Position, or a scenario's `stations`, gives the order."
        reading.warn(f"The routings leave the order of some stations open. It is read as {guesses}. {mend}")


def _looks_missorted(names: list[str], by_rows: bool) -> bool:
    """Whether numbered names are out of order, as S1, S10, S2 are when sorted as text.

    With `by_rows` the order came from rows of times, and any order but the numbers' is doubtful.
    """
    parts = [found for name in names if (found := _NUMBERED.fullmatch(name))]
    if len(parts) < len(names) or len({found[1] for found in parts}) != 1:
        return False
    numbers = [int(found[2]) for found in parts]
    return numbers != sorted(numbers) and (by_rows or names == sorted(names))
