"""Lines that halt: in segments, with breakdowns, and under `andon`."""

import time
import tracemalloc
from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np
from common import print_table, run_parts
from search import random_line

import linesim
from linesim.engines.replicate import replicate
from linesim.engines.statistics import paired_difference
from linesim.scenario.sequence import level_sequence

JUDGING_SEED, JUDGING_DRAWS = 1_000, 2_000


def _plant(data: Path) -> linesim.Scenario:
    return linesim.load(min((data / "plant").glob("*.yaml")), policy="stop")


def _andon_lines(data: Path) -> list[linesim.Scenario]:
    paths = sorted((data / "stop").glob("*.yaml"))
    return [linesim.load(path, cycle_time=380, policy="andon", utility_workers=1) for path in paths]


def _seconds(work: Callable[[], object], rounds: int = 3) -> float:
    def once() -> float:
        began = time.perf_counter()
        work()
        return time.perf_counter() - began

    return min(once() for _ in range(rounds))


def plant(data: Path, seeds: range) -> None:
    """Stoppage of the plant under `stop`. Targets: 1,500 in 10 s, and lower still in 60 s."""
    line = _plant(data)
    print(f"As given: {linesim.evaluate(line).objective:,}\n")
    rows = (
        [limit, *(linesim.optimize(line, time_limit=limit, seed=seed).objective for seed in seeds)]
        for limit in (10, 60)
    )
    print_table(["Seconds", *(f"Seed {seed}" for seed in seeds)], rows)


def speed(data: Path, seeds: range) -> None:
    """`andon` on 200 units and 20 stations, on one thread. Target: 200 times the simulator."""

    def row(helpers: int) -> list[float]:
        line = random_line(0, 200, 10, 20, "andon", utility_workers=helpers)
        orders = np.random.default_rng(0).permuted(np.tile(level_sequence(line), (500, 1)), axis=1)
        simulated = _seconds(lambda: [linesim.simulate(line, each) for each in orders[:3]]) / 3
        many = _seconds(lambda: linesim.evaluate_many(line, orders)) / len(orders)
        calls = linesim.simulate(line, orders[0]).helpers.calls
        return [helpers, calls, simulated * 1e6, many * 1e6, simulated / many]

    print_table(["Utility workers", "Calls", "Simulator, µs", "Evaluator, µs", "Ratio"], map(row, (1, 3)))


def andon(data: Path, seeds: range) -> None:
    """The `stop/` lines at cycle time 380 with one utility worker. Targets: 6,400 in sum in 10 s each; with
    cv 0.1 and 20 s each, better than that nominal best on fresh draws, beyond doubt on six lines of eight."""

    def rows() -> Iterator[list[object]]:
        for seed in seeds:
            total = better = 0
            for line in _andon_lines(data):
                varying = line.replace(variability={"cv": 0.1})
                nominal = linesim.optimize(line, time_limit=10, seed=seed)
                robust = linesim.optimize(varying, time_limit=20, seed=seed, replications=200)
                before, after = (
                    replicate(varying, each.order, JUDGING_DRAWS, seed=JUDGING_SEED).samples["stoppage"]
                    for each in (nominal, robust)
                )
                change = paired_difference(after, before)
                total, better = total + nominal.objective, better + (change.high < 0)
                interval = f"{change.low:+.1f} to {change.high:+.1f}"
                yield [seed, line.name, nominal.objective, before.mean(), after.mean(), interval]
            yield [seed, "All", total, "", "", f"{better} below 0"]

    print_table(["Seed", "Line", "Nominal best", "Its mean", "Robust mean", "Difference, 95%"], rows())


def replications(data: Path, seeds: range) -> None:
    """The plant with cv 0.05, and breakdowns at every station. Targets: 1,000 in 10 s, in constant memory."""
    line = _plant(data)
    stations = [each.replace(breakdowns={"every": 400_000, "lasts": 180}) for each in line.stations]
    line = line.replace(stations=stations, variability={"cv": 0.05})
    order = line.standing
    replicate(line, order, 1)

    def row(count: int) -> list[float]:
        tracemalloc.start()
        began, means = time.perf_counter(), replicate(line, order, count).means
        seconds, peak = time.perf_counter() - began, tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return [count, seconds, peak / 1e6, means["stoppage"], means["downtime"]]

    print_table(["Replications", "Seconds", "Peak MB", "Stoppage", "Downtime"], map(row, (250, 1_000, 4_000)))


if __name__ == "__main__":
    run_parts(__doc__, speed, replications, plant, andon)
