"""Spots columns of numbers beside the times that are something else, such as prices or weights."""

import re
from collections.abc import Iterable, Iterator
from decimal import Decimal
from statistics import median

from linesim.formats.tables.grid import Cell, Row
from linesim.formats.tables.headings import bracketed, mentions_total, words
from linesim.formats.tables.numerals import rough_number
from linesim.scenario.shift import seconds_per

SMALLER_FACTOR, LARGER_FACTOR = 10, 5
"""A column gets a warning if it is this many times smaller, or larger, than the others."""

# These raise doubt only as a heading's last word, since a station may be called Weight check. Even then
# they prove nothing: it may be called Ride height.
_LAST_WORDS = (
    "margin, profit, revenue, sales, value, weight, mass, length, width, height, depth, year, week, month, "
    "day, date, priority, prio, rank, stock, inventory, capacity, batch, lot, size, share, rate, factor, "
    "forecast, code, id, ean, number, no, nr, count, yield, scrap, defects, speed, distance, score, limit, "
    "target, level, shifts, shift, buffer, wage, revision, version, idle, slack, workload, output, cost, "
    "setup, zone, machines, servers, bottleneck, frequency, freq, operators, workers, "
    "complexity, actual, plan, annual, allowance, rating, overload, delay, hours, manpower, "
    "std, sd, sigma, kw, kwh, gewicht, lange, prioritat, anteil, bestand, puffer, poids, peso"
)
_PHRASES = (
    "lead time, leadtime, setup time, set up time, idle time, work content, changeover, downtime, uptime, "
    "availability, efficiency, utilization, utilisation, reliability, oee, mtbf, mttr, mttf, cv, stdev, "
    "stddev, std dev, deviation, variance, variability, probability, throughput, uph, jph, wip, days, weeks, "
    "price, costs, unit cost, percent, percentage, pct, ratio, demand, quantity, qty, batch size, lot size, "
    "buffer size, buffer capacity, station length, due date, per hour, per day, per shift, preis, kosten, "
    "weighted, wact, bottleneck time, available time, balance delay, fpy, moq, backlog, on hand, shipped, "
    "sales, safety stock, take rate, "
    "verfugbarkeit, auslastung, rustzeit, durchlaufzeit, lieferzeit, losgrosse, prix, cout, precio, coste"
)
# These count only as the whole heading, since Long range is a model and Small parts a station.
_ALONE = ("parts", "range", "pitch", "wheelbase", "horsepower")
_UNITS = "eur|usd|gbp|chf|kg|lb|lbs|mm|cm|pcs|pieces|days|weeks"
_MAYBE = re.compile(rf"(?:^| )(?:{_LAST_WORDS.replace(', ', '|')})(?: (?:[smhgt]|sec|min))?$")
_SURELY = re.compile(rf"(?:^| )(?:(?:{_UNITS})$|(?:{_PHRASES.replace(', ', '|')})(?: |$))")
# The demand of each day or week, in a production plan.
_PERIOD = re.compile(
    r"(?:mon|tues?|wed|thu|thurs?|fri|sat|sun|(?:mon|tues|wednes|thurs|fri|satur|sun)day|"
    r"jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)(?: [0-9]+)*"
    r"|(?:week|wk|kw|cw|day|shift|month|period|plan) ?[0-9]+"
    r"|20[0-9]{2} [01][0-9](?: [0-9]{2})*|[0-9]{1,2} [0-9]{1,2} 20[0-9]{2}"
)
_SIGNS = re.compile("[€£¥$%]")
_OTHER_QUANTITY = re.compile(
    rf"[€£¥$%]|^[0-9.,]+ ?(?:{_UNITS}|units)$|^[0-9]{{4}}-[0-9]{{2}}-[0-9]{{2}}"
    r"|^[0-9]{1,2}([./])[0-9]{1,2}\1[0-9]{2}(?![0-9]$)"
)


def names_other_data(heading: str) -> bool:
    """Whether a heading suggests data other than times, as Price, Availability and Unit weight do."""
    return _surely_other_data(heading) or bool(_MAYBE.search(words(bracketed(heading)[0])))


def _surely_other_data(heading: str) -> bool:
    name, within = bracketed(heading)
    said = words(name)
    alone = (_MAYBE.fullmatch(said) and said != "std") or _PERIOD.fullmatch(said)  # Std is also a trim level
    return bool(
        alone
        or said in _ALONE
        or _SURELY.search(said)
        or _SIGNS.search(heading)
        or re.fullmatch(f"{_UNITS}|units", within.lower())
    )


def usual_time(lines: Iterable[tuple[Cell, Row]]) -> Decimal:
    """A typical time: the median of the maxima of the rows or columns whose headings raise no doubt, or 0."""
    plain = (cells for heading, cells in lines if not (heading.role or names_other_data(heading.text)))
    return median([largest for cells in plain if (largest := _largest(cells))] or [Decimal(0)])


def _largest(cells: Row) -> Decimal:
    return max((rough_number(cell) or Decimal(0) for cell in cells), default=Decimal(0))


def is_other_data(heading: Cell, cells: Row, usual: Decimal, listed: bool) -> bool:
    """Whether a row or column holds no times. If its heading leaves doubt, the numbers' size decides.

    `listed` means that the name stands in a column of stations or models, which makes it likelier to be one.
    """
    if mentions_total(heading.text):
        return False
    if _shows_no_times(cells):
        return True
    if not names_other_data(heading.text):
        return False
    if _surely_other_data(heading.text) and not listed:
        return True
    return not usual / 3 <= _largest(cells) <= usual * 3 if usual else not listed


def _shows_no_times(cells: Row) -> bool:
    """Whether all cells are money, percentages, dates or the like, by their text or format."""
    filled = [cell for cell in cells if cell.text]
    return bool(filled) and all(map(_is_other_quantity, filled))


def _is_other_quantity(cell: Cell) -> bool:
    if cell.unit:
        return not seconds_per(cell.unit)
    return bool(_OTHER_QUANTITY.search(cell.text.lower()))


def outliers(lines: list[Row]) -> Iterator[tuple[int, str]]:
    """The index of each row or column whose numbers are unlike the others', and a phrase that says how."""
    numbers = [[rough_number(cell) or Decimal(0) for cell in line] for line in lines]
    if len(numbers) < 2 or not numbers[0]:
        return
    usual = median(map(max, numbers)) if len(numbers) > 2 else max(numbers[0])
    sums = list(map(sum, zip(*numbers, strict=True)))
    for index, own in enumerate(numbers):
        if 0 < max(own) * SMALLER_FACTOR < usual:
            yield index, "far smaller than the others"
        elif min(own) > usual * LARGER_FACTOR > 0 and ":" not in lines[index][0].text:  # a clock shows a time
            yield index, "far larger than the others"
        elif set(own) == {0, 1}:
            yield index, "all 0 or 1"
        elif len(set(own)) > 1 and len(numbers) > 2:
            if all(2 * number == total for number, total in zip(own, sums, strict=True)):
                yield index, "the sums of the others"
            elif len(own) > 3 and own == list(range(1, len(own) + 1)):
                yield index, "a running count"
