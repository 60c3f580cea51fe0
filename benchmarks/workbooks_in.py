"""The time and memory that loading takes for workbooks with a small table and much formatting."""

import io
import subprocess
import sys
import tempfile
import zipfile
from collections.abc import Iterator
from pathlib import Path

from common import print_table
from openpyxl import Workbook

SHEET, STYLES = "xl/worksheets/sheet1.xml", "xl/styles.xml"
ROWS, NAMED_STYLES = 1_048_576, 60_000
LOAD = """
import re, sys, time, linesim
try:
    outcome = f"{len(linesim.load(sys.argv[1], cycle_time=60, window=70).models)} models"
except linesim.ScenarioError:
    outcome = "refused"
print(time.process_time(), re.search(r"VmHWM:\\s*(\\d+)", open("/proc/self/status").read())[1], outcome)
"""


def empty_rows(columns: str) -> Iterator[str]:
    for row in range(4, ROWS + 1):
        cells = "".join(f'<c r="{column}{row}" s="0"/>' for column in columns)
        start = f'<row r="{row}" ht="15" customHeight="1"'
        yield f"{start}>{cells}</row>" if cells else f"{start}/>"


def many_styles() -> dict[str, Iterator[str]]:
    """What years of pasting from other workbooks leave behind."""
    numbers = range(1, NAMED_STYLES)
    return {
        "</fonts>": (
            f'<font><sz val="11"/><color rgb="FF{n:06X}"/><name val="Arial"/></font>' for n in numbers
        ),
        "</cellStyleXfs>": (f'<xf numFmtId="0" fontId="{n}"><alignment wrapText="1"/></xf>' for n in numbers),
        "</cellXfs>": (f'<xf numFmtId="0" fontId="{n}" xfId="{n}"/>' for n in numbers),
        "</cellStyles>": (f'<cellStyle name="Normal {n}" xfId="{n}"/>' for n in numbers),
    }


def write(path: Path, part: str, additions: dict[str, Iterator[str]]) -> None:
    """A table of two models, with each addition put before its closing tag in one part of the file."""
    book = Workbook()
    for row in (["Model", "Demand", "Weld"], ["X", 3, 78], ["Y", 2, 50]):
        book.worksheets[0].append(row)
    book.save(plain := io.BytesIO())
    with (
        zipfile.ZipFile(plain) as source,
        zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, True, 1) as target,
    ):
        for name in source.namelist():
            text = source.read(name).decode()
            for end, pieces in additions.items() if name == part else ():
                text = text.replace(end, "".join(pieces) + end)
            target.writestr(name, text)


def rows() -> Iterator[tuple[object, ...]]:
    for title, part, additions in (
        ("Plain", SHEET, {}),
        ("A million empty rows", SHEET, {"</sheetData>": empty_rows("")}),
        ("The same, with five styled cells each", SHEET, {"</sheetData>": empty_rows("ABCDE")}),
        (f"{NAMED_STYLES:,} named styles", STYLES, many_styles()),
    ):
        with tempfile.TemporaryDirectory() as folder:
            write(path := Path(folder, "times.xlsx"), part, additions)
            output = subprocess.check_output([sys.executable, "-c", LOAD, path], text=True, cwd=folder)
        seconds, kilobytes, outcome = output.strip().split(maxsplit=2)
        yield title, round(float(seconds), 1), int(kilobytes) // 1024, outcome


if __name__ == "__main__":
    print_table(["Workbook", "CPU seconds, with Python's start", "Peak MB (Linux)", "Outcome"], rows())
