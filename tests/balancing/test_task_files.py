from fractions import Fraction

import pytest

from linesim import ScenarioError
from linesim.balancing.check_balance import StationAssignment, faults
from linesim.balancing.load_tasks import load_tasks

TASKS = """\
models:
  - {name: A, demand: 2}
  - {name: B, demand: 1}
workers: [W1, W2]
tasks:
  - {name: cut, times: [0.1, 0.2], by_worker: {W2: cannot}}
  - {name: 007, predecessors: [cut], times: {B: 3, A: 0}}
  - {name: no, predecessors: 007, by_worker: {W2: 1.5}}
"""
ALWABP = "3\n4 Inf\n5 2\n6 3\n1 2\n2 3\n"
IN2 = "3\n4\n5\n6\n1,2\n2,3\n-1,-1\n"
ALB = """\
<number of tasks>
3
<cycle time>
1000
<order strength>
0,268
<task times>
1 4
3 6
2 5
<precedence relations>
1,2
2,3
<end>
"""


@pytest.fixture
def read(tmp_path):
    def read(text, encoding="utf-8", **flags):
        (tmp_path / "line").write_bytes(text.encode(encoding))
        return load_tasks(tmp_path / "line", **flags)

    return read


def test_the_average_product_is_exact(read):
    tasks = read(TASKS)
    problem, grain = tasks.average
    assert tasks.tasks == ("cut", "007", "no")
    assert tasks.able.tolist() == [[True, True, False], [False, True, True]]
    assert [int(time) * grain for time in problem.fastest] == [Fraction(2, 15), 1, Fraction(3, 2)]


def test_a_model_without_demand_does_not_weigh(read):
    problem, grain = read(TASKS.replace("demand: 1", "demand: 0")).average
    assert [int(time) * grain for time in problem.fastest] == [Fraction(1, 10), 0, Fraction(3, 2)]


@pytest.mark.parametrize("text", [ALWABP, ALWABP + "-1 -1\n", ALWABP.replace(" ", "\t").lower()])
def test_alwabp(read, text):
    tasks = read(text)
    assert (tasks.stations, tasks.precedence.tolist()) == (2, [[0, 1], [1, 2]])
    assert tasks.times[tasks.able].ravel().tolist() == [4, 5, 6, 2, 3]


@pytest.mark.parametrize("encoding", ["cp850", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize("text", [IN2, IN2 + "\ngelöscht: 24.5.93\n3,1\n\x1a", ALB, ALB.upper() + "9 9"])
def test_alike_workers_however_saved(read, text, encoding):
    tasks = read("\n" + text.replace("\n", " \r\n"), encoding, stations=2)
    assert tasks.average[0].times.tolist() == [[4, 5, 6]] * 2
    assert tasks.precedence.tolist() == [[0, 1], [1, 2]]


def test_alb_with_stations_and_decimal_commas(read):
    text = ALB.replace("<end>", "<number of stations>\n2").replace("1 4", "1 4,5")
    tasks = read(text)
    assert (tasks.stations, tasks.times[0, 0, 0] / tasks.scale) == (2, 4.5)
    assert read(text, stations=3).stations == 3


def test_alb_doubts_are_told(read):
    assert read(ALB, stations=2).document.notes == ()
    tasks = read(ALB.replace("2 5", "2 1,500").replace("<end>", ""), stations=2)
    comma, end = tasks.document.notes
    assert tasks.times[0, 1, 0] / tasks.scale == 1.5
    assert "line 10" in comma
    assert "<end>" in end


@pytest.mark.parametrize(
    ("text", "old", "new", "words"),
    [
        (TASKS, "name: cut,", "name: cut, predecessors: [no],", ["line 6", "cut -> 007 -> no -> cut"]),
        (TASKS, "[cut]", "[007]", ["line 7", "007 -> 007"]),
        (TASKS, "[cut]", "[cutt]", ["line 7", "'cutt'", "Did you mean 'cut'"]),
        (TASKS, "W2: 1.5", "W2: cannot", ["line 8", "nobody", "'no'"]),
        (TASKS, "W2: 1.5", "W3: 1.5", ["line 8", "no worker 'W3'"]),
        (TASKS, "W2: 1.5", "W2: never", ["line 8", "`cannot`"]),
        (TASKS, "W2: 1.5", "W2: 1,5", ["line 8", "decimal"]),
        (TASKS, ", by_worker: {W2: 1.5}", "", ["line 8", "times", "missing"]),
        (TASKS, "[0.1, 0.2]", "[0,1, 0,2]", ["line 6", "4 times for 2 models"]),
        (TASKS, "[0.1, 0.2]", "[0.1, -2]", ["line 6", "negative"]),
        (TASKS, "[0.1, 0.2]", "[0.000001, 1e12]", ["tasks", "digits"]),
        (TASKS, "B: 3, ", "", ["line 7", "no time for B"]),
        (TASKS, "B: 3", "C: 3", ["line 7", "no model 'C'"]),
        (TASKS, "name: no", "name: cut", ["line 8", "used twice"]),
        (TASKS, "[W1, W2]", "[W1, W2, W1]", ["line 4", "used twice"]),
        (TASKS, "tasks:", "stations: 3\ntasks:", ["line 5", "3 stations for 2 workers"]),
        (TASKS, "tasks:", "allowance: 0.1\ntasks:", ["line 5", "write 1.1"]),
        (TASKS, "tasks:", "allowance: 2.1\nend_at_start: yes\ntasks:", ["line 5", "two cycles"]),
        (TASKS, "tasks:", "version: 2\nnew: 1\ntasks:", ["format version 2"]),
        (TASKS, "predecessors: 007", "predecesors: 007", ["Did you mean 'predecessors'"]),
        (TASKS, TASKS, "stations: 2\ntasks: [{name: a, times: 0}]", ["no work"]),
        (TASKS, TASKS, "stations: 2\ntasks: []", ["no tasks"]),
        (TASKS, TASKS, "cycle_time: 5", ["this is a scenario"]),
        (TASKS, TASKS, "Dear all", ["not a task file"]),
        (TASKS, TASKS, "", ["empty"]),
        (ALWABP, "4 Inf", "Inf Inf", ["line 2", "nobody", "'1'"]),
        (ALWABP, "5 2", "5", ["line 3", "1 times"]),
        (ALWABP, "5 2", "5 x", ["line 3", "time of task 2"]),
        (ALWABP, "2 3\n", "2 3\n3 1\n", ["line 7", "1 -> 2 -> 3 -> 1"]),
        (ALWABP, "2 3\n", "2 4\n", ["line 6", "no task '4'"]),
        (ALWABP, "3\n4", "999999999999\n4", ["ends after 5"]),
        (IN2, "", "", ["`stations=...`"]),
        (IN2, "3\n4", "2\n4", ["line 4", "not a precedence pair"]),
        (IN2, "3\n4", "4\n4", ["line 5", "time of task 4"]),
        (ALB, "<cycle time>\n1000\n", "", ["`stations=...`", "`cycle_time=...`"]),
        (ALB, "2 5\n", "", ["task 2 has no time"]),
        (ALB, "2 5", "3 5", ["line 10", "repeated from line 9"]),
        (ALB, "<end>", "<linked tasks>\n1,3", ["line 14", "<linked tasks>"]),
    ],
    ids=lambda value: str(value)[:20],
)
def test_refusals_name_the_place_and_the_cause(read, text, old, new, words):
    with pytest.raises(ScenarioError) as refusal:
        read(text.replace(old, new))
    assert [word for word in words if word not in str(refusal.value)] == []
    assert refusal.value.mend


@pytest.mark.parametrize(
    ("stations", "cycle", "fault"),
    [
        ([(0, [0]), (1, [1, 2])], 5, None),
        ([(0, [0]), (1, [1, 2])], 4, "longest load is 5"),
        ([(0, [0]), (1, [2, 1])], 5, "predecessor 2"),
        ([(1, [1, 2]), (0, [0])], 5, "predecessor 1"),
        ([(1, [0, 1]), (0, [2])], 6, "cannot do task 1"),
        ([(0, [0]), (1, [1])], 4, "exactly once"),
        ([(0, [0]), (0, [1, 2])], 11, "exactly one station"),
    ],
)
def test_the_checker_sees_each_fault(read, stations, cycle, fault):
    found = faults(read(ALWABP), [StationAssignment(*station) for station in stations], Fraction(cycle))
    assert [fault in each for each in found] == ([True] if fault else [])
