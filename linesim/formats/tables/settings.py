"""A workbook's table of settings, so that it runs without flags."""

import re
from typing import Any

from linesim.common.errors import ScenarioError, shown, suggest
from linesim.formats.objective_in import objective_in
from linesim.formats.tables.columns import leave_out, refuse_other_measure, value_in
from linesim.formats.tables.grid import Cell
from linesim.formats.tables.headed_table import HeadedTable
from linesim.formats.tables.headings import bracketed, unit_of, words
from linesim.formats.tables.key_places import setting_rows, value_at
from linesim.formats.tables.numerals import Numerals
from linesim.formats.tables.reading import role_flag
from linesim.formats.tables.scenario_draft import ScenarioDraft, put, section
from linesim.scenario.document import PlacedList
from linesim.scenario.table_layout import Column


def read_settings(table: HeadedTable, plan: ScenarioDraft) -> None:
    at = table.columns("setting")["setting"]
    units = table.unit_column()
    value = next((index for index, cell in enumerate(table.header) if words(cell.text) == "value"), at + 1)
    if value == len(table.header):
        raise table.header[at].error("the settings have no values", "Add a column Value to the right.")
    leave_out(table, [at, value, *units], plan.reading)
    rows = [(_setting(row[at]), row) for row in table.rows if row[value].filled]
    numerals = Numerals((row[value] for _, row in rows), table.grid.separator, plan.unit)
    # The unit comes first, since a cycle time of 1:05 depends on it. A switch comes after its own settings.
    for setting, row in sorted(rows, key=lambda pair: (pair[0].key != "time_unit", _is_switch(pair[0]))):
        cell = row[value]
        if setting.key == "time_unit":
            plan.unit.declare(cell.name(), cell)
        elif setting.kind == "time":
            refuse_other_measure(row[at])
            for unit in (unit_of(row[at].text, of_times=True), *(row[index].text for index in units)):
                plan.unit.agree(unit, cell)
        if setting.kind == "breaks":
            breaks = section(plan.keys, "shift", cell).setdefault("breaks", PlacedList())
            breaks.places[len(breaks)] = cell.place
            breaks.append(_break(cell))
        elif _is_switch(setting):
            _switch(setting, value_in(cell, setting, numerals), cell, plan)
        elif setting.kind == "objective":
            put(plan.keys, setting.key, _objective(cell), cell)
        else:
            put(plan.keys, setting.key, value_in(cell, setting, numerals), cell)


def _setting(label: Cell) -> Column:
    name = label.name("setting")
    phrase = (
        label.role.replace("_", " ") if label.role in ("cycle_time", "window") else words(bracketed(name)[0])
    )
    by_phrase = {each: setting for setting in setting_rows() for each in setting.phrases.split(", ") if each}
    if phrase not in by_phrase:
        nearest = suggest(phrase, (setting.word for setting in setting_rows()))
        raise label.error(
            f"the setting {shown(name)} is unknown", f"{nearest} {role_flag(label, 'ignore')} leaves it out."
        )
    return by_phrase[phrase]


def _is_switch(setting: Column) -> bool:
    """Whether it turns on a rule that has further settings, as Paint does for Batch limit."""
    return setting.kind == "flag" and any(each.key.startswith(f"{setting.key}.") for each in setting_rows())


def _switch(setting: Column, wanted: bool, cell: Cell, plan: ScenarioDraft) -> None:
    if wanted:
        section(plan.keys, setting.key, cell)
    elif value_at(plan.keys, setting.key):
        problem = f"there is no {setting.word} rule, but it has settings"
        raise cell.error(problem, "Write yes here, or empty those.")


def _objective(cell: Cell) -> Any:
    text = cell.name()
    try:
        return objective_in(text)
    except ScenarioError:
        mend = "Write a metric, or metrics with weights, like overload: 1, purges: 10"
        raise cell.error(f"{shown(text)} is not an objective", f"{mend}.") from None


def _break(cell: Cell) -> dict[str, str]:
    times = re.split(r"[-–]| to ", cell.name())
    if len(times) != 2:
        raise cell.error(f"{shown(cell.text)} is not a break", "Write it like 09:00-09:15.")
    return {"start": times[0].strip(), "end": times[1].strip()}
