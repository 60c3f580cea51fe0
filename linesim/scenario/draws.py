"""Random times and breakdowns, from a counter-based generator.

A draw is a hash of the seed, the replication, the unit and the station, so it is the same in whatever order
it is asked for. The hash picks a quantile from the station's table. Results that users have stored under a
seed depend on every constant here.
"""

from functools import cache, lru_cache
from hashlib import blake2b
from statistics import NormalDist
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from linesim.common.arrays import Floats, Indices, Ints
from linesim.common.frozen import derived, read_only
from linesim.compiled.generator import GAMMA, scramble
from linesim.compiled.jit import inlined, kernel
from linesim.scenario.copies import copy_numbers
from linesim.scenario.line import Line
from linesim.scenario.scenario import Scenario

Keys = NDArray[np.uint64]

# Each tail is cut into octaves of probability and each octave into equal steps, just as a float is laid out.
# Between two knots, a straight line is within 0.0001 standard deviations of the normal curve.
_OCTAVES, _STEP_BITS = 32, 5
_KNOTS = (_OCTAVES << _STEP_BITS) + 1
_FRACTION_BITS = 52 - _STEP_BITS
_LONGEST_EXTRA = 2.0**60


class DrawKeys(NamedTuple):
    """What the draws of a scenario depend on, besides the seed and the replication."""

    model_keys: Keys
    station_keys: Keys
    table_of: Ints
    """Per station, its row of `tables`."""
    tables: Floats
    """Quantiles of (drawn time − mean) / mean: the lower tail, then the upper."""


class Hazards(NamedTuple):
    """Per station, the hash key, the chance per arrival and the mean length of its breakdowns."""

    keys: Keys
    chance: Floats
    lasts: Floats


def drawn_outages(scenario: Scenario, seed: int, replication: int) -> Ints:
    """The line's own outages and one replication's breakdowns, in rows as `Line.outages` has them."""
    line = scenario.checked_line
    if not line.breakdown_chance.any():
        return line.outages
    lengths = np.zeros((scenario.units, len(line.stations)), dtype=np.int64)
    _draw_breakdowns(hazards_of(line), replication_keys(seed, replication, 1)[0], lengths)
    return read_only(np.vstack([line.outages, np.column_stack([*lengths.nonzero(), lengths[lengths > 0]])]))


@derived
def hazards_of(line: Line) -> Hazards:
    keys = np.array([_text_key(f"breakdowns {name}") for name in line.stations])
    return Hazards(keys, line.breakdown_chance, line.breakdown_lasts)


def drawn_times(scenario: Scenario, sequence: Indices, seed: int, replication: int) -> tuple[Ints, Ints]:
    """The times and utility times of one replication, as units × stations in ticks."""
    line = scenario.checked_line
    times, utility_times = line.times[sequence], line.utility_times[sequence]
    if line.cv.any():
        draw_keys = draw_keys_of(scenario)
        _draw(
            draw_keys,
            unit_keys(draw_keys, sequence),
            replication_keys(seed, replication, 1)[0],
            times,
            utility_times,
        )
    return times, utility_times


@derived
def draw_keys_of(scenario: Scenario) -> DrawKeys:
    line = scenario.checked_line
    shapes = list(zip(line.distribution, line.cv.tolist(), strict=True))
    rows = {shape: row for row, shape in enumerate(dict.fromkeys(shapes))}
    return DrawKeys(
        np.array([_text_key(f"model {name}") for name in scenario.models]),
        np.array([_text_key(f"station {name}") for name in line.stations]),
        np.array([rows[shape] for shape in shapes], dtype=np.int64),
        np.array([_quantile_table(*shape) for shape in rows]),
    )


def replication_keys(seed: int, first: int, count: int) -> Keys:
    """The hash keys of `count` replications from `first` on."""
    keys = _text_key(f"seed {seed}") + np.arange(first, first + count, dtype=np.uint64) * GAMMA
    _scramble_all(keys)
    return keys


def unit_keys(draw_keys: DrawKeys, sequence: Indices) -> Keys:
    """Per position, the hash key of its unit, which depends on the model's name and on which copy it is."""
    return draw_keys.model_keys[sequence] + copy_numbers(sequence).astype(np.uint64) * GAMMA


@inlined
def operation_key(unit: Any, station: Any) -> Any:
    return scramble(unit ^ station)


@inlined
def deviation(table: Floats, operation: Any, replication: Any) -> float:
    """By what share of its mean an operation is longer in one replication. The arguments are keys."""
    bits = scramble(operation + replication)
    tail = np.float64(np.int64(bits >> np.uint64(32)) | 1).view(np.int64)
    knot = np.uint64((tail >> _FRACTION_BITS) - (1023 << _STEP_BITS) + (np.int64(bits) & 1) * _KNOTS)
    fraction = (tail & (2**_FRACTION_BITS - 1)) * 2.0**-_FRACTION_BITS
    return table[knot] + fraction * (table[knot + np.uint64(1)] - table[knot])


@inlined
def stretched(ticks: Any, share: float) -> Any:
    """The time made longer by a share of itself, rounded to a tick and never negative."""
    return max(0, ticks + np.int64(np.rint(min(ticks * share, _LONGEST_EXTRA))))


@inlined
def arrival_key(unit: int, station: Any) -> Any:
    """The hash key of an arrival. Breakdowns go by the position, whichever unit stands there."""
    return scramble(np.uint64(unit + 1) * GAMMA ^ station)


@inlined
def hazard(arrival: Any, replication: Any) -> float:
    """A uniform draw between 0 and 1. If it is below the station's chance, the arrival brings a breakdown."""
    return (np.int64(scramble(arrival + replication) >> np.uint64(12)) + 0.5) * 2.0**-52


@inlined
def breakdown_length(drawn: float, chance: float, lasts: float) -> Any:
    """An exponential length with the mean `lasts` if the draw is below the chance, and else 0.

    Given that it is below the chance, the draw is still uniform, so no second one is needed.
    """
    return np.int64(np.rint(-lasts * np.log(drawn / chance))) if drawn < chance else 0


@kernel
def _draw_breakdowns(hazards: Hazards, replication: Any, lengths: Ints) -> None:
    for station in range(lengths.shape[1]):
        chance, lasts = hazards.chance[station], hazards.lasts[station]
        for unit in range(len(lengths) if chance else 0):
            drawn = hazard(arrival_key(unit, hazards.keys[station]), replication)
            lengths[unit, station] = breakdown_length(drawn, chance, lasts)


@kernel
def _scramble_all(keys: Keys) -> None:
    for index in range(len(keys)):
        keys[index] = scramble(keys[index])


@kernel
def _draw(draw_keys: DrawKeys, units: Keys, replication: Any, times: Ints, utility_times: Ints) -> None:
    for station in range(times.shape[1]):
        table = draw_keys.tables[draw_keys.table_of[station]]
        for unit in range(len(units)):
            share = deviation(table, operation_key(units[unit], draw_keys.station_keys[station]), replication)
            times[unit, station] = stretched(times[unit, station], share)
            utility_times[unit, station] = stretched(utility_times[unit, station], share)


def _text_key(text: str) -> np.uint64:
    return np.uint64(int.from_bytes(blake2b(text.encode(errors="replace"), digest_size=8).digest(), "little"))


@cache
def _knots() -> tuple[Floats, Floats]:
    """The tail probability at each knot, up to one half, and the normal quantile there."""
    octave, step = np.divmod(np.arange(_KNOTS), 1 << _STEP_BITS)
    tail = np.ldexp(1 + step / (1 << _STEP_BITS), octave - _OCTAVES - 1)
    return tail, np.array([NormalDist().inv_cdf(probability) for probability in tail.tolist()])


@lru_cache(maxsize=64)
def _quantile_table(distribution: str, cv: float) -> Floats:
    """The distribution's quantiles at the knots, as (drawn time − mean) / mean."""
    if cv < 1e-12:
        return np.zeros(2 * _KNOTS)
    tail, lower = _knots()
    normal = np.array([lower, -lower])
    if distribution == "lognormal":
        factors = np.exp(np.sqrt(np.log1p(cv**2)) * normal)
    elif distribution == "normal":
        factors = np.maximum(0, _height_above_zero(cv) + normal)
    else:
        factors = 1 + np.outer([-1, 1], cv * 6**0.5 * (1 - np.sqrt(2 * tail)))
    mean = ((factors[:, 1:] + factors[:, :-1]) / 2 * np.diff(tail)).sum()
    return (factors / mean - 1).ravel()


def _height_above_zero(cv: float) -> float:
    """Where to centre a standard normal so that it has this cv once negative values have become zero."""
    normal, low, high = NormalDist(), -3.0, 1 / cv
    if high > 8:
        return high
    for _ in range(60):
        centre = (low + high) / 2
        mean = centre * normal.cdf(centre) + normal.pdf(centre)
        too_wide = centre * mean + normal.cdf(centre) > (1 + cv**2) * mean**2
        low, high = (centre, high) if too_wide else (low, centre)
    return high
