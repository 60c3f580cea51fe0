"""A workbook's table of settings, so that it runs without flags."""

import re
from typing import Any

from linesim.common.errors import ScenarioError, shown, suggest
from linesim.formats.objective_in import objective_in
from linesim.formats.tables.columns import leave_out, refuse_other_measure, value_in
from linesim.formats.tables.grid import Cell
from linesim.formats.tables.headed_table import HeadedTable
from linesim.formats.tables.headings import bracketed, unit_of, words
from linesim.formats.tables.key_places import SETTINGS, Column
from linesim.formats.tables.marks import in_english
from linesim.formats.tables.numerals import Numerals
from linesim.formats.tables.reading import role_flag
from linesim.formats.tables.scenario_draft import ScenarioDraft, put, section
from linesim.scenario.document import PlacedList

_BY_PHRASE = {phrase: setting for setting in SETTINGS for phrase in setting.phrases.split(", ") if phrase}
_PAINT = "rules.paint"


def read_settings(table: HeadedTable, plan: ScenarioDraft) -> None:
    at = table.columns("setting")["setting"]
    units = table.unit_column()
    value = next((index for index, cell in enumerate(table.header) if words(cell.text) == "value"), at + 1)
    if value == len(table.header):
        raise table.header[at].error("the settings have no values", "Add a column Value to the right.")
    leave_out(table, [at, value, *units], plan.reading)
    rows = [(_setting(row[at]), row) for row in table.rows if row[value].filled]
    numerals = Numerals((row[value] for _, row in rows), table.grid.separator, plan.unit)
    # The unit comes first, since a cycle time of 1:05 depends on it; and Paint after its own settings.
    for setting, row in sorted(rows, key=lambda pair: {"time_unit": -1, _PAINT: 1}.get(pair[0].key, 0)):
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
        elif setting.key == _PAINT:
            _set_paint(value_in(cell, setting, numerals), cell, plan)
        elif setting.key == "rules.keep_mix":
            put(plan.keys, setting.key, in_english(cell.name()), cell)
        elif setting.kind == "objective":
            put(plan.keys, setting.key, _objective(cell), cell)
        else:
            put(plan.keys, setting.key, value_in(cell, setting, numerals), cell)


def _setting(label: Cell) -> Column:
    name = label.name("setting")
    phrase = (
        label.role.replace("_", " ") if label.role in ("cycle_time", "window") else words(bracketed(name)[0])
    )
    if phrase not in _BY_PHRASE:
        nearest = suggest(phrase, (setting.word for setting in SETTINGS))
        raise label.error(
            f"the setting {shown(name)} is unknown", f"{nearest} {role_flag(label, 'ignore')} leaves it out."
        )
    return _BY_PHRASE[phrase]


def _set_paint(wanted: bool, cell: Cell, plan: ScenarioDraft) -> None:
    if wanted:
        section(plan.keys, _PAINT, cell)
    elif plan.keys.get("rules", {}).get("paint"):
        raise cell.error("there is no paint rule, but it has settings", "Write yes here, or empty those.")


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
