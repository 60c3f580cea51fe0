"""At equal time on one core: the default search against each published method, on that method's kind of line.

A method that ends early starts again with a new seed until its time is used.
The engine line's times and plans were recalled by an AI language model; see engine-line/README.md.
"""

import sys
from collections.abc import Iterator
from itertools import count
from pathlib import Path
from typing import Any

from common import data_parser, print_table
from paper_lines import engine_plans, overload_lines, stoppage_lines, worker_lines

import linesim
from linesim.results.evaluation import Result
from linesim.scenario.scenario import Scenario

Rival = tuple[str, dict[str, Any]]


def plain(*methods: str) -> list[Rival]:
    return [(method, {}) for method in methods]


RIVALS: dict[str, list[Rival]] = {
    "stoppage": [*plain("goal-chasing", "annealing", "tabu", "genetic"), ("annealing", {"reset": False})],
    "overload": [
        *plain("descent", "hyper-heuristic"),
        *(("descent", {"neighbourhood": name}) for name in ("2s", "3sa", "3sb", "2-3sb")),
    ],
    "workers": plain("hc1", "hc2", "hc3", "hc4", "ls-approximate", "ls-exact", "grasp", "random"),
    "engines": plain("grasp-lp", "bdp"),
}


def lines_of(kind: str, data: Path) -> list[Scenario]:
    if kind == "stoppage":
        designs = (("type-1", 1), ("type-1", 2), ("type-2", 1), ("type-2", 2), ("options", 1), ("options", 2))
        return [stoppage_lines(*design, sets=1)[index % 4] for index, design in enumerate(designs)]
    if kind == "overload":
        return overload_lines(data, (526, 606, 841, 961, 681, 716))
    if kind == "workers":
        return [line for family in ("heskia", "roszieg") for line in worker_lines(data, family, (1, 71))]
    return [plan for plan, _ in engine_plans()[::4]]


def best_within(line: Scenario, rival: Rival, seconds: float) -> float:
    """The method's best objective in this time. It restarts with new seeds, unless it is deterministic."""
    results: list[Result] = []
    for seed in count():
        left = seconds - sum(max(result.seconds, 0.001) for result in results)
        repeats = len(results) >= 2 and all(result.sequence == results[0].sequence for result in results)
        if left <= 0 or repeats or (results and results[-1].status == "optimal"):
            break
        results.append(
            linesim.optimize(line, method=rival[0], parameters=rival[1], time_limit=left, seed=seed, jobs=1)
        )
    return min(
        (result.metrics[line.objective.metrics[0]] for result in results if result.feasible),
        default=float("inf"),
    )


def rows(kind: str, lines: list[Scenario], seconds: float) -> Iterator[list[object]]:
    ours = [best_within(line, ("default", {}), seconds) for line in lines]
    yield ["default", *ours, sum(ours), ""]
    for method, parameters in RIVALS[kind]:
        theirs = [best_within(line, (method, parameters), seconds) for line in lines]
        wins = sum(their < our * (1 - 1e-9) for their, our in zip(theirs, ours, strict=True))
        name = ", ".join([method, *(f"{key}={value}".lower() for key, value in parameters.items())])
        yield [name, *theirs, sum(theirs), f"MISSED on {wins}" if wins else "met"]


def main() -> None:
    parser = data_parser(__doc__)
    parser.add_argument("--seconds", type=float, default=1.0, help="for each method on each line")
    parser.add_argument("--lines", type=int, default=sys.maxsize, help="at most so many of each kind")
    parser.add_argument("--kinds", nargs="+", choices=RIVALS, default=list(RIVALS))
    arguments = parser.parse_args()
    for kind in arguments.kinds:
        lines = lines_of(kind, arguments.data)[: arguments.lines]
        for method, parameters in [("default", {}), *RIVALS[kind]]:
            # Loading compiled code is not search.
            linesim.optimize(lines[0], method=method, parameters=parameters, time_limit=0.05, jobs=1)
        seconds = arguments.seconds * (2 if kind == "engines" else 1)  # grasp-lp needs it for its 30 starts
        print(f"{kind.capitalize()}: {lines[0].objective} after {seconds:g} s.\n")
        header = [
            "Method",
            *(line.name for line in lines),
            "Sum",
            "Target: the default is as good on every line",
        ]
        print_table(header, rows(kind, lines, seconds))


if __name__ == "__main__":
    main()
