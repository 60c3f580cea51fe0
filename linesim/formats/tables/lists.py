"""Reads tables with a row per unit: order lists, sequences and launch lists."""

import re
from collections import Counter
from collections.abc import Collection
from difflib import get_close_matches
from typing import NamedTuple

from linesim.common.errors import ScenarioError, listed, shown
from linesim.formats.tables.columns import TRAITS, fill, leave_out
from linesim.formats.tables.grid import Cell, Grid, Row
from linesim.formats.tables.headed_table import HeadedTable, find_table
from linesim.formats.tables.headings import says_total, words
from linesim.formats.tables.marks import find_marks, marked_options, option_columns
from linesim.formats.tables.meanings import settle_roles
from linesim.formats.tables.numerals import Numerals, TimeUnit
from linesim.formats.tables.reading import Reading, role_flag
from linesim.formats.tables.scenario_draft import ScenarioDraft, put
from linesim.scenario.build import MOST_UNITS
from linesim.scenario.document import PlacedDict, PlacedList

_ROUNDED = re.compile(r"[0-9][.,][0-9]+E\+[0-9]+")
_NOT_TO_BUILD = (
    *("cancelled", "canceled", "deleted", "closed", "completed", "on hold", "storniert"),
    *("shipped", "delivered", "done", "finished", "built", "blocked"),
)


class Listing(NamedTuple):
    """A sequence as a file gives it. One of the two may be empty."""

    models: PlacedList
    numbers: PlacedList


def placed_names(cells: Row, what: str) -> PlacedList:
    """The cells' names, each with its place for error messages."""
    names = PlacedList(cell.name(what) for cell in cells)
    names.places = {index: cell.place for index, cell in enumerate(cells)}
    return names


def _unit_rows(table: HeadedTable, reading: Reading) -> list[Row]:
    """The rows, without a last one that is a total."""
    label, *counts = [cell.text for row in table.rows[-1:] for cell in row if cell.text] or [""]
    is_total = says_total(label) and all(count[0].isdigit() for count in counts)
    if is_total:
        reading.left_out.append(shown(label))
    return table.rows[:-1] if is_total else table.rows


def read_orders(table: HeadedTable, draft: ScenarioDraft) -> None:
    """Add an order to the draft for each unit. Order 7 for two units becomes 7/1 and 7/2."""
    at, traits = table.columns("number", "model", "demand", "position"), table.columns(*TRAITS)
    draft.claim("orders", table.header[at["number"]])
    options = option_columns(table, draft.mentioned)
    leave_out(table, [*at.values(), *traits.values(), *options], draft.reading)
    _warn_of_closed_orders(table, draft.reading)
    _warn_of_unused_marks(table, options, draft)
    numerals = Numerals([], table.grid.separator, draft.unit)
    rows, units = _unit_rows(table, draft.reading), Counter[str]()
    # An order for several models has a row for each, and its units are numbered through. A row that is
    # repeated gets the same number again, so that it is refused later.
    lines = Counter((row[at["number"]].name(), row[at["model"]].text) for row in rows)
    models = Counter(number for number, _ in lines) if "demand" in at else Counter[str]()
    for row in rows:
        number, model = row[at["number"]], row[at["model"]]
        if _ROUNDED.fullmatch(number.text):
            mend = "Format the column as text, and enter the numbers again."
            raise number.error(f"a spreadsheet has rounded the order number to {number.text}", mend)
        quantity = numerals.count(row[at["demand"]].unmerged(), "quantity") if "demand" in at else 1
        if not quantity:
            draft.reading.left_out.append(f"the order {shown(number.text)} of no units")
        if len(draft.orders) + quantity > MOST_UNITS:
            problem = f"the orders are for more than the limit of {MOST_UNITS:,} units"
            raise number.error(problem, "Split the plan into shifts.")
        draft.model(model.name("model"), model)
        name = number.name("order number") if quantity else ""
        continues = models[name] > 1 and lines[name, model.text] == 1
        before = units[name] if continues else 0
        units[name] += quantity
        for copy in range(before + 1, before + quantity + 1):
            order = PlacedDict()
            put(order, "number", f"{name}/{copy}" if quantity > 1 or continues else name, number)
            put(order, "model", model.name(), model)
            fill(order, row, traits, numerals)
            if carried := marked_options(row, options):
                order["options"] = list(dict.fromkeys([*order.get("options", ()), *carried]))
            draft.orders.append(order)


def _warn_of_unused_marks(table: HeadedTable, options: dict[int, str], draft: ScenarioDraft) -> None:
    """Warn of marks that no condition looks at. They may mean a hold or a rush rather than an option."""
    # A condition with a misspelt option gets a warning of its own.
    strays = draft.mentioned.keys() - {name.casefold() for name in options.values()}
    unused = [
        table.header[at]
        for at, name in options.items()
        if not table.header[at].declared and name.casefold() not in draft.mentioned
        if not get_close_matches(name.casefold(), strays, 1, 0.8)
        if any(marked_options(row, {at: name}) for row in _unit_rows(table, Reading()))
    ]
    if unused:
        names = listed(shown(heading.text) for heading in unused)
        problem = (
            f"no work or rule looks at the marks under {names}, so those orders are built like the others"
        )
        flag = role_flag(unused[0] if len(unused) == 1 else "HEADING", "options")
        mend = f"If they must not be built, delete their rows. If it is an option, {flag} ends this warning."
        draft.reading.warn(f"{unused[0].place}: {problem}. {mend}")


def _warn_of_closed_orders(table: HeadedTable, reading: Reading) -> None:
    """Warn of orders marked as cancelled, shipped or the like, since they are still built."""
    for at in (at for at, heading in enumerate(table.header) if heading.role == "remark"):
        if cell := next((cell for cell in table.column(at) if words(cell.text) in _NOT_TO_BUILD), None):
            mend = f"{role_flag(cell, 'ignore')} leaves such orders out."
            reading.warn(
                f"{cell.place}: this order is {shown(cell.text)}, and is built like the others. {mend}"
            )


def read_listing(table: HeadedTable, reading: Reading) -> Listing:
    """The table's sequence, in the order of its Position column or else of its rows."""
    at = table.columns("number", "model", "position", "demand")
    rows = _unit_rows(table, reading)
    if "demand" in at and any(row[at["demand"]].text != "1" for row in rows):
        mend = "Give each unit a row of its own."
        raise table.header[at["demand"]].error("a sequence has no quantities", mend)
    if at.keys() == {"position"}:  # a lone column headed Sequence
        at = {"model": at["position"]} if len(table.header) != 2 else {**at, "model": 1 - at["position"]}
    if not at.keys() & {"model", "number"}:
        raise table.header[0].error("the sequence has no column of models or order numbers", "Add one.")
    # A launch list repeats its orders' colours and options.
    traits = table.columns(*TRAITS).values()
    leave_out(table, [*at.values(), *traits, *option_columns(table, {})], reading)
    if "position" in at:
        numerals = Numerals([], table.grid.separator, TimeUnit(None, reading))
        by_position: dict[int, Row] = {}
        for row in rows:
            position = numerals.count(cell := row[at["position"]], "position")
            if by_position.setdefault(position, row) is not row:
                raise cell.error(f"the position {position} comes twice", "Give each unit its own.")
        ordered = [by_position[position] for position in sorted(by_position)]
        names = at.get("number", at.get("model", 0))
        moved = next((a for a, b in zip(rows, ordered, strict=True) if a[names].text != b[names].text), None)
        if moved and not (heading := table.header[at["position"]]).declared:
            problem = f"the rows are not in the order of {shown(heading.text)}, and its numbers are followed"
            mend = f"If you moved rows, number them again or pass {role_flag(heading, 'ignore')}. "
            mend += f"If the numbers are right, {role_flag(heading, 'position')} ends this warning."
            reading.warn(f"{moved[at['position']].place}: {problem}. {mend}")
        rows = ordered
    else:
        _warn_of_other_numbering(table, rows, reading)
    cells = {key: [row[at[key]] for row in rows] if key in at else [] for key in ("model", "number")}
    if cells["model"] and not any(cell.filled for cell in cells["number"]):
        cells["number"] = []
    return Listing(placed_names(cells["model"], "model"), placed_names(cells["number"], "order number"))


def _warn_of_other_numbering(table: HeadedTable, rows: list[Row], reading: Reading) -> None:
    """Warn of a column like `No` that counts the rows in another order than they stand in."""
    counted = [str(number + 1) for number in range(len(rows))]
    for at, heading in enumerate(table.header):
        texts = [row[at].text for row in rows]
        if heading.role == "index" and texts != counted and set(texts) == set(counted):
            problem = f"the units are read in the order of the rows, not of {shown(heading.text)}"
            reading.warn(f"{heading.place}: {problem}. For that, pass {role_flag(heading, 'position')}.")


def listing_in(grids: list[Grid], known: Collection[str], source: str, reading: Reading) -> Listing:
    """The sequence in a sequence file, with or without a header. `known` are the names that it may hold."""
    found: list[tuple[bool, Grid]] = []
    for grid in grids:
        unknown = {cell for row in grid.rows[:50] for cell in row[:1000] if cell.text not in known}
        if any(cell.role for cell in unknown) and (table := _table_with_roles(grid, known, Reading())):
            roles = table.columns("number", "model", "position", "demand", "station").keys()
            if roles and not table.listed and (len(grids) == 1 or not roles & {"demand", "station"}):
                found.append(("position" in roles or len(table.header) == 1, grid))
    chosen = [grid for plain, grid in found if plain] or [grid for _, grid in found]
    if len(chosen) == 1 and (table := _table_with_roles(chosen[0], known, reading)):
        reading.tables.append(f"Read {table.grid.source} as a sequence.")
        return read_listing(table, reading)
    if len(grids) != 1:
        problem = "it is not clear which sheet holds the sequence" if grids else "the file is empty"
        raise ScenarioError(problem, "List it once, under the headings Position and Model.", source)
    if hidden := sorted(grids[0].hidden_rows & {row[0].row for row in grids[0].rows}):
        reading.warn(f"{grids[0].source}: hidden rows are read like the others: {listed(hidden)}.")
    return Listing(placed_names(_bare_cells(grids[0], known), "model"), PlacedList())


def _table_with_roles(grid: Grid, known: Collection[str], reading: Reading) -> HeadedTable | None:
    if table := find_table(grid, reading):
        settle_roles(table, known, reading)
        find_marks(table, {})
    return table


def _bare_cells(grid: Grid, known: Collection[str]) -> list[Cell]:
    """The names in a file without a header: down a column, along rows, or separated by spaces."""
    cells = []
    for row in grid.rows:
        if row[0].text.startswith("#") and row[0].text not in known:
            continue
        for cell in row:
            parts = cell.text.split()
            if len(parts) > 1 and cell.text not in known and parts[0] in known:
                cells += [cell._replace(text=part) for part in parts]
            elif cell.filled:
                cells.append(cell)
    if not cells:
        raise ScenarioError(
            "the file is empty", f"List the models, such as {shown(min(known, default='A'))}.", grid.source
        )
    return cells
