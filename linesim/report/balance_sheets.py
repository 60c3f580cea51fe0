"""A balance as the sheets of a workbook."""

from dataclasses import replace
from fractions import Fraction
from typing import Any

from linesim.balancing.balancer import CheckedBalance
from linesim.balancing.check_balance import StationAssignment, average_load
from linesim.balancing.tables.read import descriptions_in
from linesim.balancing.tasks import TaskList
from linesim.formats.xlsx_out import Sheet
from linesim.report.balance_words import balance_verdict

LONGEST_CELL = 32_767


def balance_sheets(balanced: CheckedBalance) -> dict[str, Sheet]:
    """The sheets by name. Loads and times are those of the average unit, except in a model's own column.

    A task's own times are its full ones, beside its frequency.
    """
    given = balanced.task_list
    sheets = {"Stations": _stations(balanced), "Tasks": _tasks(balanced)}
    if len(given.models) > 1:
        rows = [
            [number, *_by_model(given, station), _number(average_load(given, station))]
            for number, station in enumerate(balanced.stations, 1)
        ]
        header = ["Station", *(_with_time_unit(name, given) for name in (*given.models, "Average unit"))]
        sheets["Loads"] = header, [*rows, ["Demand", *given.demand.tolist(), ""]]
    return sheets | {"Summary": _summary(balanced)}


def _stations(balanced: CheckedBalance) -> Sheet:
    given, cycle, rows = balanced.task_list, balanced.cycle_time, []
    assert cycle, "there is no assignment"
    for number, station in enumerate(balanced.stations, 1):
        load, names = average_load(given, station), [given.tasks[task] for task in station.tasks]
        rows.append([number, *_worker(given, station), _number(load), _number(cycle - load), _joined(names)])
    workers = ["Worker"] if given.workers else []
    return [
        "Station",
        *workers,
        _with_time_unit("Load", given),
        _with_time_unit("Idle", given),
        "Tasks",
    ], rows


def _tasks(balanced: CheckedBalance) -> Sheet:
    given, rows = balanced.task_list, []
    full, weighted = replace(given, times=given.full_times), min(given.frequency) < 1
    described = descriptions_in(given.document)
    models = given.models if len(given.models) > 1 else ()
    before: list[list[str]] = [[] for _ in given.tasks]
    for earlier, later in given.precedence.tolist():
        before[later].append(given.tasks[earlier])
    for number, station in enumerate(balanced.stations, 1):
        for task in station.tasks:
            name, alone = given.tasks[task], StationAssignment(station.worker, [task])
            words = [name, described.get(name, "")] if described else [name]
            times = [_number(average_load(full, alone)), *(_by_model(full, alone) if models else ())]
            times += [_number(given.frequency[task])] if weighted else []
            rows.append([number, *_worker(given, station), *words, *times, _joined(before[task])])
    naming = [*(["Worker"] if given.workers else []), "Task", *(["Description"] if described else [])]
    return [
        "Station",
        *naming,
        *(_with_time_unit(name, given) for name in ("Time", *models)),
        *(["Frequency"] if weighted else []),
        "Predecessors",
    ], rows


def _summary(balanced: CheckedBalance) -> Sheet:
    given = balanced.task_list
    rows: list[list[Any]] = [
        ["Line", given.name],
        ["Stations", len(balanced.stations)],
        [_with_time_unit("Cycle time", given), _number(balanced.cycle_time or Fraction())],
        ["Result", balance_verdict(balanced)],
    ]
    return ["Figure", "Value"], rows + [["Warning", note] for note in given.document.notes]


def _by_model(given: TaskList, station: StationAssignment) -> list[float]:
    ticks = given.times[given.row_of(station.worker), station.tasks].sum(axis=0)
    return [_number(Fraction(time, given.scale)) for time in ticks.tolist()]


def _worker(given: TaskList, station: StationAssignment) -> list[str]:
    return [given.workers[station.worker]] if given.workers else []


def _joined(names: list[str]) -> str:
    text = ("; " if any("," in name for name in names) else ", ").join(names)
    return text if len(text) <= LONGEST_CELL else f"{text[: LONGEST_CELL - 1]}…"


def _with_time_unit(heading: str, given: TaskList) -> str:
    return f"{heading} ({given.time_unit})" if given.time_unit else heading


def _number(time: Fraction) -> float:
    return time.numerator if time.denominator == 1 else round(float(time), 6)
