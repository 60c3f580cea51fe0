"""How long commands take from a cold start of Python, with and without compiled code on disk."""

import argparse
import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator

from common import print_table

import linesim
from linesim.scenario.sequence import level_sequence

ENGINE_LINE = "example:engine-line"
SEARCH_SECONDS = "1"
FIRST_RUN_TARGET = 30


def timed(arguments: list[str], cache: str) -> tuple[float, bool]:
    """The command's time in seconds, and whether it said that it was compiling."""
    with tempfile.TemporaryDirectory() as folder:
        began = time.perf_counter()
        done = subprocess.run(
            [sys.executable, "-m", "linesim", *arguments],
            cwd=folder,
            env={**os.environ, "LINESIM_CACHE_DIR": cache},
            capture_output=True,
            text=True,
            timeout=10 * FIRST_RUN_TARGET,
        )
        seconds = time.perf_counter() - began
    if done.returncode:
        sys.exit(f"linesim {arguments[0]} failed:\n{done.stderr}")
    return seconds, "Compiling" in done.stderr


def rows(repeats: int, with_run: bool) -> Iterator[tuple[object, ...]]:
    scenario = linesim.load(ENGINE_LINE)
    evaluate = ["evaluate", ENGINE_LINE, "--sequence", ",".join(scenario.names(level_sequence(scenario)))]
    commands: list[tuple[str, list[str], float | None]] = [
        ("--help", ["--help"], 0.3),
        ("evaluate, stop", [*evaluate, "--policy", "stop"], 1.5),
        ("evaluate, free", evaluate, 1.5),
    ]
    if with_run:
        commands.append(
            (f"run, {SEARCH_SECONDS} s of search", ["run", ENGINE_LINE, "--time-limit", SEARCH_SECONDS], None)
        )
    for name, arguments, bar in commands:
        with tempfile.TemporaryDirectory() as cache:
            seconds, announced = timed(arguments, cache)
            if name != "--help":
                met = announced and seconds < FIRST_RUN_TARGET
                yield (
                    f"{name}: first time",
                    seconds,
                    yes(announced),
                    f"< {FIRST_RUN_TARGET}, announced",
                    verdict(met),
                )
            warm = [timed(arguments, cache) for _ in range(repeats if bar else 1)]
            seconds, announced = statistics.median(each for each, _ in warm), any(each for _, each in warm)
            goal = (f"≤ {bar}", verdict(seconds <= bar and not announced)) if bar else ("", "")
            yield name, seconds, yes(announced), *goal


def yes(announced: bool) -> str:
    return "yes" if announced else "no"


def verdict(met: bool) -> str:
    return "met" if met else "MISSED"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--repeats", type=int, default=5, help="warm starts to take the median of")
    parser.add_argument("--without-run", action="store_true", help="skip `run`, which compiles the most")
    arguments = parser.parse_args()
    header = ["Command, on the engine line", "Seconds", "Says it compiles", "Target", "Verdict"]
    print_table(header, rows(arguments.repeats, not arguments.without_run))


if __name__ == "__main__":
    main()
