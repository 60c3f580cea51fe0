"""Runs the command `advise` on the engine line and the plant, and checks each change by editing the line."""

import json
import subprocess
import sys
import tempfile
import time
from copy import deepcopy
from pathlib import Path

from common import data_parser, print_table

import linesim

SHOWN = 8


def by_hand(keys: dict, change: dict) -> dict:
    """The scenario with the change made. It handles only the forms of window and time in these two lines."""
    keys, amount = keys | {key: deepcopy(keys[key]) for key in ("stations", "models")}, change["amount"]
    index = [station["name"] for station in keys["stations"]].index(change["station"])
    if change["change"] == "lengthen":
        keys["stations"][index]["window"] += amount
    elif change["change"] == "buffer":
        keys["stations"][index]["buffer"]["capacity"] += amount
    else:
        for model in keys["models"]:
            model["times"][index] -= amount
    return keys


def measure(source: str, policy: str, flags: str, seconds: float, seed: int) -> None:
    with tempfile.TemporaryDirectory() as folder:
        command = [sys.executable, "-m", "linesim", "advise", source, "--policy", policy, *flags.split()]
        command += ["--time-limit", str(seconds), "--seed", str(seed), "--out", folder, "--json"]
        began = time.perf_counter()
        advice = json.loads(subprocess.run(command, stdout=subprocess.PIPE, check=True).stdout)
        took = time.perf_counter() - began
    keys, changes = linesim.load(source, policy=policy).to_json(), advice["changes"]
    agree = sum(
        linesim.evaluate(by_hand(keys, each), each["sequence"]).objective == each["objective"]
        for each in changes
    )
    counts = {
        "Seconds": took,
        "As it is": f"{advice['objective']:,}{'*' if advice['optimal'] else ''}",
        "Noise": advice["noise"],
        "Listed": len(changes),
        "Equal by hand": agree,
        "Skipped": sum(each["skipped"] for each in changes),
        "Not tried": len(advice["untried"]),
        "Clear gains": sum(each["gain"] > 0 and not each["within_noise"] for each in changes),
    }
    print(f"## {Path(source).stem} under {policy}, {flags}\n")
    print_table(list(counts), [list(counts.values())])
    columns = ["change", "station", "objective", "gain", "optimal", "within_noise"]
    print_table(columns, ([each[name] for name in columns] for each in changes[:SHOWN]))
    if agree < len(changes):
        sys.exit("A change made by hand does not give its objective.")


def main() -> None:
    parser = data_parser(__doc__)
    parser.add_argument("--only", nargs="+", choices=["engine", "plant"], default=["engine", "plant"])
    parser.add_argument("--time-limit", type=float, help="in place of 60 s and 300 s")
    parser.add_argument("--seed", type=int, default=0)
    given = parser.parse_args()
    if "engine" in given.only:
        measure(
            "example:engine-line", "free", "--lengthen 10 --relieve 3", given.time_limit or 60, given.seed
        )
    if "plant" in given.only:
        for path in sorted(given.data.glob("plant/*.yaml")):
            measure(str(path), "stop", "--buffer 2 --lengthen 6", given.time_limit or 300, given.seed)


if __name__ == "__main__":
    main()
