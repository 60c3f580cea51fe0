"""The sheet and column of each scenario key in a workbook. Both the readers and the writer use this."""

from collections.abc import Mapping
from typing import Any

from linesim.scenario.rule_keys import RULE_KEYS
from linesim.scenario.table_layout import CONDITION_NOTE, WHEN_COLUMN, Column, ListTable


def value_at(entry: Any, key: str) -> Any:
    for step in filter(None, key.split(".")):
        entry = entry.get(step) if isinstance(entry, Mapping) else None
    return entry


STATION_COLUMNS = (
    Column("Window", "window", "time", note="The time that a unit spends in the station"),
    Column("Walk", "walk", "time", note="From leaving one unit to being ready for the next"),
    Column("Workers", "workers", "count", note="The size of a crew that works as one; 1 if empty"),
    Column(
        "Beside", "beside", "name", "next to, parallel to, neben", note="An earlier station on this stretch"
    ),
    Column("Reach", "reach", "time", "reach time, vorgriff", note="How much earlier the worker may start"),
    Column("Turns", "turns", "count", "workers in turn", note="Workers who take the units in turn"),
    Column(
        "Buffer capacity",
        "buffer.capacity",
        "count",
        "buffer places",
        needed=True,
        note="Of a store after it",
    ),
    Column("Buffer stock", "buffer.stock", "count", note="On an undisturbed line; half if empty"),
    Column(
        "Breakdowns every",
        "breakdowns.every",
        "time",
        "breakdown every, breaks down every",
        needed=True,
        note="Mean running time from one breakdown to the next (MTBF); none if empty",
    ),
    Column(
        "Breakdowns last",
        "breakdowns.lasts",
        "time",
        "breakdowns lasts, breakdown lasts",
        needed=True,
        note="Their mean length (MTTR)",
    ),
    Column("Length on conveyor", "length", "number", rare=True),
    Column("Variability cv", "variability.cv", "number", rare=True),
    Column("Variability distribution", "variability.distribution", "name", rare=True),
)

_FIRST_SETTINGS = (
    Column("Name", "name", "name"),
    Column("Time unit", "time_unit", "name", note="Of every time in this workbook: s, min, h, cmin or TMU"),
    Column("Cycle time", "cycle_time", "time", note="Time from one launch to the next"),
    Column("Window", "window", "time", note="Of each station that gives none"),
    Column("Policy", "policy", "name", note="When work does not fit, such as stop, forced or takeover"),
    Column("Layout", "layout", "name", rare=True),
    Column("End at start", "end_at_start", "flag", rare=True),
    Column("Utility workers", "utility_workers", "count", note="How many under andon, if there are no teams"),
    Column("Objective", "objective", "objective", note="Metrics and weights, like overload: 1, purges: 10"),
)
_FROZEN = Column(
    "Frozen", "rules.frozen", "count", note="Units at the head of the sequence that stay", order=2
)
_LAST_SETTINGS = (
    Column("Variability cv", "variability.cv", "number", rare=True),
    Column("Variability distribution", "variability.distribution", "name", rare=True),
    Column("Conveyor speed", "conveyor.speed", "number", rare=True),
    Column("Conveyor spacing", "conveyor.spacing", "number", rare=True),
    Column("Shift start", "shift.start", "name", note="Like 06:00; gives the launch list clock times"),
    Column("Break", "shift.breaks", "breaks", note="Like 09:00-09:15; add a row for each"),
)

_STATION = Column("Station", "station", "name", needed=True)
WORK = ListTable(
    "Work",
    "work",
    "work by option",
    "station when time, station when task",
    (
        _STATION,
        Column("Task", "name", "name"),
        Column("Time", "time", "time", needed=True),
        Column("Utility time", "utility_time", "time", note="What a utility worker needs; the same if empty"),
        WHEN_COLUMN._replace(note=f"{CONDITION_NOTE}. Every unit if empty."),
    ),
)
_PREVIOUS = (Column("Previous units", "", "name", needed=True),)
_BASELINE = (Column("Baseline sequence", "", "name", needed=True),)
OUTAGES = ListTable(
    "Outages",
    "outages",
    "outages",
    "station position lasts",
    (
        _STATION,
        Column("Position", "position", "count", needed=True, note="It begins when this unit arrives, from 1"),
        Column("Lasts", "lasts", "time", "outage lasts", needed=True, note="How long the segment halts"),
    ),
)
TEAMS = ListTable(
    "Teams",
    "utility_workers",
    "teams of utility workers",
    "team utility_workers, utility_workers response",
    (
        Column(
            "Team", "name", "name", "teams, team name, equipe, equipo", note="Calls try them in this order"
        ),
        Column("Utility workers", "count", "count", "count, size, team size, members, anzahl", needed=True),
        Column(
            "Stations served",
            "stations",
            "names",
            "stations, station, serves, zone, stationen",
            note="Names between commas; all if empty",
        ),
        Column(
            "Response",
            "response",
            "time",
            "response time, reaktionszeit",
            note="From taking a call to being at the unit; 0 if empty",
        ),
    ),
)


def list_tables() -> tuple[ListTable, ...]:
    """A table for each list of the scenario, those of the registered rules included."""
    return (
        WORK,
        *(key.table for key in RULE_KEYS.values() if key.table),
        OUTAGES,
        TEAMS,
        ListTable("Previous", "rules.previous", "previous units", "previous_units", _PREVIOUS, rare=True),
        ListTable("Baseline", "baseline", "a baseline", "baseline_sequence", _BASELINE, rare=True),
    )


def setting_rows() -> tuple[Column, ...]:
    """The rows of the sheet Settings, those of the registered rules included."""
    of_rules = [_FROZEN, *(row for key in RULE_KEYS.values() for row in key.settings)]
    return (*_FIRST_SETTINGS, *sorted(of_rules, key=lambda row: row.order), *_LAST_SETTINGS)
