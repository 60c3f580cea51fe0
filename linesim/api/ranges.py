"""Reads an argument with several numbers: a list, or text like `514,578`, `0..5` or `500..600:20`."""

import re
from collections.abc import Iterable
from decimal import Decimal
from typing import Any

from linesim.common.errors import ScenarioError, argument, shown

MOST_VALUES = 50
DEFAULT_INTERVALS = 4
_NUMBER = r"\d{1,12}(?:\.\d{1,6})?"
_RANGE = re.compile(rf"({_NUMBER})(?:\.\.({_NUMBER})(?::({_NUMBER}))?)?")


def numbers_in(given: Any, keyword: str, *, whole: bool) -> list[str]:
    """The numbers as text, each once. A range without a step goes by 1 if `whole`, and else in quarters."""
    if given is None:
        return []
    if isinstance(given, str):
        given = given.replace(" ", "").split(",")
    mend = f"Write it like {'0..5 or 1,2,4' if whole else '514,578 or 500..600:20'}."
    numbers: list[Decimal] = []
    for value in given if isinstance(given, Iterable) else [given]:
        part = f"{value:.6f}".rstrip("0").rstrip(".") if isinstance(value, float) else str(value)
        match = _RANGE.fullmatch(part)
        if not match or (whole and "." in part.replace("..", "")):
            problem = f"{shown(part)} is not a {'whole ' if whole else ''}number or a range"
            raise ScenarioError(problem, mend, argument(keyword))
        first, last = Decimal(match[1]), Decimal(match[2] or match[1])
        step = Decimal(match[3] or (1 if whole or last == first else (last - first) / DEFAULT_INTERVALS))
        if last < first or not step:
            raise ScenarioError(f"the range {part} does not rise", mend, argument(keyword))
        count = int((last - first) / step) + 1
        if len(numbers) + count > MOST_VALUES:
            raise ScenarioError("there are too many values", f"Keep to {MOST_VALUES}.", argument(keyword))
        numbers += [first + index * step for index in range(count)]
    return [f"{number.normalize():f}" for number in dict.fromkeys(numbers)]
