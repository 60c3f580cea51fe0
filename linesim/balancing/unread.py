"""The parts of a table of tasks that were not read, though they may change the answer."""

from collections.abc import Iterable
from typing import NamedTuple


class Unread(NamedTuple):
    """A column, row or sheet. While there is one, no balance is called optimal."""

    name: str
    """Such as `the column 'Side'`."""
    flag: str
    """The flag or keyword that declares it harmless."""
    only_restricts: bool = False
    """Whether it can only rule out assignments. Anything else might also shorten the work."""


def bounds_hold(unread: Iterable[Unread]) -> bool:
    """Whether a lower bound, or a proof that there is no assignment, holds whatever these parts say."""
    return all(each.only_restricts for each in unread)
