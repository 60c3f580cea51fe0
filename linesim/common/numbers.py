"""A metric's record, and how its values are written."""

from typing import NamedTuple

Metrics = dict[str, float]


class Metric(NamedTuple):
    """A figure that a sequence is judged by. Less is better, and it is never negative."""

    name: str
    """As objectives and results call it."""
    meaning: str
    """A few words for tables of results."""
    is_time: bool = False
    """Whether its values are in the scenario's time unit."""
    counts: str = ""
    """The noun for one of them, if it counts things."""
    is_constraint: bool = False
    """Whether a sequence is feasible only where it is zero."""
    needs_stations: bool = False
    """Whether an objective may name it only where the scenario has stations."""
    needs_baseline: bool = False
    """Whether it measures a sequence against the baseline, which is the sequence planned before."""
    allows_bounds: bool = True
    """Whether a lower bound may prove an objective with it optimal. If not, only enumeration can."""
    tells_orders_apart: bool = False
    """Whether it depends on which of two otherwise equal orders comes first, as one on order numbers does."""
    ignores_stations: bool = False
    """A claim that it does not depend on the stations or their times, so that `advise` can skip trials."""


def plain(value: float) -> float:
    """A whole number as an int, so that output reads 12 and not 12.0."""
    return int(value) if float(value).is_integer() and abs(value) < 2**53 else float(value)


def rounded(value: float, digits: int = 15) -> float:
    """To so many significant digits, which drops the noise of floating-point sums."""
    return plain(float(f"{value:.{digits}g}"))
