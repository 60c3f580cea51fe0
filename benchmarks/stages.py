"""What each stage and special term of the default search earns: the same search with it and without it.

Every search has one job, and its time limit is in seconds of CPU time, so that other programs disturb it
little. A stage is left out with `skip`. Any other part is replaced by patching the source's own names.

The engine line's times and plans were recalled by an AI language model; see engine-line/README.md.
"""

import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack
from functools import partial
from pathlib import Path
from types import SimpleNamespace
from typing import NamedTuple
from unittest.mock import patch

import numpy as np
from common import data_parser, print_table
from paper_lines import engine_plans, overload_lines
from plant import with_rules
from search import random_line

import linesim
from linesim.policies.shedding import rows
from linesim.search.terms.term import Term

MEASURES: dict[str, Callable[[linesim.Result], float]] = {
    "Cost": lambda result: result.objective if result.feasible else np.inf,
    "Bound": lambda result: result.lower_bound,
    "Proofs": lambda result: result.status == "optimal",
    "Seconds": lambda result: result.seconds,
}


class Lines(NamedTuple):
    """Some scenarios, how each is searched, and which of MEASURES is added up over them."""

    name: str
    scenarios: list[linesim.Scenario]
    seconds: float
    measure: str = "Cost"
    replications: int | None = None
    skip: tuple[str, ...] = ()
    """Stages that are left out on both sides, since they would hide the difference."""


Removal = str | Mapping[str, object]
"""A stage to skip, or replacements for names in `linesim`."""

SCORED_IN_FULL = {"search.costs.incremental_metrics": lambda scenario: ()}


def parts(data: Path) -> Iterator[tuple[Lines, dict[str, Removal]]]:
    """Each set of lines, with the parts that it exercises."""
    mix = overload_lines(data, (581, 681, 641, 716, 821, 841, 961, 1041))
    stop = [linesim.load(data / f"stop/type1_{number}.yaml") for number in (2, 6)]
    plant = linesim.load(data / "plant/final-assembly.yaml")
    engines = [plan for plan, _ in engine_plans()[::8]]
    days = ("025_38_1_EP_ENP_RAF", "048_39_1_EP_RAF_ENP", "064_38_2_EP_RAF_ENP_ch1")

    def coupled(policy: str, seed: int = 0, units: int = 200, models: int = 10, stations: int = 20):
        return random_line(seed, units, models, stations, policy, layout="overlapping")

    yield (
        Lines("3 Renault days", [linesim.load(data / "roadef" / day) for day in days], 1.5),
        {
            "`construction`": "construction",
            "Pricing 32 positions at once": {"search.runs.can_slide": lambda *_: False},
        },
    )
    tiny = [coupled("stop", seed, 8, 7, 8) for seed in range(10)]
    yield Lines("10 lines of 8 units, `stop`", tiny, 0.3, "Proofs"), {"`enumeration`": "enumeration"}
    yield (
        Lines("12 small `mix/` lines", overload_lines(data, range(1, 541, 45)), 0.5, "Seconds"),
        {"`short-annealing`": "short-annealing"},
    )
    yield Lines("3 engine plans", engines, 2), {"`dynamic-programming`": "dynamic-programming"}
    yield (
        Lines("The same, by annealing alone", engines, 0.5, skip=("dynamic-programming",)),
        {"(max, +) products, or else full scores": SCORED_IN_FULL},
    )
    yield Lines("2 large `mix/` lines", mix[:2], 4, "Bound"), {"`lagrangian-bound`": "lagrangian-bound"}
    yield (
        Lines("8 large `mix/` lines", mix, 0.3),
        {
            "`annealing`": "annealing",
            "Time for each kind of move by its success": {"search.annealer.adapt_roulette": lambda *_: None},
            "Pricing by joins, or else by replay": {
                "policies.shedding.lateness.shedding": partial(rows.shedding, prunes=False)
            },
        },
    )
    yield (
        Lines("20 overlapping stations, `forced`", [coupled("forced")], 0.5),
        {"Replay of coupled stations, or else full scores": SCORED_IN_FULL},
    )
    yield (
        Lines("The same, `free`", [coupled("free")], 2),
        {
            "`surrogate-annealing`": "surrogate-annealing",
            "Its table": {"policies.shedding.terms.string_table": lambda *_: None},
        },
    )
    short = [
        coupled("side-by-side", seed, 8 + seed % 3, 5 + seed % 3, 4 + seed % 2 * 2) for seed in range(12)
    ]
    yield Lines("12 short days, `side-by-side`", short, 0.4), {"`polishing`": "polishing"}
    yield (
        Lines("2 `stop/` lines", stop, 1.5),
        {
            "A cycle in one vector, or else event by event": {
                "policies.halting.stoppage.stoppage_in_lanes": lambda *_: None
            },
            "Replay by cycles, or else by the event loop": {"policies.stop.terms.needs_loop": lambda _: True},
        },
    )
    yield (
        Lines("The same", stop, 4),
        {
            "Short runs with far moves, or else long ones": {
                "policies.halting.stop_lanes.Term": lambda *parts, needs_restarts, **more: Term(
                    *parts, **more
                )
            }
        },
    )
    andon = [line.replace(cycle_time=380, policy="andon", utility_workers=1) for line in stop]
    yield (
        Lines("The same, `andon`", andon, 0.5),
        {"Replay by the event loop, or else full scores": SCORED_IN_FULL},
    )
    varying = [line.replace(variability={"cv": 0.1}) for line in stop]
    yield (
        Lines("The same, `stop` with `cv` 0.1", varying, 2, replications=500),
        {"`nominal-search`": "nominal-search", "`sample-average`": "sample-average"},
    )
    yield (
        Lines("The plant", [plant], 2),
        {"Vectors across the stations, or else joins": {"policies.shedding.terms.FEWEST_FOR_ROWS": np.inf}},
    )
    yield (
        Lines("The plant with `cv` 0.05", [plant.replace(variability={"cv": 0.05})], 2, replications=20),
        {"`safety-margin`": "safety-margin"},
    )
    yield (
        Lines("The plant under `stop`", [plant.replace(policy="stop")], 3),
        {
            "`overload-surrogate`": "overload-surrogate",
            "Its weights for the segments": {
                "policies.halting.overload_surrogate._criticality": lambda timetable, *_: np.ones(
                    len(timetable.buffers) + 1
                )
            },
        },
    )
    yield (
        Lines("The plant with rules", [with_rules(plant)], 3),
        {"Spacing windows as bits, or else as counts": {"rules.spacing.terms.LONGEST_SPAN": 0}},
    )


def measured(lines: Lines, seeds: range, removal: Removal | None = None) -> str:
    """The least and the greatest sum over the lines that a seed gives."""
    skip = [*lines.skip, removal] if isinstance(removal, str) else list(lines.skip)

    def figure(scenario: linesim.Scenario, seed: int) -> float:
        result = linesim.optimize(
            scenario,
            time_limit=lines.seconds,
            jobs=1,
            seed=seed,
            replications=lines.replications,
            parameters={"skip": skip},
        )
        return MEASURES[lines.measure](result)

    with ExitStack() as patches:
        if isinstance(removal, Mapping):
            for name, replacement in removal.items():
                patches.enter_context(patch(f"linesim.{name}", replacement))
        sums = [sum(figure(scenario, seed) for scenario in lines.scenarios) for seed in seeds]
    digits = 2 if lines.measure == "Seconds" else 0
    return " to ".join(dict.fromkeys(f"{each:,.{digits}f}" for each in (min(sums), max(sums))))


def table_rows(data: Path, seeds: range) -> Iterator[list[str]]:
    for lines, removals in parts(data):
        complete = measured(lines, seeds)
        for part, removal in removals.items():
            without = measured(lines, seeds, removal)
            yield [part, f"{lines.name}, {lines.seconds:g} s", lines.measure, complete, without]


def main() -> None:
    parser = data_parser(__doc__)
    parser.add_argument("--seeds", type=int, default=2)
    arguments = parser.parse_args()
    with patch("linesim.common.clock.time", SimpleNamespace(perf_counter=time.process_time)):
        header = ["Part", "Lines, and the time for each", "Sum of", "With", "Without"]
        print_table(header, table_rows(arguments.data, range(arguments.seeds)))


if __name__ == "__main__":
    main()
