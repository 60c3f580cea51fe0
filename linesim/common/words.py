"""Formats numbers and tables for people to read."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass


@dataclass(frozen=True)
class Table:
    """A table of plain text. The code that shows it as HTML or in a terminal must escape it."""

    title: str
    columns: Sequence[str]
    rows: Sequence[Sequence[str]]
    """The formatted cells. A column of numbers is aligned right."""
    note: str = ""


def figure(value: float | list[float]) -> str:
    """Whole numbers in full, others to six significant digits or two decimals, whichever says more."""
    if isinstance(value, list):
        return " / ".join(map(figure, value))
    if float(value).is_integer() or abs(value) >= 10_000:
        return f"{value:,.2f}".rstrip("0").rstrip(".")
    return f"{value:,.6g}"


def counted(number: int, noun: str) -> str:
    """Such as `1 unit` or `1,200 units`."""
    return f"{number:,} {noun if number == 1 else plural(noun)}"


def plural(noun: str) -> str:
    """The regular plural, such as `units`, `batches` or `deliveries`."""
    if re.search(r"[^aeiou]y$", noun):
        return f"{noun[:-1]}ies"
    return f"{noun}es" if noun.endswith(("s", "x", "ch", "sh")) else f"{noun}s"


def joined(parts: Sequence[str]) -> str:
    """Such as `A, B and C`."""
    return " and ".join(filter(None, [", ".join(parts[:-1]), *parts[-1:]]))


def gap_words(gap: float) -> str:
    """The optimality gap as a percentage. It is rounded up, so that a tiny gap does not read as 0.0%."""
    return f"{math.ceil(round(1000 * gap, 9)) / 1000:.1%}"
