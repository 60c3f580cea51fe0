"""The default search on lines: against published and reference values, `exact`, and its own longer runs."""

import math
import resource
import sys
from pathlib import Path

import numpy as np
from common import print_table, rows_of, run_parts, shown
from paper_lines import engine_plans

import linesim
from linesim.scenario.policies import POLICIES
from linesim.scenario.scenario import Scenario
from linesim.scenario.sequence import level_sequence
from linesim.search.bounds.claimed import lower_bound
from linesim.search.enumeration import all_sequences

ENGINE_CAVEAT = (
    "The engine line's times and plans were recalled by an AI language model, since the printed tables "
    "could not be had. They fit the paper's two proven optima, and none of its values is below their bound.\n"
)


def random_line(seed: int, units: int, models: int, stations: int, policy: str, **keys: object) -> Scenario:
    """Cycle 100 and windows of 125. Each station's times spread by 20 around a mean near 95."""
    rng = np.random.default_rng(seed)
    times = rng.normal(0, 20, (models, stations))
    if models > 8:
        times -= times.mean(axis=0)
    times = np.clip(times + rng.uniform(92, 98, stations), 20, 140).round()
    demand = 1 + rng.multinomial(units - models, np.full(models, 1 / models))
    helped = np.minimum(125, (times * rng.uniform(0.6, 1, times.shape)).round())
    mapping = {
        "cycle_time": 100,
        "stations": [{"window": 125}] * stations,
        "models": [
            {"name": f"M{m}", "demand": demand[m], "times": times[m], "utility_times": helped[m]}
            for m in range(models)
        ],
    }
    return linesim.load({**mapping, "policy": policy, **keys})


def engine_exact(data: Path, seeds: range) -> None:
    """`exact` without a hint, 60 s each."""
    print(ENGINE_CAVEAT)

    def rows():
        for plan, (scenario, _) in enumerate(engine_plans(), 1):
            result = linesim.optimize(scenario, method="exact", parameters={"hint": False}, time_limit=60)
            yield plan, shown(result), result.lower_bound, result.seconds

    print_table(["Plan", "exact", "Its bound", "Seconds"], rows())


def references(data: Path, seeds: range) -> None:
    """2 s each, against 60 s of plain annealing. Targets: `stop` within 0.5% of its sum, `mix` not above."""
    known = rows_of(data / "reference.csv")

    def rows():
        for family, allowed in (("stop", 1.005), ("mix", 1)):
            sums = np.zeros(1 + len(seeds))
            for row in (row for row in known if row["file"].startswith(family)):
                scenario = linesim.load(data / row["file"])
                found = [linesim.optimize(scenario, time_limit=2, seed=seed).objective for seed in seeds]
                sums += [int(row["best"]), *found]
                yield row["file"], int(row["best"]), *found
            yield f"Sum of {family}", *sums.tolist()
            yield (
                "Target",
                allowed * sums[0],
                *("met" if each <= allowed * sums[0] else "MISSED" for each in sums[1:]),
            )

    print_table(["Line", "Reference", *(f"Seed {seed}" for seed in seeds)], rows())


def bounds(data: Path, seeds: range) -> None:
    """The `mix` lines of reference.csv, 20 s each. Target: the bounds add up to 70% of the values found."""
    known = rows_of(data / "reference.csv")

    def rows():
        sums = np.zeros(1 + 2 * len(seeds))
        for row in (row for row in known if row["file"].startswith("mix")):
            scenario = linesim.load(data / row["file"])
            results = [linesim.optimize(scenario, time_limit=20, seed=seed) for seed in seeds]
            figures = [figure for each in results for figure in (each.objective, each.lower_bound)]
            sums += (figures := [*lower_bound(scenario), *figures])
            yield row["file"], *figures
        yield "Sum", *sums.tolist()
        shares = (f"{share:.1%}" for share in sums[2::2] / sums[1::2])
        yield "Bounds' share", "", *(cell for share in shares for cell in ("", share))

    print_table(
        ["Line", "Surplus bound", *(cell for seed in seeds for cell in (f"Seed {seed}", "Bound"))], rows()
    )


def tiny(data: Path, seeds: range) -> None:
    """Lines of 8 units on 4 stations, 10 s each, against enumeration."""

    def rows():
        for policy in POLICIES:
            for layout in ("separate", "overlapping")[: 1 if POLICIES[policy].takes_over else 2]:
                proved = found = longest = 0
                for seed in seeds:
                    scenario = random_line(seed, 8, 5 + seed % 3, 4, policy, layout=layout)
                    optimum = linesim.evaluate_many(scenario, all_sequences(level_sequence(scenario))).min()
                    exact = linesim.optimize(
                        scenario, method="exact", parameters={"hint": False}, time_limit=10
                    )
                    default = linesim.optimize(scenario, time_limit=10, seed=seed)
                    proved += exact.status == "optimal" and math.isclose(exact.objective, optimum)
                    found += math.isclose(default.objective, optimum)
                    longest = max(longest, exact.seconds)
                yield policy, layout, len(seeds), proved, longest, found

    print_table(["Policy", "Layout", "Lines", "exact proves", "Its longest (s)", "Default finds"], rows())


def small_mix(data: Path, seeds: range) -> None:
    """Every ninth small line: 1 s of the default search against `exact` for up to 60 s."""
    numbered = sorted(
        (int(path.stem.removeprefix("instance")), path) for path in (data / "mix").glob("*.mix")
    )

    def rows():
        for path in [path for number, path in numbered if number <= 536][::9]:
            scenario = linesim.load(path)
            exact = linesim.optimize(scenario, method="exact", parameters={"hint": False}, time_limit=60)
            found = [linesim.optimize(scenario, time_limit=1, seed=seed).objective for seed in seeds]
            yield path.name, shown(exact), exact.seconds, *found

    print_table(["Line", "exact", "Seconds", *(f"Seed {seed}" for seed in seeds)], rows())


def side_by_side(data: Path, seeds: range) -> None:
    """500 units, 25 models, 7 stations, from an ALWABP file. Target: 10 s within 0.5% of 100 s."""
    from linesim.study.generate.unlike_workers import mixed_model_scenario

    scenario = linesim.load(mixed_model_scenario(data / "alwabp/heskia/41", 0))
    assert (scenario.units, len(scenario.models), len(scenario.line.stations)) == (500, 25, 7)
    long = linesim.optimize(scenario, time_limit=100, seed=len(seeds))
    short = (linesim.optimize(scenario, time_limit=10, seed=seed) for seed in seeds)
    rows = (
        (each.seed, shown(each), shown(long), f"{each.objective / long.objective - 1:.2%}") for each in short
    )
    print_table(["Seed", "10 s", "100 s", "Above"], rows)


def large(data: Path, seeds: range) -> None:
    """5,000 units, 200 models, 100 stations, 60 s."""

    def rows():
        for policy in ("stop", "forced"):
            scenario = random_line(0, 5000, 200, 100, policy)
            level = linesim.evaluate(scenario, level_sequence(scenario)).objective
            for seed in seeds:
                result = linesim.optimize(scenario, time_limit=60, seed=seed)
                peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss >> (
                    20 if sys.platform == "darwin" else 10
                )
                yield (
                    policy,
                    seed,
                    level,
                    result.objective,
                    f"{1 - result.objective / level:.1%}",
                    result.seconds,
                    peak,
                )

    print_table(["Policy", "Seed", "Level sequence", "Found", "Less", "Seconds", "Peak MB"], rows())


def coupled(data: Path, seeds: range) -> None:
    """200 units on 20 busy overlapping stations, 10 s. Target: on line 1, 2% below a `forced` search."""

    def rows():
        for line, policy in ((0, "free"), (1, "free"), (0, "side-by-side")):
            scenario = random_line(line, 200, 10, 20, policy, layout="overlapping")
            level = linesim.evaluate(scenario, level_sequence(scenario)).objective
            for seed in seeds if (line, policy) == (0, "free") else seeds[:1]:
                sequence = linesim.optimize(scenario, policy="forced", time_limit=10, seed=seed).sequence
                on_forced = linesim.evaluate(scenario, sequence).objective
                result = linesim.optimize(scenario, time_limit=10, seed=seed)
                less = f"{1 - result.objective / on_forced:.1%}"
                yield line, policy, seed, level, on_forced, result.objective, less, result.lower_bound

    heads = [
        "Line",
        "Policy",
        "Seed",
        "Level sequence",
        "Searched on forced",
        "Default search",
        "Less",
        "Bound",
    ]
    print_table(heads, rows())


if __name__ == "__main__":
    run_parts(__doc__, engine_exact, references, bounds, tiny, small_mix, side_by_side, large, coupled)
