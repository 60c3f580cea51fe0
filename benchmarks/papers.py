"""Each paper's experiments, rerun. Searches are limited by evaluations, so a busy machine changes nothing.

docs/background/papers.md has the protocol.

The engine line's times and plans were recalled by an AI language model; see engine-line/README.md.
"""

import time
from argparse import Namespace
from collections.abc import Iterator, Sequence
from itertools import permutations, product
from statistics import fmean
from typing import Any

import numpy as np
from common import data_parser, print_table
from paper_lines import (
    EVERY_OTHER,
    FIRST_OF_EACH_GROUP,
    HUNDRED_UNITS,
    SMALL,
    engine_plans,
    overload_lines,
    stoppage_lines,
    worker_lines,
)

import linesim
from linesim.common.arrays import Floats, Mask
from linesim.methods.builtin import PAIRINGS
from linesim.results.evaluation import Result
from linesim.scenario.scenario import Scenario
from linesim.study.generate.cars import generate_cars

TO_THE_END = 10**15
Rows = Iterator[list[object]]


def run(scenario: Scenario, method: str, evaluations: int = TO_THE_END, **keys: Any) -> Result:
    return linesim.optimize(scenario, method=method, evaluations=evaluations, jobs=1, **keys)


def total(result: Result) -> float:
    assert result.feasible and not isinstance(result.objective, list)
    return result.objective


def percent(share: float, digits: int = 1) -> str:
    return f"{share:.{digits}%}".replace("-", "−")


def is_least(values: Floats) -> Mask:
    """Which values are the least along the last axis."""
    return values == values.min(axis=-1, keepdims=True)


def first_sequence(line: Scenario) -> list[str]:
    """The random sequence against which improvements are measured."""
    return line.names(np.random.default_rng(0).permutation(len(line.models)).astype(np.int32))


def improvement(line: Scenario, result: Result) -> float:
    """The share of the first sequence's stoppage that is saved."""
    before, after = (
        linesim.evaluate(line, sequence).metrics["stoppage"]
        for sequence in (first_sequence(line), result.sequence)
    )
    return 1 - after / before if before else 0.0


def surrogates(given: Namespace) -> None:
    """Experiments A and B of the paper on line stoppage."""
    objectives = (("stop", "stoppage"), ("forced", "overload"), ("stop", "load_deviation"))

    def correlations() -> Rows:
        for window in (514, 578):
            line = linesim.load("example:seven-products", window=window)
            stoppage, *others = (
                [linesim.evaluate(under, order).metrics[metric] for order in permutations(line.models)]
                for policy, metric in objectives
                for under in [line.replace(policy=policy)]
            )
            yield [window, *(f"{np.corrcoef(stoppage, other)[0, 1]:.3f}" for other in others)]

    def saved(line: Scenario, policy: str, objective: str) -> float:
        keys = {"sequence": first_sequence(line), "policy": policy, "objective": objective}
        return improvement(line, run(line, "annealing", **keys))

    def by_objective() -> Rows:
        for allowance in (1, 2):
            lines = stoppage_lines("type-1", allowance, 1 if given.short else 2, walk=4)
            yield [allowance, *(percent(fmean(saved(line, *aim) for line in lines)) for aim in objectives)]

    names = [objective for _, objective in objectives]
    print("Correlation with stoppage, over every sequence of seven products.\n")
    print_table(["Window", *names[1:]], correlations())
    print("Stoppage saved against a random sequence, by the objective that annealing is given.\n")
    print_table(["Allowance", *names], by_objective())


def stoppage(given: Namespace) -> None:
    """The same paper's comparison of methods."""
    methods: dict[str, tuple[str, dict[str, Any]]] = {
        name: (name, {}) for name in ("tabu", "genetic", "annealing", "goal-chasing")
    }
    methods["annealing, reset=false"] = ("annealing", {"reset": False})
    cells = list(product(("type-1",) if given.short else ("type-1", "type-2", "options"), (1, 2)))

    def measures(line: Scenario, method: str, parameters: dict[str, Any]) -> list[float]:
        result = run(line, method, sequence=first_sequence(line), parameters=parameters)
        return [improvement(line, result), result.metrics["load_deviation"], result.evaluations]

    table = [
        [[measures(line, *method) for method in methods.values()] for line in lines]
        for lines in (stoppage_lines(*cell, 1 if given.short else 3) for cell in cells)
    ]
    saved, deviation, evaluations = np.moveaxis(np.array(table), -1, 0)  # each by cell, line and method
    over_lines = {"axis": (0, 1)}
    rows = [
        *(
            [f"{kind}, {sigmas}σ", *map(percent, row)]
            for (kind, sigmas), row in zip(cells, saved.mean(axis=1), strict=True)
        ),
        ["All", *map(percent, saved.mean(**over_lines))],
        ["Least on a line", *map(percent, saved.min(**over_lines))],
        ["Lines ahead of tabu", *(saved > saved[..., :1]).sum(**over_lines).tolist()],
        ["Lines behind tabu", *(saved < saved[..., :1]).sum(**over_lines).tolist()],
        ["Lines with the least load_deviation", *is_least(deviation).sum(**over_lines).tolist()],
        ["Evaluations", *evaluations.mean(**over_lines).round().tolist()],
    ]
    print(f"Stoppage saved against a random sequence, on {saved[..., 0].size} lines.\n")
    print_table(["Lines", *methods], rows)


def overload(given: Namespace) -> None:
    # The paper's time limits stand in this proportion.
    insertion, swaps, both_swaps = 150_000, 300_000, 450_000
    variants: dict[str, tuple[str, int, dict[str, Any]]] = {"goal-chasing": ("goal-chasing", 1, {})}
    for name in ("2s", "3sa", "3sb", "2-3sb"):
        variants[name] = ("descent", both_swaps if name == "2-3sb" else swaps, {"neighbourhood": name})
    for size in range(2, 11):
        variants[f"insertion of {size}"] = ("descent", insertion, {"segment": size})
    for way in (1, 2, 3):
        variants[f"hyper-heuristic {way}"] = ("hyper-heuristic", TO_THE_END, {"regeneration": way})

    for what, numbers in (("100 units", HUNDRED_UNITS), ("15 to 25 units", SMALL)):
        lines = overload_lines(given.data, numbers[::17] if given.short else numbers)
        results = [
            [run(line, method, most, parameters=parameters) for method, most, parameters in variants.values()]
            for line in lines
        ]
        values = np.array([[total(result) for result in row] for row in results])
        swapped = values[:, [list(variants).index("2s")]]
        columns = (
            map(percent, values.sum(axis=0) / values.min(axis=1).sum() - 1),  # equation 3
            is_least(values).sum(axis=0).tolist(),
            (values < swapped).sum(axis=0).tolist(),
            (values > swapped).sum(axis=0).tolist(),
            np.mean([[result.evaluations for result in row] for row in results], axis=0).round().tolist(),
        )
        print(f"Overload on {len(lines)} lines of {what}, against each line's best.\n")
        header = ["Method", "Sum, above", "Lines best", "Ahead of 2s", "Behind 2s", "Evaluations"]
        print_table(header, zip(variants, *columns, strict=True))


def engines(given: Namespace) -> None:
    def rows() -> Rows:
        table = []
        for plan, published in engine_plans()[: 2 if given.short else None]:
            results = [run(plan, method) for method in ("grasp-lp", "bdp")]
            forced = (
                linesim.evaluate(plan, result.sequence, policy="forced").objective for result in results
            )
            spread = (round(result.metrics["mix_deviation"]) for result in results)
            table.append([published, *map(total, results), *forced, *spread])
            yield [plan.name, *table[-1]]
        yield ["Sum", *np.sum(table, axis=0).tolist()]
        pairs = np.array(table)[:, 1:].reshape(len(table), -1, 2)
        yield ["Plans won", "", *(pairs < pairs[..., ::-1]).sum(axis=0).ravel().tolist()]

    print("Overload on the engine line, whose times and plans were recalled by an AI language model.\n")
    columns = (
        f"{method}{what}" for what in ("", ", forced", ", mix_deviation") for method in ("grasp-lp", "bdp")
    )
    print_table(["Plan", "Best published", *columns], rows())


def unlike_workers(given: Namespace, numbers: range) -> dict[str, list[Scenario]]:
    """The lines of unlike workers by ALWABP family, with one time per operation as in the paper."""
    numbers = numbers[:1] if given.short else numbers
    return {
        family: worker_lines(given.data, family, numbers, given.allowance, plain=True)
        for family in ("heskia", "roszieg")
    }


def print_above(tables: dict[str, Floats], columns: Sequence[str], rivals: int) -> None:
    """Print how far each method is above the best of the first `rivals`. A table has a row per line."""
    rows: list[list[object]] = []
    for family, table in tables.items():
        above = table / table[:, :rivals].min(axis=1, keepdims=True) - 1
        rows.append([f"{family} ({len(table)})", *(percent(share, 2) for share in above.mean(axis=0))])
    if rivals > 1:
        least = is_least(np.concatenate(list(tables.values()))[:, :rivals]).sum(axis=0).tolist()
        rows.append(["Lines best", *least, *[""] * (len(columns) - rivals)])
    print_table(["Lines", *columns], rows)


def workers(given: Namespace) -> None:
    """The methods that the paper runs to their end, and random sequences."""
    budgets = dict.fromkeys((*PAIRINGS, "ls-approximate"), TO_THE_END) | {"random": 100}
    tables = {
        family: np.array([[total(run(line, *each)) for each in budgets.items()] for line in lines])
        for family, lines in unlike_workers(given, EVERY_OTHER).items()
    }
    print(f"Utility time above the best construction, with windows of {given.allowance} cycles.\n")
    print_above(tables, list(budgets), len(PAIRINGS))


def searches(given: Namespace) -> None:
    """The methods that the same paper gives 1,800 s, on a line from each group of instances."""

    def totals(line: Scenario) -> list[float]:
        approximate = run(line, "ls-approximate")
        exact = run(line, "ls-exact", approximate.evaluations + 5_000)
        return [total(result) for result in (approximate, exact, run(line, "grasp", 50_000_000))]

    tables = {
        family: np.array([totals(line) for line in lines])
        for family, lines in unlike_workers(given, FIRST_OF_EACH_GROUP).items()
    }
    print(f"Utility time above ls-approximate, with windows of {given.allowance} cycles.\n")
    print_above(tables, ["ls-approximate", "ls-exact", "grasp"], 1)


def cars(given: Namespace) -> None:
    sizes = [*product((10, 15, 20, 25), ((1, 2), (2, 4))), (30, (1, 2)), (35, (1, 2))]

    def rows() -> Rows:
        for units, (hard, flexible) in sizes[: 2 if given.short else None]:
            days = (generate_cars(seed=seed, units=units, hard=hard, flexible=flexible) for seed in range(3))
            results = [run(linesim.load(day), "exact", 1_000_000) for day in days]
            costs = ", ".join(f"{result.objective} ({result.lower_bound})" for result in results)
            proved = sum(result.status == "optimal" for result in results)
            yield [units, hard, flexible, costs, f"{proved} of 3", sum(each.evaluations for each in results)]

    print("The exact model on the design of the paper on hires.\n")
    print_table(["Cars", "Hard rules", "Flexible rules", "Costs (bounds)", "Proved", "Evaluations"], rows())


PAPERS = {
    paper.__name__: paper for paper in (surrogates, stoppage, overload, engines, workers, searches, cars)
}


def main() -> None:
    parser = data_parser(__doc__)
    parser.add_argument("--papers", nargs="+", choices=PAPERS, default=list(PAPERS))
    parser.add_argument("--short", action="store_true", help="fewer lines")
    parser.add_argument("--allowance", type=float, default=1.1, help="the unlike workers' windows, in cycles")
    arguments = parser.parse_args()
    for name in arguments.papers:
        began = time.process_time()
        print(f"## {name}\n")
        PAPERS[name](arguments)
        print(f"That took {time.process_time() - began:.0f} s of processor time.\n", flush=True)


if __name__ == "__main__":
    main()
