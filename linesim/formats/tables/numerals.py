"""Parses numbers as people write them, with decimal commas, thousands marks, units or as m:ss."""

import re
from collections.abc import Iterable
from decimal import Decimal

from linesim.common.errors import shown
from linesim.formats.tables.grid import Cell, Row
from linesim.formats.tables.reading import Reading
from linesim.scenario.fields import Number, amount, count
from linesim.scenario.shift import clock_seconds, seconds_per

_AMBIGUOUS = re.compile(r"[1-9][0-9]{0,2}([.,])[0-9]{3}")
"""Such as 1,250, whose mark could be a decimal mark or a thousands mark."""
_DECIMAL = re.compile(r"-?[0-9]*([.,])[0-9]+([eE][+-]?[0-9]+)?")
_GROUPED = re.compile(r"[1-9][0-9]{0,2}([.,'’ \u202f\u2009])[0-9]{3}(?:\1[0-9]{3})*(?:(?!\1)([.,])([0-9]+))?")
_WITH_UNIT = re.compile(r"(.*[0-9])\s*([a-zA-Z]{1,8}\.?)(?:(?: ?/ ?| per )(?:unit|piece|part|pcs?|ea))?")
_ROUGH = re.compile(r"[0-9]{1,15}([.,][0-9]{1,20})?")
_WHOLE_MINUTES = re.compile(r"0*([1-9][0-9]{0,3}):([0-5][0-9]):00")
_MINUTES_AND_SECONDS = re.compile(r"[0-9]{1,2}:[0-5][0-9]")
_SHARE = re.compile(r"0[.,][0-9]*[1-9]0*|[0-9.,]+ ?%")
_FULL_WIDTH = str.maketrans("０１２３４５６７８９．", "0123456789.")
_OTHER_MARK = {".": ",", ",": "."}


def _split_unit(text: str) -> tuple[str, str]:
    match = None if text[-1:].isdigit() or len(text) > 100 else _WITH_UNIT.fullmatch(text)
    return (match[1], match[2]) if match and seconds_per(match[2]) else (text, "")


def rough_number(cell: Cell) -> Decimal | None:
    """The cell's number or None, without any checks. It serves to tell numbers from text and to spot
    totals.
    """
    return Decimal(cell.text.replace(",", ".")) if _ROUGH.fullmatch(cell.text) else clock_seconds(cell.text)


def has_digits(cells: Row) -> bool:
    """Whether any cell starts like a number, or holds a faulty value."""
    return any(cell.fault or cell.text.lstrip("-−+.,")[:1].isdigit() for cell in cells)


def is_numeric(cells: Row) -> bool:
    """Whether all cells with text start like a number, and there is at least one."""
    return has_digits(cells) and all(has_digits([cell]) for cell in cells if cell.text)


class TimeUnit:
    """The one unit of all times: the scenario's, or else the first that a table names."""

    def __init__(self, name: str | None, reading: Reading) -> None:
        self.name, self.reading = name, reading
        self._declared = bool(name)
        self._bare: Cell | None = None

    def agree(self, unit: str, cell: Cell) -> None:
        """Adopt the cell's unit if there is none yet, and refuse it if it differs. `unit` may be empty."""
        self.name = self.name or unit or None
        if unit and seconds_per(unit) != seconds_per(self.name):
            problem = f"this time is in {unit}, but the others are in {self.name}"
            raise cell.error(problem, "Convert the numbers, so that all times are in one unit.")

    def declare(self, unit: str, cell: Cell) -> None:
        """Like `agree`, for a unit that is given for all times, so that bare numbers need no warning."""
        self.agree(unit, cell)
        self._declared |= bool(unit)

    def note_bare(self, cell: Cell) -> None:
        """Take a time whose heading has no unit, and remember the first such that has none itself."""
        if not (self._bare or cell.unit or ":" in cell.text or _split_unit(cell.text)[1] or cell.text == "0"):
            self._bare = cell

    def warn_of_bare(self) -> None:
        """Warn if a time without a unit is read in another column's unit, unless that is seconds."""
        if self._bare and not self._declared and seconds_per(self.name) != 1:
            problem = f"{self._bare.text} has no unit, and is read in {self.name} as other times are"
            self.reading.warn(f"{self._bare.place}: {problem}. If it is in another, convert it.")

    def from_seconds(self, seconds: Decimal, cell: Cell) -> Decimal:
        """Convert to this unit, which becomes seconds if there is none yet."""
        self.name = self.name or "s"
        if (length := seconds_per(self.name)) is None:
            raise cell.error(f"{cell.text} cannot be turned into {shown(self.name)}", "Write a plain number.")
        return round(seconds / length, 6)


class Numerals:
    """Parses one table's numbers.

    `1,250` is ambiguous, so the marks in the table's other `cells` decide it. If they cannot, it is refused.
    """

    def __init__(self, cells: Iterable[Cell], separator: str, unit: TimeUnit) -> None:
        self.separator, self.unit = separator, unit
        self.decimal_marks: set[str] = set()
        self.group_marks: set[str] = set()
        texts = {_split_unit(cell.text)[0] for cell in cells if not cell.typed}
        self._has_minutes = any(map(_MINUTES_AND_SECONDS.fullmatch, texts))
        self._warned = False
        for text in texts:
            if _AMBIGUOUS.fullmatch(text):
                continue
            if grouped := _GROUPED.fullmatch(text):
                self.group_marks.add(grouped[1])
                self.decimal_marks.update(grouped[2] or "")
            elif decimal := _DECIMAL.fullmatch(text):
                self.decimal_marks.add(decimal[1])

    def time(self, cell: Cell, what: str = "time") -> Number:
        time = self._as_written(cell, what)
        if cell.per == 1 or not time or what not in ("time", "utility time"):
            return time
        if not cell.per:
            raise cell.error("the row does not say for how many units this time is", "Write 1 or more.")
        return cell.checked(amount, round(Decimal(time) / cell.per, 6))

    def _as_written(self, cell: Cell, what: str) -> Number:
        if not cell.filled:
            raise cell.error(f"the {what} is empty", "Fill it in; write 0 where there is no work.")
        text, unit = _split_unit((cell.unmerged() if what == "time" else cell).text)
        if ":" in text and not cell.fault and (seconds := clock_seconds(text)) is not None:
            return cell.checked(
                amount, self.unit.from_seconds(self._intended_seconds(cell, text, seconds), cell)
            )
        if cell.in_hours and not (unit or cell.fault) and rough_number(cell):
            raise cell.error(f"{text} is not hours and minutes, as its heading says", "Write it like 1:15.")
        if cell.unit and not seconds_per(cell.unit):
            problem = f"the cell's format shows this in {shown(cell.unit)}, which is no unit of time"
            raise cell.error(problem, "If it is a time, give it in s, min or h.")
        self.unit.agree(unit or cell.unit, cell)
        return cell.checked(amount, self._plain(cell, text))

    def _intended_seconds(self, cell: Cell, text: str, seconds: Decimal) -> Decimal:
        """The seconds that a clock time was meant as, with one warning if that is doubtful.

        Excel turns a typed 24:10 into 24:10:00, and LibreOffice does so with any m:ss.
        """
        if cell.in_hours:
            return seconds * 60 if text.count(":") == 1 else seconds
        whole, doubt = _WHOLE_MINUTES.fullmatch(text), ""
        if whole and int(whole[1]) >= 24 and self._has_minutes:
            doubt = f"{text} is read as {whole[1]} min {whole[2]} s, like the times beside it"
            seconds /= 60
        elif whole:
            doubt = f"{text} is read as {whole[1]} h {whole[2]} min. "
            doubt += f"If {whole[1]} min {whole[2]} s are meant, write {seconds / 60:.0f} s"
        elif seconds_per(self.unit.name) == 3600 and text.count(":") == 1:
            doubt = f"{text} is read as minutes and seconds. For hours and minutes, write {text}:00"
        if doubt and not self._warned and not (whole and seconds_per(self.unit.name) == 3600):
            self._warned = True
            self.unit.reading.warn(f"{cell.place}: {doubt}.")
        return seconds

    def count(self, cell: Cell, what: str) -> int:
        if not cell.filled:
            mend = "Fill it in." if what == "position" else "Fill it in; write 0 for none."
            raise cell.error(f"the {what} is empty", mend)
        if what == "demand" and _SHARE.fullmatch(cell.text):
            mend = "Multiply each share by the number of units to be built."
            raise cell.error(f"{cell.text} is a share, and no whole number of units", mend)
        return cell.checked(count, self._plain(cell, cell.text, whole=True))

    def number(self, cell: Cell) -> Number:
        return cell.checked(amount, self._plain(cell, cell.text))

    def _plain(self, cell: Cell, text: str, whole: bool = False) -> str:
        """The number's text with a decimal point and no thousands marks. `whole` says that a count is
        expected.
        """
        if cell.fault:
            raise cell.error(*cell.fault)
        text = text.translate(_FULL_WIDTH)
        if cell.typed or text.isdigit():
            return text
        if ambiguous := _AMBIGUOUS.fullmatch(text):
            return self._disambiguated(cell, text, ambiguous[1], whole)
        if grouped := _GROUPED.fullmatch(text):
            return text.replace(grouped[1], "").replace(",", ".")
        return text.replace(",", ".") if _DECIMAL.fullmatch(text) else text.replace("−", "-")

    def _disambiguated(self, cell: Cell, text: str, mark: str, whole: bool) -> str:
        as_decimal, as_whole = text.replace(",", "."), text.replace(mark, "")
        if mark in self.group_marks and mark not in self.decimal_marks:
            return as_whole
        usual = mark == "." and self.separator not in (";", "\t") and not whole
        if (usual or mark in self.decimal_marks) and _OTHER_MARK[mark] not in self.decimal_marks:
            return as_decimal
        problem = f"{shown(text)} could mean {as_whole} or {Decimal(as_decimal).normalize():f}"
        raise cell.error(problem, f"Write {as_whole}, or {text}0 for the decimal.")
