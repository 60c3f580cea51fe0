"""Tables of work by option and of rules, and options as columns."""

import pytest
from workbooks import workbook

import linesim

ORDERS = """Order number,Model,Colour,sunroof,tow bar
0071,Saloon,red,x,
0072,Estate,white,0,1
0073,Estate,red,YES,no
"""
WORK = """Station,Task,Time,Utility time,When
Roof,Liner,40,,
Roof,Glass,30,35,sunroof and not Estate
Rear,Hitch,20,,tow bar
"""


def test_work_and_marked_options_are_read(read):
    scenario = read(ORDERS, WORK)
    data = scenario.to_json()
    options = {order["number"]: order["options"] for order in data["orders"]}
    assert options == {"0071": ["sunroof"], "0072": ["tow bar"], "0073": ["sunroof"]}
    assert data["work"] == [
        {"name": "Liner", "station": "Roof", "time": 40},
        {
            "name": "Glass",
            "station": "Roof",
            "time": 30,
            "utility_time": 35,
            "when": "sunroof and not Estate",
        },
        {"name": "Hitch", "station": "Rear", "time": 20, "when": '"tow bar"'},
    ]
    assert scenario.warnings == ()
    assert "order list" in scenario.read_as[0] and "'sunroof', 'tow bar'" in scenario.read_as[0]
    assert scenario.read_as[1].endswith("t1.csv as work by option.")


def test_a_scenario_names_its_tables(tmp_path):
    (tmp_path / "orders.csv").write_text(ORDERS)
    (tmp_path / "work.csv").write_text(WORK)
    line = "cycle_time: 60\nwindow: 70\nstations: [{name: Rear}, {name: Roof, reach: 3}]\n"
    (path := tmp_path / "a.yaml").write_text(f"{line}tables: [orders.csv, work.csv]")
    scenario = linesim.load(path)
    assert [(each.name, each.reach) for each in scenario.spec.stations] == [("Rear", 0), ("Roof", 3)]
    assert len(scenario.spec.work) == 3 and scenario.warnings == ()
    own = "work: [{station: Roof, time: 5}]\norders: [{number: 1, model: Saloon}]\n"
    path.write_text(f"{line}{own}tables: [orders.csv, work.csv]")
    assert sum("the table" in each for each in linesim.load(path).warnings) == 2
    path.write_text(f"{line}models: [{{name: Estate}}, {{name: Saloon}}]\ntables: [orders.csv, work.csv]")
    assert linesim.load(path).models[:2] == ("Estate", "Saloon")
    path.write_text(f"{line}work: work.csv")
    with pytest.raises(linesim.ScenarioError, match="`tables`"):
        linesim.load(path)


@pytest.mark.parametrize(
    ("table", "rules"),
    [
        (
            "When,At most,In,Kind\nred,1,2,Hard",
            {"spacing": [{"when": "red", "at_most": 1, "in": 2, "kind": "hard"}]},
        ),
        ("Option,Max,Out of\ntow bar,1,2", {"spacing": [{"option": "tow bar", "at_most": 1, "in": 2}]}),
        (
            "When;Weight\nred;0,5\nnot Estate and not red;",
            {"level": [{"when": "red", "weight": 0.5}, {"when": "not Estate and not red"}]},
        ),
        (
            "From,To,Cost\nred,white,0\nwhite,red,banned",
            {"changeovers": [{"from": "red", "to": "white", "cost": 0}, {"from": "white", "to": "red"}]},
        ),
        ("When,Weight\nred or “tow bar”,2", {"level": [{"when": 'red or "tow bar"', "weight": 2}]}),
        (
            "Setting,Value\nKeep mix,Models\nMax ahead,1\nBatch limit,3",
            {"keep_mix": "models", "max_ahead": 1, "paint": {"batch_limit": 3}},
        ),
    ],
)
def test_rules_are_read(read, table, rules):
    assert read(ORDERS, WORK, table).to_json()["rules"] == rules


def test_stations_share_a_stretch(read):
    stations = "Station,Beside,Reach (s),Turns,Buffer capacity\nRoof,-,,2,\nRear,Roof,,,\nEnd,,5,,4\nTest,,,,"
    assert read(ORDERS, WORK, stations, policy="forced").to_json()["stations"] == [
        {"name": "Roof", "window": 70, "turns": 2},
        {"name": "Rear", "window": 70, "beside": "Roof"},
        {"name": "End", "window": 70, "reach": 5, "buffer": {"capacity": 4}},
        {"name": "Test", "window": 70},
    ]


def test_a_column_of_models_narrows_the_condition(read):
    work = read(ORDERS, "Station,Task,Model,Time,When\nRoof,a,Estate,40,red or white\nRoof,b,,3,").spec.work
    assert [task.when for task in work] == ["Estate and (red or white)", None]


@pytest.mark.parametrize(
    ("tables", "words"),
    [
        (
            [ORDERS, WORK.replace("and not", "and and")],
            "cell E3: at character 13 .* name is missing.*quotes.$",
        ),
        ([ORDERS, WORK.replace("and not ", "")], "cell E3: .* nothing joins 'Estate'"),
        ([ORDERS, WORK.replace("40", "")], "cell C2: .*time.*empty"),
        ([ORDERS.replace(",0,1", ",0,2"), WORK], "cell E3: '2' does not tell .* Write x"),
        ([ORDERS, WORK, "Station,Walk\nRoof,1\nRaer,1"], "cell A4.* no station 'Rear'. Did you mean 'Raer'"),
        ([ORDERS, WORK, "Station,Beside\nRoof,\nRear,Rof"], "cell B3.* Did you mean 'Roof'"),
        ([ORDERS, WORK, "Station,Reach (m)\nRoof,1\nRear,2"], "cell B1: .* no unit of time"),
        ([ORDERS, WORK, "When,At most,In\nred,1,"], "cell C2: nothing stands under 'In'"),
        ([ORDERS, WORK, "From,To,Cost\nred,white,-"], "cell C2: .*dash"),
        ([ORDERS, WORK, "From,To,Cost (min)\nred,white,2"], "cell C1: 'Cost' is no time"),
        ([ORDERS, WORK, "Setting,Value\nPaint,no\nBatch limit,3"], "cell B2: .*paint"),
        ([ORDERS, WORK, WORK], "second table.* work"),
        ([ORDERS, "Station,Task,Time\nRoof,Liner,40"], "column When"),
        ([WORK], "order list.*demand"),
    ],
)
def test_a_refusal_names_the_cell_and_the_mend(read, tables, words):
    with pytest.raises(linesim.ScenarioError, match=words):
        read(*tables)


def test_a_bad_condition_names_its_sheet(read):
    book = workbook(
        Orders=[["Order number", "Model"], ["0071", "Saloon"]],
        Rules=[["From", "To"], ["Saloon", "(Saloon"]],
    )
    with pytest.raises(linesim.ScenarioError, match=r"sheet Rules, cell B2: .* open(?!.*columns)"):
        read(book, suffix=".xlsx")


@pytest.mark.parametrize(
    ("tables", "words"),
    [
        ([ORDERS, WORK.replace("sunroof", "sunrof")], "Did you mean 'sunroof'?"),
        ([ORDERS.replace(",0,1", ",0,"), WORK], "option 'tow bar'"),
        ([ORDERS, WORK + "Roof,Liner,40,,"], "'Liner'"),
        ([ORDERS, WORK, "Model,Colour\nSaloon,red"], "'Estate' is not"),
        ([ORDERS, WORK, "Station,Walk,Raech\nRoof,1,2\nRear,1,2"], "'Raech'"),
        (["Order,Model,Cancelled\n1,Saloon,x", "Station,Time,When\nRoof,5,"], "built like the others"),
    ],
)
def test_a_doubt_draws_one_warning(read, tables, words):
    (warning,) = read(*tables).warnings
    assert words in warning
