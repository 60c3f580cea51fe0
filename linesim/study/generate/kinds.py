"""The kinds of scenario that `linesim generate` makes, and the settings that each takes."""

import inspect
from collections.abc import Callable
from functools import partial
from numbers import Real
from typing import Any

from linesim.common.arguments import Progress, Stop, whole_number
from linesim.common.errors import ScenarioError, argument, listed, names_flags, shown, suggest
from linesim.study.generate.cars import generate_cars
from linesim.study.generate.random_lines import LINE_KINDS, generate_line

KINDS = (*LINE_KINDS, "cars", "workers")
COUNT_RANGES = {
    "units": (1, 100_000),
    "models": (1, 100_000),
    "stations": (1, 1000),
    "hard": (0, 50),
    "flexible": (0, 50),
}
"""The lowest and highest value of each setting that is a count."""
LARGEST = {"model_cv": 1, "station_cv": 1, "allowance": 100, "walk": 499, "time_limit": 10**6}
"""The highest value of each other setting. The lowest is 0."""


def generate_mapping(
    kind: str, seed: int, progress: Progress | None, stop: Stop | None, **settings: Any
) -> dict[str, Any]:
    """The keys of a random scenario of this kind. Settings that are None keep the paper's values."""
    make = _generator_of(kind)
    parameters = inspect.signature(make).parameters
    shared = {"seed": seed, "progress": progress, "stop": stop}
    takes = [name for name in parameters if name not in shared]
    settings = {name: value for name, value in settings.items() if value is not None}
    for name, value in settings.items():
        if name not in takes:
            mend = f"It takes {listed(map(_named, takes))}."
            raise ScenarioError(f"this setting does not apply to {kind}", mend, _named(name))
        if name in COUNT_RANGES:
            settings[name] = whole_number(value, name, *COUNT_RANGES[name])
        elif name in LARGEST and not (isinstance(value, Real) and 0 <= float(value) <= LARGEST[name]):
            mend = f"Give a number from 0 to {LARGEST[name]:,}."
            raise ScenarioError(f"{shown(value)} is not allowed", mend, _named(name))
    if "file" in takes and "file" not in settings:
        raise ScenarioError(f"{kind} needs an ALWABP file", "Name one after the kind.")
    return make(**{name: value for name, value in shared.items() if name in parameters}, **settings)


def _generator_of(kind: str) -> Callable[..., dict[str, Any]]:
    if kind not in KINDS:
        raise ScenarioError(f"there is no kind {shown(kind)}", suggest(kind, KINDS))
    if kind == "workers":
        from linesim.study.generate.unlike_workers import mixed_model_scenario  # it brings in the solver

        return mixed_model_scenario
    return generate_cars if kind == "cars" else partial(generate_line, kind)


def _named(setting: str) -> str:
    """The setting as the user writes it. On the command line the file is an argument, not a flag."""
    return "FILE" if setting == "file" and names_flags() else argument(setting)
