"""What every benchmark script shares: its arguments and its table."""

import argparse
import csv
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path

from linesim.results.evaluation import Result


def data_parser(description: str | None) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument(
        "data", type=Path, help="folder of the data sets; docs/background/benchmarks.md says what is in it"
    )
    return parser


def run_parts(description: str | None, *functions: Callable[[Path, range], None], seeds: int = 3) -> None:
    parts = {function.__name__.replace("_", "-"): function for function in functions}
    parser = data_parser(description)
    parser.add_argument("--only", nargs="+", choices=parts, default=list(parts))
    parser.add_argument("--seeds", type=int, default=seeds)
    arguments = parser.parse_args()
    for name in arguments.only:
        print(f"## {name}\n\n{parts[name].__doc__}\n")
        parts[name](arguments.data, range(arguments.seeds))


def rows_of(path: Path) -> list[dict[str, str]]:
    with path.open(newline="") as file:
        return list(csv.DictReader(file))


def shown(result: Result) -> str:
    """The objective, with a star if it is proved optimal."""
    return f"{result.objective:,.6g}{'*' if result.status == 'optimal' else ''}"


def print_table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Print a Markdown table, each row as soon as it is measured."""
    print("|", " | ".join(header), "|")
    print("|" + "---|" * len(header))
    for row in rows:
        print("|", " | ".join(_cell(value) for value in row), "|", flush=True)
    print()


def _cell(value: object) -> str:
    if isinstance(value, float):
        return f"{value:,.0f}" if value.is_integer() or abs(value) >= 1000 else f"{value:.4g}"
    return f"{value:,}" if type(value) is int else str(value)
