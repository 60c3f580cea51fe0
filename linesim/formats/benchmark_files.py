"""Reads two benchmark formats that are plain lists of numbers: `.mix` lines and CSPLib car sequencing."""

import re
from typing import Any

from linesim.common.errors import ScenarioError, shown
from linesim.scenario.build import MOST_STATIONS, MOST_TIMES, MOST_UNITS
from linesim.scenario.checked_rules import MOST_RULES
from linesim.scenario.document import Document, PlacedDict, PlacedList
from linesim.scenario.fields import InvalidValue, amount, count

_COMMENT = re.compile(r"[#%].*")
_CSPLIB_START = re.compile(r"([0-9]+[ \t]+){2}[0-9]+")


class _Numbers:
    """Hands out a file's numbers one by one, and knows the current line for errors."""

    def __init__(self, text: str, source: str) -> None:
        self.source, self.line = source, 1
        self.words = (
            (line, word)
            for line, content in enumerate(text.split("\n"), 1)
            for word in _COMMENT.sub("", content).split()
        )

    def take(self, what: str, read: Any = count) -> Any:
        self.line, word = next(self.words, (self.line, ""))
        if not word:
            raise self.error(f"the file ends before {what}", "Check the counts at its top against its rows.")
        try:
            return read(word)
        except InvalidValue as invalid:
            raise self.error(invalid.problem, invalid.mend, what) from None

    def size(self, what: str, most: int) -> int:
        if (size := self.take(f"the number of {what}")) > most:
            raise self.error(f"{size:,} {what} are more than the limit of {most:,}", "Check this count.")
        return size

    def row(self, length: int, what: str, read: Any = count) -> PlacedList:
        row = PlacedList()
        for index in range(length):
            row.append(self.take(f"{what} {index + 1}", read))
            row.places[index] = self.line
        return row

    def finish(self) -> None:
        self.line, word = next(self.words, (self.line, ""))
        if word:
            raise self.error(f"{shown(word)} is left over", "Check the counts at the top against the rows.")

    def error(self, problem: str, mend: str, field: str = "") -> ScenarioError:
        return ScenarioError(problem, mend, f"{self.source}, line {self.line}, {field}".removesuffix(", "))


def _placed(rows: list[dict[str, Any]], like: PlacedList) -> PlacedList:
    """The rows as a list whose entries have the line numbers of `like`."""
    placed = PlacedList(rows)
    placed.places = like.places
    return placed


def _widths(text: str) -> list[int]:
    """How many numbers each line holds."""
    return [len(words) for line in text.split("\n") if (words := _COMMENT.sub("", line).split())]


def _check_mix_parts(text: str, source: str) -> None:
    """Name the part that a `.mix` file lacks, if its line breaks are the usual ones and so can tell."""
    widths = _widths(text)
    parts = ("number of models", "row of demands", "number of stations", "row of windows", "cycle time")
    if len(widths) < len(parts):
        return
    models, stations = widths[-1], len(widths) - len(parts) + 1
    whole = [1, models, 1, stations, 1, *[models] * stations]
    if lacking := [part for at, part in enumerate(parts) if whole[:at] + whole[at + 1 :] == widths]:
        problem = f"this .mix file lacks its {' or its '.join(lacking)}"
        raise ScenarioError(
            problem, f"It needs, in this order: the {', the '.join(parts)}, and the times.", source
        )


def parse_mix(text: str, source: str) -> Document:
    """A `.mix` file (Brammer, Lutz and Neumann) as the keys of a scenario."""
    try:
        return _mix(text, source)
    except ScenarioError:
        if 1 not in _widths(text)[-1:]:  # with one model, any line could be any part
            _check_mix_parts(text, source)
        raise


def _mix(text: str, source: str) -> Document:
    numbers = _Numbers(text, source)
    demands = numbers.row(numbers.size("models", MOST_UNITS), "demand")
    windows = numbers.row(
        numbers.size("stations", min(MOST_STATIONS, MOST_TIMES // (len(demands) or 1))), "window", amount
    )
    data = PlacedDict({"cycle_time": numbers.take("the cycle time", amount), "policy": "forced"})
    data.places["cycle_time"] = numbers.line
    if not (demands and windows):
        raise numbers.error("there are no models or no stations", "Check the counts at the top.")
    times = [numbers.row(len(demands), f"station {k + 1}, time", amount) for k in range(len(windows))]
    numbers.finish()
    stations = [{"name": f"S{k + 1}", "window": window} for k, window in enumerate(windows)]
    models = [
        {"name": f"M{m + 1}", "demand": demand, "times": [row[m] for row in times]}
        for m, demand in enumerate(demands)
    ]
    data.update(stations=_placed(stations, windows), models=_placed(models, demands))
    return Document(data, source)


def is_csplib(text: str) -> bool:
    """Whether the first line holds three counts, as CSPLib's cars, options and classes are."""
    lines = (_COMMENT.sub("", line).strip() for line in text[:100_000].split("\n"))
    return bool(_CSPLIB_START.fullmatch(next(filter(None, lines), "")))


def is_numbers(text: str) -> bool:
    """Whether the text has several lines, and nothing but numbers."""
    bare = _COMMENT.sub("", text[:100_000]).strip()
    return "\n" in bare and bool(re.fullmatch(r"(?:[-0-9\s.,]|Inf)+", bare))


def _check_csplib_parts(text: str, options: int, classes: int, source: str) -> None:
    """Name the part that a CSPLib file lacks, if its line breaks are the usual ones and so can tell."""
    widths = _widths(text)[1:]
    if sum(widths) == 2 * options + classes * (options + 2) or not set(widths) <= {options, options + 2}:
        return
    layout = "Below the counts come the limits, the block sizes, and a row for each class."
    if options and (rows := widths.count(options)) < 2:
        lacking = "its row of limits or that of block sizes" if rows else "its rows of limits and block sizes"
        raise ScenarioError(f"this CSPLib file lacks {lacking}", layout, f"{source}, line 2")
    if (rows := widths.count(options + 2)) < classes:
        problem = f"the file ends after {rows} of its {classes} classes"
        raise ScenarioError(problem, layout, f"{source}, line {text.rstrip().count(chr(10)) + 1}")


def _zero_or_one(word: str) -> bool:
    if word not in ("0", "1"):
        raise InvalidValue(
            f"{shown(word)} is not a flag", "Write 1 where the class has the option, or else 0."
        )
    return word == "1"


def parse_csplib(text: str, source: str) -> Document:
    """A file of CSPLib's problem 1 as the keys of a scenario."""
    numbers = _Numbers(text, source)
    cars, options = numbers.size("cars", MOST_UNITS), numbers.size("options", MOST_RULES)
    classes = numbers.size("classes", min(MOST_UNITS, MOST_TIMES // (options or 1)))
    first_line = numbers.line
    _check_csplib_parts(text, options, classes, source)
    at_most, spans = numbers.row(options, "limit"), numbers.row(options, "block size")
    models = PlacedList()
    for index in range(classes):
        name, demand = numbers.take("a class's index"), numbers.take("a class's count")
        models.places[index] = numbers.line
        flags = numbers.row(options, "option", _zero_or_one)
        carried = [f"O{option + 1}" for option, flag in enumerate(flags) if flag]
        models.append({"name": str(name), "demand": demand, "options": carried})
    numbers.finish()
    if (total := sum(model["demand"] for model in models)) != cars:
        problem = f"the classes hold {total} cars, not {cars}"
        raise ScenarioError(problem, "Mend this number or a class's count.", f"{source}, line {first_line}")
    rules = [{"option": f"O{o + 1}", "at_most": at_most[o], "in": spans[o]} for o in range(options)]
    data = {"objective": "spacing_windows", "models": models, "rules": {"spacing": _placed(rules, at_most)}}
    return Document(PlacedDict(data), source)
