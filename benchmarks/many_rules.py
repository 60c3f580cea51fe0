"""The CPU time and memory that `sequence.png` takes for very many rules."""

import argparse
import random
import resource
import sys
import time
from typing import Any

from common import print_table

import linesim
from linesim.report.sequence_plot import plot_sequence
from linesim.report.style import drawn, save_figure


def scenario_of(rules: int, units: int) -> dict[str, Any]:
    rng, options = random.Random(0), [f"option{number}" for number in range(rules)]
    models = [{"name": f"M{number}", "options": rng.sample(options, rules // 4)} for number in range(30)]
    sequence = [rng.choice(models)["name"] for _ in range(units)]
    return {
        "models": [model | {"demand": sequence.count(model["name"])} for model in models],
        "rules": {"spacing": [{"option": name, "at_most": 2, "in": rng.randint(3, 6)} for name in options]},
        "sequence": sequence,
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rules", type=int, default=200)
    parser.add_argument("--units", type=int, default=1300)
    parser.add_argument("--out", default="plots/many-rules.png")
    arguments = parser.parse_args()
    scenario = linesim.load(scenario_of(arguments.rules, arguments.units))
    began = time.process_time()
    save_figure(drawn(plot_sequence, scenario, scenario.given), arguments.out)
    seconds = time.process_time() - began
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
    row = [arguments.rules, arguments.units, round(seconds, 1), round(peak)]
    print_table(["rules", "units", "CPU seconds", "peak MB"], [row])


if __name__ == "__main__":
    main()
