"""Counts and lists the distinct sequences of some units."""

import math
from itertools import combinations

import numpy as np

from linesim.common.arrays import Indices


def count_sequences(units: Indices) -> float:
    """How many distinct orders these units have; infinite beyond what could ever be listed."""
    log_count = math.lgamma(len(units) + 1) - sum(
        math.lgamma(count + 1) for count in np.bincount(units).tolist()
    )
    return round(math.exp(log_count)) if log_count < 30 else math.inf


def all_sequences(units: Indices, frozen: int = 0) -> Indices:
    """A row for each distinct order of the units, with the first `frozen` units as they are."""
    head, units = units[:frozen].astype(np.int32), units[frozen:]
    sequences = np.zeros((1, 0), dtype=np.int32)
    for model, count in zip(*np.unique(units, return_counts=True), strict=True):
        length = sequences.shape[1] + count
        places = np.array(list(combinations(range(length), count)))
        grown = np.full((len(places), len(sequences), length), model, dtype=np.int32)
        for block, taken in zip(grown, places, strict=True):
            block[:, np.setdiff1d(np.arange(length), taken)] = sequences
        sequences = grown.reshape(-1, length)
    return np.hstack([np.tile(head, (len(sequences), 1)), sequences])
