"""The neighbours of a sequence under swaps and insertions, as arrays with a row for each."""

from collections.abc import Iterator

import numpy as np

from linesim.common.arrays import Indices, Ints

MOST_ROWS = 256
MOST_CELLS = 1_000_000


def rows_per_batch(units: int) -> int:
    return max(1, min(MOST_ROWS, MOST_CELLS // units))


def batches(moves: Ints, units: int) -> Iterator[Ints]:
    """The moves in batches whose sequences fit in memory."""
    rows = rows_per_batch(units)
    return (moves[first : first + rows] for first in range(0, len(moves), rows))


def rearranged(sequence: Indices, targets: Ints, sources: Ints) -> Indices:
    """In each row, the units at that row's `sources` go to its `targets`."""
    sequences = np.tile(sequence, (len(targets), 1))
    sequences[np.arange(len(targets))[:, None], targets] = sequence[sources]
    return sequences


def swapped(sequence: Indices, firsts: Ints | int, seconds: Ints) -> Indices:
    pairs = np.stack(np.broadcast_arrays(firsts, seconds), axis=1)
    return rearranged(sequence, pairs, pairs[:, ::-1])


def inserted(sequence: Indices, first: int, length: int, targets: Ints) -> Indices:
    """The segment at `first` taken out, and put back so that it begins at each target."""
    rest = np.delete(sequence, slice(first, first + length))
    gap = np.zeros(length, dtype=sequence.dtype)
    ahead = np.arange(len(sequence)) < targets[:, None]
    sequences = np.where(ahead, np.concatenate([rest, gap]), np.concatenate([gap, rest]))
    sequences[np.arange(len(targets))[:, None], targets[:, None] + np.arange(length)] = sequence[
        first : first + length
    ]
    return sequences


def shuffled(sequence: Indices, frozen: int, rows: int, rng: np.random.Generator) -> Indices:
    sequences = np.tile(sequence, (rows, 1))
    sequences[:, frozen:] = rng.permuted(sequences[:, frozen:], axis=1)
    return sequences
