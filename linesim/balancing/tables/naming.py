"""Which rows are tasks, and which column names them."""

from collections.abc import Collection

from linesim.balancing.tables.links import TaskNames, says_none
from linesim.balancing.tables.task_headings import LINKS, NAMING, with_role
from linesim.common.errors import listed, shown
from linesim.formats.tables.grid import Cell, Row
from linesim.formats.tables.headed_table import HeadedTable
from linesim.formats.tables.headings import mentions, mentions_total, role_of, words
from linesim.formats.tables.numerals import is_numeric
from linesim.formats.tables.reading import Reading, saying
from linesim.formats.tables.totals import without_totals

_OF_FIGURES = {
    *("time", "times", "cycle", "takt", "ct", "output", "demand", "rate", "per", "available", "hours"),
    *("stations", "workstations", "workers", "operators", "efficiency", "idle", "delay", "theoretical"),
}


def naming_columns(table: HeadedTable) -> list[int]:
    """The likeliest first."""
    columns = with_role(table, *NAMING)
    return [at for at in columns if table.header[at].declared and table.header[at].role == "task"] or columns


def _labels(row: Row, table: HeadedTable) -> Row:
    return [row[at] for at in sorted(with_role(table, *NAMING)) if row[at].filled]


def take_demand_row(table: HeadedTable) -> Row | None:
    for at, row in enumerate(table.rows):
        labels = _labels(row, table)
        is_linked = any(not says_none(row[link].text) for link in with_role(table, *LINKS))
        text = labels[0].text if len(labels) == 1 and not is_linked else ""
        if text and (
            labels[0].meaning == "demand" or (role_of(text) == "demand" and mentions(text, "demand"))
        ):
            return table.rows.pop(at)
    return None


def drop_totals(table: HeadedTable, times: list[int], demand: Row | None, reading: Reading) -> None:
    """The word Total may stand in any of the columns that name a task."""
    labelled = [[*row, (_labels(row, table) or [row[naming_columns(table)[0]]])[0]] for row in table.rows]
    table.rows = [row[:-1] for row in without_totals(labelled, -1, times, reading, demand)]


def key_column(table: HeadedTable, links: Row, reading: Reading) -> int:
    """Of a number and a description, the one that the links use."""
    columns = naming_columns(table)
    texts = {at: [cell.shown_as or cell.text for cell in table.column(at)] for at in columns}
    if len(columns) == 1:
        return columns[0]
    sample = [cell for cell in links if not says_none(cell.text)][:200]
    known = {at: sum(map(TaskNames(texts[at]).knows, sample)) for at in columns}
    if not any(known.values()):
        unique = (at for at in columns if len(set(filter(None, texts[at]))) == len(table.rows))
        return next(unique, columns[0])
    key = _likeliest(known)
    for rival in (at for at in columns if known[at] == len(sample) and texts[at] != texts[key]):
        used, other = table.header[key], table.header[rival]
        problem = f"links are read as naming {shown(used.text)}, though they fit {shown(other.text)} too"
        reading.warn(f"{used.place}: {problem}. {saying('HEADING', 'task')} settles it.")
    return key


def subject_column(table: HeadedTable, names: TaskNames, reading: Reading) -> int:
    """In a table that only links the tasks."""
    at = _likeliest({at: sum(map(names.knows, table.column(at)[:200])) for at in naming_columns(table)})
    if (
        (heading := table.header[at]).role == "index"
        and table.has("predecessors")
        and table.has("successors")
    ):
        mend = f"If it only counts the rows, pass {saying(heading, 'ignore')}."
        reading.warn(f"{heading.place}: {shown(heading.text)} is read as the task. {mend}")
    return at


def _likeliest(known: dict[int, int]) -> int:
    """The first that mostly fits. A few wrong names must be shown, and not make a row number win."""
    return next(at for at, count in known.items() if 2 * count >= max(known.values()))


def task_names(cells: Row) -> list[str]:
    first: dict[str, Cell] = {}
    for cell in cells:
        if (other := first.setdefault(cell.name("task"), cell)) is not cell:
            mend = "Give each task one row and a name of its own, and each model or worker a column."
            raise cell.error(f"the task {shown(cell.name())} is in cell {other.address} too", mend)
    return list(first)


def question_figures(table: HeadedTable, key: int, linked: Collection[str], reading: Reading) -> None:
    """People work out the output or the efficiency under their tasks. Such rows are linked to nothing."""
    cells, doubted = table.column(key), []
    last = max((at for at, cell in enumerate(cells) if cell.name() in linked), default=len(cells))
    for at, cell in enumerate(cells):
        stands_apart = at > last and cell.row - cells[last].row > at - last
        is_figure = mentions_total(cell.text) or not _OF_FIGURES.isdisjoint(words(cell.text).split())
        if cell.name() not in linked and (stands_apart or is_figure):
            doubted.append(cell)
    if doubted:
        problem = f"read as work, though linked to no task: {listed(shown(cell.text) for cell in doubted)}"
        mend = f"{saying(doubted[0], 'ignore')} leaves a row out."
        reading.warn(f"{doubted[0].place}: {problem}. {mend}")


def descriptions(table: HeadedTable, key: int) -> dict[str, str]:
    """From the first other column that names the tasks in words."""
    for at in with_role(table, "description", "task", "operation"):
        if at != key and not is_numeric(table.column(at)):
            return {row[key].name(): row[at].text for row in table.rows if row[at].text}
    return {}
