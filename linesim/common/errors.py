"""The errors that linesim raises, and the functions that phrase their messages."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from difflib import get_close_matches
from reprlib import Repr
from typing import Any

_SHORT = Repr()
_SHORT.maxstring = _SHORT.maxother = 60
_SHORT.maxlevel = 2
LONGEST_NAME, LONGEST_PLACE = 100, 600
_naming_flags = False


class ScenarioError(ValueError):
    """Bad input. The message says where it is, what is wrong with it, and how to mend it.

    Attributes:
        problem: What is wrong.
        mend: What to do about it; it may be empty.
        place: The file, line and key, or the keyword; it may be empty.
    """

    def __init__(self, problem: str, mend: str = "", place: str = "") -> None:
        super().__init__(problem, mend, place)
        self.problem, self.mend, self.place = problem, mend, place

    def __str__(self) -> str:
        text = f"{_clipped(self.place, LONGEST_PLACE)}: {self.problem}" if self.place else self.problem
        return f"{text}. {self.mend}" if self.mend else f"{text}."


class WriteError(ScenarioError):
    """The work is done, but one of its files could not be written."""

    result: Any = None
    """What the function would have returned, so that a search need not be made again."""


class Interrupted(Exception):
    """The `stop` event was set, in work that has no answer until it is complete."""


class InternalError(AssertionError):
    """Two of linesim's own results contradict each other, so neither may be shown as true."""

    def __str__(self) -> str:
        return f"{super().__str__()}. {blame()}"


PLUGINS: dict[str, None] = {}
"""Whoever has registered something beside linesim, in words. The registries fill it."""


def blame() -> str:
    """The sentence that ends a message on results that contradict each other."""
    if PLUGINS:
        return f"The fault is not in your data, but in linesim or in {' or '.join(PLUGINS)}."
    return "The fault is in linesim, not in your data; please report it."


def argument(keyword: str, value: object = None) -> str:
    """An argument as its user writes it: a flag on the command line, and a keyword in Python.

    For example, `argument("jobs", 1)` is `--jobs 1` or `jobs=1`. Inside a sentence, pass `...` as the value:
    that gives `jobs=...`, which cannot be taken for an ordinary word.
    """
    if _naming_flags:
        flag = f"--{keyword.replace('_', '-')}"
        return flag if value is None or value is True or value is ... else f"{flag} {value}"
    return keyword if value is None else f"`{keyword}={'...' if value is ... else repr(value)}`"


def names_flags() -> bool:
    """Whether messages now name the command line's flags, and not Python's keywords."""
    return _naming_flags


@contextmanager
def naming_flags(wanted: bool = True) -> Iterator[None]:
    """During the block, the messages of every thread name flags instead of keywords."""
    global _naming_flags
    before, _naming_flags = _naming_flags, wanted
    try:
        yield
    finally:
        _naming_flags = before


def shown(value: object) -> str:
    """A user's value, quoted and cut to a length that suits a message."""
    if isinstance(value, dict):
        return "a mapping"
    if isinstance(value, list | tuple):
        return "a list"
    if value is None:
        return "an empty value"
    return _SHORT.repr(str(value) if isinstance(value, str) else value)


def listed(names: Iterable[object], most: int = 12) -> str:
    """Names joined by commas, with a count in place of a long tail."""
    texts = [_clipped(str(name), LONGEST_NAME) for name in names]
    tail = f" and {len(texts) - most} more" if len(texts) > most else ""
    return ", ".join(texts[:most]) + tail


def _clipped(text: str, most: int) -> str:
    return text if len(text) <= most else f"{text[: most // 2]}...{text[-most // 2 :]}"


def suggest(word: object, choices: Iterable[str]) -> str:
    """Advice for an unknown name: the nearest valid one, or else a list of the choices."""
    by_lower = {choice.lower(): choice for choice in choices}
    nearest = get_close_matches(str(word).lower()[:100], list(by_lower)[:5000], n=1)
    if nearest:
        return f"Did you mean {shown(by_lower[nearest[0]])}?"
    return f"Use one of: {listed(by_lower.values(), most=24)}."
