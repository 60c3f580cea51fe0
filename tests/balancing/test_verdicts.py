"""Frequencies, links in other forms, and what may be claimed when a part of the tables was not read."""

import itertools
import random
from fractions import Fraction
from pathlib import Path

import pytest
from openpyxl import load_workbook
from workbooks import workbook

import linesim
from linesim.api.balance import balance_in_words
from linesim.balancing.load_tasks import load_tasks

pytestmark = pytest.mark.filterwarnings("ignore")
TIMES = [["Task", "Time"], ["A", 6], ["B", 6], ["C", 4], ["D", 4]]
CHAIN = [["A", "B"], ["B", "C"], ["C", "D"]]


@pytest.fixture(autouse=True)
def _in_own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def saved(content):
    path = Path("tasks.csv" if isinstance(content, str) else "tasks.xlsx")
    path.write_bytes(content.encode() if isinstance(content, str) else workbook(**content))
    return path


def matrix(corner, yes=1, no=0, links=CHAIN, flipped=False, back=None):
    def mark(*pair):
        pair = list(pair[::-1] if flipped else pair)
        return yes if pair in links else back if back and pair[::-1] in links else no

    return [[corner, *"ABCD"], *([row, *(mark(row, column) for column in "ABCD")] for row in "ABCD")]


def links_of(content):
    tasks = load_tasks(saved(content), stations=2)
    assert not tasks.unread and tasks.times.ravel().tolist() == [6, 6, 4, 4]
    return [[tasks.tasks[task] for task in pair] for pair in tasks.precedence.tolist()]


@pytest.mark.parametrize(
    "links",
    [
        *(
            matrix("Task", *marks)
            for marks in ((1, 0), ("x", None), ("✓", "-"), (True, False), ("Yes", "No"))
        ),
        matrix(None, back=-1),
        matrix(None, flipped=True),
        matrix(None)[:-1],
        [row[1:] for row in matrix(None)[1:]],
        *([list(pair), *CHAIN] for pair in (("i", "j"), ("Source", "Target"), ("Task", "Next task"))),
        [["Task 1", "Task 2"], *CHAIN],
        [["Arc", "Task i", "Task j"], *([at, *pair] for at, pair in enumerate(CHAIN))],
        [own + marks[1:] for own, marks in zip(TIMES, matrix(None), strict=True)],
        [[*row, total] for row, total in zip(matrix("Task"), ["Total", 1, 1, 1, 0], strict=True)],
        [["Task", "After"], *(pair[::-1] for pair in CHAIN)],
        [["j", "i"], *(pair[::-1] for pair in CHAIN)],
        CHAIN,
    ],
)
def test_links_in_any_form(links):
    assert links_of({"Tasks": TIMES, "Precedence": links}) == CHAIN


@pytest.mark.parametrize(
    ("above", "corner", "flipped"),
    [
        ([], "From \\ To", False),
        ([], "Predecessor", False),
        ([], "Task / Predecessor", True),
        ([], "Successor \\ Predecessor", True),
        ([[None, "Predecessors"]], "Task", True),
        ([["1 if the row precedes the column"]], None, False),
        ([["The row depends on the column"]], None, True),
    ],
)
def test_headings_tell_the_direction_against_the_order_of_the_list(above, corner, flipped):
    links = [pair[::-1] for pair in CHAIN]
    assert links_of({"T": TIMES, "M": [*above, *matrix(corner, links=links, flipped=flipped)]}) == links


def test_a_matrix_beside_or_below_the_times():
    beside = [own + marks[1:] for own, marks in zip(TIMES, matrix(None), strict=True)]
    assert links_of({"T": beside}) == links_of({"T": [*TIMES, [], *matrix(None)]}) == CHAIN


def test_other_matrices_are_no_precedence():
    tasks = load_tasks(saved({"T": TIMES, "Incompatible": matrix(None)}), stations=2)
    assert (len(tasks.precedence), len(tasks.zoning.apart)) == (0, 3)
    assert load_tasks(saved({"T": TIMES, "Setups": matrix(None, 7)}), stations=2).unread


@pytest.mark.parametrize(
    "content",
    [
        "Task,Time,Frequency\nA,10,\nB,20,25%\n",
        "Task;Time;Häufigkeit\nA;10;1\nB;20;0,25\n",
        "Task,Time,Take rate (%)\nA,10,100\nB,20,25\n",
        "Task,Time,Freq.,When\nA,10,1,all\nB,20,1/4,sunroof\n",
        {
            "formats": {"C2": "0%", "C3": "0%"},
            "T": [["Task", "Time", "Share %"], ["A", 10, 1], ["B", 20, 0.25]],
        },
        *(
            {
                "T": [["Task", "Time", "When"], ["A", 10, "Base, Lux"], ["B", 20, when]],
                "D": [["Model", "Demand"], ["Base", 3], ["Lux", 1]],
            }
            for when in ("lux", "not Base")
        ),
    ],
)
def test_a_task_that_a_quarter_of_the_units_need(content):
    found = linesim.balance(saved(content), cycle_time=15, jobs=1)
    assert ([each["load"] for each in found.stations], found.status) == ([15], "optimal")
    assert "30" in balance_in_words(found)[-1].splitlines()[-1]


@pytest.mark.parametrize("cell", ["25", "often", "-0.5", "1/0"])
def test_what_is_no_share_is_refused(cell):
    with pytest.raises(linesim.ScenarioError, match="C2"):
        load_tasks(saved(f"Task,Time,Frequency\nA,10,{cell}\n"), stations=1)


@pytest.mark.parametrize(("shares", "status"), [(("67%", "33%"), "optimal"), ((0.5, 0.5), "feasible")])
def test_shares_of_the_work_are_no_frequencies(shares, status):
    path = saved("Task,Time,Share\nA,8,{}\nB,4,{}\n".format(*shares))
    found = linesim.balance(path, stations=1, jobs=1)
    assert (found.cycle_time, found.status) == (12, status)
    assert load_tasks(path, stations=1, columns={"Share": "frequency"}).has_frequencies


@pytest.mark.parametrize(
    ("content", "times", "unread"),
    [
        ("Task,Time (min/100 pcs)\nA,600\nB,400\n", [6, 4], 0),
        ("Task,Time per 100 pcs\nA,600\nB,400\n", [6, 4], 0),
        ("Task,Per quantity,Time,Predecessors\nA,100,600,\nB,1,4,A\n", [6, 4], 0),
        ("Task,X (min/100),Y (min/10)\nA,600,40\nDemand,3,1\n", [6, 4], 0),
        ("Task,Time,Qty per cycle\nA,6,2\nB,4,1\n", [6, 4], 1),
    ],
)
def test_times_for_several_units(content, times, unread):
    tasks = load_tasks(saved(content), stations=1)
    assert ((tasks.times.ravel() / tasks.scale).tolist(), len(tasks.unread)) == (times, unread)


def test_a_side_calculation_does_not_become_a_model_silently():
    tasks = load_tasks(saved("Task,X,Y,,Shift,480\nA,6,1,,Breaks,30\nDemand,4,1,,Net,450\n"), stations=1)
    assert any("F1" in note for note in tasks.document.notes) and tasks.unread


@pytest.mark.parametrize(
    "heading", ["Description", "Notes", "Note 2", "Work instruction", "Part number", "Cost"]
)
def test_a_column_for_the_reader_costs_no_proof(heading):
    found = linesim.balance(saved(f"Task,Time,{heading}\nA,6,fit\nB,6,bolt\n"), cycle_time=10, jobs=1)
    assert (found.status, found.lower_bound, found.gap) == ("optimal", 2, 0)
    assert not any(heading in warning for warning in found.warnings)


@pytest.mark.parametrize(
    "header", ["task,name,duration,prereqs", "ID,Activity,Duration_Days,Pred", "reference,name,duration,pred"]
)
def test_headings_of_project_plans(header):
    assert links_of(f"{header}\nA,Cut,6,\nB,Fit,6,A\nC,Bolt,4,B\nD,Pack,4,C\n") == CHAIN


@pytest.mark.parametrize(
    "links",
    [
        [["Task", "B", "C"], ["A", 1, 0], ["B", 0, 1]],
        [[None, "B", "C"], ["A", "x", None], ["B", None, "x"]],
        [["Task", "A", "B"], ["B", 1, 0], ["C", 0, 1]],
    ],
)
def test_a_matrix_of_three_tasks_without_its_empty_row_and_column(links):
    tasks = load_tasks(saved({"T": TIMES[:4], "Precedence": links}), stations=2)
    assert tasks.precedence.tolist() == [[0, 1], [1, 2]] and not tasks.unread


@pytest.mark.parametrize("links", [["Task", "Predecessors"], ["From", "To"], ["From", "To", "Lag"]])
@pytest.mark.parametrize(
    "tasks",
    [[["Task"], ["A"]], [["Task", "Notes"], ["A", "x"]], [["Time"], [6]], [["Time", "Notes"], [6, "x"]]],
)
def test_a_missing_column_is_sought_on_the_sheet_of_tasks(links, tasks):
    with pytest.raises(linesim.ScenarioError, match="sheet Work"):
        load_tasks(saved({"Links": [links, ["A", "B", 2][: len(links)]], "Work": tasks}), stations=2)


def test_lags_beside_pairs_are_no_second_table_of_tasks():
    tasks = load_tasks(saved({"T": TIMES, "Links": [["From", "To", "Lag"], ["A", "B", 2]]}), stations=2)
    assert (tasks.precedence.tolist(), len(tasks.unread)) == ([[0, 1]], 1)


def test_mean_times_prove_nothing_about_a_sequence_and_exports_say_so():
    given = {"tasks": [{"name": "A", "times": 20, "frequency": 0.25}]}
    found = linesim.balance(given, stations=1, cycle_time=10, jobs=1, out="o.yaml", workbook="o.xlsx")
    assert (found.objective, found.status, found.gap, len(found.warnings)) == (0, "feasible", None, 1)
    assert list(load_workbook("o.xlsx")["Tasks"].values)[1][2:4] == (20, 0.25)
    assert Path("o.yaml").read_text().startswith("# ") and linesim.load("o.yaml")


@pytest.mark.parametrize(
    ("content", "name", "bound"),
    [
        ("Task,Time,When\nA,6,\nB,6,sunroof\n", "When", 0),
        ("Task,Time,Mix\nA,6,1\nB,6,0.5\n", "Mix", 0),
        ("Task,Time,Side\nA,6,L\nB,6,R\n", "Side", 2),
        ("Task,Time,Station\nA,6,1\nB,6,3\n", "Station", 2),
        ({"T": TIMES[:3], "Other": [["p", "q"], ["A", "B"]]}, "Other", 0),
        ({"T": TIMES[:3], "S": [["Takt", 10], ["Efficiency", 0.8]]}, "Efficiency", 0),
    ],
)
def test_nothing_is_proved_until_what_was_not_read_is_declared_harmless(content, name, bound):
    found = linesim.balance(saved(content), cycle_time=10, jobs=1)
    assert (found.status, found.gap, found.lower_bound) == ("feasible", None if bound else 1, bound)
    verdict = balance_in_words(found)[-1]
    assert name in found.left_out[0] and name in verdict and "optimal" not in verdict
    declared = linesim.balance(saved(content), cycle_time=10, jobs=1, columns={name: "ignore"})
    assert (declared.status, declared.gap, declared.left_out) == ("optimal", 0, [])


def test_a_balance_that_the_policy_cannot_run_is_refused_with_a_keyword_of_balance():
    given = {"tasks": [{"name": "A", "times": 20}]}
    with pytest.raises(linesim.ScenarioError, match="allowance"):
        linesim.balance(given, stations=1, cycle_time=10, policy="takeover", jobs=1, time_limit=0.05)


def test_a_hidden_sheet_may_matter():
    book = load_workbook(path := saved({"T": TIMES, "Links": [["From", "To"], *CHAIN]}))
    book["Links"].sheet_state = "hidden"
    book.save(path)
    assert load_tasks(path, stations=2).unread
    assert not load_tasks(path, stations=2, columns={"Links": "ignore"}).unread


@pytest.mark.parametrize(("heading", "status"), [("Side", "infeasible"), ("When", "unknown")])
def test_more_restrictions_cannot_make_the_impossible_possible(heading, status):
    path = saved(f"Task,Time,Apart from,{heading}\nA,6,B,L\nB,6,,R\n")
    assert linesim.balance(path, stations=1, jobs=1).status == status


@pytest.mark.parametrize("seed", range(40))
def test_proofs_and_bounds_against_enumeration(seed):
    rng, demand = random.Random(seed), (3, 1)
    tasks = [
        {
            "name": str(at),
            "times": [rng.randint(1, 9), rng.randint(0, 9)],
            "frequency": rng.choice(["1", "1", "1/3", "0.25", "0.7"]),
            "predecessors": [str(other) for other in range(at) if rng.random() < 0.4],
        }
        for at in range(5)
    ]
    means = [
        Fraction(3 * each["times"][0] + each["times"][1], 4) * Fraction(each["frequency"]) for each in tasks
    ]
    links = [(int(other), at) for at, each in enumerate(tasks) for other in each["predecessors"]]
    lines = [
        (
            max(at) + 1,
            max(sum(mean for mean, own in zip(means, at, strict=True) if own == k) for k in set(at)),
        )
        for at in itertools.product(range(5), repeat=5)
        if all(at[a] <= at[b] for a, b in links) and len(set(at)) == max(at) + 1
    ]
    given = {"tasks": tasks, "models": [{"name": f"M{units}", "demand": units} for units in demand]}
    stations, cycle = 2 + seed % 2, int(max(means)) + 1
    shortest = float(min(load for count, load in lines if count <= stations))
    found = linesim.balance(given, stations=stations, jobs=1)
    assert (found.cycle_time, found.lower_bound, found.status) == (shortest, shortest, "optimal")
    fewest = min(count for count, load in lines if load <= cycle)
    found = linesim.balance(given, cycle_time=cycle, jobs=1)
    assert (len(found.stations), found.lower_bound, found.status) == (fewest, fewest, "optimal")
    assert linesim.balance(given, cycle_time=cycle, jobs=1, time_limit=1e-6).lower_bound <= fewest


@pytest.mark.parametrize("link", ["A SS+2", "AB-1FS"])
def test_a_link_with_a_lag_is_refused_as_such(tmp_path, link):
    (tmp_path / "tasks.csv").write_text(f"Task,Time,Predecessors\nA,5,\nB,4,{link}\n")
    with pytest.raises(linesim.ScenarioError, match=r"C3.* lag"):
        linesim.balance(tmp_path / "tasks.csv", cycle_time=10)
