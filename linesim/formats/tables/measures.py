"""Notes on each cell what the table says of its times: that they are hours and minutes, or for a batch."""

import re

from linesim.common.errors import shown
from linesim.formats.tables.grid import Cell, Row
from linesim.formats.tables.headings import mentions, mentions_unit, words
from linesim.formats.tables.numerals import Numerals, TimeUnit, has_digits
from linesim.formats.tables.reading import Reading, role_flag
from linesim.formats.tables.suspects import names_other_data

CLOCK_FORM = re.compile(
    r"[ _]*[(\[]?(?:\bin )?(?<![a-z])(?:\[?(hh?|hrs?|hours?|std)\]? ?: ?)?(?:mm?|mins?|minutes?)"
    r"(?(1)(?::ss?)?|:(?:ss?|se[ck]s?|seconds?))(?![a-z])[)\]]?",
    re.IGNORECASE,
)
"""Such as `(hh:mm)` or `in m:ss`. Its group holds the hours' letters."""
_PER_SEVERAL = re.compile(
    r"(?:[ _]*/ ?|[ _]*(?<![a-z])(?:per|pro|je|par|por|for)[ _])"
    r"(?:([1-9][0-9]{0,2}(?:[,.]?000)?)|batch|lot|los)(?:[ _]?(?:pcs?|pieces|units|parts|ea|stk|stück)\.?)?"
    r"(?=[)\]]?(?: ?[(\[]\w+[)\]]|_[a-z]+)?$)",
    re.IGNORECASE,
)
_BATCH_SIZES = ("batch size", "lot size", "batch qty", "lot qty", "batch quantity", "losgrosse")


def note_clock_forms(header: Row, rows: list[Row], titles: list[Row]) -> None:
    """Mark the times that a heading, a row's label or a title says are hours and minutes.

    The words that say so are taken off, since they are no part of a name.
    """
    by_column = [_take_form(header, at) for at in range(len(header))]
    corner = next((form for form, cell in zip(by_column, header, strict=True) if cell.filled), None)
    titled = (_form(cell) for row in titles for cell in row)
    of_all = corner if corner is not None else any(titled)
    for row in rows:
        if clocks := [at for at, cell in enumerate(row) if ":" in cell.text]:
            forms = [form for at in clocks if (form := _take_form(row, at)) is not None]
            for at in clocks:
                if next(form for form in (*forms, by_column[at], of_all) if form is not None):
                    row[at] = row[at]._replace(in_hours=True)
        for at in (at for at, form in enumerate(by_column) if form and not row[at].in_hours):
            row[at] = row[at]._replace(in_hours=":" not in row[at].text)


def _form(cell: Cell) -> bool | None:
    """Whether the cell names a form that starts with hours, or None if it names none."""
    found = CLOCK_FORM.search(cell.text[:200]) if ":" in cell.text else None
    return bool(found[1]) if found else None


def _take_form(row: Row, at: int) -> bool | None:
    if (form := _form(row[at])) is not None:
        row[at] = row[at]._replace(text=CLOCK_FORM.sub("", row[at].text, 1).strip() or "Time")
    return form


def speaks_of_batch(title: str) -> bool:
    """Whether a title says that the times are for several units, as `Minutes per lot` does."""
    found = _PER_SEVERAL.search(title[:200].rstrip(":. "))
    return bool(found and found[1] != "1" and (mentions(title, "time") or mentions_unit(title)))


def note_batches(header: Row, rows: list[Row], separator: str, reading: Reading) -> None:
    """Note for how many units each time is, from a column `Per quantity` or a heading like `min/100 pcs`.

    That column is taken out of the table.
    """
    if any(cell.role in ("number", "setting") for cell in header):
        return
    sizes = [at for at, cell in enumerate(header) if cell.role == "per_quantity"]
    for at, heading in enumerate(header):
        found = _PER_SEVERAL.search(heading.text[:200])
        bare = re.sub(r" ?[(\[][)\]]", "", _PER_SEVERAL.sub("", heading.text)) if found else ""
        may_be_time = (mentions(bare, "time") or mentions_unit(bare)) and not names_other_data(bare)
        if not (found and (may_be_time or heading._replace(text=bare).role == "time")):
            continue
        if found[1]:
            for row in rows:
                row[at] = row[at]._replace(per=int(re.sub("[,.]", "", found[1])))
            reading.tables.append(f"The times under {shown(heading.text)} are divided by {found[1]}.")
        elif heading._replace(text=bare).role != "time":
            continue
        elif not (sizes := sizes or [i for i, cell in enumerate(header) if words(cell.text) in _BATCH_SIZES]):
            mend = f"Give the time of one unit, or the batch's size: {role_flag('HEADING', 'per quantity')}."
            raise heading.error(f"{shown(heading.text)} is the time of a whole batch", mend)
        header[at] = heading._replace(text=bare)
    if sizes and any(cell.role in ("", "time", "cycle_time") for cell in header):
        _divide_by_column(header, rows, sizes[0], Numerals([], separator, TimeUnit(None, reading)), reading)


def _divide_by_column(header: Row, rows: list[Row], at: int, numerals: Numerals, reading: Reading) -> None:
    heading = header.pop(at)
    reading.tables.append(f"The times in {heading.origin} are divided by {shown(heading.text)}.")
    for row in rows:
        cell = row.pop(at)
        # A row without a size may be a total, so it is refused only once its time is read.
        size = numerals.count(cell, "quantity") if has_digits([cell]) else 0
        row[:] = [each._replace(per=each.per * size) for each in row]
