"""Files as people have them give the right values, or a message that names the cause."""

import io
import json
import shutil
from pathlib import Path

import pytest
from openpyxl import load_workbook
from openpyxl.styles import Font
from workbooks import workbook

import linesim

FIELD = Path(__file__).parent / "field"
CASES = [json.loads(line) for line in (FIELD / "cases.jsonl").read_text().splitlines()]
TIMES = "Model,Weld,Clamp\nX,78,52\nY,50,79\n"
ROWS = [["Model", "Demand", "Weld", "Clamp"], ["X", 3, 118, 52], ["Y", 2, 50, 79]]

ALSO_WARNS = {"19": "changeover_cost", "24": "'FTT'"}
"""The objective does not count the changeovers, and a column of percentages is left out."""


def has(found, wanted):
    """A list gives its first entries, a mapping some of its keys, and `{above: x}` any number above x."""
    if isinstance(wanted, list):
        return len(found) >= len(wanted) and all(map(has, found, wanted))
    if isinstance(wanted, dict):
        if "above" in wanted:
            return found > wanted["above"]
        return all(key in found and has(found[key], value) for key, value in wanted.items())
    return found == (pytest.approx(wanted, abs=1e-6) if isinstance(wanted, float) else wanted)


@pytest.mark.parametrize("case", CASES, ids=lambda case: f"{case['folder']} {case['name']}")
def test_a_file_from_the_field(cli, case):
    shutil.copytree(FIELD / case["folder"], ".", dirs_exist_ok=True)
    outcome = cli(*case["command"].split(), "--json")
    messages = [line for line in outcome.err.splitlines() if line.startswith(("Warning", "Error"))]
    assert outcome.code in ((0, 2) if "says" in case else (0,))
    word = case.get("says") or case.get("warns") or ALSO_WARNS.get(case["folder"])
    assert word in " ".join(messages) if word else not messages
    if not outcome.code:
        found = {**outcome.json, "units": len(outcome.json.get("sequence", ()))}
        assert has(found, case.get("gives", {})), found


@pytest.mark.parametrize("heading", ["Op no", "Operation", "Stage", "No", "Station no"])
@pytest.mark.parametrize(
    "table", ["Station,X\n20,Clamp,52\n10,Weld,78", "Model,Station,Time\n20,X,Clamp,52\n10,X,Weld,78"]
)
def test_numbers_that_put_the_stations_in_another_order_are_named(read, heading, table):
    content = f"{heading},{table}"
    assert f"not of '{heading}'" in " ".join(read(content, sequence="X").warnings)
    ordered = read(content, sequence="X", columns={heading: "position"})
    assert (ordered.line.stations, ordered.warnings) == (("Weld", "Clamp"), ())


def test_tasks_that_are_numbered_within_each_station_say_nothing_of_their_order(read):
    assert read("Station,Task,Time\nWeld,2,30\nWeld,1,30\nClamp,1,50").warnings == ()


def test_names_that_end_like_facts_draw_no_warning(read):
    scenario = read("Model,Demand,Small parts,Rear diff\nLong range,1,60,50\nLong wheelbase,1,55,65")
    assert (scenario.line.times.shape, scenario.warnings) == ((2, 2), ())


def test_orders_by_model_are_a_count(read):
    scenario = read(TIMES, "Model,Orders\nX,3\nY,2")
    assert scenario.demand.tolist() == [3, 2] and "read as the demand" in scenario.warnings[0]
    beside_demand = read("Model,Demand,Weld,Orders\nX,3,60,30\nY,2,50,20")
    assert (beside_demand.line.stations, beside_demand.demand.tolist()) == (("Weld",), [3, 2])


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("Model,Demand ('000)\nX,3\nY,2", "single units"),
        (workbook({"B2": '0 "pallets"'}, T=[row[:2] for row in ROWS]), "'pallets'"),
        ("Order,Model,Due (days)\n1,X,2\n2,Y,2", "a date"),
        ("Order,Model,Due\n1,X,45300\n2,Y,45301", "a date"),
        ("Order,Model,Colour\n1,X,Red\n2,Y,RED", "'Red' and 'RED'"),
        ("Order,Model,Options\n1,X,ABS\n2,Y,abs", "'ABS' and 'abs'"),
        ("PO,Model,Order status\n1,X,Open\n2,Y,Shipped", "'Shipped', and is built"),
    ],
    ids=range(7),
)
def test_a_doubtful_plan_is_questioned(read, content, words):
    (warning,) = read(TIMES, content).warnings
    assert words in warning


BESIDE = [["Model", "Weld", None, "Product", "Demand"], ["X", 78, None, "Y", 2], ["Y", 50, None, "X", 3]]
REFUSED = {
    "metres": ([TIMES, "Station,Window (m)\nWeld,7\nClamp,7"], r"in m\b.*time"),
    "cycles": ([TIMES, "Station,Window [cycles]\nWeld,1.2\nClamp,1.2"], "in cycles"),
    "per cent": ([TIMES, "Setting,Value\nWindow %,120"], "in %"),
    "shares": ([TIMES, "Model,Demand\nX,0.6\nY,0.4"], "Multiply each share"),
    "unknown demand": ([TIMES, "Model,Amount\nX,3\nY,2"], "'Amount': 'demand'"),
    "tables side by side": ([workbook(T=BESIDE)], "second table"),
    "a clock by format": ([workbook({"C2": r"0\:00"}, T=ROWS)], "holds 118"),
    "two units in a format": ([workbook({"C2": '0"m "00"s"'}, T=ROWS)], "holds 118"),
    "work of all models": (["Station,Task,Time,Model\nA,a,50,All\nA,b,9,X"], "every model"),
    "unknown models": (["Vehicle,Station,Secs\nX,A,50\nY,A,60"], "column.* models"),
}


@pytest.mark.parametrize("form", REFUSED)
def test_what_would_be_misread_is_refused(read, form):
    contents, cause = REFUSED[form]
    with pytest.raises(linesim.ScenarioError, match=cause):
        read(*contents)


def styled(change):
    book = load_workbook(io.BytesIO(workbook(T=ROWS)))
    change(book.active)
    book.save(content := io.BytesIO())
    return content.getvalue()


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (styled(lambda sheet: setattr(sheet["A3"], "font", Font(strike=True))), ("A3:", "struck")),
        (styled(lambda sheet: setattr(sheet.column_dimensions["D"], "width", 0.1)), ("'Clamp'", "hidden")),
        (workbook({"D2": ";;;", "D3": ";;;"}, T=ROWS), ("D2:", "hidden", "D3")),
        ("Model,Demand,Weld (mm.ss)\nX,3,59.30\nY,2,50.45", ("'mm.ss'",)),
        ("Station,Task,Time\nWeld,Lift,30\nWELD,Bolt,45", ("'Weld'", "'WELD'")),
    ],
    ids=range(5),
)
def test_what_looks_other_than_it_is_read_is_named(read, content, words):
    (warning,) = read(content).warnings
    assert [word for word in words if word not in warning] == []


def test_an_order_may_have_a_row_for_each_of_its_models(read):
    scenario = read(TIMES, "Order,Model,Qty\n7,X,2\n8,X,1\n7,Y,1")
    assert [order.number for order in scenario.orders] == ["7/1", "7/2", "8", "7/3"]
    with pytest.raises(linesim.ScenarioError, match="used twice"):
        read(TIMES, "Order,Model,Qty\n7,X,2\n7,Y,1\n7,X,2")


@pytest.mark.parametrize(("yes", "no"), [("WAHR", "FALSCH"), ("VRAI", "FAUX"), ("VERDADERO", "FALSO")])
def test_settings_are_true_or_false_in_the_spreadsheets_language(read, yes, no):
    for word, truth in ((yes, True), (no, False)):
        scenario = read(TIMES, f"Setting;Value\nEnd at start;{word}\nKeep mix;{word}", sequence="X,Y")
        assert (scenario.spec.end_at_start, scenario.rules.keep_mix) == (truth, truth)
