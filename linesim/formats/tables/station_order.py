"""Works out the order of the stations from what the tables say."""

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
    """Collects the evidence on the stations' order.

    The strongest is the scenario's own list, then a column of positions, then a table of models by stations,
    and last a plain list of stations.
    """

    def __init__(self) -> None:
        self._fixed: list[str] = []
        self._routes: list[Route] = []
        self._with_times: list[str] = []
        self._lists: list[tuple[list[str], Cell]] = []

    def fix(self, names: list[str]) -> None:
        """Take the scenario's own order."""
        self._fixed = names

    def add_route(self, route: Route) -> None:
        """Take one model's positions, or those of all."""
        self._routes.append(route)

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
        if self._routes:
            return self._by_position(order)
        for names, cell in self._lists:
            if len(names) == len(order) and names != order:
                order = order if self._with_times else names
                problem = "the stations are listed in another order here than with their times"
                reading.warn(f"{cell.place}: {problem}. They are read as {listed(order)}. {_MEND}")
                return order
        if _looks_missorted(order, by_rows=not self._with_times):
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
                    raise route[after][1].error(problem, "Give all models the same order of stations.")
        return order


def _looks_missorted(names: list[str], by_rows: bool) -> bool:
    """Whether numbered names are out of order, as S1, S10, S2 are when sorted as text.

    With `by_rows` the order came from rows of times, and any order but the numbers' is doubtful.
    """
    parts = [found for name in names if (found := _NUMBERED.fullmatch(name))]
    if len(parts) < len(names) or len({found[1] for found in parts}) != 1:
        return False
    numbers = [int(found[2]) for found in parts]
    return numbers != sorted(numbers) and (by_rows or names == sorted(names))
