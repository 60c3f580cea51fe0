"""Tables as people save them give the clean table's scenario, or a message that names the cell."""

import datetime
import subprocess
import sys
from decimal import Decimal

import pytest
from workbooks import edited, workbook

import linesim

CLEAN = "Model,Demand,Türen,Roof\nBase,3,55,48.5\nCoupé,2,65,78\n"
MODELS = [
    {"name": "Base", "demand": 3, "times": [55, Decimal("48.5")]},
    {"name": "Coupé", "demand": 2, "times": [65, 78]},
]
ROWS = [["Model", "Demand", "Türen", "Roof"], ["Base", 3, 55, 48.5], ["Coupé", 2, 65, 78]]


def assert_clean(scenario):
    assert scenario.to_json()["models"] == MODELS
    assert scenario.line.stations == ("Türen", "Roof")


SAME = {
    "clean": CLEAN,
    **{name: CLEAN.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-32", "cp1252")},
    "stray byte": CLEAN.replace("Base", "Base\u200b\u200b").encode().replace("ü".encode(), b"\xfc"),
    "accents apart": CLEAN.replace("é", "e\u0301"),
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "semicolons": CLEAN.replace(",", ";").replace(".", ","),
    "declared": "sep=;\n" + CLEAN.replace(",", ";"),
    "tabs": CLEAN.replace(",", "\t"),
    "quoted comma": CLEAN.replace("48.5", '"48,5"'),
    "settled by others": CLEAN.replace(",", ";").replace("48.5", "48,500").replace("55", "55,0"),
    "padding": CLEAN.replace("Model,Demand", ' MODEL\xa0, "demand" ').replace(",55", ", 55 "),
    "title": "Trim line, week 3\nStation:,all\n\n" + CLEAN,
    "title with commas": "Times, in s, by model\n" + CLEAN.replace(",", ";").replace(".", ","),
    "empty rows": CLEAN.replace("\n", ",\n,,,\n\n"),
    "empty first column": "," + CLEAN.replace("\n", "\n,"),
    "total row": CLEAN + "Total,5,120,126.5\n",
    "weighted total row": CLEAN + "TOTAL:,5,295,301.5\n",
    "unnamed total row": CLEAN + ",5,120,126.5\n",
    "average and maximum": CLEAN + "Average,,59,60.3\nMax,,65,78\n",
    "total column": "Model,Demand,Türen,Roof,Total\nBase,3,55,48.5,103.5\nCoupé,2,65,78,143\nSum,5,,,\n",
    "footnote": CLEAN + "\nSource: time study\n",
    "repeated header": CLEAN.replace("Coupé", "Model,Demand,Türen,Roof\nCoupé"),
    "index and notes": "#,Model,Demand,Türen,Roof,Notes\n1,Base,3,55,48.5,7 new\n2,Coupé,2,65,78,\n",
    "unnamed index": ",Model,Demand,Türen,Roof\n0,Base,3,55,48.5\n1,Coupé,2,65,78\n",
    "clock": CLEAN.replace("65", "1:05").replace("48.5", "0:00:48.5"),
    "units": CLEAN.replace("Roof", "Roof [s]").replace("55", "55 sec"),
    "row of units": CLEAN.replace("Base", ",pcs,[s],s\nBase"),
    "turned": "Station,Base,Coupé\nTüren,55,65\nRoof,48.5,78\nDemand,3,2\n",
    "turned under Model": "Model,Base,Coupé,Total\nDemand,3,2,5\nTüren,55,65,\nRoof,48.5,78,\n",
    "turned without corner": ",Base,Coupé\nDemand,3,2\nTüren,55,65\nRoof,48.5,78\nTotal,106.5,145\n",
    "long": "Model,Station,Time (s),Demand\nBase,Türen,55,3\n"
    "Coupé,Türen,65,2\nCoupé,Roof,78,2\nBase,Roof,48.5,\n",
    "workbook": workbook(Times=[["Week 3"], [], *ROWS, ["Total", "=SUM(B4:B5)"]], About=[["Made by us"]]),
    "workbook of text": workbook(Times=[[str(cell) for cell in row] for row in ROWS]),
    "typed 1:05": workbook({"C3": "h:mm"}, Times=[*ROWS[:2], ["Coupé", 2, datetime.time(1, 5), 78]]),
    "mm:ss": workbook({"C3": "mm:ss"}, Times=[*ROWS[:2], ["Coupé", 2, datetime.time(0, 1, 5), 78]]),
    "cached formula": edited(workbook(Times=ROWS), b"<v>65</v>", b"<f>C2+10</f><v>65.00000000000001</v>"),
    "wrong size": edited(workbook(Times=ROWS), b"A1:D3", b"A1:B2"),
}


@pytest.mark.parametrize("form", SAME)
def test_form_reads_as_the_clean_table(read, form):
    assert_clean(read(SAME[form]))


@pytest.mark.parametrize(
    "times",
    [
        "Model,Türen,Roof\nBase,55,48.5\nCoupé,65,78\n",
        "Model,BASE,COUPÉ\nTüren,55,65\nRoof,48.5,78\n",
        ",Base,Coupé\nTüren,55,65\nRoof,48.5,78\n",
    ],
)
def test_a_demand_table_tells_which_way_the_times_lie(read, times):
    assert_clean(read(times, "Model;Qty\nCoupé;2\nBase;3\n"))


REFUSED = {
    "comma": (CLEAN.replace("55", '"1,250"'), "line 2, cell C2", "could mean 1250 or 1.25"),
    "comma among semicolons": ("Model;Demand;A\nX;1;1,250\n", "cell C2", "could mean"),
    "point among semicolons": ("Model;Demand;A;B\nX;1;1.250;3,5\n", "cell C2", "could mean"),
    "point among tabs": ("Model\tDemand\tA\nX\t1\t1.250\n", "cell C2", "could mean"),
    "demand": ("Model,Demand,A\nX,1.000,5\n", "cell B2", "could mean 1000 or 1"),
    "empty time": (CLEAN.replace("78", ""), "line 3, cell D3", "the time is empty"),
    "empty station": (CLEAN.replace("78", "").replace("48.5", ""), "cell D2", "the time is empty"),
    "station of errors": (CLEAN.replace("78", "#N/A").replace("48.5", "#N/A"), "cell D2", "not a finite"),
    "model alone": (CLEAN + "Sport\n", "cell B4", "the demand is empty"),
    "slipped row": (CLEAN.replace("48.5", "48,5"), "cell E2", "under no heading"),
    "negative": (CLEAN.replace("55", "-55"), "cell C2", "negative"),
    "half a unit": (CLEAN.replace(",3,", ",2.5,"), "cell B2", "not a whole number"),
    "model twice": (CLEAN + "Base,1,1,1\n", "cell A4", "comes twice"),
    "station twice": (CLEAN.replace("Roof", "Türen"), "cell D1", "comes twice"),
    "false total": (CLEAN + "Total,1,2,3\n", "cell A4", "not the sum"),
    "two units": (CLEAN.replace("Türen", "Türen (s)").replace("Roof", "Roof (min)"), "cell D1", "one unit"),
    "open quote": (CLEAN.replace("Base", '"Base'), "line 2", "not valid CSV"),
    "which way": (",A,B\nC,1,2\nD,3,4\n", "cell A1", "models or stations"),
    "no demand": ("Model,A\nX,1\n", "cell A2", "no demand"),
    "pair twice": ("Model,Station,Time\nX,A,1\nX,A,2\n", "cell C3", "already has a time"),
    "misspelt": ("Model,Station,Time\nX,Weld,1\nY,weld,2\n", "cell B3", "count as two"),
    "two demands": ("Model,Station,Time,Demand\nX,A,1,2\nX,B,2,3\n", "cell D3", "differs"),
    "header alone": ("Model,Demand,A\n", "cell A1", "nothing follows"),
    "empty": ("\n,,\n", "t0.csv", "empty"),
    "prose": ("Dear all\n", "t0.csv", "no table"),
    "many cells": ("Model,A\n" + "," * 1_300_000, "t0.csv", "limit"),
    "one long row": ("Model,A\n" + "X,1\n" * 1000 + "Y" + ",1" * 2000, "t0.csv", "limit"),
    "formula": (workbook(T=[*ROWS, ["X", 1, "=C2", 1]]), "sheet T, cell C4", "no stored value"),
    "formula as an option": (workbook(T=[["Model", "Demand", "Due"], ["X", 1, "=1"]]), "C2", "no stored"),
    "error": (workbook(T=[*ROWS, ["X", 1, "#DIV/0!", 1]]), "cell C4", "#DIV/0!"),
    "date": (workbook(T=[*ROWS, ["X", 1, datetime.date(2026, 5, 1), 1]]), "cell C4", "a date"),
    "percentage": (workbook({"C2": "0%"}, T=ROWS), "cell C2", "5500%"),
    "two sheets of times": (workbook(Old=ROWS, New=ROWS), "sheet New", "second table of times"),
    "cut short": (workbook(T=ROWS)[:900], "t0.csv", "not a readable xlsx"),
    "broken XML": (edited(workbook(T=ROWS), b"</row>", b"</r>"), "t0.csv", "not a readable xlsx"),
    "entities": (edited(workbook(T=ROWS), b"<worksheet", b"<!DOCTYPE a []><worksheet"), "t0.csv", "entities"),
    "far row": (edited(workbook(T=ROWS), b'<row r="3"', b'<row r="999999999"'), "t0.csv", "limit"),
    "old format": (b"\xd0\xcf\x11\xe0" + bytes(100), "t0.csv", "Save it as .xlsx"),
}


@pytest.mark.parametrize("form", REFUSED)
def test_doubt_names_the_cell(read, form):
    content, place, words = REFUSED[form]
    with pytest.raises(linesim.ScenarioError) as refusal:
        read(content)
    assert place in refusal.value.place and words in str(refusal.value) and refusal.value.mend


def test_a_workbook_that_unpacks_to_too_much_is_refused(read):
    with pytest.raises(linesim.ScenarioError, match="unpacks to more"):
        read(edited(workbook(T=ROWS), b"<sheetData>", b"<sheetData>" + b" " * 51_000_000))


@pytest.mark.parametrize(
    ("text", "time"), [("1.234,5", "1234.5"), ("1,234.5", "1234.5"), ("1\xa0234", "1234"), ("0,250", "0.25")]
)
def test_numbers_that_explain_themselves(read, text, time):
    assert read(f"Model;Demand;A\nX;1;{text}\n").to_json()["models"][0]["times"] == [Decimal(time)]


def test_names_that_look_like_headings_or_summaries_stay(read):
    scenario = read("Model,Demand,Window,Total check\nCrew,1,5,6\nBase,4,6,5\nMax,2,9,9\n")
    assert (scenario.models, scenario.line.stations) == (("Crew", "Base", "Max"), ("Window", "Total check"))
    assert "'Window'" in scenario.warnings[0]


def test_numbers_as_names_keep_their_zeros(read):
    rows = [[None, "Demand", 10, 20], [7, 1, 5, 6], [1.1, 1, 5, 6]]
    scenario = read(workbook({"A2": "000", "A3": "0.00"}, T=rows))
    assert (scenario.models, scenario.line.stations) == (("007", "1.10"), ("10", "20"))


def test_tasks_and_utility_times(read):
    text = "Model,Station,Task,Time,Utility time,Demand\nX,A,bolt,40,30,1\nX,A,clip,28,,1\n"
    assert read(text).line.tasks_of(0, 0) == ((40, 30), (28, 28))


def test_what_is_left_out_is_named(read):
    scenario = read("Model,Demand,A,Planner\nX,1,5,day\nY,1,5,night\n")
    assert scenario.line.stations == ("A",) and "'Planner'" in scenario.warnings[0]


def test_a_sequence_gives_the_demand(read):
    assert read("Model,A\nX,5\nY,6\n", sequence="X,Y,X").demand.tolist() == [2, 1]


def test_times_far_from_the_cycle_are_questioned(read):
    assert "same unit" in read(CLEAN, cycle_time=1, window=1.2).warnings[0]


def test_an_order_list_without_times(read):
    text = 'Order no.,Model,Color,Options,Qty\n="007",X,red,a; b,1\n008,Y,blue,,2\nTotal,,,,3\n'
    orders = [(o.number, o.model, o.color, o.options) for o in read(text).ordered_units]
    assert orders == [("007", "X", "red", ("a", "b")), ("008/1", "Y", "blue", ()), ("008/2", "Y", "blue", ())]


def test_a_scenario_refers_to_tables_and_adds_to_them(tmp_path):
    (tmp_path / "times.csv").write_text(CLEAN, encoding="utf-8")
    (tmp_path / "today.txt").write_text("Base Coupé Base\nCoupé Base\n", encoding="utf-8")
    text = "tables: times.csv\nsequence: today.txt\ncycle_time: 60\nwindow: 70\n"
    text += "stations:\n- {name: Roof, window: 80}\n"
    (path := tmp_path / "line.yaml").write_text(text)
    scenario = linesim.load(path)
    assert scenario.line.window.tolist() == [700, 800] and scenario.sequence[:2] == ["Base", "Coupé"]
    assert linesim.load(scenario.document.data).to_json() == scenario.to_json()
    path.write_text(text.replace("Roof", "Rof"))
    with pytest.raises(linesim.ScenarioError, match=r"line.yaml, line 6.*Did you mean 'Roof'"):
        linesim.load(path)


def test_a_plain_scenario_loads_without_the_table_code():
    code = "import linesim, sys; linesim.load('example:starter'); print(*sys.modules)"
    modules = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout
    assert "linesim.formats.load" in modules and "openpyxl" not in modules and "formats.tables" not in modules
