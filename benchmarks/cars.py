"""The default search on car sequencing: CSPLib, Renault's days, and the design with hires and purges."""

from pathlib import Path

from common import print_table, rows_of, run_parts, shown

import linesim
from linesim.study.generate.cars import generate_cars

# What release 1aeab96 reaches on Renault's days in 60 s on two cores, from its own docs.
RELEASED = {
    "022_3_4_EP_RAF_ENP": 31_001,
    "022_3_4_RAF_EP_ENP": 11_039_001,
    "024_38_3_EP_ENP_RAF": 4_000_346,
    "024_38_3_EP_RAF_ENP": 4_257_070,
    "024_38_5_EP_ENP_RAF": 4_034_320,
    "024_38_5_EP_RAF_ENP": 4_282_078,
    "025_38_1_EP_ENP_RAF": 114_742,
    "025_38_1_EP_RAF_ENP": 231_275,
    "039_38_4_EP_RAF_ch1": 13_138_000,
    "039_38_4_RAF_EP_ch1": 68_140_000,
    "048_39_1_EP_ENP_RAF": 61_310,
    "048_39_1_EP_RAF_ENP": 176_603,
    "064_38_2_EP_RAF_ENP_ch1": 113_759,
    "064_38_2_EP_RAF_ENP_ch2": 34_051,
    "064_38_2_RAF_EP_ENP_ch1": 63_423_782,
    "064_38_2_RAF_EP_ENP_ch2": 27_367_052,
}


def _csplib(data: Path, sets: tuple[str, ...], seconds: float, seeds: range):
    for row in rows_of(data / "csplib/best_known.csv"):
        if row["set"] in sets:
            scenario = linesim.load((data / "csplib" / row["set"] / row["instance"]).with_suffix(".txt"))
            results = [linesim.optimize(scenario, time_limit=seconds, seed=seed) for seed in seeds]
            yield (
                row["set"],
                row["instance"],
                int(row["spacing_windows"]),
                *(each.objective for each in results),
            )


def easy(data: Path, seeds: range) -> None:
    """CSPLib's classic100 and lee200, 2 s each. Target: every best-known value."""
    rows = list(_csplib(data, ("classic100", "lee200"), 2, seeds))
    summary = (
        (name, len(found), sum(max(row[3:]) <= row[2] for row in found))
        for name in ("classic100", "lee200")
        for found in [[row for row in rows if row[0] == name]]
    )
    print_table(["Set", "Instances", "At the best known with every seed"], summary)
    if missed := [row for row in rows if max(row[3:]) > row[2]]:
        print_table(["Set", "Instance", "Best known", *(f"Seed {seed}" for seed in seeds)], missed)


def gagne(data: Path, seeds: range) -> None:
    """CSPLib's gagne, 15 s each. Target: a sum of at most 215, the best known."""

    def rows():
        found = []
        for _, *row in _csplib(data, ("gagne",), 15, seeds):
            found.append(row[1:])
            yield row
        best_known, *sums = map(sum, zip(*found, strict=True))
        yield "Sum", best_known, *sums
        yield "Target met", "", *(each <= best_known for each in sums)

    print_table(["Instance", "Best known", *(f"Seed {seed}" for seed in seeds)], rows())


def roadef(data: Path, seeds: range) -> None:
    """ROADEF set A, 10 s each. Target: feasible, and at or below what release 1aeab96 reaches in 60 s."""

    def rows():
        met = []
        for name, released in RELEASED.items():
            scenario = linesim.load(data / "roadef" / name)
            results = [linesim.optimize(scenario, time_limit=10, seed=seed) for seed in seeds]
            met.append([each.feasible and each.objective <= released for each in results])
            found = (each.objective if each.feasible else each.status for each in results)
            yield name, linesim.evaluate(scenario).objective, released, *found, all(met[-1])
        yield "Days on target", "", "", *map(sum, zip(*met, strict=True)), all(map(all, met))

    header = ["Day", "Plant's order", "Release, 60 s", *(f"Seed {seed}" for seed in seeds), "Target met"]
    print_table(header, rows())


def _design(sizes: tuple[int, ...], seconds: float, seeds: range) -> None:
    def rows():
        for units in sizes:
            for hard, flexible in ((1, 2), (2, 4))[: 2 if units < 30 else 1]:
                for seed in seeds:
                    scenario = linesim.load(
                        generate_cars(seed=seed, units=units, hard=hard, flexible=flexible)
                    )
                    exact = linesim.optimize(
                        scenario, method="exact", parameters={"hint": False}, time_limit=120
                    )
                    default = linesim.optimize(scenario, time_limit=seconds, seed=seed)
                    found = (shown(each) if each.feasible else each.status for each in (default, exact))
                    yield units, f"{hard} + {flexible}", seed, *found, exact.seconds

    print_table(["Cars", "Hard + flexible rules", "Day", "Default", "exact", "Its seconds"], rows())


def small_design(data: Path, seeds: range) -> None:
    """Hires at 70 and purges at 10; three days per seed. Target: in 1 s, the optimum that `exact` proves."""
    _design((10, 15), 1, range(3 * len(seeds)))


def large_design(data: Path, seeds: range) -> None:
    """Target: in 10 s, at least as good as `exact`, without a hint, after 120 s."""
    _design((35, 1000), 10, seeds)


if __name__ == "__main__":
    run_parts(__doc__, easy, gagne, roadef, small_design, large_design, seeds=1)
