"""Reads which units need each task: a share of them, or the models that a condition names."""

import re
from collections.abc import Collection
from fractions import Fraction

from linesim.balancing.tables.links import says_none
from linesim.balancing.tables.task_headings import with_role
from linesim.balancing.task_spec import UNABLE, share
from linesim.common.errors import listed, shown
from linesim.formats.tables.grid import Cell
from linesim.formats.tables.headed_table import HeadedTable
from linesim.formats.tables.headings import words
from linesim.formats.tables.numerals import Numerals, TimeUnit
from linesim.formats.tables.reading import Reading, role_flag
from linesim.formats.tables.scenario_draft import put
from linesim.scenario.conditions import Units, names_of, parsed
from linesim.scenario.document import PlacedDict
from linesim.scenario.fields import InvalidValue

_EVERY_UNIT = ("all", "all models", "all units", "every unit", "always", "any", "alle", "immer", "*")
_PER_CENT = re.compile(r"%|percent|per cent|pct|prozent", re.IGNORECASE)
_MAY_BE_OF_WORK = re.compile(r"^(?!.*units).*(share|proportion|anteil)")
_ROUNDING = 0.0051
_CONDITIONS = re.compile(
    r"when|if|condition|(only|used|needed) (for|if|when|on)|applies to|applicability|bedingung|"
    r"(for )?(models?|variants?|products?|options?|modell|variante)"
)


def read_frequencies(table: HeadedTable, tasks: list[PlacedDict], reading: Reading) -> list[int]:
    """Give the tasks their `frequency`, and return the column that was read, if any."""
    if (at := table.columns("frequency").get("frequency")) is None:
        return []
    heading, cells = table.header[at], table.column(at)
    numerals, in_per_cent = Numerals(cells, table.grid.separator, TimeUnit(None, reading)), []
    for task, cell in zip(tasks, cells, strict=True):
        if cell.filled and (cell.fault or cell.text.casefold() not in ("-", "–", *_EVERY_UNIT)):
            text = cell.name() and cell.text
            if text.endswith("%") or cell.unit == "%":
                text = f"{numerals.number(cell._replace(text=text.rstrip('% ')))}%"
            elif not re.search("[/a-z]", text):
                text = str(number := numerals.number(cell))
                if _PER_CENT.search(heading.text):
                    text += "%"
                    in_per_cent.append(number)
            put(task, "frequency", cell.checked(share, text), cell)
    if 0 < max(in_per_cent, default=0) <= 1:
        problem = f"under {shown(heading.text)}, {max(in_per_cent)} could be a share or a percentage"
        raise heading.error(problem, "Write each with its sign, like 25%, or head the column Frequency.")
    shares = [float(task.get("frequency", 1)) for task in tasks]
    if heading.declared or not _MAY_BE_OF_WORK.search(words(heading.text)) or not _is_whole(shares):
        return [at]
    for task in tasks:
        task.pop("frequency", None)
    problem = f"{shown(heading.text)} adds up to 100%, so it is read as a share of the work, and left out"
    mend = f"If it is the share of the units that need each task, pass {role_flag(heading, 'frequency')}."
    reading.warn(f"{heading.place}: {problem}. {mend}")
    return [at] if _follow_the_times(shares, tasks) else []


def _is_whole(shares: list[float]) -> bool:
    """Whether the shares add up to 1, give or take their rounding to whole percentages."""
    return max(shares) < 1 and abs(sum(shares) - 1) <= _ROUNDING * len(shares)


def _follow_the_times(shares: list[float], tasks: list[PlacedDict]) -> bool:
    """Whether each share is the task's part of the total time. Equal times could fit by chance."""
    if any(isinstance(task.get("times", {}), dict) for task in tasks):
        return False
    times = [float(task["times"]) for task in tasks]
    total = sum(times)
    misses = (abs(part - time / total) for part, time in zip(shares, times, strict=True))
    return len(set(times)) > 1 and max(misses) <= _ROUNDING


def read_conditions(
    table: HeadedTable, tasks: list[PlacedDict], models: list[str], used: Collection[int], reading: Reading
) -> list[int]:
    """Give a task no time on the models that its condition rules out. Returns the column, if it was read."""
    named = (at for at, cell in enumerate(table.header) if _CONDITIONS.fullmatch(words(cell.text)))
    if (at := next((at for at in (*with_role(table, "when"), *named) if at not in used), None)) is None:
        return []
    limited = [
        (task, cell, _models_in(cell, models))
        for task, cell in zip(tasks, table.column(at), strict=True)
        if cell.fault
        or (not (says_none(cell.text) and cell.text != "0") and cell.text.lower() not in _EVERY_UNIT)
    ]
    # An option's name only explains a frequency. Beside a model's name, a frequency may be a share of either.
    limited = [(task, cell, own) for task, cell, own in limited if own is not None or not _is_rare(task)]
    for task, cell, own in limited:
        if own is None:
            known = f"the models are {listed(models)}" if models else "no models are given"
            problem = f"{shown(cell.text)} does not say how many units need the task, as {known}"
            mend = "Add a column Frequency with their share, or a sheet `Model, Demand`."
        elif _is_rare(task) and len(own) < len(models):
            problem = f"the frequency may be a share of all units, or of {shown(cell.text)} alone"
            mend = "Give each model a column of times instead, with 0 where it lacks the task."
        else:
            continue
        reading.warn(f"{cell.place}: {problem}. {mend}")
        return []
    for task, _, own in limited:
        holder = task.get("by_worker", task)
        for key in [key for key in holder if holder is not task or key == "times"]:
            if (time := holder[key]) != UNABLE:
                times = time if isinstance(time, dict) else dict.fromkeys(models, time)
                holder[key] = {model: each if model in (own or ()) else 0 for model, each in times.items()}
    return [at]


def _is_rare(task: PlacedDict) -> bool:
    return Fraction(task.get("frequency", 1)) < 1


def _models_in(cell: Cell, models: list[str]) -> set[str] | None:
    """The models of a list such as `Base, Lux`, or of a condition such as `not Base`. None for other text."""
    by_lower = {model.casefold(): model for model in models} | {model: model for model in models}
    for parts in ([cell.name()], [part.strip() for part in re.split("[,;|/\n]", cell.text)]):
        if all(found := [by_lower.get(part) or by_lower.get(part.casefold(), "") for part in parts]):
            return set(found)
    try:
        if not set(names_of(parsed(cell.text))) <= set(models):
            return None
    except InvalidValue:
        return None
    meeting = Units([model] for model in models).meeting(cell.text)
    # No unit is both "Base and Lux", so that is not what its writer meant.
    return {model for model, meets in zip(models, meeting, strict=True) if meets} or None
