"""Which rows are tasks, and which column names them."""

from collections.abc import Collection

from linesim.balancing.tables.links import TaskNames, says_none
from linesim.balancing.tables.task_headings import LINK_ROLES, NAMING_TASK_ROLES, with_role
from linesim.common.errors import listed, shown
from linesim.formats.tables.grid import Cell, Row
from linesim.formats.tables.headed_table import HeadedTable
from linesim.formats.tables.headings import mentions, mentions_total, role_of, words
from linesim.formats.tables.numerals import is_numeric
from linesim.formats.tables.reading import Reading, role_flag
from linesim.formats.tables.totals import without_totals

_SUMMARY_WORDS = {
    *("time", "times", "cycle", "takt", "ct", "output", "demand", "rate", "per", "available", "hours"),
    *("stations", "workstations", "workers", "operators", "efficiency", "idle", "delay", "theoretical"),
}


def naming_columns(table: HeadedTable) -> list[int]:
    """The columns that may name the tasks, the likeliest first."""
    columns = with_role(table, *NAMING_TASK_ROLES)
    return [at for at in columns if table.header[at].declared and table.header[at].role == "task"] or columns


def _labels(row: Row, table: HeadedTable) -> Row:
    return [row[at] for at in sorted(with_role(table, *NAMING_TASK_ROLES)) if row[at].filled]


def take_demand_row(table: HeadedTable) -> Row | None:
    """Remove and return the row that is labelled Demand, if there is one."""
    for at, row in enumerate(table.rows):
        labels = _labels(row, table)
        is_linked = any(not says_none(row[link].text) for link in with_role(table, *LINK_ROLES))
        text = labels[0].text if len(labels) == 1 and not is_linked else ""
        if text and (
            labels[0].meaning == "demand" or (role_of(text) == "demand" and mentions(text, "demand"))
        ):
            return table.rows.pop(at)
    return None


def drop_totals(table: HeadedTable, times: list[int], demand: Row | None, reading: Reading) -> None:
    """Remove the rows of totals. The word Total may stand in any column that names the tasks."""
    labelled = [[*row, (_labels(row, table) or [row[naming_columns(table)[0]]])[0]] for row in table.rows]
    table.rows = [row[:-1] for row in without_totals(labelled, -1, times, reading, demand)]


def key_column(table: HeadedTable, links: Row, reading: Reading) -> int:
    """The column that identifies the tasks. Of a number and a description, it is the one that links use."""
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
        reading.warn(f"{used.place}: {problem}. {role_flag('HEADING', 'task')} settles it.")
    return key


def subject_column(table: HeadedTable, names: TaskNames, reading: Reading) -> int:
    """In a table that holds only links, the column that says which task a row is about."""
    at = _likeliest({at: sum(map(names.knows, table.column(at)[:200])) for at in naming_columns(table)})
    if (
        (heading := table.header[at]).role == "index"
        and table.has("predecessors")
        and table.has("successors")
    ):
        mend = f"If it only counts the rows, pass {role_flag(heading, 'ignore')}."
        reading.warn(f"{heading.place}: {shown(heading.text)} is read as the task. {mend}")
    return at


def _likeliest(known: dict[int, int]) -> int:
    """The first column with at least half as many known names as the best.

    So a column with a few misspelt names still wins over the row numbers, and its errors are reported.
    """
    return next(at for at, count in known.items() if 2 * count >= max(known.values()))


def task_names(cells: Row) -> list[str]:
    """The names in these cells. A name that comes twice is refused."""
    first: dict[str, Cell] = {}
    for cell in cells:
        if (other := first.setdefault(cell.name("task"), cell)) is not cell:
            mend = "Give each task one row and a name of its own, and each model or worker a column."
            raise cell.error(f"the task {shown(cell.name())} is in cell {other.address} too", mend)
    return list(first)


def warn_of_non_tasks(table: HeadedTable, key: int, linked: Collection[str], reading: Reading) -> None:
    """Warn of unlinked rows that look like sums worked out under the tasks, such as Efficiency."""
    cells, doubted = table.column(key), []
    last = max((at for at, cell in enumerate(cells) if cell.name() in linked), default=len(cells))
    for at, cell in enumerate(cells):
        stands_apart = at > last and cell.row - cells[last].row > at - last
        is_figure = mentions_total(cell.text) or not _SUMMARY_WORDS.isdisjoint(words(cell.text).split())
        if cell.name() not in linked and (stands_apart or is_figure):
            doubted.append(cell)
    if doubted:
        problem = f"read as work, though linked to no task: {listed(shown(cell.text) for cell in doubted)}"
        mend = f"{role_flag(doubted[0], 'ignore')} leaves a row out."
        reading.warn(f"{doubted[0].place}: {problem}. {mend}")


def descriptions(table: HeadedTable, key: int) -> dict[str, str]:
    """Each task's description, from the first other column that names the tasks in words."""
    for at in with_role(table, "description", "task", "operation"):
        if at != key and not is_numeric(table.column(at)):
            return {row[key].name(): row[at].text for row in table.rows if row[at].text}
    return {}
