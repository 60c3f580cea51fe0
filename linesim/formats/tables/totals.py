"""Finds and drops the rows and columns that sum up the others."""

from decimal import Decimal

from linesim.common.errors import shown
from linesim.formats.tables.grid import Cell, Row
from linesim.formats.tables.headings import mentions_total, says_total, words
from linesim.formats.tables.numerals import rough_number
from linesim.formats.tables.reading import Reading, role_flag

_AVERAGES = {
    *("average", "avg", "mean", "weighted average", "weighted mean", "weighted avg", "median"),
    *("average time", "avg time", "mean time", "weighted time", "mittelwert", "durchschnitt", "moyenne"),
}
_EXTREMES = {"max": max, "maximum": max, "max time": max, "min": min, "minimum": min, "min time": min}
Numbers = dict[int, list[Decimal]]
"""By column."""


def without_totals(
    rows: list[Row], name: int, values: list[int], reading: Reading, beside: Row | None = None
) -> list[Row]:
    """The rows that are not totals, averages or extremes of the others. `name` and `values` are columns.

    A total is also recognized if it wrongly includes the row `beside`, such as the demand above the times.
    """

    def suspect(row: Row) -> bool:
        label = words(row[name].text)
        named = not label or mentions_total(label) or label in _AVERAGES or label in _EXTREMES
        return named and not row[name].declared

    suspects = [row for row in rows if suspect(row)]
    if not suspects:
        return rows
    plain = [row for row in rows if not suspect(row)]
    columns = {at: [n for row in plain if (n := rough_number(row[at])) is not None] for at in values}
    wider = {at: [*columns[at], rough_number(beside[at]) or Decimal(0)] for at in values} if beside else {}
    dropped = {id(row): row for row in suspects[:100] if _is_summary(row, row[name], columns, wider, reading)}
    for row in dropped.values():
        reading.leave_out(row[name])
    return [row for row in rows if id(row) not in dropped]


def _is_summary(row: Row, label: Cell, columns: Numbers, wider: Numbers, reading: Reading) -> bool:
    """Whether the row sums up `columns`. A row labelled Total whose numbers do not add up is refused."""
    word = words(label.text)
    given = {at: number for at in columns if columns[at] and (number := rough_number(row[at])) is not None}
    statistic = _EXTREMES.get(word, sum)
    matches = [abs(statistic(columns[at]) - number) <= number / 1000 for at, number in given.items()]
    if says_total(label.text):
        matches += [sum(wider[at]) == number for at, number in given.items() if wider]
        if given and not any(matches) and len(given) == len(columns):
            problem = f"{shown(label.text)} looks like a total, but is not the sum of the others"
            mend = f"Check that none of them is missing; then {role_flag(label, 'ignore')} leaves it out."
            raise label.error(problem, mend)
        return True
    several = any(len(column) > 1 for column in columns.values())
    if word in _AVERAGES or (given and all(matches) and (several or not word)):
        reading.warn(f"{label.place}: this is read as a summary of the others, and left out.")
        return True
    return False


def without_subtotals(rows: list[Row], labels: list[int], time: int, reading: Reading) -> list[Row]:
    """Drop the totals from a table with a row per time, where one may follow each station or model."""
    kept: list[Row] = []
    running, rows_at_sum = Decimal(0), {Decimal(0): 0}  # the rows kept when each sum was reached
    for row in rows:
        cells, number = [row[at] for at in labels], rough_number(row[time])
        label = next((cell for cell in cells if mentions_total(cell.text) and not cell.declared), None)
        summed = len(kept) - rows_at_sum.get(running - number, len(kept)) if number else 0
        if label and (summed > 1 or says_total(label.text) or (summed and not cells[-1].text)):
            reading.leave_out(label)
        elif summed > 1 and not cells[-1].filled:
            reading.warn(f"{row[time].place}: this is read as the sum of the rows above, and left out.")
        else:
            kept.append(row)
            running += number or 0
            rows_at_sum.setdefault(running, len(kept))
    return kept
