"""Which files in a result folder linesim wrote. Both the name and the content must say so."""

import json
import re
from collections.abc import Callable
from contextlib import closing
from io import BytesIO
from pathlib import Path

from linesim.formats.launch_list import HEADINGS, SHEET
from linesim.report.exhibits import EXHIBITS
from linesim.report.hiring import CALL_COLUMNS, ORDER_COLUMN
from linesim.report.replan_words import MOVE_COLUMNS
from linesim.report.style import FORMATS, MAKER
from linesim.scenario.metrics import METRICS
from linesim.scenario.policies import POLICIES

RESULT, PAGE = "result.json", "report.html"
_OF_A_RUN = {"gantt", "movement", "convergence", "distribution"}
_OF_A_RUN |= {exhibit.name for exhibits in EXHIBITS.values() for exhibit in exhibits}
_OF_A_COMPARISON = re.compile(
    rf"(differences|helpers|windows|scatter(-[\d.]+)?-({'|'.join(METRICS)})(-({'|'.join(POLICIES)}))?)\.png"
)
_HEAD = 4096
# Plots from before they named their maker are known by their resolution, 150 dpi, and the colour of text.
_RESOLUTION, _INK = b"pHYs" + (5906).to_bytes(4) * 2, "1f2933"


def has_our_name(name: str) -> bool:
    stem, _, kind = name.partition(".")
    return name in _TESTS or of_a_comparison(name) or (stem in _OF_A_RUN and kind in FORMATS)


def of_a_comparison(name: str) -> bool:
    return name == PAGE or bool(_OF_A_COMPARISON.fullmatch(name))


def has_our_content(path: Path) -> bool:
    """Raises OSError if the file cannot be opened."""
    content = path.read_bytes()
    try:
        return _TESTS.get(path.name, _is_plot)(content)
    except Exception:  # the libraries have no one error for a file of another kind
        return False


def _is_result(content: bytes) -> bool:
    return json.loads(content).keys() >= {"version", "scenario", "sequence", "metrics", "feasible"}


def _is_page(content: bytes) -> bool:
    return b'<meta name="generator" content="linesim' in content[:_HEAD]


def _header(content: bytes) -> list[str]:
    """Also as a spreadsheet saves it again."""
    line = content[:_HEAD].decode("utf-8-sig", "replace").splitlines()[0]
    return [cell.strip('"') for cell in re.split("[,;\t]", line)]


def _heads_launch_list(header: list[str]) -> bool:
    """A column that someone has added makes the list theirs."""
    return {"Position", "Model", "Help"} <= set(header) <= set(HEADINGS)


def _is_launch_workbook(content: bytes) -> bool:
    from openpyxl import load_workbook

    with closing(load_workbook(BytesIO(content), read_only=True)) as book:
        header = [str(cell) for cell in next(book.worksheets[0].values) if cell]
        return book.sheetnames == [SHEET] and _heads_launch_list(header)


def _is_plot(content: bytes) -> bool:
    if MAKER.encode() in content:
        return True
    if b"Matplotlib" not in content:
        return False
    if content.startswith(b"%PDF"):
        return b"/CreationDate" not in content
    if not content.startswith(b"\x89PNG"):
        return b"<dc:date>" not in content and f"#{_INK}".encode() in content
    return _RESOLUTION in content[:_HEAD] and _has_ink(content)


def _has_ink(png: bytes) -> bool:
    from matplotlib.image import imread

    pixels = (imread(BytesIO(png))[..., :3] * 255).round()
    return bool((pixels == list(bytes.fromhex(_INK))).all(axis=-1).any())


_TESTS: dict[str, Callable[[bytes], bool]] = {
    RESULT: _is_result,
    PAGE: _is_page,
    "sequence.csv": lambda content: _heads_launch_list(_header(content)),
    "sequence.xlsx": _is_launch_workbook,
    "hiring.csv": lambda content: {*_header(content), ORDER_COLUMN} == set(CALL_COLUMNS),
    "moves.csv": lambda content: _header(content) == list(MOVE_COLUMNS),
    # This plot has always named its maker.
    **{f"flow.{kind}": lambda content: MAKER.encode() in content for kind in FORMATS},
}
