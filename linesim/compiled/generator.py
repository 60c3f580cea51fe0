"""The random numbers of compiled code: SplitMix64 (Steele, Lea and Flood, 2014).

Its state only counts up by GAMMA, and each number is a hash of the state. So any key can be hashed to a
draw, in any order. Results that users have stored under a seed depend on these constants.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from linesim.compiled.jit import inlined

GAMMA = np.uint64(0x9E3779B97F4A7C15)
Generator = NDArray[np.uint64]
"""One state, which drawing advances."""


def new_generator(seeds: np.random.Generator) -> Generator:
    """A generator seeded by one draw from a NumPy generator."""
    return seeds.integers(2**63, size=1, dtype=np.uint64)


@inlined
def scramble(state: Any) -> Any:
    """The 64 random bits that belong to a state."""
    bits = (state ^ (state >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return bits ^ (bits >> np.uint64(31))


@inlined
def below(generator: Generator, limit: int) -> int:
    """A random whole number from 0 to `limit - 1`. The limit may be at most 2³¹."""
    generator[0] += GAMMA
    return np.int64(scramble(generator[0]) >> np.uint64(33)) * limit >> 31  # type: ignore[return-value]


@inlined
def share(generator: Generator) -> float:
    """A random number above 0 and at most 1, so that its logarithm exists."""
    return (below(generator, 2**30) + 1) / 2**30
