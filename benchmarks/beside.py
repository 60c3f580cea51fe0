"""Compares this checkout with another one, such as the last release, on the same number of evaluations.

Each search runs on one core, and the checkouts take turns. Equal objectives show that a change has left the
search as it was, and the ratio shows what it did to its speed.
"""

import json
import os
import subprocess
import sys
import time
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import linesim

ROUNDS = 3
PART = "--part"


def searches(data: Path) -> Iterator[tuple[str, object, dict[str, object], int]]:
    line, mix = (
        data / "stop/type1_0.yaml",
        max((data / "mix").glob("*.mix"), key=lambda path: path.stat().st_size),
    )
    yield "stop", line, {}, 1_000_000
    yield "stop, counting stops", line, {"objective": "stops"}, 500_000
    yield "forced", mix, {"cycle_time": 85}, 500_000
    yield "takeover", line, {"policy": "takeover", "window": 800, "cycle_time": 420}, 1_000_000
    yield "side-by-side", line, {"policy": "side-by-side"}, 2_000_000
    yield "load_deviation", line, {"objective": "load_deviation"}, 2_000_000
    yield "free, engine line", "example:engine-line", {}, 3_000_000
    yield "forced, engine line", "example:engine-line", {"policy": "forced"}, 3_000_000
    yield "spacing rules", min((data / "csplib/gagne").glob("pb_400*")), {}, 3_000_000
    yield "a Renault day", max(path for path in (data / "roadef").glob("048*")), {}, 2_000_000
    yield "hires and purges", "example:car-plant", {}, 1_000_000
    for method in ("annealing", "genetic", "descent", "hyper-heuristic", "ls-exact", "grasp-lp", "bdp"):
        yield f"the method {method}", line, {"policy": "forced", "method": method}, 5_000
    yield (
        "the method exact",
        "example:engine-line",
        {"method": "exact", "parameters": {"hint": False}},
        1_000_000,
    )


def measure(data: Path) -> None:
    """Run the searches with whichever linesim is on the path. This uses only the public interface."""
    found = {}
    for name, source, keywords, evaluations in searches(data):
        settings = {key: keywords.pop(key) for key in ("method", "parameters") if key in keywords}
        search = partial(linesim.optimize, linesim.load(source, **keywords), jobs=1, **settings)
        search(evaluations=evaluations // 10)
        began = time.process_time()
        result = search(evaluations=evaluations)
        found[name] = result.objective, result.evaluations / (time.process_time() - began)
    print(json.dumps(found))


def main() -> None:
    from common import data_parser, print_table

    parser = data_parser(__doc__)
    parser.add_argument("other", type=Path, help="folder of the other checkout")
    arguments = parser.parse_args()
    ours, theirs = rounds = [], []
    for _ in range(ROUNDS):
        for checkout, found in zip((Path(__file__).parents[1], arguments.other), rounds, strict=True):
            path = {**os.environ, "PYTHONPATH": str(checkout.resolve())}
            found.append(
                json.loads(
                    subprocess.check_output([sys.executable, __file__, PART, arguments.data], env=path)
                )
            )

    def row(name: str) -> tuple[object, ...]:
        here, there = (max(each[name][1] for each in found) for found in rounds)
        return name, ours[0][name][0], theirs[0][name][0], round(here), here / there

    print_table(
        ["Search", "Objective", "The other's", "Evaluations a second", "Times the other's"], map(row, ours[0])
    )


if __name__ == "__main__":
    measure(Path(sys.argv[2])) if sys.argv[1:2] == [PART] else main()
