"""Reads cells that list tasks or stations, such as `A; B`, `[1, 2]` or `2-5`."""

import re
from collections import defaultdict
from collections.abc import Iterable
from decimal import Decimal

from linesim.common.errors import ScenarioError, shown, suggest
from linesim.formats.tables.grid import Cell
from linesim.formats.tables.reading import Reading

_NONE = {"", "0", "none", "nil", "null", "n/a", "na", "n.a.", "keine", "keiner", "aucun", "aucune", "ninguna"}
_ONLY_DASHES = re.compile(r"[-–—−_/.∅ ]+")
# They are tried in this order, so a name may hold a comma if semicolons separate the names.
_SEPARATORS = [re.compile(mark) for mark in (r"\n", "[;；]", r"\|", "[,，、]", r" and |[&+]", "/", r"\s+")]
_WRAPPED = re.compile(r"""\[(.*)\]|\((.*)\)|\{(.*)\}|'([^']*)'|"([^"]*)\"""", re.DOTALL)
_NUMBER = re.compile(r"[0-9]{1,20}(\.[0-9]{1,20})?")
_STATIONS = re.compile(r"(?:s|st|ws|station)? ?([0-9]{1,4})(?:-(?:s|st|ws)?([0-9]{1,4}))?")
_AS_TEXT = "Format the column as text, and type the list again, like 1; 2."


def says_none(text: str) -> bool:
    """Whether the text stands for an empty list, as `none`, `0` and `-` do."""
    return text.casefold() in _NONE or bool(_ONLY_DASHES.fullmatch(text))


def _text_of(cell: Cell) -> str:
    if cell.fault and "date" in cell.fault[0]:
        raise cell.error(
            "the cell holds a date, which a spreadsheet makes of a list like 1,2 or 1-2", _AS_TEXT
        )
    return cell.name()


class TaskNames:
    """Finds the tasks that a cell names."""

    def __init__(self, names: Iterable[str]) -> None:
        self.names = dict.fromkeys(filter(None, names))
        self._by_loose_key: dict[str | Decimal, list[str]] = defaultdict(list)
        for name in self.names:
            self._by_loose_key[loose_key(name)].append(name)

    def knows(self, cell: Cell) -> bool:
        """Whether the cell lists at least one task, and nothing else."""
        try:
            return bool(self.listed_in(cell, Reading()))
        except ScenarioError:
            return False

    def listed_in(self, cell: Cell, reading: Reading) -> list[str]:
        """The names of the tasks that the cell lists. Raises ScenarioError for any other text."""
        text = _text_of(cell)
        alike = self._by_loose_key.get(loose_key(text), [])
        if cell.typed and not cell.shown_as and len(alike) > 1:
            raise cell.error(f"the number {text} could be the task {alike[0]} or {alike[1]}", _AS_TEXT)
        if not alike and "." in text and _NUMBER.fullmatch(text) and (pair := self._pair(cell)):
            problem = f"the number {text} is read as the tasks {pair[0]} and {pair[1]}"
            reading.warn(f"{cell.place}: {problem}. To be sure, write {pair[0]}; {pair[1]}.")
            return pair
        return list(dict.fromkeys(self._parts(text, cell)))

    def _pair(self, cell: Cell) -> list[str]:
        """The two tasks behind a decimal number, if there are such.

        Where the comma is the decimal mark, a spreadsheet stores both of the lists 1,2 and 1,20 as 1.2.
        """
        first, _, second = cell.text.partition(".")
        seconds = [name for zeros in range(6) if (name := second + "0" * zeros) in self.names]
        if first not in self.names or not seconds:
            return []
        if len(seconds) > 1:
            problem = f"the number {cell.text} could be the tasks {first} and {seconds[0]}"
            raise cell.error(f"{problem}, or {first} and {seconds[1]}", _AS_TEXT)
        return [first, *seconds]

    def _parts(self, text: str, cell: Cell) -> list[str]:
        if (text := text.strip()) in self.names:
            return [text]
        if len(alike := self._by_loose_key.get(loose_key(text), [])) == 1:
            return alike
        if says_none(text):
            return []
        if (wrapped := _WRAPPED.fullmatch(text)) and sum(map(text.count, "[({")) < 20:
            return self._parts(wrapped[wrapped.lastindex or 0], cell)
        for separator in _SEPARATORS:
            if len(parts := separator.split(text)) > 1:
                # A misspelt name of several words is shown whole.
                if separator is _SEPARATORS[-1] and not any(
                    loose_key(part) in self._by_loose_key for part in parts
                ):
                    break
                return [name for part in parts for name in self._parts(part, cell)]
        if re.search(r"(?<![A-Za-z])(FS|SS|FF|SF)\b", text):
            problem = f"{shown(text)} is a link of a project plan, with a kind or a lag"
            raise cell.error(problem, "Name only the tasks that must be finished first.")
        mend = suggest(text, self.names)
        if re.fullmatch(r"\w+ ?[-–] ?\w+", text) and set(re.split(" ?[-–] ?", text)) <= self.names.keys():
            mend = "List each task, with commas between them."
        elif cell.typed and ("." in text or len(text) > 3):
            mend += f" If it was a list: {_AS_TEXT}"
        raise cell.error(f"{shown(text)} is not a task", mend)


def loose_key(name: str) -> str | Decimal:
    """A key under which `010` matches `10`, and case and spacing do not matter."""
    return Decimal(name) if _NUMBER.fullmatch(name) else " ".join(name.casefold().split())


def stations_in(cell: Cell) -> list[int]:
    """The station numbers in a cell such as `3`, `1, 2`, `S4` or `2-5`. Empty means any station."""
    text = _text_of(cell).casefold()
    if text in ("any", "all") or (says_none(text) and text != "0"):
        return []
    numbers: list[int] = []
    text = re.sub(r" *[-–] *| to ", "-", re.sub(r"stations? *", "", text))
    for part in filter(None, re.split(r"[,;|\s]+|\bor\b", text)):
        found = _STATIONS.fullmatch(part)
        if not found or not 0 < int(found[1]) <= int(found[2] or found[1]):
            mend = _AS_TEXT if cell.typed and "." in text else "Number them from 1, like 3 or 1; 2 or 2-5."
            raise cell.error(f"{shown(cell.text)} is not a list of stations", mend)
        numbers += range(int(found[1]), int(found[2] or found[1]) + 1)
    return sorted(set(numbers))
