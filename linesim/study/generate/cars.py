"""Generates a car plant's day with spacing and paint rules, as in the paper on setups and hires."""

from collections import Counter
from typing import Any

import numpy as np
from numpy.random import Generator

from linesim.scenario.spec import FORMAT_VERSION

COLORS = ("white", "black", "silver", "blue", "red")
COSTS = {"hires": 70, "purges": 10}
LOAD = {"hard": 0.75, "flexible": 2}
"""Cars with an option, as a share of those that its rule has room for."""
MOST_PREVIOUS = 35

Car = tuple[str, tuple[str, ...]]
"""A colour and options."""


def generate_cars(*, seed: int = 0, units: int = 15, hard: int = 1, flexible: int = 2) -> dict[str, Any]:
    """A scenario's keys for a day of cars, with a random previous day.

    Each station has one option, which at most 1 car in 2 to 5 may have.
    """
    rng = np.random.default_rng(seed)
    colors, batch_limit = (3, 3) if units <= 15 else (4, 5) if units <= 25 else (5, 6)
    kinds = rng.permutation(["hard"] * hard + ["flexible"] * flexible).tolist()
    rules = [_rule(station, kind, int(rng.integers(2, 6))) for station, kind in enumerate(kinds, 1)]
    today = Counter(_day(rng, units, colors, rules, spaced=False))
    previous = _day(rng, min(units, MOST_PREVIOUS), colors, rules, spaced=True)
    return {
        "version": FORMAT_VERSION,
        "name": f"cars, {units} units, {hard} hard and {flexible} flexible rules, seed {seed}",
        "models": [
            {"name": _name(car), "demand": today[car], "color": car[0], "options": list(car[1])}
            for car in sorted({*today, *previous})
        ],
        "objective": dict(COSTS) if flexible else "purges",
        "rules": {
            "previous": [_name(car) for car in previous],
            "spacing": rules,
            "paint": {"batch_limit": batch_limit, "on_limit": "purge"},
        },
    }


def _rule(station: int, kind: str, span: int) -> dict[str, Any]:
    place = {"station": station} if kind == "flexible" else {}
    return {"option": f"o{station}", "at_most": 1, "in": span, "kind": kind, **place}


def _day(rng: Generator, units: int, colors: int, rules: list[dict[str, Any]], *, spaced: bool) -> list[Car]:
    """Random cars; if `spaced`, in an order that keeps the hard rules."""
    options: list[list[str]] = [[] for _ in range(units)]
    for rule in rules:
        count = int(LOAD[rule["kind"]] * units / rule["in"])
        gap = rule["in"] - 1 if spaced and rule["kind"] == "hard" else 0
        free = rng.choice(units - gap * max(count - 1, 0), count, replace=False)
        for position in np.sort(free) + gap * np.arange(count):
            options[position].append(rule["option"])
    return [(COLORS[rng.integers(colors)], tuple(fitted)) for fitted in options]


def _name(car: Car) -> str:
    return "-".join((car[0], *car[1]))
