"""Numbers as people write them: decimal commas, thousands marks, units and m:ss."""

import re
from collections.abc import Iterable
from decimal import Decimal

from linesim.common.errors import shown
from linesim.formats.tables.grid import Cell, Row
from linesim.formats.tables.reading import Reading
from linesim.scenario.fields import Number, amount, count
from linesim.scenario.shift import clock_seconds, seconds_per

_EITHER = re.compile(r"[1-9][0-9]{0,2}([.,])[0-9]{3}")
_DECIMAL = re.compile(r"-?[0-9]*([.,])[0-9]+([eE][+-]?[0-9]+)?")
_GROUPED = re.compile(r"[1-9][0-9]{0,2}([.,'’ \u202f\u2009])[0-9]{3}(?:\1[0-9]{3})*(?:(?!\1)([.,])([0-9]+))?")
_WITH_UNIT = re.compile(r"(.*[0-9])\s*([a-zA-Z]{1,8}\.?)")
_ROUGH = re.compile(r"[0-9]{1,15}([.,][0-9]{1,20})?")
_WHOLE_MINUTES = re.compile(r"0*([1-9][0-9]{0,3}):([0-5][0-9]):00")
_MINUTES_AND_SECONDS = re.compile(r"[0-9]{1,2}:[0-5][0-9]")
_SHARE = re.compile(r"0[.,][0-9]*[1-9]0*|[0-9.,]+ ?%")
_FULL_WIDTH = str.maketrans("０１２３４５６７８９．", "0123456789.")
_OTHER = {".": ",", ",": "."}


def _split_unit(text: str) -> tuple[str, str]:
    match = None if text[-1:].isdigit() or len(text) > 100 else _WITH_UNIT.fullmatch(text)
    return (match[1], match[2]) if match and seconds_per(match[2]) else (text, "")


def rough_number(cell: Cell) -> Decimal | None:
    """Good enough to tell a number from text, and a total from a time."""
    return Decimal(cell.text.replace(",", ".")) if _ROUGH.fullmatch(cell.text) else clock_seconds(cell.text)


def has_digits(cells: Row) -> bool:
    return any(cell.fault or cell.text.lstrip("-−+.,")[:1].isdigit() for cell in cells)


def is_numeric(cells: Row) -> bool:
    return has_digits(cells) and all(has_digits([cell]) for cell in cells if cell.text)


class TimeUnit:
    """The one unit of all times: the scenario's, or else the first that a table names."""

    def __init__(self, name: str | None, reading: Reading) -> None:
        self.name, self.reading = name, reading
        self._stated = bool(name)
        self._bare: Cell | None = None

    def meet(self, unit: str, cell: Cell) -> None:
        self.name = self.name or unit or None
        if unit and seconds_per(unit) != seconds_per(self.name):
            problem = f"this time is in {unit}, but the others are in {self.name}"
            raise cell.error(problem, "Convert the numbers, so that all times are in one unit.")

    def state(self, unit: str, cell: Cell) -> None:
        """As the unit of every time, also of those that name none."""
        self.meet(unit, cell)
        self._stated |= bool(unit)

    def look_at(self, cell: Cell) -> None:
        """A time whose heading names no unit."""
        if not (self._bare or cell.unit or ":" in cell.text or _split_unit(cell.text)[1] or cell.text == "0"):
            self._bare = cell

    def question(self) -> None:
        if self._bare and not self._stated and seconds_per(self.name) != 1:
            problem = f"{self._bare.text} has no unit, and is read in {self.name} as other times are"
            self.reading.warn(f"{self._bare.place}: {problem}. If it is in another, convert it.")

    def from_seconds(self, seconds: Decimal, cell: Cell) -> Decimal:
        self.name = self.name or "s"
        if (length := seconds_per(self.name)) is None:
            raise cell.error(f"{cell.text} cannot be turned into {shown(self.name)}", "Write a plain number.")
        return round(seconds / length, 6)


class Numerals:
    """Reads one table's numbers. Its other numbers settle what 1,250 means; failing that, it is refused."""

    def __init__(self, cells: Iterable[Cell], separator: str, unit: TimeUnit) -> None:
        self.separator, self.unit = separator, unit
        self.decimal_marks: set[str] = set()
        self.group_marks: set[str] = set()
        texts = {_split_unit(cell.text)[0] for cell in cells if not cell.typed}
        self._has_minutes = any(map(_MINUTES_AND_SECONDS.fullmatch, texts))
        self._questioned = False
        for text in texts:
            if _EITHER.fullmatch(text):
                continue
            if grouped := _GROUPED.fullmatch(text):
                self.group_marks.add(grouped[1])
                self.decimal_marks.update(grouped[2] or "")
            elif decimal := _DECIMAL.fullmatch(text):
                self.decimal_marks.add(decimal[1])

    def time(self, cell: Cell, what: str = "time") -> Number:
        if not cell.filled:
            raise cell.error(f"the {what} is empty", "Fill it in; write 0 where there is no work.")
        text, unit = _split_unit((cell.unmerged() if what == "time" else cell).text)
        if ":" in text and not cell.fault and (seconds := clock_seconds(text)) is not None:
            return cell.checked(amount, self.unit.from_seconds(self._as_typed(cell, text, seconds), cell))
        if cell.unit and not seconds_per(cell.unit):
            problem = f"the cell's format shows this in {shown(cell.unit)}, which is no unit of time"
            raise cell.error(problem, "If it is a time, give it in s, min or h.")
        self.unit.meet(unit or cell.unit, cell)
        return cell.checked(amount, self._plain(cell, text))

    def _as_typed(self, cell: Cell, text: str, seconds: Decimal) -> Decimal:
        """Excel turns a typed 24:10 into 24:10:00, and LibreOffice does so with any m:ss."""
        whole, doubt = _WHOLE_MINUTES.fullmatch(text), ""
        if whole and int(whole[1]) >= 24 and self._has_minutes:
            doubt = f"{text} is read as {whole[1]} min {whole[2]} s, like the times beside it"
            seconds /= 60
        elif whole:
            doubt = f"{text} is read as {whole[1]} h {whole[2]} min. "
            doubt += f"If {whole[1]} min {whole[2]} s are meant, write {seconds / 60:.0f} s"
        elif seconds_per(self.unit.name) == 3600 and text.count(":") == 1:
            doubt = f"{text} is read as minutes and seconds. For hours and minutes, write {text}:00"
        if doubt and not self._questioned and not (whole and seconds_per(self.unit.name) == 3600):
            self._questioned = True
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
        if cell.fault:
            raise cell.error(*cell.fault)
        text = text.translate(_FULL_WIDTH)
        if cell.typed or text.isdigit():
            return text
        if either := _EITHER.fullmatch(text):
            return self._settled(cell, text, either[1], whole)
        if grouped := _GROUPED.fullmatch(text):
            return text.replace(grouped[1], "").replace(",", ".")
        return text.replace(",", ".") if _DECIMAL.fullmatch(text) else text.replace("−", "-")

    def _settled(self, cell: Cell, text: str, mark: str, whole: bool) -> str:
        as_decimal, as_whole = text.replace(",", "."), text.replace(mark, "")
        if mark in self.group_marks and mark not in self.decimal_marks:
            return as_whole
        usual = mark == "." and self.separator not in (";", "\t") and not whole
        if (usual or mark in self.decimal_marks) and _OTHER[mark] not in self.decimal_marks:
            return as_decimal
        problem = f"{shown(text)} could mean {as_whole} or {Decimal(as_decimal).normalize():f}"
        raise cell.error(problem, f"Write {as_whole}, or {text}0 for the decimal.")
