"""Proofs and bounds: how soon they come, how near they are, and that none is false."""

import sys
from collections import Counter
from pathlib import Path
from statistics import median

import numpy as np
from common import print_table, rows_of, run_parts, shown
from paper_lines import ENGINE_LINE, engine_plans
from search import ENGINE_CAVEAT

import linesim

SHIFTED_LINES, TINY_LINES = 20, 5_000


def engine(data: Path, seeds: range) -> None:
    """10 s each. Targets: all proved and equal to the known optimum, in a median of 3 s."""
    print(ENGINE_CAVEAT)
    optima, every = [int(row["optimum"]) for row in rows_of(ENGINE_LINE / "plans.csv")], []

    def rows():
        for plan, ((scenario, published), optimum) in enumerate(zip(engine_plans(), optima, strict=True), 1):
            results = [linesim.optimize(scenario, time_limit=10, seed=seed) for seed in seeds]
            every.extend(
                (each.status == "optimal" and each.objective == optimum, each.seconds) for each in results
            )
            yield plan, published, optimum, *map(shown, results), max(each.seconds for each in results)

    print_table(["Plan", "Published", "Optimum", *(f"Seed {seed}" for seed in seeds), "Longest (s)"], rows())
    proved, seconds = zip(*every, strict=True)
    print(f"Proved at the optimum: {sum(proved)} of {len(proved)}. Median: {median(seconds):.2f} s.\n")


def shifted(data: Path, seeds: range) -> None:
    """The engine line with times shifted by up to 3 s and random demands, 10 s each. Target: 90% proved."""
    print(ENGINE_CAVEAT)
    engines = engine_plans()[0][0]

    def result(seed: int, case: int) -> linesim.Result:
        rng, times = np.random.default_rng([seed, case]), engines.line.times
        times = times + rng.integers(-3, 4, times.shape)
        demand = rng.multinomial(engines.units, rng.dirichlet(np.full(len(times), 4)))
        models = [
            {"name": name, "demand": demand[m], "times": times[m]} for m, name in enumerate(engines.models)
        ]
        return linesim.optimize(engines.replace(models=models), time_limit=10, seed=seed)

    def row(seed: int) -> list[object]:
        results = [result(seed, case) for case in range(SHIFTED_LINES)]
        proved = sum(each.status == "optimal" for each in results)
        return [
            seed,
            len(results),
            proved,
            median(each.seconds for each in results),
            f"{max(each.gap for each in results):.1%}",
        ]

    print_table(["Seed", "Lines", "Proved", "Median (s)", "Widest gap"], map(row, seeds))


def tiny(data: Path, seeds: range) -> None:
    """The tests' tiny lines against enumeration. A false bound or proof ends the script."""
    sys.path.append(str(Path(__file__).parents[1] / "tests"))
    from tiny_lines import check

    seen = sum(map(check, range(TINY_LINES)), Counter())
    print_table(["Lines", *seen], [[TINY_LINES, *seen.values()]])


if __name__ == "__main__":
    run_parts(__doc__, engine, shifted, tiny)
