import random
from fractions import Fraction
from itertools import combinations, pairwise
from pathlib import Path

import pytest
from openpyxl import load_workbook

import linesim
from linesim.balancing.balancer import CheckedBalance
from linesim.balancing.check_balance import StationAssignment
from linesim.balancing.load_tasks import load_tasks
from linesim.report.graph_layout import direct_links, lay_out
from linesim.report.precedence import plot_precedence
from linesim.report.style import drawn, model_colors, rendered

TABLE = "No,Name,Base,Lux,Needs\n,Demand,3,1,\n007,=1+1,4,8,\n008,$x^$,2,2,007\n009,Test,2,6,007 008\n"


@pytest.fixture(autouse=True)
def _in_own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_a_table_comes_back_as_a_workbook_and_a_diagram(cli):
    Path("tasks.csv").write_text(TABLE)
    files = ["--workbook", "answer.xlsx", "--diagram", "graph.svg", "--columns", "Needs=predecessors"]
    assert cli("balance", "tasks.csv", "--stations", 2, "--jobs", 1, *files, "--json").json["cycle_time"] == 5
    book = load_workbook("answer.xlsx")
    assert list(book["Stations"].values)[1:] == [(1, 5, 0, "007"), (2, 5, 0, "008, 009")]
    assert list(book["Loads"].values)[1:] == [(1, 4, 8, 5), (2, 4, 8, 5), ("Demand", 3, 1, None)]
    assert list(book["Tasks"].values)[1::2] == [
        (1, "007", "=1+1", 5, 4, 8, None),
        (2, "009", "Test", 3, 2, 6, "007, 008"),
    ]
    assert book["Tasks"]["C2"].data_type == "s"
    assert 'id="links"' in Path("graph.svg").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("files", "message"),
    [
        ({"workbook": "answer.csv"}, r"^answer\.csv: .*\.xlsx"),
        ({"diagram": "graph.jpg"}, ".png, .svg or .pdf"),
        ({"workbook": "tasks.csv"}, "the task file itself"),
        ({"workbook": "line.xlsx", "out": "line.xlsx"}, "another file"),
        ({"diagram": "a.png", "plot": "a.png"}, "another file"),
    ],
)
def test_a_file_that_will_not_do(files, message):
    Path("tasks.csv").write_text("Task,Time\nA,5\n")
    with pytest.raises(linesim.ScenarioError, match=message):
        linesim.balance("tasks.csv", stations=1, **files)


def test_a_link_that_follows_from_others_is_not_drawn():
    assert direct_links(4, [(3, 1), (1, 2), (3, 2), (2, 0), (3, 0)]) == [(1, 2), (2, 0), (3, 1)]


@pytest.mark.parametrize("density", [0, 0.05, 0.3])
def test_links_run_to_the_right_and_nothing_overlaps(density):
    rng = random.Random(1)
    links = direct_links(40, [pair for pair in combinations(range(40), 2) if rng.random() < density])
    column, height, routes = lay_out([task // 8 for task in range(40)], links, lanes=True)
    assert [(route[0], route[-1]) for route in routes] == links
    assert all(column[b] == column[a] + 1 for route in routes for a, b in pairwise(route))
    for task, point in combinations(range(len(column)), 2):
        if task < 40 and column[task] == column[point]:
            assert abs(height[task] - height[point]) > (0.99 if point < 40 else 0.6)


@pytest.mark.parametrize(("count", "named"), [(10, True), (400, False)])
def test_tasks_have_their_stations_colour_and_their_name_while_it_fits(count, named):
    names = [f"${task}^$" for task in range(count)]
    tasks = [{"name": n, "times": 1, "predecessors": names[:at][-3:-2]} for at, n in enumerate(names)]
    stations = [StationAssignment(0, [0, 1, 2]), StationAssignment(1, list(range(3, count)))]
    given, cycle = load_tasks({"tasks": tasks, "stations": 2}), Fraction(count - 3)
    figure = drawn(plot_precedence, CheckedBalance(given, stations, cycle, cycle, "feasible", 0, 0, False))
    (ax,) = figure.axes
    (boxes,) = (each for each in ax.collections if each.get_gid() == "tasks")
    colors = ["#" + bytes(round(255 * part) for part in face[:3]).hex() for face in boxes.get_facecolor()]
    assert colors == [model_colors(2)[task > 2] for task in range(count)]
    assert sum(text.get_gid() == "name" for text in ax.texts) == count * named
    assert any("too large" in text.get_text() for text in ax.texts) != named
    assert rendered(figure, dpi=30)
