"""Each paper's own kind of line, for papers.py and methods.py.

The engine line's times and plans were recalled by an AI language model; see engine-line/README.md.
"""

import csv
from collections.abc import Iterable
from itertools import product
from pathlib import Path

import linesim
from linesim.scenario.scenario import Scenario
from linesim.study.generate.random_lines import generate_line
from linesim.study.generate.unlike_workers import mixed_model_scenario

ENGINE_LINE = Path(__file__).parent / "engine-line"
SPREADS = tuple(product((0.1, 0.3), repeat=2))
# The `mix` set has five lines in a row for each cell of its design, and four kinds of window for each size.
SMALL = tuple(range(1, 541, 5))
HUNDRED_UNITS = tuple(size + windows for size in range(541, 1081, 60) for windows in range(0, 20, 5))
# An ALWABP family has eight groups of ten instances.
EVERY_OTHER = range(1, 81, 2)
FIRST_OF_EACH_GROUP = range(1, 81, 10)


def stoppage_lines(kind: str, allowance: int, sets: int, walk: int = 0) -> list[Scenario]:
    """`sets` lines of 50 products and 10 stations for each of the paper's four pairs of spreads."""
    lines = (
        generate_line(
            kind, seed=seed, model_cv=by_model, station_cv=by_station, allowance=allowance, walk=walk
        )
        for seed, (by_model, by_station) in enumerate(SPREADS * sets)
    )
    return [linesim.load(line | {"name": f"{kind}, {allowance}σ"}) for line in lines]


def overload_lines(data: Path, numbers: Iterable[int]) -> list[Scenario]:
    return [linesim.load(data / "mix" / f"instance{number}.mix", policy="forced") for number in numbers]


def worker_lines(
    data: Path, family: str, numbers: Iterable[int], allowance: float | None = None, plain: bool = False
) -> list[Scenario]:
    def scenario(path: Path) -> Scenario:
        made = mixed_model_scenario(path, allowance=allowance, plain=plain, time_limit=60)
        return linesim.load(made | {"name": f"{family} {path.name}"})

    return [scenario(data / "alwabp" / family / str(number)) for number in numbers]


def engine_plans() -> list[tuple[Scenario, int]]:
    """Each of the 23 plans with its best published overload."""
    stations, plans = (
        list(csv.DictReader((ENGINE_LINE / name).read_text().splitlines()))
        for name in ("times.csv", "plans.csv")
    )
    engines = [name for name in stations[0] if name != "station"]
    line = {
        "cycle_time": 175,
        "policy": "free",
        "layout": "overlapping",
        "rules": {"keep_mix": True},
        "stations": [{"name": row["station"], "window": 195} for row in stations],
    }

    def scenario(plan: dict[str, str]) -> Scenario:
        models = [
            {"name": name, "demand": plan[name], "times": [row[name] for row in stations]} for name in engines
        ]
        return linesim.load({"name": f"Plan {plan['plan']}", **line, "models": models})

    return [(scenario(plan), int(plan["best_published"])) for plan in plans]
