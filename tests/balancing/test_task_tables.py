import datetime
import re
from decimal import Decimal
from pathlib import Path

import pytest
from support import ROOT
from workbooks import workbook

from linesim.balancing.load_tasks import load_tasks
from linesim.balancing.tables.read import read_task_tables
from linesim.common.errors import ScenarioError

HEADER = ["Task", "Time", "Predecessors"]
ROWS = [["A", 5, "-"], ["B", 4, "A"], ["C", 3, "A, B"]]
PLAIN = 'Task,Time,Predecessors\nA,5,-\nB,4,A\nC,3,"A, B"\n'
TASKS = [
    {"name": "A", "times": 5},
    {"name": "B", "times": 4, "predecessors": ["A"]},
    {"name": "C", "times": 3, "predecessors": ["A", "B"]},
]
TIMES = [row[:2] for row in (HEADER, *ROWS)]
PAIRS = [["A", "B"], ["A", "C"], ["B", "C"]]


@pytest.fixture(autouse=True)
def _in_own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def saved(content):
    path = Path("tasks.csv" if isinstance(content, str) else "tasks.xlsx")
    path.write_bytes(content.encode() if isinstance(content, str) else workbook(**content))
    return path


def read(content, *columns):
    return read_task_tables(saved(content), columns)


def numbered(last, names=(1, 2, 3)):
    return {"Tasks": [HEADER, *([name, 5] for name in names), [99, 5, last]]}


@pytest.mark.parametrize(
    "content",
    [
        PLAIN,
        PLAIN + "Total,12,\n",
        "Bicycles\n\nActivity;Duration;Immediate predecessor(s)\nA;5;none\nB;4;a\nC;3;A, B\n",
        "Tasks\tTask time\tPreceded by\nA\t5\t\nB\t4\tA\nC\t3\tA;B\n",
        "Vorgang;Dauer;Vorgänger\nA;5,0;keine\nB;4;A\nC;3;A B\n",
        "#,Task,Description,Time,Depends on\n1,A,Frame,5,0\n2,B,Fork,4,A\n3,C,Seat,3,A and B\n,,Total,12,\n",
        "Task,Time,Predecessor 1,Predecessor 2\nA,5\nB,4,A\nC,3,A,B\n",
        "Task,Time,Successors\nA,5,B C\nB,4,C\nC,3,—\n",
        "task_id,time,preds\nA,5,[]\nB,4,['A']\nC,3,\"['A', 'B']\"\n",
        {"Tasks": [HEADER, *ROWS]},
        {"Links": [["Predecessor", "Successor"], *PAIRS], "Tasks": TIMES},
        {"Tasks": TIMES, "Links": [["From task", "To task"], *PAIRS]},
        {"Tasks": TIMES, "Links": [["No", "Before", "After"], *([1, *pair] for pair in PAIRS)]},
        {"Tasks": TIMES, "Links": [["Task", "Predecessor"], *(pair[::-1] for pair in PAIRS)]},
    ],
)
def test_the_same_tasks_however_they_are_kept(content):
    document = read(content)
    assert (document.data, document.notes) == ({"tasks": TASKS}, ())


@pytest.mark.parametrize(
    "content",
    [
        "Cycle time (s),8\nNumber of stations,2\n" + PLAIN,
        "Takt time: 8 s\nStations = 2\n" + PLAIN,
        PLAIN + "\nCycle time,8,s\nStations,2\n",
        'Task,Time,Predecessors,,Cycle time,0:08\nA,5,-,,Stations,2\nB,4,A\nC,3,"A, B"\n',
        "Task,Time (s),Predecessors,Cycle time,Stations\nA,5,-,8,2\nB,4,A,8\nC,3,A B,8\n",
        {"S": [["Setting", "Value"], ["Time unit", "s"], ["Takt", 8], ["Stations", 2]], "T": [HEADER, *ROWS]},
    ],
)
def test_settings_are_no_tasks(content):
    document = read(content)
    assert document.data == {"tasks": TASKS, "cycle_time": 8, "stations": 2, "time_unit": "s"}
    assert not document.notes


@pytest.mark.parametrize(
    "content",
    [
        "Task,Base,Lux,Predecessors\nDemand,40,20,\nA,5,6,\nB,0,2,A\nTotal,5,8\n",
        "Task,Time (Base),Time (Lux),Total,Predecessors\nA,5,6,11,\nB,0,2,2,A\nDemand,40,20,60\n",
        {
            "Demand": [["Model", "Quantity"], ["Base", 40], ["Lux", 20], ["Total", 60]],
            "Tasks": [["Task", "Lux time", "Model Base", "Predecessors"], ["A", 6, 5], ["B", 2, 0, "A"]],
        },
        {
            "Tasks": [["Task", "Base", "Lux", "Predecessors"], ["A", 5, 6], ["B", 0, 2, "A"]],
            "Mix": [["Model", "Base", "Lux"], ["Demand", 40, 20]],
        },
        {
            "Tasks": [
                *(["Task", "Time", None, "Predecessors"], [None, "Base", "Lux"]),
                *(["A", 5, 6], ["B", 0, 2, "A"], ["Demand", 40, 20]),
            ]
        },
    ],
)
def test_a_time_for_each_model(content):
    tasks = load_tasks(saved(content), stations=2)
    assert (tasks.tasks, tasks.models, tasks.demand.tolist()) == (("A", "B"), ("Base", "Lux"), [40, 20])
    assert (tasks.times.tolist(), tasks.precedence.tolist()) == ([[[5, 6], [0, 2]]], [[0, 1]])
    assert not tasks.document.notes


@pytest.mark.parametrize(("names", "columns"), [("W1,Worker 2", []), ("Anna,Ben", ["Anna=worker"])])
def test_a_time_for_each_worker(names, columns):
    tasks = load_tasks(saved(f"Task,{names},Predecessors\nA,5,Inf,\nB,-,2,A\n"), columns=columns)
    assert tasks.workers == tuple(names.split(","))
    assert (tasks.able.tolist(), tasks.times.sum()) == ([[True, False], [False, True]], 7)


def test_the_demand_of_a_single_product():
    assert read(PLAIN + "Daily demand,400\n").data == {
        "tasks": TASKS,
        "models": [{"name": "Product", "demand": 400}],
    }


def test_columns_and_rows_are_what_the_user_says():
    document = read(
        "Was,Ist,Soll,Needs\nA,9,5\nB,9,4,A\nC,9,3,A B\nShift,,480\n",
        "Was=task",
        "Ist=ignore",
        "Soll=time",
        "Needs=predecessors",
        "Shift=ignore",
    )
    assert (document.data, document.notes) == ({"tasks": TASKS}, ())


def test_restrictions():
    text = "Task,Time,Same station as,Not with,Only at\nA,5,B,,1\nB,4,,C,\nC,3,-,,S2; 4-6\n"
    assert read(text).data["tasks"] == [
        {"name": "A", "times": 5, "together_with": ["B"], "only_at": [1]},
        {"name": "B", "times": 4, "apart_from": ["C"]},
        {"name": "C", "times": 3, "only_at": [2, 4, 5, 6]},
    ]


def test_the_links_tell_which_column_names_the_tasks():
    table = "No;Task;Time (min);Predecessors\n1;Fit, then oil;1,5;\n2;Test run;0:30;{}\n"
    by_number, by_name = read(table.format(1)), read(table.format("Fit, then oil"))
    assert by_number.data["tasks"][1] == {"name": "2", "times": Decimal("0.5"), "predecessors": ["1"]}
    assert by_number.descriptions == {"1": "Fit, then oil", "2": "Test run"}
    assert by_name.data["tasks"][1]["predecessors"] == ["Fit, then oil"]


@pytest.mark.parametrize(
    ("typed", "names", "meant", "warns"),
    [
        ("1,2", (1, 2, 3), ["1", "2"], False),
        ("1.0", (1, 2, 3), ["1"], False),
        (1.2, (1, 2, 3), ["1", "2"], True),
        (10.2, (10, 20), ["10", "20"], True),
        (1.2, (1, 2, 1.2), ["1.2"], False),
        (10, ("010", "020"), ["010"], False),
        (0, (0, 1), ["0"], False),
    ],
)
def test_lists_that_became_numbers(typed, names, meant, warns):
    document = read(numbered(typed, names))
    assert (document.data["tasks"][-1]["predecessors"], bool(document.notes)) == (meant, warns)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (numbered(datetime.date(2025, 1, 2)), "sheet Tasks, cell C5: .*date"),
        (numbered(1.2, (1, 2, 20)), "C5: .*1 and 2,.*1 and 20"),
        (numbered(1.1, ("1.1", "1.10")), "C4: .*1.1 or 1.10"),
        (numbered("1-3"), "C5: '1-3'.*commas"),
        (numbered(100110, (100, 110)), "C4: '100110'.*as text"),
        ("#,Task,Time,Pred\n1,1,5,\n2,2,5,1\n3,4,5,2\n4,5,5,3\n", "D5: '3' .*task"),
        (PLAIN.replace("-", "C"), r"line \d, cell C\d.*form a cycle"),
        (PLAIN + "B,2,\n", "A5: .*'B'.*A3"),
        (PLAIN + "D,,C\n", "B5: .*time.*empty"),
        (PLAIN + "Total,20,\n", "A5: 'Total' .*total"),
        ("Task,Pred,Time\n1,,5\n2,,5\n3,1,2,5\n", "D4: '5' .*no heading"),
        ("Task,Anna,Ben\nA,1,2\n", "B1: 'Anna', 'Ben' .*models.*workers"),
        ("Task,Base,Lux\nDemand,4,\nA,1,2\n", "C2: the demand is empty"),
        ("Task,Base,Lux\nDemand,60%,40%\nA,1,2\n", "B2: 60% is a share"),
        ("Task,Time,Base,Lux\nDemand,,4,2\nA,9,1,0\nB,9,1,1\n", "C1: .*marks"),
        ("Task,W1,W2\nA,1,\n", "C2: .*empty.*cannot"),
        ("Cycle time (min),1\nTask,Time (s)\nA,5\n", "B1: .* in min"),
        ("Task,Time,Only at\nA,5,0\n", "C2: '0'.*stations"),
        ("Task,Predecessors\nA,\n", "A1: .*times"),
        ("Task,Time\n", "no tasks"),
        ("", "no table"),
        ({"Old": TIMES, "New": TIMES}, "sheet New, cell A1: .*'Old'"),
        ({"T": TIMES, "L": [["From", "To"], ["A", "D"]]}, "sheet L, cell B2: 'D' .*task"),
        (
            {"T": [["Task", "Base"], ["A", 5]], "D": [["Model", "Demand"], ["Base", 1], ["Lux", 1]]},
            "sheet D, cell A3: .*'Lux'",
        ),
    ],
)
def test_a_refusal_names_the_cell(content, message):
    with pytest.raises(ScenarioError, match=message):
        load_tasks(saved(content), stations=2)


@pytest.mark.parametrize(
    ("content", "note"),
    [
        ("Task,Time,Predecessors\nA,5\nB,4\nC,3,A,B\n", "D4: 'B' .*no heading"),
        ("Task,Time,Predecessors,Notes\nA,5\nB,4\nC,3,A,B\n", "D4: 'B'.*'Notes'"),
        ("Task,Time,Needs\nA,5\nB,4,A\n", "no task .*predecessor"),
        ("Task,Time,Station\nA,5,1\nB,4,2\n", "C1: 'Station' is left out"),
        (PLAIN + "Output per day,400\n", "A5: .*'Output per day'"),
        (PLAIN + "\nShift,480\n", "A6: read as work"),
        ("Task,Model A,Model B\nA,5,1\n", "the models count alike"),
        ({"T": [HEADER, *ROWS], "L": [[1, 2], [2, 3]]}, "sheet L: .*header"),
    ],
)
def test_a_guess_draws_a_warning(content, note):
    assert any(re.search(note, each) for each in read(content).notes)


def test_the_manuals_table():
    manual = (ROOT / "docs/reference/tables.md").read_text(encoding="utf-8")
    tasks = load_tasks(saved(re.search(r"```text\n(No,Desc.*?)```", manual, re.DOTALL)[1]), stations=2)
    assert (tasks.times.sum(axis=1).tolist(), len(tasks.precedence)) == ([[62, 92]], 4)
    assert not tasks.document.notes


def test_a_task_file_is_known_whatever_its_name():
    assert load_tasks(saved("stations: 1\ntasks:\n- {name: A, times: 5}\n")).tasks == ("A",)
