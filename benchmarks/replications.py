"""Replications: their speed and memory on the engine line, and what a robust search gains on the stop lines.

The engine line's times and plans were recalled by an AI language model; see benchmarks/engine-line/README.md.
"""

import time
import tracemalloc
from collections.abc import Iterator
from pathlib import Path

from common import data_parser, print_table

import linesim
from linesim.common.arrays import Indices
from linesim.engines.replicate import replicate
from linesim.engines.statistics import paired_difference
from linesim.scenario.scenario import Scenario, revise
from linesim.scenario.sequence import level_sequence, sequence_of

REPLICATIONS = 10_000
VARIABILITY = {"distribution": "lognormal", "cv": 0.1}
SEARCH_SEED, JUDGING_SEED = 0, 1
BYTES_BESIDE_RESULTS = 100_000
"""How much memory ten times the replications may add beyond their results. It allows for the allocator."""


def seconds_each(scenario: Scenario, order: Indices, count: int, engine: str, jobs: int | None) -> float:
    replicate(scenario, order, 1, engine=engine)
    began = time.perf_counter()
    replicate(scenario, order, count, engine=engine, jobs=jobs)
    return (time.perf_counter() - began) / count


def speed(scenario: Scenario, order: Indices, simulated: int) -> Iterator[tuple[object, ...]]:
    simulator = seconds_each(scenario, order, simulated, "simulator", 1)
    yield "Simulator, one process", simulated, simulator * 1e6, 1, "", ""
    for name, jobs in (("Evaluator, one thread", 1), ("Evaluator, every core", None)):
        each = seconds_each(scenario, order, REPLICATIONS, "evaluator", jobs)
        yield name, REPLICATIONS, each * 1e6, simulator / each, "≥ 100", verdict(simulator / each >= 100)


def memory(scenario: Scenario, order: Indices) -> Iterator[tuple[object, ...]]:
    """NumPy and Numba both allocate where tracemalloc sees it."""
    at_first = None
    for count in (REPLICATIONS, 10 * REPLICATIONS):
        tracemalloc.start()
        samples = replicate(scenario, order, count, jobs=1).samples
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        beside = peak - sum(values.nbytes for values in samples.values())
        goal = (
            ("", "")
            if at_first is None
            else ("no growth", verdict(beside <= at_first + BYTES_BESIDE_RESULTS))
        )
        yield count, round(peak / 1000), round(beside / 1000), *goal
        at_first = beside


def robust(paths: list[Path], draws: int, seconds: float) -> Iterator[tuple[object, ...]]:
    for path in paths:
        nominal = linesim.load(path)
        varying = revise(nominal, variability=VARIABILITY)
        winners = (
            linesim.optimize(nominal, time_limit=seconds, seed=SEARCH_SEED),
            linesim.optimize(varying, time_limit=seconds, seed=SEARCH_SEED, replications=draws),
        )
        on_paper = [linesim.evaluate(nominal, winner.sequence).metrics["stoppage"] for winner in winners]
        plain, sturdy = (
            replicate(varying, sequence_of(varying, winner.sequence), REPLICATIONS, seed=JUDGING_SEED)
            for winner in winners
        )
        change = paired_difference(sturdy.samples["stoppage"], plain.samples["stoppage"])
        better = ("robust" if change.mean < 0 else "nominal") if change.excludes_zero else "neither"
        means = plain.means["stoppage"], sturdy.means["stoppage"]
        interval = f"{change.mean:+.1f} ({change.low:+.1f} to {change.high:+.1f})"
        yield path.stem, *on_paper, *means, interval, f"{change.mean / means[0]:+.1%}", better


def verdict(met: bool) -> str:
    return "met" if met else "MISSED"


def main() -> None:
    parser = data_parser(__doc__)
    parser.add_argument("--seconds", type=float, default=5, help="time limit of each search")
    parser.add_argument("--draws", type=int, default=256, help="replications that the robust search sees")
    parser.add_argument("--lines", type=int, default=8, help="how many of the stop lines")
    parser.add_argument("--simulated", type=int, default=50, help="replications to time the simulator on")
    arguments = parser.parse_args()
    engines = revise(linesim.load("example:engine-line"), policy="stop", variability=VARIABILITY)
    order = level_sequence(engines)
    header = ["Engine line, stop, cv 0.1", "Replications", "µs each, draws included", "Times as fast"]
    print_table([*header, "Target", "Verdict"], speed(engines, order, arguments.simulated))
    print_table(
        ["Replications", "Peak kB", "Beside the results, kB", "Target", "Verdict"], memory(engines, order)
    )
    print(f"Stoppage at cv 0.1. The means are over {REPLICATIONS:,} draws that neither search has seen.\n")
    header = ["Line", "Nominal best, on paper", "Robust, on paper", "Nominal best, mean", "Robust, mean"]
    paths = sorted((arguments.data / "stop").glob("*.yaml"))[: arguments.lines]
    rows = robust(paths, arguments.draws, arguments.seconds)
    print_table([*header, "Paired difference (95%)", "Change", "Better"], rows)


if __name__ == "__main__":
    main()
