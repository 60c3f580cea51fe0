"""The speed of both engines, as ratios from one run, and the memory of a very large evaluation."""

import argparse
import ctypes
import os
import shlex
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

import numpy as np
import simpy
from common import print_table

import linesim
from linesim.evaluator.batch.scores import objective_values
from linesim.scenario.scenario import Scenario
from linesim.scenario.sequence import level_sequence
from linesim.study.generate.random_lines import generate_line

BASELINE, C_FLAGS = Path(__file__).with_name("stop_baseline.c"), ("-O3", "-march=native")
SEQUENCES = 8192
TIMEOUTS = 20_000
UNITS, STATIONS = 100, 10
MEMORY_PROBE = """
import resource, sys, linesim
from linesim.scenario.sequence import level_sequence
from linesim.study.generate.random_lines import generate_line
scenario = linesim.load(generate_line("type-1", units=10_000, stations=100), policy=sys.argv[1])
linesim.evaluate(scenario, level_sequence(scenario))
print(resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024))
"""


def compiled_baseline(source: Path) -> ctypes.CDLL | None:
    """Compile the C baseline with CC or the system's compiler. Without one, print why and give None."""
    compiler = shlex.split(os.environ.get("CC") or "cc")
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        library = str(Path(folder, "stop_baseline.so"))
        try:
            subprocess.run([*compiler, *C_FLAGS, "-shared", "-fPIC", source, "-o", library], check=True)
        except (OSError, subprocess.CalledProcessError):
            print(
                f"The C baseline is left out: `{compiler[0]}` is missing or failed. Set CC to a C compiler.\n"
            )
            return None
        return ctypes.CDLL(library)


def in_c(baseline: ctypes.CDLL, scenario: Scenario, orders: np.ndarray) -> Callable[[], np.ndarray]:
    """A call of the C baseline on prepared, unchecked input. Stations lie end to end, without walks."""
    line = scenario.line
    clocks = np.add.outer(np.arange(scenario.units) * line.cycle, np.append(0, line.timetable.deadline))
    by_time = np.argsort(clocks, axis=None, kind="stable")
    events = np.column_stack([clocks.ravel()[by_time], *np.unravel_index(by_time, clocks.shape)])
    arrays = [
        np.ascontiguousarray(each, np.intc) for each in (orders, line.times, events, np.zeros(len(orders)))
    ]
    baseline.stoppage.argtypes = [ctypes.c_int] * 3 + [np.ctypeslib.ndpointer(np.intc)] * 4

    def run() -> np.ndarray:
        baseline.stoppage(*orders.shape, len(line.stations), *arrays)
        return arrays[-1]

    return run


def bare_timeouts() -> None:
    def ticker(env: simpy.Environment) -> Iterator[simpy.Event]:
        for _ in range(TIMEOUTS):
            yield env.timeout(1)

    env = simpy.Environment()
    env.process(ticker(env))
    env.run()


def best_seconds(works: list[Callable[[], object]], seconds: float) -> list[float]:
    """Each function's fastest time, after a warm-up. They take turns, so that other load hits all alike."""
    for work in works:
        work()
    best, until, rounds = [np.inf] * len(works), time.perf_counter() + seconds, 0
    while (rounds := rounds + 1) <= 3 or time.perf_counter() < until:
        for index, work in enumerate(works):
            began = time.perf_counter()
            work()
            best[index] = min(best[index], time.perf_counter() - began)
    return best


def line(units: int, stations: int, policy: str = "stop") -> Scenario:
    return linesim.load(generate_line("type-1", units=units, stations=stations), policy=policy)


def shuffled(scenario: Scenario, count: int) -> np.ndarray:
    orders = np.tile(level_sequence(scenario).astype(np.int64), (count, 1))
    return np.random.default_rng(0).permuted(orders, axis=1)


def verdict(met: bool) -> str:
    return "met" if met else "MISSED"


def batch(seconds: float, source: Path) -> None:
    scenario = line(50, 10)
    orders = shuffled(scenario, SEQUENCES)
    many, few = partial(linesim.evaluate_many, scenario, orders, jobs=1), orders[:20].astype(np.int32)
    ours, simulator, c = "evaluate_many, one thread, checks included", "Simulator", f"C, {' '.join(C_FLAGS)}"
    works = {
        ours: (many, SEQUENCES),
        "evaluate_many, every core": (partial(many, jobs=None), SEQUENCES),
        simulator: (lambda: [linesim.simulate(scenario, order) for order in few[:5]], 5),
        "A search's call with 1 sequence": (lambda: [objective_values(scenario, few[:1]) for _ in few], 20),
        "A search's call with 20 sequences": (lambda: [objective_values(scenario, few) for _ in few], 400),
    }
    if baseline := compiled_baseline(source):
        works[c] = in_c(baseline, scenario, orders), SEQUENCES
        if (many() != works[c][0]() / scenario.line.scale).any():
            sys.exit("evaluate_many and the C baseline disagree.")
    best = best_seconds([work for work, _ in works.values()], seconds)
    each = {name: 1e6 * total / works[name][1] for name, total in zip(works, best, strict=True)}
    print_table(["stop, 50 units, 10 stations", "µs per sequence"], each.items())
    ratios = [
        (name, each[name] / each[ours], bar) for name, bar in ((c, 4), (simulator, 2000)) if name in each
    ]
    print_table(
        ["evaluate_many against", "Times as fast", "Target", "Verdict"],
        ((name, ratio, f"≥ {bar:,}", verdict(ratio >= bar)) for name, ratio, bar in ratios),
    )


def simulator_costs(seconds: float) -> Iterator[tuple[object, ...]]:
    for policy in ("stop", "forced", "free", "side-by-side"):
        scenario = line(UNITS, STATIONS, policy)
        works = [partial(linesim.simulate, scenario, shuffled(scenario, 1)[0]), bare_timeouts]
        run, timeouts = best_seconds(works, seconds / 4)
        operation, timeout = run / (UNITS * STATIONS), timeouts / TIMEOUTS
        yield (
            policy,
            operation * 1e6,
            timeout * 1e6,
            operation / timeout,
            "≤ 15",
            verdict(operation <= 15 * timeout),
        )


def growth(seconds: float) -> Iterator[tuple[object, ...]]:
    sizes = [(UNITS, STATIONS), (10 * UNITS, STATIONS), (UNITS, 10 * STATIONS)]
    for engine, count in ((linesim.evaluate, 1), (linesim.evaluate_many, 256), (linesim.simulate, 1)):
        for policy in ("stop", "forced"):
            scenarios = [line(*size, policy) for size in sizes]
            batches = [shuffled(scenario, count) for scenario in scenarios]
            works = [
                partial(engine, scenario, batch if count > 1 else batch[0])
                for scenario, batch in zip(scenarios, batches, strict=True)
            ]
            base, *larger = np.divide(
                best_seconds(works, seconds / 3), np.prod(sizes, axis=1) * count
            ).tolist()
            folds = [each / base for each in larger]
            yield engine.__name__, policy, base * 1e9, *folds, "≤ 1.6", verdict(max(folds) <= 1.6)


def memory() -> Iterator[tuple[object, ...]]:
    for policy in ("stop", "forced"):
        peak = int(subprocess.check_output([sys.executable, "-c", MEMORY_PROBE, policy]))
        yield policy, round(peak / 1e6), "< 1,000", verdict(peak < 1e9)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=float, default=3, help="time to spend on each comparison")
    parser.add_argument("--baseline", type=Path, default=BASELINE, help="a C file with the same function")
    asked = parser.parse_args()
    batch(seconds := asked.seconds, asked.baseline)
    header = ["Simulator under", "µs per operation", "µs per bare timeout", "Timeouts per operation"]
    print_table([*header, "Target", "Verdict"], simulator_costs(seconds))
    header = [
        "Function",
        "Policy",
        f"ns per operation, {UNITS} × {STATIONS}",
        "At 10 × units",
        "At 10 × stations",
    ]
    print_table([*header, "Target", "Verdict"], growth(seconds))
    print_table(
        ["evaluate, 10,000 units × 100 stations", "Peak MB of the process", "Target", "Verdict"], memory()
    )


if __name__ == "__main__":
    main()
