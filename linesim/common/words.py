"""Figures and tables as people read them."""

import math
from collections.abc import Sequence
from dataclasses import dataclass


@dataclass(frozen=True)
class Table:
    """All of its text is plain: whatever shows it escapes it."""

    title: str
    columns: Sequence[str]
    rows: Sequence[Sequence[str]]
    """Cells as they are to be read. A column of figures is set flush right."""
    note: str = ""


def figure(value: float | list[float]) -> str:
    """Whole numbers in full, others to six significant digits or two decimals, whichever says more."""
    if isinstance(value, list):
        return " / ".join(map(figure, value))
    if float(value).is_integer() or abs(value) >= 10_000:
        return f"{value:,.2f}".rstrip("0").rstrip(".")
    return f"{value:,.6g}"


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def gap_words(gap: float) -> str:
    """Rounded up, since it is an upper limit, and one that is open must not read as 0."""
    return f"{math.ceil(round(1000 * gap, 9)) / 1000:.1%}"
