"""Means with their 95% intervals, and paired differences."""

import math
from functools import lru_cache
from statistics import NormalDist
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

CONFIDENCE = 0.95


class Estimate(NamedTuple):
    mean: float
    low: float
    high: float

    @property
    def excludes_zero(self) -> bool:
        return self.low > 0 or self.high < 0


def mean_of(samples: ArrayLike) -> float:
    """The mean. If all samples are equal, it is their value, without rounding error."""
    values = np.asarray(samples, dtype=np.float64)
    return float(values[0] if (values == values[0]).all() else values.mean())


def estimate(samples: ArrayLike) -> Estimate:
    """The mean with its confidence interval by Student's t. A single sample gives an interval of no width."""
    values = np.asarray(samples, dtype=np.float64)
    mean, count = mean_of(values), len(values)
    if count == 1:
        return Estimate(mean, mean, mean)
    reach = student_quantile(count - 1) * math.sqrt(np.square(values - mean).sum() / (count - 1) / count)
    return Estimate(mean, mean - reach, mean + reach)


def metric_estimate(samples: ArrayLike) -> Estimate:
    """As `estimate`, cut off at zero. Only a warm-up can make a sample negative, and then nothing is cut."""
    mean, low, high = estimate(samples)
    return Estimate(mean, low if np.min(samples) < 0 else max(0.0, low), high)


def paired_difference(first: ArrayLike, second: ArrayLike) -> Estimate:
    """The mean of `first − second` with its interval, for samples paired by common random numbers."""
    gaps = np.subtract(first, second)
    # Costs that differ only by the noise of floating-point sums are equal.
    return estimate(np.where(np.isclose(first, second, rtol=1e-13, atol=0), 0, gaps))


@lru_cache(maxsize=256)
def student_quantile(freedom: int) -> float:
    """The two-sided critical value of Student's t at CONFIDENCE, for these degrees of freedom."""
    if freedom > 500:
        z = NormalDist().inv_cdf((1 + CONFIDENCE) / 2)
        return z + (z**3 + z) / (4 * freedom) + (5 * z**5 + 16 * z**3 + 3 * z) / (96 * freedom**2)
    low, high = 0.0, math.pi / 2
    for _ in range(52):
        angle = (low + high) / 2
        low, high = (angle, high) if _chance_within(angle, freedom) < CONFIDENCE else (low, angle)
    return math.sqrt(freedom) * math.tan(high)


def _chance_within(angle: float, freedom: int) -> float:
    """P(|T| < √freedom · tan(angle)). In the angle, the density is a power of the cosine: a finite sum."""
    odd = freedom % 2
    term, total = math.cos(angle) if odd else 1.0, 0.0
    for power in range(odd, freedom - 1, 2):
        total += term
        term *= math.cos(angle) ** 2 * (power + 1) / (power + 2)
    return (angle + math.sin(angle) * total) * 2 / math.pi if odd else math.sin(angle) * total
