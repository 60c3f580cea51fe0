"""Balancing against the best known cycle times of the ALWABP and SALBP-2 sets.

Every answer is checked against the instance's file by this script's own reader, which shares no code with
linesim.
"""

import csv
import math
import sys
from argparse import Namespace
from pathlib import Path
from statistics import mean
from typing import Any, NamedTuple

from common import data_parser, print_table

from linesim.balancing.balancer import balance
from linesim.balancing.load_tasks import load_tasks

SMALL_SECONDS = 3
LARGE_SECONDS = 60
LARGE_GAP = 5


class Run(NamedTuple):
    name: str
    best_known: int
    cycle: int
    bound: int
    seconds: float

    @property
    def gap(self) -> float:
        return 100 * (self.cycle / self.best_known - 1)

    @property
    def proved(self) -> bool:
        return self.bound == self.cycle


def check(path: Path, stations: int | None, answer: dict[str, Any]) -> None:
    rows = [line.replace(",", " ").split() for line in path.read_text("latin-1").splitlines() if line.strip()]
    count = int(rows[0][0])
    times = {task: [float(word) for word in rows[task]] for task in range(1, count + 1)}
    pairs = rows[count + 1 : rows.index(["-1", "-1"]) if ["-1", "-1"] in rows else None]
    line = answer["stations"]
    done = [task for station in line for task in station["tasks"]]
    loads = [
        sum(times[task][0 if stations else each["worker"] - 1] for task in each["tasks"]) for each in line
    ]
    staff = range(1, (stations or len(times[1])) + 1)
    for kept, rule in (
        (sorted(done) == list(times), "each task once"),
        (sorted(station["worker"] for station in line) == list(staff), "each worker once"),
        (all(done.index(int(first)) < done.index(int(second)) for first, second in pairs), "precedence"),
        (all(map(math.isfinite, loads)), "skills"),
        (max(loads) == answer["cycle_time"], "the cycle time"),
        ((answer["status"] == "optimal") == (answer["lower_bound"] == max(loads)), "the status"),
    ):
        if not kept:
            sys.exit(f"{path}: the answer breaks a rule: {rule}")


def run(path: Path, stations: int | None, known: tuple[str, str], seconds: float, flags: Namespace) -> Run:
    task_list = load_tasks(path, stations=stations)
    answer = balance(task_list, time_limit=seconds, seed=flags.seed, jobs=flags.jobs).to_json()
    if answer["interrupted"]:
        raise KeyboardInterrupt
    check(path, stations, answer)
    least, best = map(int, known)
    if answer["lower_bound"] > best or answer["cycle_time"] < least:
        sys.exit(f"{path}: {answer['lower_bound']} to {answer['cycle_time']} is outside {least} to {best}")
    name = f"{path.stem}, {stations} stations" if stations else f"{path.parent.name} {path.name}"
    return Run(name, best, answer["cycle_time"], answer["lower_bound"], answer["seconds"])


def listing(path: Path) -> list[dict[str, str]]:
    return list(csv.DictReader(path.read_text().splitlines()))


def spaced(rows: list[dict[str, str]], count: int | None) -> list[dict[str, str]]:
    count = len(rows) if count is None else min(count, len(rows))
    return [rows[(2 * index + 1) * len(rows) // (2 * count)] for index in range(count)]


def family_runs(family: str, count: int | None, seconds: float, flags: Namespace) -> list[Run]:
    folder = flags.data / "alwabp"
    rows = spaced([row for row in listing(folder / "best_known.csv") if row["family"] == family], count)
    return [
        run(folder / family / row["instance"], None, (row["lower_bound"], row["best"]), seconds, flags)
        for row in rows
    ]


def salbp_runs(flags: Namespace) -> list[Run]:
    folder, seconds = flags.data / "salbp", flags.salbp_seconds
    return [
        run(folder / row["file"], int(row["stations"]), (row["cycle_lb"], row["cycle_ub"]), seconds, flags)
        for row in spaced(listing(folder / "salbp2_optima.csv"), flags.salbp)
    ]


def summary(name: str, runs: list[Run], limit: float, bar: str, met: bool | None) -> list[object]:
    gaps, seconds = [each.gap for each in runs], [each.seconds for each in runs]
    counts = len(runs), sum(gap <= 0 for gap in gaps), sum(each.proved for each in runs)
    figures = f"{mean(gaps):.2f}%", f"{max(gaps):.2f}%", f"{mean(seconds):.2f}", f"{max(seconds):.2f}"
    return [name, limit, *counts, *figures, bar, {True: "yes", False: "NO", None: ""}[met]]


def main() -> None:
    parser = data_parser(__doc__)
    parser.add_argument("--small", type=int, help="evenly spaced instances each of heskia and roszieg (all)")
    parser.add_argument("--large", type=int, help="evenly spaced instances each of tonge and wee-mag (all)")
    parser.add_argument("--large-seconds", type=float, default=LARGE_SECONDS)
    parser.add_argument("--salbp", type=int, default=25, help="evenly spaced SALBP-2 instances (25)")
    parser.add_argument("--salbp-seconds", type=float, default=5)
    parser.add_argument("--jobs", type=int, default=2)
    parser.add_argument("--seed", type=int, default=0)
    flags = parser.parse_args()

    totals, details = [], []
    for family in ("heskia", "roszieg"):
        if runs := family_runs(family, flags.small, SMALL_SECONDS, flags):
            met = all(each.gap == 0 for each in runs)
            totals.append(summary(family, runs, SMALL_SECONDS, f"all optimal in {SMALL_SECONDS} s", met))
    for family in ("tonge", "wee-mag"):
        if runs := family_runs(family, flags.large, flags.large_seconds, flags):
            met = mean(each.gap for each in runs) <= LARGE_GAP and flags.large_seconds <= LARGE_SECONDS
            bar = f"mean within {LARGE_GAP}% in {LARGE_SECONDS} s"
            totals.append(summary(family, runs, flags.large_seconds, bar, met))
            details += runs
    if runs := salbp_runs(flags):
        totals.append(summary("SALBP-2", runs, flags.salbp_seconds, "", None))
        details += runs
    header = ["Set", "Limit (s)", "Instances", "Best known or better", "Proved", "Mean gap", "Worst gap"]
    print_table([*header, "Mean s", "Longest s", "Target", "Met"], totals)
    print_table(
        ["Instance", "Best known", "Cycle time", "Lower bound", "Gap", "Seconds"],
        ([*each[:4], f"{each.gap:.2f}%", f"{each.seconds:.1f}"] for each in details),
    )


if __name__ == "__main__":
    main()
