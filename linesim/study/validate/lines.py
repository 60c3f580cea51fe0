"""Small random lines with what engines tend to get wrong: ties, zeros, odd windows, walks and decimals."""

from contextlib import suppress
from decimal import Decimal
from random import Random
from typing import Any

from linesim.common.errors import ScenarioError
from linesim.formats.load import load
from linesim.scenario.policies import POLICIES
from linesim.scenario.scenario import Scenario
from linesim.study.validate.plants import as_plant
from linesim.study.validate.random_halts import disturbed


def random_scenario(
    rng: Random, policy: str, varies: bool = False, plant: bool = False, halting: bool = False
) -> Scenario:
    """A line with a sequence; `halting` adds buffers, outages and teams. Refused drafts are drawn again."""
    for _ in range(1000):
        with suppress(ScenarioError):
            return load(_draft(rng, policy, varies, plant, halting))
    return load(_draft(rng, policy, varies, plant, halting))


def _draft(rng: Random, policy: str, varies: bool, plant: bool, halting: bool) -> dict[str, Any]:
    tick = Decimal(rng.choice(["1", "1", "0.1", "0.25", "0.007"]))
    cycle = rng.choice([2, 3, 5, 8, 12, 60])
    shortest, longest = rng.choice([(1, 1.3), (1, 1.3), (1, 2), (0.4, 1.5), (0.8, 3.5)])
    windows = [
        rng.randint(max(1, int(shortest * cycle)), int(longest * cycle) + 1)
        for _ in range(rng.randint(1 + halting, 6))
    ]
    longest_walk = rng.choice([0, 0, cycle // 4, cycle // 2, cycle - 1])
    crews = rng.choice([[1], [1], [2], [1, 2, 3]])
    sequence = rng.choices("ABCDE"[: rng.randint(1, 5)], k=rng.choice([1, 2, 3, 5, 8, 12, 20]))
    unlike_times = rng.random() < 0.6

    def model(name: str) -> dict[str, Any]:
        times = [_tasks(rng, cycle, window) for window in windows]
        helped = [
            [rng.randint(0, 2 * time + 1) if unlike_times else time for time in tasks] for tasks in times
        ]
        if POLICIES[policy].takes_over:
            helped = [[min(sum(tasks), window)] for tasks, window in zip(helped, windows, strict=True)]
        row = {"times": _operations(times, tick), "utility_times": _operations(helped, tick)}
        return {"name": name, "demand": sequence.count(name), **row}

    distribution = rng.choice(["lognormal", "normal", "triangular"])
    variability = {"distribution": distribution, "cv": rng.choice([0.02, 0.1, 0.4])}
    line = {
        "cycle_time": cycle * tick,
        "policy": policy,
        "layout": rng.choice(["separate", "overlapping"]),
        "end_at_start": rng.random() < 0.3,
        "stations": [
            {
                "window": window * tick,
                "walk": rng.randint(0, longest_walk) * tick,
                "workers": rng.choice(crews),
            }
            for window in windows
        ],
        "models": [model(name) for name in sorted({"A", *sequence})],
        "sequence": sequence,
        **({"utility_workers": rng.randint(0, 3)} if POLICIES[policy].pooled else {}),
        **({"variability": variability} if varies else {}),
    }
    line = disturbed(rng, line, tick) if halting else line
    return as_plant(rng, line, tick) if plant else line


def _tasks(rng: Random, cycle: int, window: int) -> list[int]:
    near_cycle = rng.randint(cycle // 2, cycle + cycle // 2 + 1)
    time = rng.choice([0, cycle, window, rng.randint(0, window + cycle), *[near_cycle] * 5])
    cuts = sorted(rng.randint(0, time) for _ in range(rng.choice([0, 0, 0, 1, 2])))
    return [high - low for low, high in zip([0, *cuts], [*cuts, time], strict=True)]


def _operations(row: list[list[int]], tick: Decimal) -> list[Any]:
    return [tasks[0] * tick if len(tasks) == 1 else [time * tick for time in tasks] for tasks in row]
