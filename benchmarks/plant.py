"""A plant's order book: 1,200 orders on 200 workplaces, in DATA/plant/. `benchmarks/data` has one."""

import random
import resource
import subprocess
import sys
import tempfile
import time
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from common import print_table, run_parts, shown

import linesim
from linesim.scenario.policies import POLICIES
from linesim.search.bounds.claimed import lower_bound
from linesim.study.replan.holds import held_orders
from linesim.study.replan.old_plan import plan_of
from linesim.study.replan.search import resequence

PROBE = """
import sys, time, linesim
linesim.evaluate("example:plant")
began = time.perf_counter()
scenario = linesim.load(sys.argv[1])
loaded = time.perf_counter()
linesim.evaluate(scenario)
print(loaded - began, time.perf_counter() - loaded)
"""


def _path(data: Path) -> Path:
    return min((data / "plant").glob("*.yaml"))


def _plant(data: Path) -> linesim.Scenario:
    return linesim.load(_path(data))


def tiny(data: Path, seeds: range) -> None:
    """The tests' random plants of 7 units, every other one with rules, against the best of all sequences."""
    sys.path.append(str(Path(__file__).parents[1] / "tests"))
    from small_scenarios import every_order, small_plant, with_order_rules

    def outcome(policy: str, case: int) -> tuple[bool, ...]:
        rng = random.Random(f"{policy} {case}")
        plant = small_plant(rng, policy, units=7, stations=3)
        line = linesim.load(with_order_rules(rng, plant, 0.2) if case % 2 else plant)
        score = linesim.simulate if policy == "andon" else linesim.evaluate
        broken, *best = min(line.objective.rank(score(line, each).metrics) for each in every_order(line))
        exact, *found = (
            linesim.optimize(line, time_limit=60, method="exact", parameters={"hint": False}),
            *(linesim.optimize(line, time_limit=2, seed=seed) for seed in seeds),
        )

        def reaches(result: linesim.Result) -> bool:
            values = line.objective.values(result.metrics)
            return not result.feasible if broken else result.feasible and np.allclose(values, best)

        proved = reaches(exact) and exact.status == ("infeasible" if broken else "optimal")
        return (
            not broken,
            proved,
            all(map(reaches, found)),
            not broken and lower_bound(line)[0] > best[0] + 1e-9,
        )

    rows = ([policy, 4, *np.sum([outcome(policy, case) for case in range(4)], axis=0)] for policy in POLICIES)
    print_table(["Policy", "Plants", "Feasible", "exact proves", "Every seed finds", "Bound above"], rows)


def search(data: Path, seeds: range) -> None:
    """Overload under `forced`. Targets: 3,090 in 5 s and 2,955 in 30 s."""
    plant = _plant(data)
    print(f"As given: {linesim.evaluate(plant).objective:,}\n")
    results = ([linesim.optimize(plant, time_limit=limit, seed=seed) for seed in seeds] for limit in (5, 30))
    rows = (
        [limit, *map(shown, row), row[0].lower_bound, max(each.seconds for each in row)]
        for limit, row in zip((5, 30), results, strict=True)
    )
    print_table(["Seconds", *(f"Seed {seed}" for seed in seeds), "Bound", "Longest"], rows)


def with_rules(plant: linesim.Scenario) -> linesim.Scenario:
    """The plant with hard spacing rules on ten common options, each used to at most 80% of its capacity."""
    counts = Counter(option for order in plant.orders for option in order.options)
    shares = [
        (option, count / plant.units) for option, count in counts.most_common() if count < 0.5 * plant.units
    ]
    ratios = [(1, 2), (2, 3), (1, 3), (2, 5), (1, 4), (1, 5), (1, 6), (1, 8), (1, 10)]
    spacing = []
    for option, share in shares[:10]:
        most, span = min(
            (pair for pair in ratios if 0.8 * pair[0] / pair[1] >= share), key=lambda r: r[0] / r[1]
        )
        spacing.append(linesim.Spacing(option=option, at_most=most, in_=span, kind="hard"))
    rules = linesim.Rules(
        keep_mix="models",
        spacing=spacing,
        paint=linesim.Paint(batch_limit=15),
        level=[linesim.Level(when=option) for option, _ in shares[10:15]],
    )
    return plant.replace(rules=rules, objective={"overload": 1, "purges": 5, "usage_deviation": 0.01})


def rules(data: Path, seeds: range) -> None:
    """10 hard spacing rules, paint batches, 5 level rules and the models' mix. Target: feasible in 10 s."""
    plant, names = with_rules(_plant(data)), ("overload", "purges", "usage_deviation")
    results = (linesim.optimize(plant, time_limit=10, seed=seed) for seed in seeds)
    rows = (
        [each.seed, each.feasible, each.history[0][0] if each.history else "", *map(each.metrics.get, names)]
        for each in results
    )
    print_table(["Seed", "Feasible", "First after (s)", *names], rows)


def replan(data: Path, seeds: range) -> None:
    """400 launched, 30 held for 200 positions, 5 s. Targets: 3% above a fresh search, 10% of its moves."""
    plant = _plant(data)

    def rows(seed: int) -> Iterator[list[object]]:
        plan, rng = linesim.optimize(plant, time_limit=5, seed=seed).order_numbers, random.Random(seed)
        later = {plan[index]: index + 201 for index in rng.sample(range(400, 1000), 30)}
        for name, holds in (
            ("The next 30, to 601", dict.fromkeys(plan[400:430], 601)),
            ("30 of the next 200, to 601", dict.fromkeys(rng.sample(plan[400:600], 30), 601)),
            ("30 of the next 600, each by 200", later),
        ):
            yield [name, *row(seed, plan, holds)]

    def row(seed: int, plan: list[str], holds: dict[str, int]) -> list[object]:
        place = {number: position for position, number in enumerate(plan, 1)}
        standing = plan_of(plant, plan, 400, None)  # as `replan` does, but without writing its report
        near, _ = resequence(
            plant, standing, held_orders(plant, standing, holds, None), 2, time_limit=5, seed=seed
        )
        orders = [order.replace(earliest=holds.get(order.number)) for order in plant.orders]
        held = plant.replace(orders=orders, sequence=plan, rules={"frozen": 400})
        fresh = linesim.optimize(held, time_limit=5, seed=seed)
        far = sum(abs(place[number] - to) for to, number in enumerate(fresh.order_numbers, 1))
        kept = all(near.order_numbers.index(number) + 1 >= position for number, position in holds.items())
        above, moved = near.objective / fresh.objective - 1, near.metrics["displacement"]
        kept &= near.order_numbers[:400] == plan[:400] and fresh.feasible
        return [seed, kept, near.objective, fresh.objective, f"{above:.1%}", moved, far, f"{moved / far:.1%}"]

    header = ["Held", "Seed", "Holds kept", "Overload", "Fresh", "Above", "Displacement", "Fresh", "Share"]
    print_table(header, (each for seed in seeds for each in rows(seed)))


def report(data: Path, seeds: range) -> None:
    """`run` from the file. Targets: 20 s beyond its search, and a page under 5 MB."""
    with tempfile.TemporaryDirectory() as out:
        began = time.perf_counter()
        command = [sys.executable, "-m", "linesim", "run", _path(data), "--time-limit", "1", "--out", out]
        subprocess.run(command, check=True, capture_output=True)
        row = time.perf_counter() - began - 1, (Path(out) / "report.html").stat().st_size / 1e6
    print_table(["Seconds beyond the search", "Page, MB"], [row])


def size(data: Path, seeds: range) -> None:
    """More orders, drawn like the plant's. Targets: 2 s to load its own, linear growth, and under 1.5 GB."""
    plant, rng = _plant(data), random.Random(0)
    counts = Counter(option for order in plant.orders for option in order.options)

    def row(times: int, folder: Path) -> list[float]:
        orders = [
            order.replace(number=f"{copy}-{order.number}", options=options)
            for copy in range(times)
            for order in plant.orders
            for options in [
                [option for option, count in counts.items() if rng.random() < count / plant.units]
            ]
        ]
        linesim.save(plant.replace(orders=orders), path := folder / f"{times}.yaml")
        probe = [sys.executable, "-c", PROBE, _path(data) if times == 1 else path]
        load, evaluate = map(float, subprocess.check_output(probe).split())
        return [len(orders), load, evaluate, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1024]

    with tempfile.TemporaryDirectory() as folder:
        rows = (row(times, Path(folder)) for times in (1, 3, 10))
        print_table(["Orders", "Load (s)", "Evaluate (s)", "Peak MB"], rows)


if __name__ == "__main__":
    run_parts(__doc__, tiny, size, search, rules, replan, report)
