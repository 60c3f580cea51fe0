"""The precedence diagram and the workbook that `balance` can write."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

from linesim.api.destinations import check_not_input, optional_path
from linesim.balancing.balancer import CheckedBalance
from linesim.common.errors import ScenarioError

AssignmentWriter = Callable[[CheckedBalance, Path], None]


def assignment_files(
    diagram: Any, workbook: Any, source: str, *others: Path | None
) -> list[tuple[Path, AssignmentWriter]]:
    """Each file that is asked for, with its writer. None may be the `source` or one of the `others`."""
    files: list[tuple[Path, AssignmentWriter]] = []
    for keyword, name, write in (
        ("diagram", diagram, _write_diagram),
        ("workbook", workbook, _write_workbook),
    ):
        if (path := optional_path(name, keyword)) is None:
            continue
        check_not_input(path, [source], "the task file itself", keyword)
        check_not_input(path, others, "the name of another file that is to be written", keyword)
        if keyword == "diagram":
            from linesim.report.style import format_of

            format_of(path)
        elif path.suffix.lower() != ".xlsx":
            raise ScenarioError(
                "a workbook cannot be saved in this format", "End its name with .xlsx.", str(path)
            )
        files.append((path, write))
    return files


def _write_diagram(balanced: CheckedBalance, path: Path) -> None:
    from linesim.report.precedence import plot_precedence
    from linesim.report.style import drawn, save_figure

    save_figure(drawn(plot_precedence, balanced), path)


def _write_workbook(balanced: CheckedBalance, path: Path) -> None:
    from linesim.formats.xlsx_out import write_xlsx
    from linesim.report.balance_sheets import balance_sheets

    write_xlsx(path, balance_sheets(balanced))
