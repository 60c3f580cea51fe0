"""Generates lines with random times, as in the paper on line stoppage."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.random import Generator

from linesim.common.arrays import Floats
from linesim.common.errors import ScenarioError, argument
from linesim.scenario.build import MOST_TIMES
from linesim.scenario.policies import home_policy
from linesim.scenario.spec import FORMAT_VERSION

MEAN_TIME = 450
CYCLE_TIME = 500
OPTION_SHARES = (0.25, 0.5)


def overall_cv(model_cv: float, station_cv: float) -> float:
    """The coefficient of variation of all times together: the paper's equation 19."""
    return math.sqrt(model_cv**2 + station_cv**2 + (model_cv * station_cv) ** 2)


def _type_1(rng: Generator, models: int, stations: int, model_cv: float, station_cv: float) -> Floats:
    """Models × stations. Each model draws a mean time, and its times at the stations scatter around that."""
    means = rng.normal(MEAN_TIME, model_cv * MEAN_TIME, (models, 1)).clip(0)
    return rng.normal(means, station_cv * means, (models, stations))


def _type_2(rng: Generator, models: int, stations: int, model_cv: float, station_cv: float) -> Floats:
    """Models × stations. Each station draws a mean time, and the models' times there scatter around that."""
    return _type_1(rng, stations, models, station_cv, model_cv).T


def _options(rng: Generator, models: int, stations: int, model_cv: float, station_cv: float) -> Floats:
    """Each station fits one option, so it has two times. They have the mean and spread of the other kinds."""
    share = rng.uniform(*OPTION_SHARES, stations)
    fitted = rng.random((models, stations)) < share
    standard_scores = (fitted - share) / np.sqrt(share * (1 - share))
    return MEAN_TIME * (1 + overall_cv(model_cv, station_cv) * standard_scores)


LINE_KINDS: dict[str, Callable[[Generator, int, int, float, float], Floats]] = {
    "type-1": _type_1,
    "type-2": _type_2,
    "options": _options,
}


def generate_line(
    kind: str,
    *,
    seed: int = 0,
    models: int | None = None,
    units: int | None = None,
    stations: int = 10,
    model_cv: float = 0.1,
    station_cv: float = 0.1,
    allowance: float = 1,
    walk: float = 0,
) -> dict[str, Any]:
    """A line whose windows lie `allowance` standard deviations above the mean time.

    By default there are 50 units, each of a model of its own, as in the paper.
    """
    models = models or min(units or 50, 50)
    units = units or models
    if units < models:
        mend = "Ask for more units or fewer models."
        raise ScenarioError(f"{units:,} units are too few for {models:,} models", mend, argument("units"))
    if models * stations > MOST_TIMES:
        problem = f"{models * stations:,} times (models × stations) are more than the limit of {MOST_TIMES:,}"
        raise ScenarioError(problem, "Ask for fewer models or stations.", argument("models"))
    rng = np.random.default_rng(seed)
    times = LINE_KINDS[kind](rng, models, stations, model_cv, station_cv).clip(0).round().astype(int)
    demand = 1 + rng.multinomial(units - models, np.full(models, 1 / models))
    window = round(MEAN_TIME * (1 + allowance * overall_cv(model_cv, station_cv)))
    walking = {"walk": walk} if walk else {}
    return {
        "version": FORMAT_VERSION,
        "name": f"{kind}, {units} units, {stations} stations, seed {seed}",
        "time_unit": "s",
        "cycle_time": CYCLE_TIME,
        "policy": home_policy("stoppage"),
        "stations": [{"name": f"S{k + 1}", "window": window, **walking} for k in range(stations)],
        "models": [
            {"name": f"M{m + 1}", "demand": int(demand[m]), "times": times[m].tolist()} for m in range(models)
        ],
    }
