"""Compares the throughput of two equally unreliable segments and a buffer with Buzacott's formula.

The formula is written from memory. It treats units as a fluid, so it is close and not exact.
"""

import argparse
from collections.abc import Iterator

import linesim
from linesim.engines.replicate import replicate

CYCLE, CAPACITIES, TARGET = 60, (1, 5, 20, 60), 0.01
BREAKDOWNS = ((6000, 600), (24000, 1200), (1500, 300))
"""Pairs of the mean time between breakdowns (`every`) and their mean length (`lasts`)."""


def by_formula(every: int, lasts: int, capacity: int) -> float:
    """The share of full speed at which the line runs."""
    x, n = lasts / every, capacity * CYCLE / lasts
    return (2 + n * (1 + x)) / (2 * (1 + 2 * x) + n * (1 + x) ** 2)


def measured(every: int, lasts: int, capacity: int, units: int, replications: int, seed: int) -> list[float]:
    """The same share, and the ends of its 95% interval. The work fits, so only breakdowns halt the line."""
    station = {"window": CYCLE, "breakdowns": {"every": every, "lasts": lasts}}
    scenario = linesim.load(
        {
            "cycle_time": CYCLE,
            "stations": [station | {"buffer": {"capacity": capacity}}, station],
            "models": [{"name": "Car", "demand": units, "times": [CYCLE, CYCLE]}],
            "sequence": ["Car"] * units,
        }
    )
    assert scenario.given is not None
    found = replicate(scenario, scenario.given, replications, seed=seed, jobs=1)
    low, high = found.intervals["stoppage"]
    return [units * CYCLE / (units * CYCLE + stoppage) for stoppage in (found.means["stoppage"], high, low)]


def rows(units: int, replications: int, seed: int) -> Iterator[tuple[object, ...]]:
    for every, lasts in BREAKDOWNS:
        for capacity in CAPACITIES:
            expected = by_formula(every, lasts, capacity)
            share, low, high = measured(every, lasts, capacity, units, replications, seed)
            figures = f"{expected:.4f}", f"{share:.4f} ({low:.4f} to {high:.4f})", f"{share - expected:+.4f}"
            yield every, lasts, capacity, *figures, "met" if abs(share - expected) <= TARGET else "MISSED"


def main() -> None:
    from common import print_table  # the tests run this file without its folder on the path

    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--units", type=int, default=20_000)
    parser.add_argument("--replications", type=int, default=200)
    parser.add_argument("--seed", type=int, default=0)
    arguments = parser.parse_args()
    print(f"Share of full speed at a cycle time of {CYCLE}.\n")
    header = ["Every", "Lasts", "Capacity", "Formula", "Measured (95%)", "Difference", f"Within {TARGET}"]
    print_table(header, rows(arguments.units, arguments.replications, arguments.seed))


if __name__ == "__main__":
    main()
