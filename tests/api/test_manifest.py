"""Which files of an output folder count as linesim's: by its manifest, or by their contents without one."""

import csv
import hashlib
import json
import os
import shutil
from pathlib import Path

import openpyxl
import pytest
from matplotlib.figure import Figure
from support import ROOT, line_of

import linesim
from linesim.api.result_folder import write_folder
from linesim.report.manifest import MANIFEST, ManifestEntry, read_manifest, write_manifest

ORDERS = [{"number": f"00{number}", "model": model} for number, model in enumerate("AABB", 1)]
LINE = line_of([[12.5, 5], [8, 5]], 2, orders=ORDERS, sequence=list("AABB"), time_unit="s")
NOTES = b"Call Ann.\n"


@pytest.fixture(scope="module", params=[{"shift": {"start": "06:00"}}, {}], ids=["clock", "decimals"])
def first_run(request, tmp_path_factory):
    return linesim.run(LINE | request.param, out=tmp_path_factory.mktemp("first"))


@pytest.fixture
def day(first_run):
    return Path(shutil.copytree(first_run.out, "day"))


def held(folder):
    return {path.name: path.read_bytes() for path in Path(folder).iterdir() if path.is_file()}


def sha256(content):
    return hashlib.sha256(content).hexdigest()


def write(folder, *names, **keywords):
    """Writes files of these names as a run does, and gives the folder that took them."""
    paths = []
    writers = [(name, lambda path: path.write_text("new")) for name in names]
    write_folder(Path(folder), writers, [], written=paths, **keywords)
    return Path(paths[0]).parent.name


def is_left_alone(folder, *names):
    before = held(folder)
    with pytest.warns(UserWarning, match=f"{folder}-new"):
        return write(folder, *names) == f"{folder}-new" and held(folder) == before


def edit_rows(path, change):
    """Saves a launch list again as a German spreadsheet would, which drops a CSV file's leading zeros."""
    if path.suffix == ".csv":
        rows = list(csv.reader(path.read_text(encoding="utf-8-sig").splitlines()))
        rows = [[cell.lstrip("0") or cell for cell in row] for row in change(rows)]
        with path.open("w", newline="", encoding="utf-8-sig") as file:
            csv.writer(file, delimiter=";").writerows(rows)
    else:
        rows, book = list(map(list, openpyxl.load_workbook(path).active.values)), openpyxl.Workbook()
        for row in change(rows):
            book.active.append(row)
        book.save(path)


def test_the_manifest_lists_each_file_with_its_hash(first_run):
    files = held(first_run.out)
    manifest = json.loads(files.pop(MANIFEST))
    assert manifest["version"] == 1 and files.keys() == {Path(path).name for path in first_run.files}
    assert {name: entry["sha256"] for name, entry in manifest["files"].items()} == {
        name: sha256(content) for name, content in files.items()
    }


def test_files_of_any_name_are_replaced_and_removed():
    write("day", "result.json", "torque.png", "torque.csv")
    assert write("day", "result.json", "torque.png") == "day"
    assert held("day").keys() == {"result.json", "torque.png", MANIFEST}
    write("other", "report.html", "scatter-torque.png", of_comparison=True)
    write("other", "report.html", of_comparison=True)
    assert held("other").keys() == {"report.html", MANIFEST}


def test_a_folder_that_took_diverted_files_has_their_manifest(day):
    (day / "gantt.png").chmod(0o444)
    assert is_left_alone(day, "result.json", "torque.png")
    assert read_manifest(Path("day-new")).keys() == {"result.json", "torque.png"}


@pytest.mark.parametrize("name", ["result.json", "report.html", "gantt.png"])
def test_an_edited_file_is_neither_replaced_nor_removed(day, name):
    (day / name).write_bytes(edited := (day / name).read_bytes() + b"\n")
    assert is_left_alone(day, name)
    if name != "result.json":
        assert write(day, "result.json") == "day"
        assert held(day).keys() == {"result.json", name, MANIFEST} and held(day)[name] == edited


@pytest.mark.parametrize("name", ["sequence.csv", "sequence.xlsx"])
@pytest.mark.parametrize("renumbered", [False, True])
def test_a_launch_list_with_moved_rows_is_still_replaced(day, name, renumbered):
    def move(rows):
        moved = [rows[0], *rows[:0:-1]]
        return [[old[0], *new[1:]] for old, new in zip(rows, moved, strict=True)] if renumbered else moved

    edit_rows(day / name, move)
    assert write(day, "result.json", name) == "day" and held(day)[name] == b"new"


@pytest.mark.parametrize("name", ["sequence.csv", "sequence.xlsx"])
@pytest.mark.parametrize(
    "change",
    [
        lambda rows: [[*rows[0], "Notes"], *rows[1:]],
        lambda rows: [*rows[:-1], [*rows[-1][:-1], "call Ann"]],
        lambda rows: rows[:-1],
    ],
    ids=["column added", "cell edited", "row deleted"],
)
def test_a_launch_list_with_other_changes_is_the_users(day, name, change):
    edit_rows(day / name, change)
    assert is_left_alone(day, "result.json", name)


@pytest.mark.parametrize("with_manifest", [True, False])
def test_a_launch_list_with_another_sheet_is_the_users(day, with_manifest):
    if not with_manifest:
        (day / MANIFEST).unlink()
    book = openpyxl.load_workbook(day / "sequence.xlsx")
    book.create_sheet("Mine")
    book.save(day / "sequence.xlsx")
    assert is_left_alone(day, "result.json", "sequence.xlsx")


@pytest.mark.parametrize(
    "damage",
    [
        lambda text: "",
        lambda text: text[:100],
        lambda text: "[]",
        lambda text: "[" * 100_000,
        lambda text: text.replace('"version": 1', '"version": 2'),
        lambda text: text.replace('"files": {', f'"files": {{"notes.txt": {{"sha256": "{sha256(NOTES)}"}},'),
    ],
    ids=["empty", "cut short", "a list", "too deep", "newer", "entry added"],
)
def test_a_folder_with_a_damaged_manifest_is_left_alone_until_that_is_deleted(day, damage):
    (day / "notes.txt").write_bytes(NOTES)
    (day / MANIFEST).write_text(damage((day / MANIFEST).read_text()))
    assert is_left_alone(day, "result.json")
    (day / MANIFEST).unlink()
    assert write(day, "result.json") == "day" and held(day).keys() == {"result.json", "notes.txt", MANIFEST}


def test_names_that_lead_out_of_the_folder_are_ignored(day):
    (day / "inner").mkdir()
    outside, inner = Path("notes.txt"), day / "inner/notes.txt"
    outside.write_bytes(NOTES)
    inner.write_bytes(NOTES)
    names = ["../notes.txt", str(outside.resolve()), "inner/notes.txt", "inner", "..", ""]
    write_manifest(day / MANIFEST, read_manifest(day) | dict.fromkeys(names, ManifestEntry(sha256(NOTES))))
    assert write(day, "result.json") == "day" and read_manifest(day).keys() == {"result.json"}
    assert outside.read_bytes() == inner.read_bytes() == NOTES


@pytest.mark.skipif(os.name == "nt", reason="links need a privilege on Windows")
def test_links_do_not_get_a_file_elsewhere_removed_or_a_manifest_written_there(day):
    for name in ("gantt.png", MANIFEST):
        (day / name).symlink_to((day / name).rename(name).resolve())
    outside = held(".")
    assert is_left_alone(day, "result.json")
    (day / MANIFEST).unlink()
    shutil.copy(MANIFEST, day)
    assert write(day, "result.json") == "day" and held(".") == outside


def test_a_run_is_kept_if_its_manifest_cannot_be_written(day, monkeypatch):
    def write_text(path, text, **keywords):
        if "checksum" in text:
            raise OSError(28, "No space left on device")
        path.write_bytes(text.encode())

    monkeypatch.setattr(Path, "write_text", write_text)
    assert write(day, "result.json") == "day" and held(day) == {"result.json": b"new"}


def test_files_that_stay_from_before_the_manifest_are_entered_in_it(day):
    (day / MANIFEST).unlink()
    with pytest.warns(UserWarning, match=r"result\.json"):
        write(day, "distribution.png")
    assert write(day, "result.json") == "day" and held(day).keys() == {"result.json", MANIFEST}


@pytest.mark.parametrize("name", ["best", "cars", "impossible", "orders"])
def test_folders_of_the_first_release_are_ours(name):
    shutil.copytree(ROOT / "tests/released/1aeab96/written" / name, "day")
    assert write("day", "result.json") == "day" and held("day").keys() == {"result.json", MANIFEST}


@pytest.mark.parametrize(
    ("suffix", "undated"), [("png", None), ("svg", {"Date": None}), ("pdf", {"CreationDate": None})]
)
def test_plots_of_the_first_release_are_told_from_other_matplotlib_plots(suffix, undated):
    Path("day").mkdir()
    (figure := Figure()).text(0.1, 0.5, "Gantt", color="#1f2933", size=20)
    figure.savefig(f"day/gantt.{suffix}", dpi=150, metadata=undated)
    figure.savefig(f"day/movement.{suffix}")
    write("day", "result.json")
    assert held("day").keys() == {"result.json", f"movement.{suffix}", MANIFEST}
