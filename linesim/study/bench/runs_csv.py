"""The CSV of a bench: one row per run. It is also all that a later bench needs in order to resume."""

import csv
import io
import math
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any, NamedTuple

from linesim.common.errors import ScenarioError, argument, listed, shown
from linesim.common.numbers import plain
from linesim.formats.cells import unguarded, write_csv
from linesim.formats.file_io import read_text

FORMAT_VERSION = 1
FOUND = ("optimal", "feasible")
REFUSED, FAILED = "refused", "failed"


class BenchRow(NamedTuple):
    """One run: what was run, how it ended, and under which settings."""

    instance: str
    method: str
    seed: int
    status: str
    objective: float | None = None
    """Of a ranked objective, the first level."""
    lower_bound: float | None = None
    gap: float | None = None
    evaluations: int | None = None
    seconds: float | None = None
    later_levels: tuple[float, ...] = ()
    error: str = ""
    policy: str = ""
    minimised: str = ""
    engine: str = ""
    time_limit: float | None = None
    evaluation_limit: int | None = None
    fingerprint: str = ""
    linesim_version: str = ""

    @property
    def key(self) -> tuple[Any, ...]:
        """What identifies the run. A saved row with the same key is reused."""
        limits = (self.engine, self.time_limit, self.evaluation_limit)
        return (self.instance, self.fingerprint, self.method, self.seed, *limits)

    @property
    def ran(self) -> bool:
        return self.status not in (REFUSED, FAILED)

    @property
    def levels(self) -> tuple[float, ...]:
        return () if self.objective is None else (self.objective, *self.later_levels)


def write_rows(path: Path, rows: Iterable[BenchRow]) -> None:
    cells = (row._replace(later_levels=" ".join(map(str, row.later_levels))) for row in rows)  # type: ignore[arg-type]
    write_csv(path, [*BenchRow._fields, "format"], ([*row, FORMAT_VERSION] for row in cells))


def read_rows(path: Path) -> list[BenchRow]:
    """The saved rows, or none if there is no file. Any other file is refused, since saving would
    replace it.
    """
    if not path.is_file():
        return []
    elsewhere = f"Choose another {argument('out', ...)}, or remove the file."
    reader = csv.DictReader(io.StringIO(read_text(path)), restval="")
    try:
        records = [(reader.line_num, record) for record in reader]
    except csv.Error as error:
        raise ScenarioError(f"this is not a bench's table ({error})", elsewhere, str(path)) from None
    for line, record in records:
        if record.get("format", "").isdecimal() and float(record["format"]) > FORMAT_VERSION:
            problem = f"the row has format {shown(record['format'])}, and this linesim reads {FORMAT_VERSION}"
            raise ScenarioError(problem, "Upgrade linesim.", f"{path}, line {line}")
    columns = set(reader.fieldnames or ())
    if columns and (odd := columns ^ {*BenchRow._fields, "format"}):
        problem = f"this is not a bench's table: it differs in the columns {listed(sorted(odd), most=4)}"
        raise ScenarioError(problem, elsewhere, str(path))
    return [_row(record, f"{path}, line {line}") for line, record in records]


def _number(text: str) -> float:
    if not math.isfinite(value := float(text)):
        raise ValueError(text)
    return plain(value)


_NUMBERS: dict[str, Callable[[str], Any]] = {
    **dict.fromkeys(("objective", "lower_bound", "gap", "seconds", "time_limit"), _number),
    **dict.fromkeys(("seed", "evaluations", "evaluation_limit"), int),
    "later_levels": lambda text: tuple(map(_number, text.split())),
}


def _row(record: dict[str, str], place: str) -> BenchRow:
    mend = "Delete that line, and its run will be made again."
    fields: dict[str, Any] = {}
    for name in BenchRow._fields:
        try:
            if record[name] or name == "seed":
                fields[name] = _NUMBERS.get(name, unguarded)(record[name])
        except ValueError:
            raise ScenarioError(f"{shown(record[name])} is not a number", mend, f"{place}, {name}") from None
    row = BenchRow(**{"instance": "", "method": "", "status": "", **fields})
    if not record["format"] or (row.ran and None in (row.objective, row.gap, row.seconds)):
        raise ScenarioError("the row is incomplete", mend, place)
    return row
