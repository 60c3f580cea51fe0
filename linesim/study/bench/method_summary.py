"""Sums up a bench's runs for each method."""

from collections.abc import Iterable, Sequence
from statistics import fmean
from typing import NamedTuple

from linesim.study.bench.runs_csv import FOUND, BenchRow


class Standing(NamedTuple):
    """One method's totals. The gaps are means over its feasible runs, and None if it has none."""

    method: str
    runs: int
    feasible: int
    errors: int
    at_best: int
    optimal: int
    gap_to_best: float | None
    gap_to_bound: float | None
    seconds: float | None


def gaps_to_best(rows: Sequence[BenchRow]) -> dict[str, list[float]]:
    """Per method, how far each feasible run lies above the best that any run found on its instance."""
    found = [row for row in rows if row.status in FOUND]
    best: dict[str, tuple[float, ...]] = {}
    for row in found:
        best[row.instance] = min(best.get(row.instance, row.levels), row.levels)
    gaps: dict[str, list[float]] = {row.method: [] for row in rows}
    for row in found:
        gaps[row.method].append(_gap(row.levels, best[row.instance]))
    return gaps


def standings(rows: Sequence[BenchRow]) -> list[Standing]:
    summary = []
    for method, gaps in gaps_to_best(rows).items():
        own = [row for row in rows if row.method == method]
        summary.append(
            Standing(
                method,
                runs=len(own),
                feasible=len(gaps),
                errors=sum(not row.ran for row in own),
                at_best=gaps.count(0),
                optimal=sum(row.status == "optimal" for row in own),
                gap_to_best=_mean(gaps),
                gap_to_bound=_mean(row.gap for row in own if row.status in FOUND),
                seconds=_mean(row.seconds for row in own),
            )
        )
    return summary


def _gap(levels: tuple[float, ...], best: tuple[float, ...]) -> float:
    """(value − best) / value at the first level that differs. Unlike the usual gap, it exists if best
    is 0.
    """
    pairs = zip(levels, best, strict=False)
    return next(((value - least) / value for value, least in pairs if value > least), 0.0)


def _mean(values: Iterable[float | None]) -> float | None:
    known = [value for value in values if value is not None]
    return fmean(known) if known else None
