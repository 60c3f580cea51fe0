"""Threads that optimise at once, processes that share an empty compile cache, and a cache cut short."""

import argparse
import json
import os
import random
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

from common import print_table

import linesim

THREADS, PROCESSES = 8, 4
POLICIES = ("stop", "forced", "takeover", "free")
EVALUATE = ["evaluate", "example:one-station"]
SEARCH = ["optimize", "example:starter", "--evaluations", "2000", "--jobs", "1"]


def answered(command: list[str], cache: str) -> tuple[str, bool]:
    """Run the command. Gives its answer, which is empty after a failure, and whether it had to compile."""
    env = {**os.environ, "LINESIM_CACHE_DIR": cache}
    program = [sys.executable, "-m", "linesim", *command, "--json"]
    done = subprocess.run(program, env=env, capture_output=True, text=True, timeout=600)
    if done.returncode:
        print(done.stderr, file=sys.stderr)
        return "", False
    return json.dumps(json.loads(done.stdout) | {"seconds": None, "stages": None}), "Compiling" in done.stderr


def best(seed: int) -> list[str]:
    policy = POLICIES[seed % len(POLICIES)]
    return list(
        linesim.optimize("example:starter", policy=policy, seed=seed, jobs=1, evaluations=20_000).sequence
    )


def threads(rounds: int) -> int:
    """Count the rounds in which parallel searches give what they give alone. The parallel ones run first."""
    with ThreadPoolExecutor(THREADS) as pool:
        together = [list(pool.map(best, range(THREADS))) for _ in range(rounds)]
    return together.count([best(seed) for seed in range(THREADS)])


def share_a_cache(command: list[str], answer: str) -> bool:
    """Whether processes that start at once all answer, and leave a cache that spares the next compiling."""
    with tempfile.TemporaryDirectory() as cache, ThreadPoolExecutor(PROCESSES) as pool:
        answers = {each for each, _ in pool.map(partial(answered, command), [cache] * PROCESSES)}
        return answers == {answer} and answered(command, cache) == (answer, False)


def heals(command: list[str], cache: str, answer: str, rng: random.Random) -> bool:
    files = sorted(path for path in Path(cache).rglob("*") if path.is_file())
    for path in rng.sample(files, rng.randint(1, len(files))):
        os.truncate(path, rng.randrange(path.stat().st_size))
    return answered(command, cache)[0] == answer and answered(command, cache) == (answer, False)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rounds", type=int, default=20)
    parser.add_argument("--search", action="store_true", help="fill the cache by a search, not by one kernel")
    arguments, rng = parser.parse_args(), random.Random(0)
    rounds, command = arguments.rounds, SEARCH if arguments.search else EVALUATE
    with tempfile.TemporaryDirectory() as cache:
        answer, compiled = answered(command, cache)
        if not (answer and compiled):
            sys.exit("The first run failed, or compiled nothing.")
        sound = {
            f"{PROCESSES} processes on one empty cache": sum(
                share_a_cache(command, answer) for _ in range(rounds)
            ),
            "a cache cut short at random": sum(heals(command, cache, answer, rng) for _ in range(rounds)),
            f"{THREADS} threads optimise at once": threads(rounds),
        }
    print_table(["trial", "rounds", "sound"], ([name, rounds, count] for name, count in sound.items()))
    sys.exit(min(sound.values()) < rounds)


if __name__ == "__main__":
    main()
