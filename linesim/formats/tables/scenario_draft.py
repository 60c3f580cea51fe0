"""Collects what several tables give, checks that it fits together, and makes a scenario's keys of it."""

from collections import Counter
from collections.abc import Collection
from typing import Any

from linesim.common.errors import ScenarioError, listed, shown, suggest
from linesim.formats.tables.grid import Cell
from linesim.formats.tables.key_places import STATION_COLUMNS
from linesim.formats.tables.numerals import TimeUnit
from linesim.formats.tables.reading import Reading, role_flag
from linesim.formats.tables.station_order import StationOrder
from linesim.scenario.document import PlacedDict, PlacedList

ONLY_MODEL = "Product"


def put(entry: PlacedDict, key: str, value: Any, cell: Cell) -> None:
    """Set `key` and record its cell. A second, different value is refused. A key like `a.b` is nested."""
    outer, _, key = key.rpartition(".")
    entry = section(entry, outer, cell)
    if key in entry and entry[key] != value:
        problem = f"this {key.replace('_', ' ')} differs from that in {entry.places[key]}"
        raise cell.error(problem, "Make them agree, or delete one.")
    if key not in entry:
        entry[key], entry.places[key] = value, cell.place


def section(entry: PlacedDict, key: str, cell: Cell) -> PlacedDict:
    """The nested mapping under a dotted key, which is created if it is missing."""
    for step in filter(None, key.split(".")):
        entry.places.setdefault(step, cell.place)
        entry = entry.setdefault(step, PlacedDict())
    return entry


def placed_list(entries: list[PlacedDict], key: str) -> PlacedList:
    """The entries as a list in which each has the place of its `key`, for error messages."""
    values = PlacedList(entries)
    values.places = {index: entry.places.get(key, "") for index, entry in enumerate(entries)}
    return values


class ScenarioDraft:
    """The scenario so far. Each table's reader adds to it, and `finished` returns the keys."""

    def __init__(
        self, time_unit: str | None, reading: Reading, models: Collection[str], stations: Collection[str]
    ) -> None:
        """`models` and `stations` are those that the scenario itself names."""
        self.reading = reading
        self._own_models, self._own_stations = dict.fromkeys(models), set(stations)
        self.keys = PlacedDict()
        self.models: dict[str, PlacedDict] = {}
        self.stations: dict[str, PlacedDict] = {}
        self.times: dict[str, dict[str, dict[str, tuple[Any, Cell]]]] = {"times": {}, "utility_times": {}}
        """The time and its cell, by the scenario's key, the model and the station."""
        self.orders: list[PlacedDict] = []
        self.unit = TimeUnit(time_unit, reading)
        self.order = StationOrder()
        self._claimed: dict[str, Cell] = {}
        self._beside_demand: list[Cell] = []
        self.has_work = False
        self.worked: set[str] = set()
        """The stations that `work` names."""
        self.has_own_stations = bool(stations)
        self.mentioned: dict[str, str] = {}
        """The names in conditions and rules, keyed by their lower case."""
        self.listed_models: list[str] = []
        """The models that a table without times lists."""

    def model(self, name: str, cell: Cell) -> PlacedDict:
        """The keys of the model with this name, which is added if it is new."""
        return _entry(self.models, name, cell)

    def station(self, name: str, cell: Cell) -> PlacedDict:
        """The keys of the station with this name, which is added if it is new."""
        return _entry(self.stations, name, cell)

    def knows(self, name: str) -> bool:
        """Whether the scenario or an earlier table has a model or a station of this name."""
        return any(
            name in names for names in (self.models, self.stations, self._own_models, self._own_stations)
        )

    def lists_stations(self) -> bool:
        return bool(self.stations) or self.has_own_stations

    def names_of_units(self) -> set[str]:
        """The models, colours and options so far."""
        units = [*self.models.values(), *self.orders]
        colors = (unit["color"] for unit in units if "color" in unit)
        return {*self.models, *self._own_models, *colors}.union(*(unit.get("options", ()) for unit in units))

    def only_model(self, cell: Cell) -> str:
        """The name for times that are given without a model."""
        names = list(self.models | self._own_models)
        if len(names) > 1:
            problem = f"no column tells which of {listed(names)} these times are for"
            mend = f"Add one, or pass {role_flag('HEADING', 'model')}. Work by option needs a column When."
            raise cell.error(problem, mend)
        return names[0] if names else ONLY_MODEL

    def claim(self, what: str, cell: Cell, beside_demand: Collection[Cell] = ()) -> None:
        """Record that the table at `cell` gives `what`, such as the times. A second such table is refused.

        `beside_demand` are the headings of its stations, if it also gives the demand.
        """
        if what == "times":
            if what in self._claimed and bool(beside_demand) != bool(self._beside_demand):
                other = self._claimed[what] if beside_demand else cell
                raise _extra_numbers([*beside_demand, *self._beside_demand], other)
            self._beside_demand = list(beside_demand)
        if what in self._claimed:
            problem = f"this is a second table of {what}, after {self._claimed[what].place}"
            mend = "If each holds a part, such as one model's, join them in one. "
            timed = any(cell.text in (name, *given) for name, given in self.times["times"].items())
            if what == "times" and not (beside_demand or cell.role or timed or cell.text.isdigit()):
                mend += f"If this column is the demand, pass {role_flag(cell, 'demand')}. "
            table = role_flag("SHEET!*", "ignore")
            mend += f"{table} leaves out a sheet or a file, and {role_flag('HEADING', 'ignore')} a column."
            raise cell.error(problem, mend)
        self._claimed[what] = cell

    def finished(self) -> PlacedDict:
        """Check the tables against each other, and return the scenario's keys."""
        data = self.keys
        if self.unit.name:
            data.setdefault("time_unit", self.unit.name)
        if self.times["times"]:
            self._check_timed()
        elif self.has_work:
            self._warn_of_unlisted_models()
        self.unit.warn_of_bare()
        self._check_pairs()
        order = self.order.resolve(list(self.stations), self.reading)
        self.stations = {name: self.stations[name] for name in order}
        for key, by_model in self.times.items():
            for name, given in by_model.items():
                self._add_times(self.models[name], key, given)
        self._settle_demand()
        for key, entries in (("stations", self.stations), ("models", self.models)):
            if entries:
                data[key] = placed_list(list(entries.values()), "name")
        if self.orders:
            data["orders"] = placed_list(self.orders, "number")
        return data

    def _check_pairs(self) -> None:
        """Refuse a station with only one of two columns that go together, such as those of breakdowns."""
        for column in (column for column in STATION_COLUMNS if column.needed):
            outer, _, key = column.key.partition(".")
            for name, station in self.stations.items():
                if outer in station and key not in station[outer]:
                    place = f"{station.places[outer]}, stations[{name}].{column.key}"
                    raise ScenarioError("this is missing", f"Give it under {shown(column.heading)}.", place)

    def _check_timed(self) -> None:
        """Refuse a model or a station that the table of times lacks, unless `work` can give its times."""
        timed = self.times["times"]
        stations = dict.fromkeys(station for given in timed.values() for station in given)
        models = dict.fromkeys(timed)
        if self.has_work:
            models |= dict.fromkeys(self.listed_models) | self._own_models
            only_worked = self.stations.keys() & self.worked - stations.keys()
            stations |= dict.fromkeys(only_worked)
            for given in timed.values():
                given |= dict.fromkeys(only_worked, (0, next(iter(given.values()))[1]))
        for kind, entries, known in (("model", self.models, models), ("station", self.stations, stations)):
            for name, entry in entries.items():
                if name not in known:
                    problem = f"the table of times has no {kind} {shown(name)}"
                    raise ScenarioError(problem, suggest(name, known), str(entry.places["name"]))

    def _warn_of_unlisted_models(self) -> None:
        """With work by option, a misspelt model would pass for a new one."""
        known = dict.fromkeys(self.listed_models) | self._own_models
        for name in (name for name in self.models if known and name not in known):
            problem = f"{shown(name)} is not among the listed models, and is read as one more"
            self.reading.warn(f"{self.models[name].places['name']}: {problem}. {suggest(name, known)}")

    def _add_times(self, model: PlacedDict, key: str, given: dict[str, tuple[Any, Cell]]) -> None:
        every = self.times["times"][model["name"]] | given
        model[key] = PlacedList(every[name][0] for name in self.stations)
        model[key].places = {index: every[name][1].place for index, name in enumerate(self.stations)}

    def _settle_demand(self) -> None:
        """If only some models have a demand, give the others 0, with a warning."""
        lacking = [model for model in self.models.values() if "demand" not in model]
        if self.orders or not lacking or len(lacking) == len(self.models):
            return
        names = listed(model["name"] for model in lacking)
        self.reading.warn(f"No demand is given for {names}, so none of them is built.")
        for model in lacking:
            model["demand"] = 0


def _extra_numbers(headings: list[Cell], times: Cell) -> ScenarioError:
    """The error for numbers beside the demand, when another table gives the times."""
    names = listed(shown(cell.text) for cell in headings)
    problem = f"the numbers of {names} stand beside the demand, but the times are in {times.place}"
    flag = role_flag(headings[0] if len(headings) == 1 else "HEADING", "ignore")
    mend = f"If they are no times, pass {flag}{' for each' if headings[1:] else ''}. "
    return headings[0].error(problem, f"{mend}If they are, join the two tables in one.")


def count_demand(data: Any) -> None:
    """If the tables give neither demand nor orders, count each model's demand from the sequence.

    With no sequence either, a single unnamed model gets a demand of 1.
    """
    models = data.get("models")
    if data.get("orders") or not isinstance(models, list):
        return
    if not all(isinstance(model, dict) and "demand" not in model for model in models):
        return
    if isinstance(data.get("sequence"), list):
        counts = Counter(map(str, data["sequence"]))
        # If the sequence names no model, a demand of 1 lets the error be about its names, not about demand.
        none = not any(counts[str(model.get("name"))] for model in models)
        for model in models:
            model["demand"] = 1 if none and counts else counts[str(model.get("name"))]
    elif [model.get("name") for model in models] == [ONLY_MODEL]:
        models[0]["demand"] = 1


def _entry(entries: dict[str, PlacedDict], name: str, cell: Cell) -> PlacedDict:
    if name not in entries:
        entries[name] = PlacedDict()
        put(entries[name], "name", name, cell)
    return entries[name]
