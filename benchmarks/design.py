"""Designing a line: the fewest stations, balancing for the sequence, and the bound for unlike workers.

Every balance is checked against its file by this script's own code, which shares none with linesim.
"""

import sys
from pathlib import Path
from statistics import mean

import yaml
from balance import check
from common import print_table, rows_of, run_parts

import linesim


def _graph(path: Path) -> tuple[dict[int, int], list[list[int]], int | None]:
    """The times, the pairs, and the file's own cycle time."""
    text = path.read_text("latin-1").replace(",", " ")
    if path.suffix == ".alb":
        parts = dict(part.split(">") for part in text.split("<")[1:])
        times, pairs = (
            [list(map(int, line.split())) for line in parts[name].splitlines() if line.strip()]
            for name in ("task times", "precedence relations")
        )
        return dict(times), pairs, int(parts["cycle time"])
    words = text.split()
    count = int(words[0])
    links = list(map(int, words[count + 1 : words.index("-1")]))
    return (
        dict(enumerate(map(int, words[1 : count + 1]), 1)),
        list(zip(links[::2], links[1::2], strict=True)),
        None,
    )


def _fewest(path: Path, cycle: int | None, known: int, seconds: float, seed: int) -> linesim.Balance:
    found, (times, pairs, own) = (
        linesim.balance(path, cycle_time=cycle, time_limit=seconds, seed=seed),
        _graph(path),
    )
    done = [task for station in found.stations for task in station["tasks"]]
    turn = {task: place for place, task in enumerate(done)}
    for kept, rule in (
        (sorted(done) == list(times), "each task once"),
        (all(turn[first] < turn[second] for first, second in pairs), "precedence"),
        (
            all(sum(map(times.get, each["tasks"])) <= (cycle or own) for each in found.stations),
            "the cycle time",
        ),
        (found.lower_bound <= known, "a bound that is no more than the best known"),
    ):
        if not kept:
            sys.exit(f"{path}, {cycle}: the answer breaks a rule: {rule}")
    return found


def scholl(data: Path, seeds: range) -> None:
    """Scholl's 269 cases, 10 s each. Targets: all at the best known, and 262 proved. Slow ones are listed."""

    def rows():
        for seed in seeds:
            best = proved = seconds = 0
            for row in rows_of(data / "salbp/salbp1_optima.csv"):
                cycle, known = int(row["cycle_time"]), int(row["best_known"])
                found = _fewest(data / "salbp" / row["file"], cycle, known, 10, seed)
                best, proved = best + (len(found.stations) <= known), proved + (found.status == "optimal")
                seconds += found.seconds
                if found.seconds > 1 or len(found.stations) != known:
                    yield row["file"], cycle, known, len(found.stations), found.lower_bound, found.seconds
            yield f"All, seed {seed}", "", "", f"{best} at the best known", f"{proved} proved", seconds

    print_table(["Graph", "Cycle time", "Best known", "Stations", "Bound", "Seconds"], rows())


def otto(data: Path, seeds: range) -> None:
    """Otto's lines of 100 and 1,000 tasks, 30 s each. Targets: none worse than SALOME's, a lower sum."""

    def rows():
        for seed in seeds:
            every = []
            for row in rows_of(data / "salbp/otto/bounds.csv"):
                found = _fewest(data / "salbp/otto" / row["file"], None, int(row["upper"]), 30, seed)
                every.append([int(row["lower"]), int(row["upper"]), found.lower_bound, len(found.stations)])
                yield row["file"], *every[-1], found.seconds
            above = sum(ours > theirs for _, theirs, _, ours in every)
            yield f"Sum, seed {seed}", *map(sum, zip(*every, strict=True)), f"{above} above"

    print_table(["Line", "SALOME's bound", "Its stations", "Bound", "Stations", "Seconds"], rows())


def _overload(path: Path, cycle: int, found: linesim.Balance) -> float:
    given = yaml.safe_load(path.read_text())
    tasks, models = (
        {task["name"]: task for task in given["tasks"]},
        [each["name"] for each in given["models"]],
    )
    done, shed = [name for station in found.stations for name in station["tasks"]], 0.0
    assert sorted(done) == sorted(tasks) and len(found.stations) == given["stations"]
    assert all(set(tasks[name]["predecessors"]) <= set(done[:place]) for place, name in enumerate(done))
    assert all(found.sequence.count(each["name"]) == each["demand"] for each in given["models"])
    for station in found.stations:
        late, window = 0.0, cycle * given["allowance"]
        for model in found.sequence:
            end = late + sum(tasks[name]["times"][models.index(model)] for name in station["tasks"])
            shed, late = shed + max(0, end - window), max(0, min(end, window) - cycle)
    assert abs(shed - found.objective) < 1e-6
    return found.objective


def tasks(data: Path, seeds: range) -> None:
    """Balancing and sequencing together under `forced`, 20 s each. Target: at most 20 of overload in all."""

    def row(seed: int) -> list[float]:
        sheds = []
        for each in rows_of(data / "tasks/cycle_times.csv"):
            path, cycle, stations = (
                data / "tasks" / each["file"],
                int(each["cycle_time"]),
                int(each["stations"]),
            )
            found = linesim.balance(
                path, cycle_time=cycle, stations=stations, policy="forced", time_limit=20, seed=seed
            )
            sheds.append(_overload(path, cycle, found))
        return [seed, sum(sheds), ", ".join(f"{shed:g}" for shed in sheds)]

    print_table(["Seed", "Overload in all", "Of each line"], map(row, seeds))


def unlike(data: Path, seeds: range) -> None:
    """`tonge` and `wee-mag`, 10 s each. Targets, on average: 0.5% above the best known, and a gap of 15%."""
    known = [row for row in rows_of(data / "alwabp/best_known.csv") if row["family"] in ("tonge", "wee-mag")]

    def rows():
        for seed in seeds:
            aboves, gaps = [], []
            for row in known:
                path, best = data / "alwabp" / row["family"] / row["instance"], int(row["best"])
                found = linesim.balance(path, time_limit=10, seed=seed)
                check(path, None, found.to_json())
                assert found.lower_bound <= best
                aboves.append(found.cycle_time / best - 1)
                gaps.append(found.gap)
                yield (
                    f"{row['family']} {row['instance']}",
                    best,
                    found.cycle_time,
                    found.lower_bound,
                    f"{found.gap:.1%}",
                )
            yield f"Mean, seed {seed}", "", f"{mean(aboves):+.2%}", "", f"{mean(gaps):.1%}"

    print_table(["Line", "Best known", "Cycle time", "Bound", "Gap"], rows())


if __name__ == "__main__":
    run_parts(__doc__, scholl, otto, tasks, unlike, seeds=1)
