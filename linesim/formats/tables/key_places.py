"""The sheet and column of each scenario key in a workbook. Both the readers and the writer use this."""

from collections.abc import Mapping
from typing import Any, Literal, NamedTuple

Kind = Literal["time", "count", "number", "name", "names", "flag", "condition", "objective", "breaks"]


class Column(NamedTuple):
    """Also a row of the settings."""

    heading: str
    key: str
    """With dots, if it lies within another. Empty in a list of bare names."""
    kind: Kind
    also: str = ""
    """Other headings, between commas."""
    needed: bool = False
    """In every entry of a list; or, of a station, once another part of the same key is given."""
    rare: bool = False
    """Written only where it is used."""
    note: str = ""
    """For whoever fills it in."""

    @property
    def word(self) -> str:
        return self.heading.lower()

    @property
    def role(self) -> str:
        return self.word.replace(" ", "_")

    @property
    def phrases(self) -> str:
        return f"{self.word}, {self.also}"


class Listed(NamedTuple):
    """A list of the scenario, as a table with a row per entry."""

    title: str
    key: str
    what: str
    signs: str
    """The roles that tell it from other tables; commas part alternatives."""
    columns: tuple[Column, ...]
    rare: bool = False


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

SETTINGS = (
    Column("Name", "name", "name"),
    Column("Time unit", "time_unit", "name", note="Of every time in this workbook: s, min, h, cmin or TMU"),
    Column("Cycle time", "cycle_time", "time", note="Time from one launch to the next"),
    Column("Window", "window", "time", note="Of each station that gives none"),
    Column("Policy", "policy", "name", note="When work does not fit, such as stop, forced or takeover"),
    Column("Layout", "layout", "name", rare=True),
    Column("End at start", "end_at_start", "flag", rare=True),
    Column("Utility workers", "utility_workers", "count", note="How many under andon, if there are no teams"),
    Column("Objective", "objective", "objective", note="Metrics and weights, like overload: 1, purges: 10"),
    Column("Keep mix", "rules.keep_mix", "name", note="models keeps each model near its even share"),
    Column("Frozen", "rules.frozen", "count", note="Units at the head of the sequence that stay"),
    Column("Max ahead", "rules.max_ahead", "count", note="Most positions that a unit may move forward"),
    Column("Paint", "rules.paint", "flag", note="yes counts each change of colour as a purge"),
    Column(
        "Batch limit", "rules.paint.batch_limit", "count", "paint batch limit", note="Longest run of a colour"
    ),
    Column("On limit", "rules.paint.on_limit", "name", "paint on limit", rare=True),
    Column("Carry over", "rules.paint.carry_over", "flag", "paint carry over", rare=True),
    Column("Variability cv", "variability.cv", "number", rare=True),
    Column("Variability distribution", "variability.distribution", "name", rare=True),
    Column("Conveyor speed", "conveyor.speed", "number", rare=True),
    Column("Conveyor spacing", "conveyor.spacing", "number", rare=True),
    Column("Shift start", "shift.start", "name", note="Like 06:00; gives the launch list clock times"),
    Column("Break", "shift.breaks", "breaks", note="Like 09:00-09:15; add a row for each"),
)

_IF = (
    "condition, conditions, if, only if, only when, applies to, applies if, applies when, option condition, "
    "option rule, code rule, bedingung, wenn, coderegel, quand, condicion, cuando, condizione, quando"
)
_HOW = 'Models, colours and options, joined like: Estate and not (red or "tow bar")'
_WHEN = Column("When", "when", "condition", _IF, note=_HOW)
_WEIGHT = Column("Weight", "weight", "number", "gewicht, poids, peso", note="1 if empty")
_STATION = Column("Station", "station", "name", needed=True)
WORK = Listed(
    "Work",
    "work",
    "work by option",
    "station when time, station when task",
    (
        _STATION,
        Column("Task", "name", "name"),
        Column("Time", "time", "time", needed=True),
        Column("Utility time", "utility_time", "time", note="What a utility worker needs; the same if empty"),
        _WHEN._replace(note=f"{_HOW}. Every unit if empty."),
    ),
)
_SPACING = (
    Column("Option", "option", "name", "options", rare=True),
    _WHEN,
    Column("At most", "at_most", "count", "max, maximum, hochstens, au plus", needed=True),
    Column(
        "In", "in", "count", "out of, in any, in a row, among, von, sur", needed=True, note="Units in a row"
    ),
    Column("Kind", "kind", "name", "type, art", note="soft is counted, hard must hold, flexible calls help"),
    _WEIGHT,
    _STATION._replace(needed=False, note="Where a flexible rule calls for help"),
    Column("Offset", "offset", "number", note="Of a flexible rule: cycles from the launch to that station"),
    Column("Busy", "busy", "number", note="Of a flexible rule: cycles for which a call keeps a worker"),
)
_LEVEL = (_WHEN._replace(needed=True), _WEIGHT)
_CHANGEOVERS = (
    Column("From", "from", "condition", "from colour, from color, from model, von", needed=True, note=_HOW),
    Column("To", "to", "condition", "to colour, to color, to model, nach", needed=True, note="The next unit"),
    Column(
        "Cost", "cost", "number", "costs, penalty, kosten, cout, coste, costo", note="Empty bans the pair"
    ),
)
_PREVIOUS = (Column("Previous units", "", "name", needed=True),)
_BASELINE = (Column("Baseline sequence", "", "name", needed=True),)
OUTAGES = Listed(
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
TEAMS = Listed(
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
LISTS = (
    WORK,
    Listed("Spacing", "rules.spacing", "spacing rules", "at_most in", _SPACING),
    Listed("Level", "rules.level", "level rules", "when weight", _LEVEL),
    Listed("Changeovers", "rules.changeovers", "changeovers", "from to", _CHANGEOVERS),
    OUTAGES,
    TEAMS,
    Listed("Previous", "rules.previous", "previous units", "previous_units", _PREVIOUS, rare=True),
    Listed("Baseline", "baseline", "a baseline", "baseline_sequence", _BASELINE, rare=True),
)
