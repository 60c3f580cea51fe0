"""Where the lanes get their times: from different sequences, or from different replications of one."""

from typing import Any, NamedTuple

from numba.extending import overload
from numpy.typing import NDArray

from linesim.common.arrays import Indices, Ints
from linesim.compiled.lanes import LANES, load, numbers_of, store, store_columns, width_of
from linesim.scenario.draws import DrawKeys, Keys, deviation, operation_key, stretched

OWN, UTILITY = 0, 1
"""Whose times are meant, the station's worker's or the utility worker's: the first index of each table."""


class Sequences(NamedTuple):
    """Each lane evaluates one row of `sequences`, on the nominal times."""

    times: NDArray[Any]
    """Whose × block of stations × model × station in the block."""
    sequences: Indices
    replications: Keys
    """Empty, so that no breakdown is drawn."""


class Draws(NamedTuple):
    """Each lane evaluates one replication, whose times are drawn as they are needed."""

    times: Ints
    """Whose × model × station."""
    sequence: Indices
    units: Keys
    draw_keys: DrawKeys
    replications: Keys
    """Padded to whole groups of lanes."""


class KeptDraws(NamedTuple):
    """Each lane evaluates one replication, whose times were drawn beforehand."""

    times: NDArray[Any]
    """Whose × group of replications × unit's identity × station, as rows of lanes."""
    identities: Ints
    """Per position, which unit stands there, with the units numbered model after model."""
    replications: Keys


def fetch(source: Any, whose: int, first: int, unit: int, station: int, work: Any, row: int) -> None:
    """Fill `work` from `row` on with a unit's times at the LANES stations from `station`.

    `first` is the sequence or replication in the first lane. Compiled code gets the version for its source.
    """
    _FETCH[type(source)](source, whose, first, unit, station, work, row)


@overload(fetch, jit_options={"forceinline": True, "_nrt": False, "error_model": "numpy"})
def _fetch_for(source: Any, whose: int, first: int, unit: int, station: int, work: Any, row: int) -> Any:
    return _FETCH[source.instance_class]


def _of_rows(source: Any, whose: int, first: int, unit: int, station: int, work: Any, row: int) -> None:
    store_columns(work, row, source.times[whose, station // LANES], source.sequences[first:, unit])


def _of_kept(source: Any, whose: int, first: int, unit: int, station: int, work: Any, row: int) -> None:
    times = source.times[whose, first // width_of(work), source.identities[unit]]
    for offset in range(min(LANES, len(times) - station)):
        store(work, row + offset, load(times, station + offset))


def _of_draws(source: Any, whose: int, first: int, unit: int, station: int, work: Any, row: int) -> None:
    draw_keys, means, width = source.draw_keys, source.times[whose, source.sequence[unit]], width_of(work)
    keys = source.replications[first:]
    for offset in range(min(LANES, len(means) - station)):
        at = station + offset
        operation = operation_key(source.units[unit], draw_keys.station_keys[at])
        table, mean = draw_keys.tables[draw_keys.table_of[at]], means[at]
        lanes = numbers_of(work[row + offset :])
        for lane in range(width):
            lanes[lane] = stretched(mean, deviation(table, operation, keys[lane]))


_FETCH = {Sequences: _of_rows, Draws: _of_draws, KeptDraws: _of_kept}
