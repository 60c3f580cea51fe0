"""Our files in a folder are of one run, the user's stay, and the sequence is never lost."""

import io
import json
import os
import re
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
from matplotlib.figure import Figure
from support import line_of

import linesim
from linesim.api.result_folder import write_folder
from linesim.cli.app import main
from linesim.formats.staging import write_together
from linesim.report.manifest import MANIFEST

LINE = line_of([[12, 5], [8, 5]], 2, sequence=list("AABB"))
RULES = {"models": [{"name": "A", "demand": 2}, {"name": "B", "demand": 1}], "sequence": list("ABA")}
RUN = {"result.json", "sequence.csv", "sequence.xlsx", "report.html", MANIFEST}


@pytest.fixture(scope="module")
def first_run(tmp_path_factory):
    folder = tmp_path_factory.mktemp("first")
    linesim.run(LINE, out=folder, optimize=True, format="svg,pdf")
    return folder


@pytest.fixture
def day(cli, first_run):
    """A folder with an earlier run in it."""
    Path("rules.json").write_text(json.dumps(RULES))
    Path("line.json").write_text(json.dumps(LINE))
    return Path(shutil.copytree(first_run, "day"))


def held(folder):
    return {path.name: path.is_file() and path.read_bytes() for path in Path(folder).iterdir()}


def lock(monkeypatch, path, times=0):
    """As Excel does on Windows, once the file has been renamed so many times."""
    replace, touches = os.replace, []

    def refusing(source, target):
        if Path(path).resolve() in (Path(source), Path(target)):
            touches.append(source)
            if len(touches) > times:
                raise PermissionError(13, "Permission denied")
        replace(source, target)

    monkeypatch.setattr(os, "replace", refusing)


@pytest.mark.parametrize("with_manifest", [True, False])
def test_stale_files_go_and_the_users_stay(cli, day, with_manifest):
    if not with_manifest:
        (day / MANIFEST).unlink()
    mine = {"notes.txt": b"x", "hiring.csv": b"Name\nAnn\n", "distribution.png": b"a photo"}
    mine |= {"gantt - Copy.png": (day / "gantt.png").read_bytes()}
    for name, content in mine.items():
        (day / name).write_bytes(content)
    Figure().savefig(day / "windows.png", dpi=150)
    outcome = cli("run", "rules.json", "--out", day)
    assert outcome.code == 0 and "Warning" not in outcome.err
    assert held(day).keys() == {*RUN, "sequence.png", "windows.png", *mine}
    assert held(day).items() >= mine.items()


@pytest.mark.parametrize("times", [0, 1])
@pytest.mark.parametrize("locked", ["sequence.xlsx", "movement.pdf"])
def test_a_locked_file_leaves_the_old_run_whole_and_the_new_beside_it(cli, day, monkeypatch, locked, times):
    before = held(day)
    lock(monkeypatch, day / locked, times)
    outcome = cli("run", "rules.json", "--out", day, "--json")
    assert outcome.code == 0 and outcome.json["written_to"] == "day-new"
    assert locked in outcome.err and "day-new" in outcome.err
    assert held(day) == before and held("day-new").keys() == {*RUN, "sequence.png"}
    assert linesim.load(RULES, sequence="day-new/sequence.xlsx").sequence == list("ABA")


def test_a_script_is_warned_and_no_other_folder_is_written_over(day, monkeypatch):
    lock(monkeypatch, day / "sequence.csv")
    Path("day-new").mkdir()
    with pytest.warns(UserWarning, match="day-new-2"):
        report = linesim.run(RULES, out=day)
    assert report.out == "day-new-2" and all(map(os.path.isfile, report.files)) and not held("day-new")


@pytest.mark.parametrize("text", ["Model\nA\nB\nA\n", "Position,Model,Help,Notes\n1,A,,call Ann\n"])
def test_a_users_file_with_one_of_our_names_is_not_replaced(cli, text):
    Path("rules.json").write_text(json.dumps(RULES))
    Path("sequence.csv").write_text(text)
    assert re.search(r"Warning: sequence\.csv .* linesim-new", cli("run", "rules.json", "--out", ".").err)
    assert Path("sequence.csv").read_text() == text and held("linesim-new").keys() >= RUN
    assert held(".").keys() == {"rules.json", "sequence.csv", "linesim-new"}


def test_a_search_removes_the_old_launch_list_unless_it_is_an_input(cli, day):
    Path("line.json").write_text(json.dumps(LINE | {"sequence": "day/sequence.csv"}))
    assert re.search(r"Warning: .*sequence\.csv", cli("optimize", "line.json", "--out", day).err)
    with pytest.warns(UserWarning, match=r"sequence\.csv"):
        linesim.optimize(linesim.load("line.json"), out=day)
    assert held(day).keys() == {"result.json", "convergence.png", "sequence.csv", MANIFEST}
    linesim.optimize(LINE, out=day)
    assert held(day).keys() == {"result.json", "convergence.png", MANIFEST}


def test_a_comparison_replaces_another_but_no_sequence(cli, day):
    cli("compare", "line.json", "--out", day, "--objectives", "stoppage,overload@free,overload@forced")
    assert any(name.startswith("scatter") for name in held(day))
    outcome = cli("compare", "line.json", "--out", day, "--sequence", "A,A,B,B", "--sequence", "A,B,A,B")
    assert not any(name.startswith("scatter") for name in held(day))
    assert held(day).keys() >= {*RUN, "differences.png"} and re.search(
        r"Warning: .*result\.json", outcome.err
    )


def test_ctrl_c_among_the_plots_costs_neither_sequence(day, monkeypatch):
    def interrupt(*arguments, **keywords):
        raise KeyboardInterrupt

    before = held(day)
    monkeypatch.setattr(Figure, "savefig", interrupt)
    with pytest.raises(KeyboardInterrupt), pytest.warns(UserWarning, match="day-new"):
        linesim.run(RULES, out=day)
    assert held(day) == before and held("day-new").keys() == RUN - {"report.html"}


def test_ctrl_c_after_the_search_keeps_its_result(cli):
    def interrupt(share, words):
        if words.startswith("simulating"):
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        linesim.run(LINE, out="day", optimize=True, progress=interrupt)
    assert linesim.evaluate(LINE, "day/result.json").objective == 0


def test_the_sequence_is_printed_if_the_disk_is_full(cli, day, monkeypatch):
    def full(*arguments, **keywords):
        raise OSError(28, "No space left on device")

    before = held(day)
    monkeypatch.setattr(Path, "write_text", full)
    outcome = cli("run", "rules.json", "--out", day)
    assert outcome.code == 2 and "Sequence: A,B,A" in outcome.out and held(day) == before
    assert str(day / "result.json") in outcome.err and "No space" in outcome.err
    assert "disk" in outcome.err and "programs" not in outcome.err


def test_a_later_run_clears_the_drafts_of_a_killed_run_but_not_of_a_live_one(tmp_path):
    script = """
import pathlib, sys
from linesim.formats.file_io import replacing
with replacing(pathlib.Path(sys.argv[1])) as draft:
    draft.write_text("half")
    print(flush=True)
    input()
"""
    (tmp_path / ".0123456789ab.csv").write_text("the user's")
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    killed, live = (subprocess.Popen([sys.executable, "-c", script, tmp_path / n], **pipes) for n in "ab")
    with killed, live:
        assert killed.stdout.readline() and live.stdout.readline()
        killed.kill()
        killed.wait()
        write_folder(tmp_path, [("report.html", lambda path: path.write_text("new"))], [])
        live.communicate(b"\n")
    assert {path.name for path in tmp_path.iterdir()} == {".0123456789ab.csv", "b", "report.html", MANIFEST}


@pytest.mark.skipif(os.name == "nt", reason="Windows cannot lock a folder")
@pytest.mark.filterwarnings("error")
def test_runs_at_once_do_not_mix(tmp_path):
    def write(number):
        names = ("report.html", "gantt.svg", "movement.svg")
        write_folder(tmp_path, [(name, lambda path: path.write_text(str(number))) for name in names], [])

    with ThreadPoolExecutor(8) as pool:
        list(pool.map(write, range(80)))
    assert len(held(tmp_path)) == 4 and len({path.read_text() for path in tmp_path.glob("[!.]*")}) == 1


def test_named_files_stay_together(cli, monkeypatch):
    for name in ("a.txt", "b.txt"):
        Path(name).write_text("old")
    lock(monkeypatch, "b.txt")
    with pytest.raises(linesim.ScenarioError, match=r"^b\.txt: .* a-new\.txt, b-new\.txt"):
        write_together((Path(name), lambda path: path.write_text("new")) for name in ("a.txt", "b.txt"))
    assert held(".") == {"a.txt": b"old", "b.txt": b"old", "a-new.txt": b"new", "b-new.txt": b"new"}


def test_a_bench_goes_on_beside_its_locked_table(cli, day, monkeypatch):
    flags = ("--method", "random", "--seeds", 1, "--evaluations", 5, "--out", "runs.csv", "--json")
    Path("runs.csv").touch()
    lock(monkeypatch, "runs.csv")
    outcome = cli("bench", "line.json", *flags)
    assert (outcome.code, outcome.json["table"], outcome.json["plot"]) == (0, "runs-new.csv", "runs-new.png")
    assert len(Path("runs-new.csv").read_text().splitlines()) == 2 and "runs-new.csv" in outcome.err


def test_a_named_file_never_replaces_a_table_that_the_scenario_refers_to(cli):
    Path("times.csv").write_text(text := "Model,Demand,Doors\nA,1,50\n")
    Path("line.yaml").write_text("tables: times.csv\ncycle_time: 60\nsequence: [A]\n")
    outcome = cli("simulate", "line.yaml", "--window", 70, "--trace", "times.csv")
    assert outcome.code == 2 and "--trace" in outcome.err and Path("times.csv").read_text() == text


@pytest.mark.parametrize("command", ["optimize", "convert"])
def test_names_survive_output_that_is_redirected_in_a_code_page(cli, monkeypatch, command):
    names = ["Coupé", "Łódź", "轿车"]
    Path("in.json").write_text(json.dumps({"models": [{"name": name, "demand": 1} for name in names]}))
    with Path("out.yaml").open("wb") as file, pytest.raises(SystemExit):
        monkeypatch.setattr(sys, "stdout", stream := io.TextIOWrapper(file, "cp1252", write_through=True))
        main([command, "in.json"])
    assert stream.encoding == "utf-8"
    if command == "convert":
        assert Path("out.yaml").read_bytes().isascii() and list(linesim.load("out.yaml").models) == names
    else:
        assert all(name in Path("out.yaml").read_text(encoding="utf-8") for name in names)
