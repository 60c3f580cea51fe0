"""Exports that cannot be read as they stand are refused for their true cause, and the mend works."""

import pytest

import linesim

pytestmark = pytest.mark.filterwarnings("ignore")
TIMES = "Model,Weld,Clamp|X,50,40|Y,55,45"
PLAN = "Model,Demand,Stock,Reorder point|X,3,9,21|Y,2,8,22"
ROUTINGS = "{},Op,Work center,Time|X,Cut,Weld,50|X,Fit,Clamp,40|Y,Cut,Weld,55|Y,Fit,Clamp,45"
SAP = "Work center,Std Value 1,Std Value 2|Weld,7,50|Clamp,5,40"


def load(folder, tables, **keywords):
    paths = [folder / f"{at}.csv" for at in range(len(tables))]
    for path, table in zip(paths, tables, strict=True):
        path.write_text(table.replace("|", "\n"), encoding="utf-8")
    return linesim.load(paths, cycle_time=60, window=70, **keywords)


@pytest.mark.parametrize(
    ("tables", "cause", "columns", "sequence"),
    [
        ([TIMES, PLAN], "1.csv.*D1.*Reorder point.*ignore", {"Reorder point": "ignore"}, None),
        ([PLAN, TIMES], "0.csv.*D1.*Reorder point.*ignore", {"Reorder point": "ignore"}, None),
        ([ROUTINGS.format("Line")], "A1.*Line.*model", {"Line": "model"}, "X,Y"),
        ([ROUTINGS.format("Programme")], "A1.*Programme.*model", {"Programme": "model"}, "X,Y"),
        ([SAP], "Std Value 1.*Std Value 2.*time", {"Std Value 2": "time"}, None),
    ],
)
def test_the_error_names_the_column_and_its_mend_works(tmp_path, tables, cause, columns, sequence):
    with pytest.raises(linesim.ScenarioError, match=cause):
        load(tmp_path, tables, sequence=sequence)
    times = load(tmp_path, tables, columns=columns, sequence=sequence).to_json()["models"][0]["times"]
    assert times in ([50, 40], [[50], [40]])


@pytest.mark.parametrize("pair", ["X → Y", "X->Y", "X to Y"])
def test_a_pair_in_one_cell(tmp_path, pair):
    with pytest.raises(linesim.ScenarioError, match=r"A2.*From, To"):
        load(tmp_path, [TIMES, f"Changeover type,Duration|{pair},7"])
