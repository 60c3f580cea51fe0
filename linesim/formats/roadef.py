"""Reads an instance of the ROADEF 2005 challenge: one day at a Renault plant, in a folder of four files."""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from linesim.common.errors import ScenarioError, listed, shown
from linesim.formats.file_io import read_text
from linesim.formats.tables.grid import parse_csv
from linesim.scenario.document import Document, PlacedList
from linesim.scenario.fields import InvalidValue, count

FILES = {
    "vehicles.txt": "ident",
    "ratios.txt": "ratio",
    "paint_batch_limit.txt": "limitation",
    "optimization_objectives.txt": "rank",
}
"""Each file's name, and a heading by which its header is found."""
RANK_WEIGHTS = {1: 1_000_000, 2: 1_000, 3: 1}


class _Row:
    def __init__(self, cells: dict[str, str], place: str) -> None:
        self.cells, self.place = cells, place

    def text(self, column: str) -> str:
        if not (text := self.cells.get(column.lower())):
            raise self.error(column, "there is no value", "Fill it in, under a header of that name.")
        return text

    def count(self, column: str, among: Any = None) -> int:
        try:
            number = count(self.text(column))
        except InvalidValue as invalid:
            raise self.error(column, invalid.problem, invalid.mend) from None
        if among and number not in among:
            raise self.error(column, f"{number} is unknown", f"Use one of: {listed(among)}.")
        return number

    def error(self, column: str, problem: str, mend: str) -> ScenarioError:
        return ScenarioError(problem, mend, f"{self.place}, {column}")


def _rows(path: Path, heading: str) -> list[_Row]:
    """The rows under the header that holds this heading."""
    header: list[str] = []
    rows = []
    for row in parse_csv(read_text(path), str(path)).rows:
        cells, place = [cell.text for cell in row], row[0].origin
        if not header:
            header = [cell.lower() for cell in cells] if heading in map(str.lower, cells) else []
        elif len(cells) > len(header):
            problem = f"{len(cells)} values stand under {len(header)} headings"
            raise ScenarioError(problem, "Give one for each, with semicolons between.", place)
        else:
            rows.append(_Row(dict(zip(header, cells, strict=False)), place))
    if not header:
        raise ScenarioError(f"there is no heading {shown(heading)}", "Restore the header.", f"{path}, line 1")
    return rows


def read_roadef(folder: Path) -> Document:
    if missing := [name for name in FILES if not (folder / name).is_file()]:
        mend = "Name a scenario file, a table, or the folder of one ROADEF instance."
        raise ScenarioError(f"this folder lacks {listed(missing)}", mend, str(folder))
    vehicles, ratios, limits, objectives = (_rows(folder / name, heading) for name, heading in FILES.items())
    for name, rows in zip(FILES, (vehicles, ratios, limits, objectives), strict=True):
        if not rows and rows is not ratios:
            raise ScenarioError("nothing follows the header", "Add its rows.", f"{folder / name}, line 1")
    weights = _weights(objectives)
    spacing = PlacedList(_rule(row, weights) for row in ratios)
    spacing.places = {index: row.place for index, row in enumerate(ratios)}
    earlier, today = _by_day(vehicles)

    models: dict[tuple[str, ...], dict[str, Any]] = {}

    def model_of(car: _Row, demand: int) -> str:
        color = car.text("Paint Color")
        options = [rule["option"] for rule in spacing if car.count(rule["option"], (0, 1))]
        new = {"name": f"M{len(models) + 1}", "demand": 0, "color": color, "options": options}
        model = models.setdefault((color, *options), new)
        model["demand"] += demand
        return model["name"]

    sequence = [model_of(car, 1) for car in today]
    previous = [model_of(car, 0) for car in earlier]
    orders = PlacedList(
        {"number": car.text("Ident"), "model": model} for car, model in zip(today, sequence, strict=True)
    )
    orders.places = {index: car.place for index, car in enumerate(today)}
    paint = {"batch_limit": limits[0].count("limitation"), "carry_over": False}
    data = {
        "name": folder.resolve().name,
        "objective": {"spacing_excess": 1, "purges": weights["paint"]},
        "models": list(models.values()),
        "orders": orders,
        "sequence": sequence,
        "rules": {"previous": previous, "spacing": spacing, "paint": paint},
    }
    return Document(data, str(folder), tuple(_warnings(vehicles[0], ratios, weights, folder)))


def _warnings(car: _Row, ratios: list[_Row], weights: dict[str, int], folder: Path) -> Iterator[str]:
    """Warnings of options without a ratio, and of objectives without a rank."""
    ruled = {row.text("Ident").lower() for row in ratios}
    if unruled := [name.upper() for name in car.cells if re.match("[hl]prc", name) and name not in ruled]:
        yield f"{folder / 'ratios.txt'} has no ratio for {listed(unruled)}, which the vehicles have."
    ranks = folder / "optimization_objectives.txt"
    if not weights["paint"]:
        yield f"{ranks} gives paint no rank, so purges cost nothing."
    if not weights["high"] and any(row.count("Prio") for row in ratios):
        yield f"{ranks} gives high priority no rank, so its rules cost nothing."


def _weights(objectives: list[_Row]) -> dict[str, int]:
    """The weights of high-priority rules, low-priority rules and paint, from their ranks."""
    weights = {"high": 0, "low": 0, "paint": 0}
    for row in objectives:
        name = row.text("objective name")
        if (kind := name.lower().split("_")[0]) not in weights:
            mend = "Start it with high_priority, low_priority or paint_color."
            raise row.error("objective name", f"{shown(name)} is unknown", mend)
        weights[kind] = RANK_WEIGHTS[row.count("rank", RANK_WEIGHTS)]
    return weights


def _rule(row: _Row, weights: dict[str, int]) -> dict[str, Any]:
    if not (ratio := re.fullmatch(r"([0-9]{1,9})\s*/\s*([0-9]{1,9})", row.text("Ratio"))):
        raise row.error("Ratio", f"{shown(row.text('Ratio'))} is not a ratio", "Write it like 2/5.")
    weight = weights["high" if row.count("Prio", (0, 1)) else "low"]
    return {"option": row.text("Ident"), "at_most": int(ratio[1]), "in": int(ratio[2]), "weight": weight}


def _by_day(vehicles: list[_Row]) -> tuple[list[_Row], list[_Row]]:
    """The cars before the last date, and those on it, each in the order of their ranks."""

    def date(car: _Row) -> tuple[int, ...]:
        if not re.fullmatch(r"[0-9]{1,9}(\s+[0-9]{1,9}){2}", car.text("Date")):
            raise car.error("Date", f"{shown(car.text('Date'))} is not a date", "Write year, week and day.")
        return tuple(map(int, car.text("Date").split()))

    is_ranked = any(car.cells.get("seqrank") for car in vehicles)
    cars = sorted(vehicles, key=lambda car: (date(car), car.count("SeqRank") if is_ranked else 0))
    last = date(cars[-1])
    return [car for car in cars if date(car) < last], [car for car in cars if date(car) == last]
