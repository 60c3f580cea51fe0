"""The order in which a unit passes the stations, from what the tables say of it."""

import re
from itertools import pairwise

from linesim.common.errors import listed, shown
from linesim.formats.tables.grid import Cell
from linesim.formats.tables.reading import Reading

Route = dict[str, tuple[int, Cell]]
"""Each station's position, and the cell that gives it."""
_MEND = "A column Position, or a scenario's `stations`, gives the order."
_NUMBERED = re.compile(r"(\D*)([0-9]{1,9})")


class StationOrder:
    """The scenario wins, then a column of positions, a table of models by stations, a list of stations."""

    def __init__(self) -> None:
        self._fixed: list[str] = []
        self._routes: list[Route] = []
        self._with_times: list[str] = []
        self._lists: list[tuple[list[str], Cell]] = []

    def fix(self, names: list[str]) -> None:
        self._fixed = names

    def follow(self, route: Route) -> None:
        self._routes.append(route)

    def listed(self, names: list[str], cell: Cell, with_times: bool) -> None:
        if with_times:
            self._with_times = names
        else:
            self._lists.append((names, cell))

    def of(self, met: list[str], reading: Reading) -> list[str]:
        """`met` has all stations, as they first came."""
        order = list(dict.fromkeys([*self._with_times, *met]))
        if self._fixed:
            return self._fixed
        if self._routes:
            return self._by_position(order)
        for names, cell in self._lists:
            if len(names) == len(order) and names != order:
                order = order if self._with_times else names
                problem = "the stations are listed in another order here than with their times"
                reading.warn(f"{cell.place}: {problem}. They are read as {listed(order)}. {_MEND}")
                return order
        if _out_of_count(order, by_rows=not self._with_times):
            reading.warn(f"The stations are read as {listed(order)}, which is not by number. {_MEND}")
        return order

    def _by_position(self, order: list[str]) -> list[str]:
        first: dict[str, int] = {}
        for route in self._routes:
            for name, (position, _) in route.items():
                first[name] = min(position, first.get(name, position))
        if missing := [name for name in order if name not in first]:
            cell = next(iter(self._routes[0].values()))[1]
            raise cell.error(f"{listed(map(shown, missing))} has no position", "Give every station one.")
        order = sorted(order, key=first.__getitem__)
        for route in self._routes:
            for before, after in pairwise(name for name in order if name in route):
                if route[before][0] > route[after][0]:
                    problem = f"{shown(after)} comes before {shown(before)} here, but after it elsewhere"
                    raise route[after][1].error(problem, "On a paced line all units take one way.")
        return order


def _out_of_count(names: list[str], by_rows: bool) -> bool:
    """S1, S10, S2 were sorted as text. Rows of times may come in any order."""
    parts = [found for name in names if (found := _NUMBERED.fullmatch(name))]
    if len(parts) < len(names) or len({found[1] for found in parts}) != 1:
        return False
    numbers = [int(found[2]) for found in parts]
    return numbers != sorted(numbers) and (by_rows or names == sorted(names))
