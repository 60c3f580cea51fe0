"""Each column of a table is read as what it is, or named; and the user can say what it is."""

import datetime
import re
import shlex
from pathlib import Path

import pytest
from workbooks import edited, workbook

import linesim

TIMES = {"X": [78, 52, 75], "Y": [50, 79, 48]}
STATIONS = ("Weld", "Clamp", "Seal")
WIDE = [["Model", "Demand", *STATIONS], ["X", 3, *TIMES["X"]], ["Y", 2, *TIMES["Y"]]]
TURNED = [["Station", "X", "Y"], *map(list, zip(STATIONS, *TIMES.values(), strict=True))]
LONG = [[model, *pair] for model in TIMES for pair in zip(STATIONS, TIMES[model], strict=True)]
SHUFFLED = sorted(LONG, key=lambda row: row[1])
SEQUENCE = "X,X,Y,Y,X"


def csv(*rows):
    return "".join((row if isinstance(row, str) else ",".join(map(str, row))) + "\n" for row in rows)


def beside(rows, *cells):
    return [[*row, cell] for row, cell in zip(rows, cells, strict=True)]


def assert_right(scenario):
    assert (scenario.line.stations, scenario.models) == (STATIONS, ("X", "Y"))
    assert (scenario.line.times / scenario.line.scale).tolist() == list(TIMES.values())
    assert scenario.demand.tolist() == [3, 2]


def as_tasks(rows):
    return [[*row[:-1], task, time] for row in rows for task, time in (("a", 10), ("b", row[-1] - 10))]


GROUPED = [[row[0] if row[1] == "Weld" else "", *row[1:]] for row in LONG]
BY_TASK = [
    [name, task, *times] for name, x, y in TURNED[1:] for task, *times in (("a", 9, 0), ("b", x - 9, y))
]
CLEAN = {
    **{
        header: [csv(header, *LONG)]
        for header in (
            "variant_id,station_id,process_time_s",
            "sku,workcenter,time",
            "ProductCode,WorkCentre,StdTime",
            "MATNR,ARBPL,Vorgabezeit",
            "Model,Operation,Cycle time (sec)",
            "Part number,Machine,Duration in seconds",
            "Engine model,Assembly station,Time per unit",
            "MODELID,STATIONNAME,PROCTIME",
        )
    },
    "wide": [csv(*WIDE)],
    "turned": [csv(*TURNED)],
    "by operation": [csv("Operation,X,Y", *TURNED[1:])],
    "numbered stations": [csv("No,Station,X,Y", *([n, *row] for n, row in enumerate(TURNED[1:], 1)))],
    "stations by position": [
        csv("model,station,time", *SHUFFLED),
        "station,sequence\nSeal,30\nWeld,10\nClamp,20",
    ],
    "stations by order": [csv("model,station,time", *SHUFFLED), "Order,Station\n3,Seal\n1,Weld\n2,Clamp"],
    "position in the times": [
        csv("model,station,time,op_seq", *([*row, STATIONS.index(row[1])] for row in SHUFFLED))
    ],
    "position beside the models": [csv("Station,X,Y,Seq", "Seal,75,48,3", "Weld,78,50,1", "Clamp,52,79,2")],
    "number and name": [csv("Station no,Station name,X,Y", *([n, *row] for n, row in enumerate(TURNED[1:])))],
    "code and name": [
        csv("model_id,station_id,time", *SHUFFLED),
        "station_name,station_id,station_order\nA,Weld,1\nB,Clamp,2\nC,Seal,3",
        "model_name,model_id,daily_demand\nSaloon,X,3\nEstate,Y,2",
    ],
    "tasks": [csv("Model,Station,Operation,Time", *as_tasks(LONG))],
    "subtotals": [
        csv("Model,Station,Task,Time", *as_tasks(LONG[:1]), "X,Weld,Total,78", *as_tasks(LONG[1:3]))
        + csv("X total,,,205", *as_tasks(LONG[3:]), "Grand total,,,382")
    ],
    "tasks by model": [csv("Station,Task,X,Y", *BY_TASK)],
    "merged model": [workbook(merged=["A2:A4", "A5:A7"], T=[["Model", "Station", "Time"], *LONG])],
    "merged station": [
        workbook(merged=["A2:A3", "A4:A5", "A6:A7"], T=[["Station", "Task", "X", "Y"], *BY_TASK])
    ],
    "merged header": [
        workbook(merged=["A1:A2", "B1:B2", "C1:E1"], T=[["Model", "Demand", "Stations"], *WIDE]),
    ],
    "header of two rows": [csv("Model,Demand,Time (s),,", ",,Weld,Clamp,Seal", *WIDE[1:])],
    "one unit in formats": [workbook({"C2": '0.0 "s"', "D3": r"0\ \s", "B2": '0 "pcs"'}, T=WIDE)],
    "accounting format": [workbook({"C2": '_(* #,##0_);_(* (#,##0);_(* "-"_);_(@_)'}, T=WIDE)],
}


@pytest.mark.parametrize("form", CLEAN)
def test_a_clean_table_is_read_without_a_warning(read, form):
    assert_right(scenario := read(*CLEAN[form], sequence=SEQUENCE))
    assert scenario.warnings == ()


@pytest.mark.parametrize(
    "names",
    [
        "Station 1,Station 2,Station 3",
        "OP10,OP20,OP30",
        "10,20,30",
        "Test station,Paint shop,Final assembly",
        "Weight check,Type plate,Total check",
        "Doors time,Roof time,Assembly time",
        "Türen,Dach,Prüfung",
    ],
)
@pytest.mark.parametrize("models", ["Model A,Model S", "Std,Sport", "Type 1,Product 2", "100,200"])
def test_ordinary_names_draw_no_warning_either_way_round(read, names, models):
    rows = [
        ["Model", *names.split(",")],
        *([m, *t] for m, t in zip(models.split(","), TIMES.values(), strict=True)),
    ]
    turned = [["Station", *models.split(",")], *list(zip(*rows, strict=True))[1:]]
    for table in (rows, turned):
        scenario = read(csv(*table), sequence=models)
        assert (",".join(scenario.line.stations), ",".join(scenario.models)) == (names, models)
        assert scenario.warnings == ()


NAMED = {
    "lead time": ([csv(*beside(WIDE, "Lead time days", 4, 2))], "Lead time days"),
    "price like a time": ([csv(*beside(WIDE, "unit_price", 60, 70))], "unit_price"),
    "weight": ([csv(*beside(WIDE, "Kerb weight", 1400, 1500))], "Kerb weight"),
    "money": ([workbook({"F2": "0 [$€-407]", "F3": "0 [$€-407]"}, T=beside(WIDE, "List", 60, 70))], "List"),
    "shares": ([csv(*beside(WIDE, "Take", "60%", "40%"))], "Take"),
    "dates": ([workbook(T=beside(WIDE, "SOP", *[datetime.date(2026, 1, 5)] * 2))], "SOP"),
    "days of a plan": ([csv(*beside(WIDE, "Week 12", 60, 70))], "Week 12"),
    "operators by model": ([csv(*beside(WIDE, "Operators", 3, 3))], "Operators"),
    "weighted times": ([csv(*beside(TURNED, "Weighted", 67, 63, 64))], "Weighted"),
    "availability": ([csv(*beside(TURNED, "availability", 0.9, 0.9, 0.9))], "availability"),
    "length": ([csv(*beside(TURNED, "Length", 60, 60, 60))], "Length"),
    "spread": ([csv(*beside(TURNED, "Std", 5, 4, 6))], "Std"),
    "zone": ([csv(*beside(TURNED, "Zone", "a", "a", "b"))], "Zone"),
    "named operators": ([csv(*beside(TURNED, "Operators", "day", "day", "night"))], "Operators"),
    "row of facts": ([csv("Model,Weld,Clamp,Seal", "X,78,52,75", "Y,50,79,48", "OEE,0.9,0.8,0.9")], "OEE"),
    "setup": ([csv("Model,Station,Time,Setup time", *([*row, 5] for row in LONG))], "Setup time"),
    "guessed demand": ([csv("Model,Open qty,Weld,Clamp,Seal", *WIDE[1:])], "Open qty"),
    "guessed time": ([csv("Model,Station,Observed time", *LONG)], "Observed time"),
    "filled down": ([csv("Model,Station,Time", *GROUPED)], "the one above"),
    "listed stations": (
        [csv("Model,Station,Time", *SHUFFLED), "Station,Walk\nWeld,0\nClamp,0\nSeal,0"],
        "order",
    ),
    "above the header": ([csv("Takt,55", *WIDE)], "Takt"),
    "hidden row": ([workbook(hidden=[3], T=WIDE)], "row 3 is hidden"),
    "hidden column": ([workbook(hidden=["D"], T=WIDE)], "'Clamp' is hidden"),
    "manual calculation": (
        [
            edited(
                edited(workbook(T=WIDE), b"<v>78</v>", b"<f>1+1</f><v>78</v>"),
                *(b'fullCalcOnLoad="1"', b'calcMode="manual"', "xl/workbook.xml"),
            )
        ],
        "manual",
    ),
}


@pytest.mark.parametrize("form", NAMED)
def test_what_is_left_out_or_guessed_is_named(read, form):
    contents, word = NAMED[form]
    assert_right(scenario := read(*contents, sequence=SEQUENCE))
    assert len(scenario.warnings) == 1 and word in scenario.warnings[0]


PLACEHOLDER = edited(workbook(T=WIDE), b"<v>78</v>", b"<f>77+1</f><v>0</v>")
QUESTIONED = {
    "small": (
        csv(*beside(WIDE, "Foo", 4, 2)),
        "'Foo'.*station.*smaller",
    ),
    "large": (csv(*beside(WIDE, "Foo", 900, 800)), "far larger"),
    "flags": (csv("Model,Roof,ABS", "X,1,0", "Y,0,1"), "all 0 or 1"),
    "numbers out of turn": (csv("No,Station,X,Y", "2,A,50,60", "1,B,50,60"), "order of the rows"),
    "quantity of a task": (csv("Model,Station,Task,Time,Qty", "X,A,a,9,3", "Y,A,a,9,2"), "how often"),
    "sum": (csv(*beside(WIDE, "Foo", 205, 177)), "sums of the others"),
    "small model": (csv(*beside(TURNED, "Foo", 1, 2, 1)), "'Foo'.* a model"),
    "maybe a station": (csv(*beside(WIDE, "Ride height", 60, 62)), "'Ride height'.* name"),
    "a word for station": (csv(*beside(WIDE, "Cell", 60, 62)), "'Cell'.* name"),
    "numbers as colours": (csv(*beside(WIDE, "Colour", 60, 62)), "not read .*station"),
    "sorted as text": (csv("Model,Demand,S1,S10,S2", *WIDE[1:]), "not by number"),
    "one unit among none": (csv(*WIDE).replace("Seal", "Seal (min)"), "78 has no unit"),
    "hours and minutes": (csv(*WIDE).replace("78", "01:18:00"), "write 78 s"),
    "all formulas 0": (edited(PLACEHOLDER, b'fullCalcOnLoad="1"', b"", "xl/workbook.xml"), "every formula"),
    "task twice": (csv("Model,Station,Task,Time", "X,A,a,30", "X,A,a,30", "Y,A,a,9"), "comes again"),
    "minutes against seconds": (csv("Model,A", "X,1.2", "Y,0.9"), "same unit"),
}


@pytest.mark.parametrize("form", QUESTIONED)
def test_a_doubtful_reading_is_questioned(read, form):
    content, words = QUESTIONED[form]
    assert any(re.search(words, warning) for warning in read(content, sequence=SEQUENCE).warnings)


# What is refused, the cause, and what the user says to have it read.
SAID = {
    "unknown headings": (
        csv("Model,Wo,Wie lang", *LONG),
        "comes twice",
        {"Wo": "station", "Wie lang": "time"},
    ),
    "unknown station": (csv("Model,Bay,Time", *LONG), "at which station", {"Bay": "station"}),
    "unknown time": (csv("Model,Station,TE", *LONG), "column of times", {"TE": "time"}),
    "unknown model": (csv("Baureihe,Station,Time", *LONG), "already has a time", {"Baureihe": "model"}),
    "two times": (
        csv("Model,Station,Planned time,Mean time", *([*row[:2], 1, row[2]] for row in LONG)),
        "could be the time",
        {"Mean time": "time", "Planned time": "ignore"},
    ),
    "empty corner": (csv(",X,Y", *TURNED[1:]), "models or stations", {"A1": "station"}),
    "heading twice": (csv(*beside(WIDE, "Demand", 1, 1)), "comes twice", {"F1": "ignore"}),
    "false total": (csv(*WIDE, "Total,1,1,1,1"), "not the sum", {"Total": "ignore"}),
    "unfinished model": (csv(*WIDE, "Next,1,,,"), "time is empty", {"Next": "ignore"}),
    "old sheet": (workbook(Old=WIDE, New=WIDE), "second table", {"Old!*": "ignore"}),
    "hidden rubbish": (workbook(hidden=["F"], T=beside(WIDE, "Old", 9, "?")), "finite", {"hidden": "ignore"}),
    "two units in formats": (
        workbook({"C2": '0.0 "s"', "F2": '0.0 "min"'}, T=beside(WIDE, "Cure", 1.2, 1.2)),
        "in min",
        {"Cure": "ignore"},
    ),
}


@pytest.mark.parametrize("form", SAID)
def test_a_refusal_shows_how_to_say_what_a_column_is(read, form):
    content, cause, columns = SAID[form]
    with pytest.raises(linesim.ScenarioError, match=cause) as refusal:
        read(content, sequence=SEQUENCE)
    assert "columns=" in refusal.value.mend
    assert_right(scenario := read(content, sequence=SEQUENCE, columns=columns))
    assert scenario.warnings == ()


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (PLACEHOLDER, "cell C2: .*formula.*computed"),
        (workbook(merged=["C2:D2"], T=WIDE), "cell D2: .*merged"),
        (workbook(merged=["B2:B3"], T=WIDE), "cell B3: .*merged"),
        (workbook({"C2": '0 "kg"'}, T=WIDE), "no unit of time"),
        (csv("Model,Demand,weld_s,seal_min", "X,1,50,1"), "in min"),
        (csv("Model,Station,Time,Unit", "X,A,50,s", "X,B,1,min"), "in min"),
        (csv("Task,Time,Predecessors", "a,5,", "b,6,a"), "task file for `balance`"),
        (csv("Model,Station,Time,Seq", "X,A,1,1", "X,B,1,2", "Y,A,1,4", "Y,B,1,3"), "comes before"),
        (csv(*WIDE, "", "Station,Window", "Weld,70"), "line 5, cell A5: a second table"),
        (csv("Model,Station,Time", "X,A,1", "x,B,1"), "Is one misspelt"),
        (csv("Task,X,Y", "a,5,6"), "at which station"),
        ('sep="\nModel"Demand\n', "a quote cannot separate"),
    ],
    ids=lambda value: value[-25:] if isinstance(value, str) else "workbook",
)
def test_what_cannot_be_trusted_is_refused(read, content, cause):
    with pytest.raises(linesim.ScenarioError, match=cause):
        read(content)


@pytest.mark.parametrize(
    ("rows", "name", "role"),
    [(beside(WIDE, name, 60, 61), name, "station") for name in ("Weight", "Mix", "Colour", "Window")]
    + [(beside(TURNED, name, 60, 61, 62), name, "model") for name in ("Value", "Crew", "Max")],
)
def test_any_heading_can_be_a_name(read, rows, name, role):
    scenario = read(csv(*rows), sequence=SEQUENCE, columns={name: role})
    assert (scenario.line.stations if role == "station" else scenario.models)[-1] == name
    assert scenario.warnings == ()


def test_the_flag_that_a_warning_shows_works_as_typed(cli):
    Path("t.csv").write_text(csv(*beside(WIDE, "Cost in $", 4, 2)))
    command = ("evaluate", "t.csv", "--cycle-time=60", "--window=70", "--sequence", SEQUENCE, "--json")
    flag = re.search(r'--columns "[^"$]*=ignore"', cli(*command).err)[0]
    outcome = cli(*command, *shlex.split(flag))
    assert outcome.json["metrics"]["stoppage"] == 59
    facts = (r"t\.csv.*times", "3 .*Weld, Clamp, Seal", r"5 .* 2 .*X \(3\), Y \(2\)", " 60", r"'Cost in \$'")
    for fact, line in zip(facts, outcome.err.splitlines()[:5], strict=True):
        assert re.search(fact, line)
    assert "Warning" not in outcome.err


def test_a_scenario_says_what_columns_are_and_orders_the_stations(tmp_path):
    (tmp_path / "t.csv").write_text(csv("Model,Bay,TE", *SHUFFLED))
    (tmp_path / "s.csv").write_text(csv("Slot,Car", "2,X", "3,Y", "1,X", "5,X", "4,Y"))
    (path := tmp_path / "line.yaml").write_text(
        "tables: t.csv\nsequence: s.csv\ncycle_time: 60\nwindow: 70\n"
        "columns: {Bay: station, TE: time, Slot: position, Car: model, Zeit: time}\n"
        "stations: [{name: Weld}, {name: Clamp}, {name: Seal}]"
    )
    assert_right(scenario := linesim.load(path))
    assert scenario.sequence == SEQUENCE.split(",") and "columns" not in scenario.to_json()
    assert len(scenario.warnings) == 1 and "heading 'Zeit'" in scenario.warnings[0]


@pytest.mark.parametrize(("columns", "cause"), [({"A": "staton"}, "mean 'station'"), (["A"], "and its role")])
def test_a_bad_role_is_refused(read, columns, cause):
    with pytest.raises(linesim.ScenarioError, match=cause):
        read(csv(*WIDE), columns=columns)


def test_the_report_shows_what_was_read_as_text(cli):
    Path("t.csv").write_text(csv(*beside(WIDE, "<b>Price</b>", 4, 2)))
    cli("run", "t.csv", "--cycle-time=60", "--window=70", "--sequence", SEQUENCE, "--out", "made")
    page = Path("made/report.html").read_text(encoding="utf-8")
    assert "in order: Weld, Clamp, Seal." in page and "Left out: &#39;&lt;b&gt;Price" in page


@pytest.mark.parametrize("heading", ["order_quantity", "Planned Qty", "ORDERQTY", "Auftragsmenge"])
def test_an_order_has_a_quantity_under_a_longer_heading(read, heading):
    scenario = read(csv(*TURNED), csv(f"order_id,product,{heading}", "A1,X,3", "A2,Y,2"))
    assert_right(scenario)
    assert scenario.warnings == ()


@pytest.mark.parametrize(
    "content",
    [
        csv("Model,Station,Demand,time_min", "X,A,1,1.2"),
        csv("Times in minutes", "Model,Demand,A", "X,1,1.2"),
        workbook({"C2": '0.0" min"'}, T=[["Model", "Demand", "A"], ["X", 1, 1.2]]),
        workbook(
            T=[["Model", "Demand", "A"], ["X", 1, "1:12"]],
            S=[["Parameter", "Value", "Unit"], ["Takt", 1, "min"]],
        ),
    ],
    ids=["heading", "title", "format", "settings"],
)
def test_the_time_unit_is_found(read, content):
    scenario = read(content, cycle_time="1:00", window="1:30")
    assert (scenario.time_unit[:3], scenario.cycle_time, scenario.model("X").times[0]) == ("min", 1, 1.2)


def test_minutes_and_seconds_typed_beyond_24(read):
    rows = [["Model", "Demand", "A", "B"], ["X", 1, datetime.time(23, 50), datetime.timedelta(minutes=1450)]]
    for content in (workbook({"C2": "h:mm"}, T=rows), "Model,Demand,A,B\nX,1,23:50,24:10:00"):
        scenario = read(content, cycle_time=1400, window=1400)
        assert scenario.line.times.tolist() == [[1430, 1450]] and "24:10:00" in scenario.warnings[0]


def test_cancelled_orders_are_named_and_can_be_left_out(read):
    orders = "Order,Model,Status\nA1,X,open\nA2,Y,Cancelled\n"
    assert "'Cancelled': 'ignore'" in read(orders).warnings[0]
    assert [order.number for order in read(orders, columns={"cancelled": "ignore"}).orders] == ["A1"]


def test_demand_alone_is_levelled(read):
    scenario = read("Product,Demand\nX,4\nY,2\nZ,2\n", cycle_time=None, window=None)
    assert linesim.evaluate(scenario, "X,Y,Z,X,X,Y,Z,X").objective == 2.5


def test_tasks_without_a_model_are_one_unit(read):
    scenario = read("Station,Task,Time\nWeld,Lift,30\nWeld,Bolt,45\nClamp,Wipe,20\n")
    assert (scenario.line.times.tolist(), scenario.units, scenario.warnings) == ([[75, 20]], 1, ())


@pytest.mark.parametrize(("unit", "times"), [("", (60, 70, 75)), ("time_unit: min", (1, 1.166667, 1.25))])
def test_minutes_and_seconds_in_yaml(read, unit, times):
    text = "cycle_time: 1:00\nstations: [{name: 1:10, window: 1:10}]\n"
    text += f"models: [{{name: X, demand: 1, times: [1:15]}}]\n{unit}"
    line = read(text, suffix=".yaml", cycle_time=None, window=None)
    assert (line.cycle_time, line.stations[0].window, line.model("X").times[0]) == times
    assert line.stations[0].name == "1:10"


def test_minutes_and_seconds_in_a_task_file():
    tasks = {"stations": 1, "tasks": [{"name": "a", "times": "1:10"}, {"name": "b", "times": 5}]}
    assert linesim.balance(tasks, jobs=1).cycle_time == 75


def test_a_long_sequence_on_one_line(tmp_path):
    line = {"models": [{"name": name, "demand": 15_000} for name in ("Saloon", "Estate")]}
    (path := tmp_path / "today.txt").write_text("Saloon Estate " * 15_000)
    assert linesim.load(line, sequence=path).sequence == ["Saloon", "Estate"] * 15_000


MIX = ["2", "3 1", "3", "70 70 70", "60", "78 50", "52 79", "75 48"]
CARS = ["4 2 2", "1 1", "2 3", "0 2 1 0", "1 2 0 1"]
ALB = "<number of tasks>\n2\n<task times>\n1 5\n2 6\n<precedence relations>\n1,2\n<end>\n"


@pytest.mark.parametrize(
    ("lines", "without", "suffix", "cause"),
    [
        (CARS, 0, ".txt", "lacks CSPLib's first line"),
        (CARS, 1, ".txt", "lacks its row of limits"),
        (CARS, 4, ".txt", "after 1 of its 2 classes"),
        (MIX, 1, ".mix", "lacks its row of demands"),
        (MIX, 3, ".mix", "lacks its row of windows"),
        (MIX, 4, ".mix", "lacks its cycle time"),
        (ALB.split("\n"), 7, ".alb", "tasks to balance"),
        (["Ratio;Prio;Ident;", "1/2;1;HPRC1;"], 2, ".txt", "ROADEF"),
    ],
)
def test_a_known_format_is_told_what_it_lacks(read, lines, without, suffix, cause):
    with pytest.raises(linesim.ScenarioError, match=cause):
        read("\n".join(lines[:without] + lines[without + 1 :]), suffix=suffix)


@pytest.mark.parametrize(
    "text", [ALB.replace("<end>", "<task directions>\n1 L\n2 E\n<end>"), "2\n5 L\n6 E\n1,2\n-1,-1\n"]
)
def test_a_two_sided_line_is_told_so(tmp_path, text):
    (path := tmp_path / "line.alb").write_text(text)
    with pytest.raises(linesim.ScenarioError, match="two-sided"):
        linesim.balance(path, stations=2)


@pytest.mark.parametrize("text", [ALB.replace("<precedence relations>\n1,2\n", ""), "2\n5\n6\n"])
def test_tasks_without_precedence_relations_are_questioned(tmp_path, text):
    (path := tmp_path / "line.alb").write_text(text)
    assert "lacks its precedence" in linesim.balance(path, stations=2, jobs=1).warnings[0]
