"""Tables in the shapes that other systems and people give them: each equals its plain twin, or is refused.

In the texts below, a bar stands for a line end.
"""

# ruff: noqa: E501
# Each table is easiest to read on one line.

import datetime
import io
import zipfile

import pytest
from workbooks import edited, workbook

import linesim

WIDE = "Model,Weld,Clamp,Seal|X,78,52,75|Y,50,79,48"
SKIPPING = "Model,Weld,Clamp,Seal|X,78,0,75|Y,50,79,48"
ROWS = [["Model", "Weld", "Clamp", "Seal"], ["X", 78, 52, 75], ["Y", 50, 79, 48]]
FULL = [("X", 1, "Weld", 78), ("X", 2, "Clamp", 52), ("X", 3, "Seal", 75)]
FULL += [("Y", 1, "Weld", 50), ("Y", 2, "Clamp", 79), ("Y", 3, "Seal", 48)]
ROUTES = [("X", 1, "Weld", 78), ("X", 2, "Seal", 75), *FULL[3:]]
PAIRS = "From,To,Cost|X,Y,7|Y,X,30"
ORDERS = "Order,Model|A1,X|A2,Y"
STYLES = "xl/styles.xml"
TIME_CELLS = [f"{column}{row}" for column in "BCD" for row in (2, 3)]


def long(header, row, rows=ROUTES):
    """A row per operation, with its model m, number n, station s and time t, and t as a clock time c."""
    lines = (row.format(m=m, n=n, s=s, t=t, c=f"{t // 60}:{t % 60:02}") for m, n, s, t in rows)
    return "|".join([header, *lines])


def in_unit(unit, table=SKIPPING):
    return table.replace("Model", f"Model ({unit})")


def beside(*side, gap=1):
    rows = [*ROWS, *[[None] * 4] * (len(side) - 3)]
    return workbook(
        T=[[*row, *[None] * gap, *more] for row, more in zip(rows, [*side, [], []], strict=False)]
    )


def formatted(look, seconds=1):
    rows = [ROWS[0], *([row[0], *(time * seconds / 86400 for time in row[1:])] for row in ROWS[1:])]
    content = workbook(dict.fromkeys(TIME_CELLS, "mm:ss" if isinstance(look, int) else look), T=rows)
    return (
        edited(content, b'numFmtId="45"', b'numFmtId="%d"' % look, STYLES)
        if isinstance(look, int)
        else content
    )


def with_column(look, *values):
    rows = [[*row, value] for row, value in zip(ROWS, ["FTT", *values], strict=True)]
    return workbook({"E2": look, "E3": look}, T=rows)


def zipped(change=lambda name, data: (name, data), **parts):
    with zipfile.ZipFile(io.BytesIO(workbook(T=ROWS))) as source:
        parts = parts or dict(change(name, source.read(name)) for name in source.namelist())
    with zipfile.ZipFile(result := io.BytesIO(), "w") as target:
        for name, data in parts.items():
            target.writestr(name, data)
    return result.getvalue()


def strict(name, data):
    for old, new in (
        (b"spreadsheetml/2006/main", b"spreadsheetml/main"),
        (b"officeDocument/2006", b"officeDocument"),
    ):
        data = data.replace(b"schemas.openxmlformats.org/" + old, b"purl.oclc.org/ooxml/" + new)
    return name, data


def renamed(name, data):
    return name.replace("workbook.xml", "book.xml"), data.replace(b"/workbook.xml", b"/book.xml")


def with_matrix(title, *rows):
    return workbook(T=ROWS, **{title: rows})


def after_rows(xml):
    return edited(workbook(T=ROWS), b"</sheetData>", xml + b"</sheetData>")


HOURS = "Model (s),Weld,Clamp,Seal|X,4680,3120,4500|Y,3000,4740,2880"
SECONDS = in_unit("s", WIDE)
SAME = [
    # Routings in which a product skips a station
    (SKIPPING, long("Product,Op no,Work centre,Time", "{m},{n}0,{s},{t}")),
    (SKIPPING, long("Product,Op no,Work centre,Time", "{m},{n}0,{s},{t}", ROUTES[1::-1] + ROUTES[:1:-1])),
    (SKIPPING, long("material,operation,work_center,description,duration", "{m},00{n}0,{s},fit,{t}")),
    (SKIPPING, long("variant_id,sequence,station_id,processing_time", "{m},{n},{s},{t}")),
    (SKIPPING, long("PartNumber,OperationSeq,Machine,CycleTime", "{m},{n},{s},{t}")),
    (SKIPPING, long("Material;Vorgang;Arbeitsplatz;Vorgabezeit", "{m};00{n}0;{s};{t},0")),
    (SKIPPING, long("item\tstep\tresource\ttime", "{m}\t{n}\t{s}\t{t}")),
    (SKIPPING, long("sku,step_no,workstation,std_time", "{m},{n},{s},{t}")),
    (SKIPPING, long("Produit;Opération;Poste;Temps", "{m};{n};{s};{t}")),
    (SKIPPING, long("Producto,Secuencia,Estación,Tiempo", "{m},{n},{s},{t}")),
    (SKIPPING, long("Item No.,Operation No.,Work Center No.,Run Time", "{m},{n}0,{s},{t}")),
    (SKIPPING, long("routing_id,product_id,op_seq,machine_id,proc_time,status", "R{m},{m},{n},{s},{t},ACTIVE")),
    (SKIPPING, long("product,workcenter,time", "{m},{s},{t}")),
    (SKIPPING, long("product,workcenter,time", "{m},{s},{t}", sorted(ROUTES, key=lambda row: row[1]))),
    (SKIPPING, "Product,Op,Station,Time|X,10,Weld,78|,20,Seal,75|Y,10,Weld,50|,20,Clamp,79|,30,Seal,48"),
    (SKIPPING, long("Product,Op,Station,Time", "{m},{n},{s},{t}") + "|Total,,,330"),
    (SKIPPING, long("Model,Seq,Station,Time", "{m},{n},{s},{t}", [("X", 0, "Weld", 8), ("X", 1, "Weld", 70), *ROUTES[1:]])),
    (in_unit("min"), long("product_id,operation_no,operation_name,work_centre_id,setup_time_min,processing_time_min_per_unit,sequence", "{m},{n}0,Do {s},{s},15,{t},{n}")),
    (in_unit("hours"), long("product,workcenter,run_hours_per_unit,setup_hours_per_batch", "{m},{s},{t},1.5")),
    (in_unit("minutes"), long("product_id,operation_sequence,machine_id,minutes_per_unit,setup_minutes", "{m},{n},{s},{t},8")),
    (in_unit("mins"), long("item_code,sequence_id,workstation,time_in_mins,hour_rate", "{m},{n},{s},{t},40")),
    (in_unit("minutes"), long("itemId,sequenceNumber,workCenterId,setupTimeMinutes,runTimeMinutes", "{m},{n},{s},5,{t}")),
    (in_unit("Min"), long("PartNumber,OperationSeq,Machine,SetupTime_Min,CycleTime_Min", "{m},{n},{s},70,{t}")),
    ("Model,Weld,Clamp,Seal|X,0,52,75|Y,50,79,0", "Model,Op,Station,Time|X,1,Clamp,52|X,2,Seal,75|Y,1,Weld,50|Y,2,Clamp,79"),
    ("Model,Weld,Clamp,Seal|X,0,0,75|Y,50,79,48", long("Model,Seq,Station,Time", "{m},{n},{s},{t}", [("X", 1, "Seal", 75), *FULL[3:]])),
    ("Model,A,C,B|X,5,0,6|Y,7,8,0", ["Model,Op,Station,Time|X,1,A,5|X,2,B,6|Y,1,A,7|Y,2,C,8", "Station,Walk|A,0|C,0|B,0"]),
    # Times for several units
    *((WIDE, long(f"Model,Station,Time,{heading}", "{m},{s},{t}0,10", FULL)) for heading in ("Per quantity", "baseQty", "Basismenge", "Pieces per cycle", "Per")),
    (SKIPPING, long("materialCode,operationNumber,workCenterCode,baseQuantity,Labor time", "{m},{n},{s},100,{t}00")),
    (WIDE, long("Model,Station,Time per 100 pcs", "{m},{s},{t}00", FULL)),
    (in_unit("min", WIDE), long("Model,Station,Time (min/100)", "{m},{s},{t}00", FULL)),
    (in_unit("hours", WIDE), long("Model,Station,Hours per 1000", "{m},{s},{t}000", FULL)),
    (WIDE, long("Model,Station,Time per batch,Batch size", "{m},{s},{t}0,10", FULL)),
    (WIDE, "Model,Base quantity,Weld,Clamp,Seal|X,10,780,520,750|Y,1,50,79,48"),
    (WIDE, "Station,X,Y,Per qty|Weld,156,100,2|Clamp,52,79,1|Seal,750,480,10"),
    # Hours and minutes
    *((HOURS, long(f"Model,Station,{heading}", "{m},{s},{c}", FULL)) for heading in ("Time (hh:mm)", "Duration [h:mm]", "Time HH:MM", "time_hh:mm", "Zeit (Std:Min)", "Time in h:min")),
    (HOURS, "Model,Weld (h:mm),Clamp (h:mm),Seal (h:mm)|X,1:18,0:52,1:15|Y,0:50,1:19,0:48"),
    (HOURS, "Times in hh:mm|Model,Weld,Clamp,Seal|X,1:18,0:52,1:15|Y,0:50,1:19,0:48"),
    (HOURS, "Model,Weld,Clamp,Seal|,hh:mm,hh:mm,hh:mm|X,1:18,0:52,1:15|Y,0:50,1:19,0:48"),
    (HOURS, "Station,X,Y|Weld (hh:mm),1:18,0:50|Clamp (hh:mm),0:52,1:19|Seal (hh:mm),1:15,0:48"),
    (HOURS, long("Model,Station,Time,Unit", "{m},{s},{c},hh:mm", FULL)),
    (HOURS, long("Model,Station,Time (hh:mm:ss)", "{m},{s},{c}:00", FULL)),
    (SECONDS, long("Model,Station,Time (mm:ss)", "{m},{s},{c}", FULL)),
    (SECONDS, "Model,Weld (m:ss),Clamp (m:ss),Seal (m:ss)|X,1:18,0:52,1:15|Y,0:50,1:19,0:48"),
    ("Model (s),A|X,4500|Y,60", workbook({"B2": "h:mm"}, T=[["Model", "A (h:mm)"], ["X", datetime.time(1, 15)], ["Y", "0:01"]])),
    # Number formats
    *((SECONDS, formatted(look)) for look in (33, 35, 56, 76, 78, 'h"時"mm"分"ss"秒"', "[$-F400]h:mm:ss AM/PM")),
    *((HOURS, formatted(look, 60)) for look in (32, "[h]:mm", 'h"h" mm"min"')),
    (SECONDS, workbook(dict.fromkeys(TIME_CELLS, '0"秒"'), T=ROWS)),
    *((WIDE, with_column(look, 0.93, 0.88)) for look in ("0%_)", "0.0%;[Red]-0.0%", "0.0% ", "%0", "_(0%_);(0%)")),
    (WIDE, with_column('0"%"', 93, 88)),
    (WIDE, with_column("#,##0.00 [$€-407]", 93, 88)),
    # Side calculations
    (WIDE, beside(["Shift hours", 7.5], ["Units a day", 450], ["Takt", 60])),
    (WIDE, beside(["Takt", 60, "s"], ["Breaks", 30, "min"], gap=3)),
    (WIDE, beside([], ["Available", 27000], ["Demand", 450], ["Takt", 60])),
    (WIDE, beside(["Assumptions"], ["Shifts", 2], ["Hours", 8])),
    (WIDE, beside(["Figure", "Amount"], ["Shifts", 62], ["Hours", 58], ["Days", 55])),
    (WIDE, "Model,Weld,Clamp,Seal,,OEE,0.85|X,78,52,75|Y,50,79,48"),
    (WIDE, "Model,Weld,,Clamp,Seal|X,78,,52,75|Y,50,,79,48"),
    ("Model,10,20|X,5,6|Y,7,8", "Model,Notes,,10,20|X,old,,5,6|Y,new,,7,8"),
    # The file's own make
    (WIDE, zipped(strict)),
    (WIDE, zipped(renamed)),
    (WIDE, workbook(T=[ROWS[0], ["X_x000D_", 78, 52, 75], ["_x0059_", 50, 79, 48]])),
    (WIDE, workbook(T=[["Model_x000D__x000A_", *ROWS[0][1:]], *ROWS[1:]])),
    (WIDE, after_rows(b"".join(b'<row r="%d"><c r="XFD%d" s="0"/></row>' % (n, n) for n in range(4, 999)))),
    (WIDE, edited(workbook(T=ROWS), b"<t>Weld</t>", b"<r><t>We</t></r><r><t>ld</t></r><rPh sb='0' eb='1'><t>x</t></rPh>")),
    (WIDE, edited(workbook(T=ROWS), b'<c r="C2"', b"<c")),
    # Changeovers
    *(([WIDE, PAIRS], with_matrix("M", [corner, "X", "Y"], ["X", None, 7], ["Y", 30, "-"])) for corner in ("From / To", "from\\to", "von/nach", "From")),
    ([WIDE, "From,To,Cost|Y,X,30|X,Y,7"], with_matrix("M", ["To / From", "X", "Y"], ["X", None, 30], ["Y", 7, None])),
    ([WIDE, PAIRS], with_matrix("Setup matrix", [None, "X", "Y"], ["X", None, 7], ["Y", 30, None])),
    ([WIDE, PAIRS], with_matrix("Changeover", ["Costs, 2026"], ["Model", "Y", "X"], ["X", 7, None], ["Y", None, 30])),
    ([WIDE, "From,To,Cost|X,Y,|Y,X,30"], [WIDE, "From/To;X;Y|X;;banned|Y;30;"]),
    ([WIDE, PAIRS], [WIDE, "from_product,to_product,changeover_cost|X,Y,7|Y,X,30"]),
    ([WIDE, PAIRS], [WIDE, "FROM / TO,x,y,Total,Checked|X,,7,7,yes|Y,30,,30,no|Total,30,7,37"]),
    ([WIDE, PAIRS], [WIDE, ",,,From / To,X,Y|,,,X,,7|,,,Y,30,"]),
    ([WIDE, PAIRS], [WIDE, PAIRS + "|Total,,37"]),
    *(([WIDE, PAIRS], [WIDE, PAIRS.replace("|", f"|{units}|", 1)]) for units in (",,DKK", "-,-,[€]", ",,points")),
    ([WIDE, PAIRS], [WIDE, "from_sku_id,to_sku_id,cost|X,Y,7|Y,X,30"]),
    ([WIDE, PAIRS], [WIDE, "machine_id,from_family,to_family,setup_cost,reason,crew,shift|Weld,X,Y,7,a,b,c|Weld,Y,X,30,a,b,c"]),
    # Times per piece
    *(
        ("Model,Weld (min),Clamp (min)|X,5,4|Y,5,4", table)
        for table in (
            long("Model,Station,Time", "{m},{s},{t} min/pc", [(m, 1, s, t) for m in "XY" for s, t in (("Weld", 5), ("Clamp", 4))]),
            "Times (min per unit)|Model,Weld,Clamp|X,5,4|Y,5,4",
        )
    ),
    # Orders
    ([WIDE, ORDERS], [WIDE, "order_id,variant_id,due_date,weight|A1,X,2026-03-02,2|A2,Y,2026-03-03,5"]),
    ([WIDE, ORDERS], [WIDE, "prod_order_id,item_id,planned_qty,completed_qty,status|A1,X,1,0,OPEN|A2,Y,1,0,OPEN"]),
    ([WIDE, ORDERS], [WIDE, "Order,Model,,Orders today,2|A1,X|A2,Y"]),
]  # fmt: skip
REFUSED = [
    ("Model,Op,Station,Time|X,10,A,5|X,20,B,6|Y,10,B,7|Y,20,A,8", "'A' comes before 'B' in row 3.*row 5"),
    ("Model,Seq,Station,Time|X,1,A,5|X,2,B,6|Y,1,B,7|Y,2,C,8|Z,1,C,1|Z,2,A,1", "'C' comes before 'A'"),
    ("Model,Station,Time|X,A,5|X,B,6|Y,B,7|Y,C,1|Y,A,8", "no one order"),
    ("Model,Op,Station,Time|X,10,WC-1,5|Y,10,wc 1,7|Y,20,B,7", "'WC-1' and 'wc 1'"),
    (long("product_id,machine_id,rate_units_per_hour", "{m},{s},{t}"), "is a rate"),
    (long("Model,Station,Time (pcs/h)", "{m},{s},{t}", FULL), "pcs/h"),
    (long("material,operation,work_center,description", "{m},{n},{s},fit"), "column of times"),
    (long("Model,Station,Time (per batch)", "{m},{s},{t}", FULL), "whole batch"),
    ("Model,Station,Time,Per quantity|X,A,50,10|Y,A,60,", "how many units"),
    ("Model,Station,Time (hh:mm)|X,A,1.15|Y,A,1:10", "not hours and minutes"),
    ("variant_id,sequence,station_id,processing_time", "nothing follows"),
    ([WIDE, "From / To,X,Y|X,0,|Y,30,0"], "free or banned"),
    ([WIDE, "from_product,to_product,changeover_minutes|X,Y,7|Y,X,30"], "every pair would be banned"),
    ([WIDE, "line,from_sku,to_sku,start,minutes,scrap|L1,X,Y,2025-03-01,7,4"], "one of 'minutes', 'scrap'"),
    ([WIDE, "machine_id,from_product,to_product,setup_cost|Weld,X,Y,7|Seal,X,Y,9"], "several stations"),
    ([WIDE, "Date;SeqRank;Ident;Paint Color;HPRC1|2025 10 1;1;A1;red;0"], "ROADEF"),
    (long("Product,Machine,Profit,Production Rate (units/hour)", "{m},{s},{n},{t}"), "is a rate"),
    (long("Material,Operation,Work Center,Setup,Labor", "{m},{n},{s},15,{t}"), "'Setup', 'Labor'"),
    (
        "Line,Station,Cycle Time (s),Output|1,Weld,50,72 units|1,Seal,40,90 units",
        r"'Cycle Time \(s\)': 'time'",
    ),
    (zipped(**{"times.csv": WIDE}), "zip archive"),
    (edited(workbook({"B2": "mm:ss"}, T=ROWS), b'numFmtId="45"', b'numFmtId="31"', STYLES), "a date"),
]
WARNED = [
    ("Model,Station,Time|X,A,5|X,B,6|Y,A,7", "no time for 'Y' at 'B'"),
    ("Model,Op,Station,Time|X,1,A,5|X,2,B,6|Y,1,A,7|Y,2,C,8", "'B' before 'C'"),
    ("Model,Op,Station,Time|X,1,A,5|X,2,B,6|X,3,A,6|Y,1,A,7", "comes back to 'A'"),
    ("product_id,operation_sequence,machine_id,time|X,1,M1,5|X,1,M2,6|Y,1,M1,7", "visiting both"),
    ("Model,Op,Station,Time|X,1,A,5|X,2,Paint,6|Y,1,A,7|Y,2,Piant,8", "'Paint' and 'Piant'"),
    ("Model,Station,Time|X,A,5|X,B,6|Y,B,7|Y,A,8", "no one order"),
    (beside(["Shift hours", 7.5], ["Units a day", 55], ["Takt", 60], gap=0), "'7.5' is read as"),
    ("Model,X,Y|X,0,7|Y,30,0", "not read as changeovers"),
    ([WIDE, PAIRS + "|X,Y,9"], "row 2 comes again"),
    *((f"{title}|{WIDE}", "Per quantity") for title in ("Times (minutes per lot):", "Seconds per 100 pcs")),
    *(([WIDE, f"Order,Model,{heading}|A1,X,|A2,Y,yes"], f"'{heading}'") for heading in ("Rush", "Gesperrt")),
]


@pytest.fixture
def load(read):
    def loaded(tables):
        tables = tables if isinstance(tables, list) else [tables]
        return read(*(t.replace("|", "\n") if isinstance(t, str) else t for t in tables), sequence="X,Y")

    return loaded


def facts(scenario):
    data = scenario.to_json()
    unit = {"mins": "min", "minutes": "min"}.get(data.get("time_unit"), data.get("time_unit", "").lower())
    times = scenario.line.times.tolist()
    return scenario.line.stations, scenario.models, times, unit, data.get("rules"), data.get("orders")


@pytest.mark.parametrize(("twin", "tables"), SAME, ids=range(len(SAME)))
def test_a_table_equals_its_plain_twin(load, twin, tables):
    assert facts(load(tables)) == facts(load(twin))


def test_a_column_of_run_times_is_no_model(read):
    scenario = read("Work center,Setup (min),Run (min)\nWeld,20,5\nSeal,15,4")
    assert (scenario.models, scenario.line.times.ravel().tolist()) == (("Product",), [5, 4])


@pytest.mark.parametrize(("tables", "cause"), REFUSED, ids=range(len(REFUSED)))
def test_a_refusal_names_the_true_cause(load, tables, cause):
    with pytest.raises(linesim.ScenarioError, match=cause):
        load(tables)


@pytest.mark.parametrize(("tables", "words"), WARNED, ids=range(len(WARNED)))
def test_a_guess_is_named(load, tables, words):
    assert words in " ".join(load(tables).warnings)


@pytest.mark.parametrize(("heading", "sequence"), [("Position", ["X", "Y"]), ("No", ["Y", "X"])])
def test_moved_rows_are_named_also_for_a_loaded_scenario(load, tmp_path, heading, sequence):
    (path := tmp_path / "moved.csv").write_text(f"{heading},Model\n2,Y\n1,X\n")
    scenario = linesim.load(load(WIDE), sequence=path)
    assert scenario.sequence == sequence and f"'{heading}'" in scenario.warnings[0]


def test_a_name_like_an_escape_survives_a_workbook(cli, tmp_path):
    (tmp_path / "t.csv").write_text("Model,Demand,Cycle time,Weld\nA_x0041_,1,60,50\n")
    cli("convert", str(tmp_path / "t.csv"), "--window", "70", "--out", str(tmp_path / "t.xlsx"))
    assert linesim.load(tmp_path / "t.xlsx").models == ("A_x0041_",)
