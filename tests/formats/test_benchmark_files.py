import pytest

import linesim

MIX = "2\n3 0\n2\n93 80\n90\n91 51 \n70 60 \n"
CSPLIB = "% made up\n4 2 2\n1 2\n2 3\n0 3 1 0\n1 1 0 1\n"
ROADEF = {
    "vehicles.txt": "Date;SeqRank;Ident;Paint Color;HPRC1;LPRC1\n"
    "2003 9 5;7;001;3;1;0\n2003 10 1;1;004;1;1;1\n2003 10 1;2;003;1;1;1\n2003 10 1;3;002;2;0;1\n\n",
    "ratios.txt": "Ratio;Prio;Ident;\n1/2;1;HPRC1;\n2/3;0;LPRC1;\n",
    "paint_batch_limit.txt": "limitation;\n2;",
    "optimization_objectives.txt": "rank;objective name;\n1;paint_color_batches;\n"
    "2;high_priority_level_and_easy_to_satisfy_ratio_constraints;\n3;low_priority_level_ratio_constraints;\n",
}


def loaded(path, text):
    path.write_text(text)
    return linesim.load(path)


def roadef(folder, old="", new=""):
    for name, text in ROADEF.items():
        (folder / name).write_text(text.replace(old, new))
    return linesim.load(folder)


def test_mix(tmp_path):
    scenario = loaded(tmp_path / "a.mix", MIX)
    assert (scenario.policy, scenario.demand.tolist(), scenario.line.cycle) == ("forced", [3, 0], 90)
    assert (scenario.line.times.tolist(), scenario.line.window.tolist()) == ([[91, 70], [51, 60]], [93, 80])


def test_csplib_counts_broken_windows(tmp_path):
    assert linesim.evaluate(loaded(tmp_path / "a.txt", CSPLIB), "0,0,0,1").objective == 2


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("a.mix", MIX[:-4], "line 7: .*ends.* station 2, time 2"),
        ("a.mix", MIX + "5", "line 8: '5' is left over"),
        ("a.mix", MIX.replace("51", "x"), "line 6, station 1, time 2: 'x' is not"),
        ("a.mix", "999999999999\n1", "line 1: 999,999,999,999 models .*limit"),
        ("a.mix", "", "ends.* number of models"),
        ("a.txt", CSPLIB.replace("4 2 2", "5 2 2"), "line 2: .* 4 cars.* 5"),
        ("a.txt", CSPLIB.replace("0 3 1", "0 3 2"), "line 5, option 1: '2' .*flag"),
    ],
)
def test_faults_name_their_line(tmp_path, name, text, message):
    with pytest.raises(linesim.ScenarioError, match=message):
        loaded(tmp_path / name, text)


@pytest.mark.parametrize(("old", "new"), [("", ""), (";\n", "\n"), (";", "\t"), ("\n", "\r\n")])
def test_roadef(tmp_path, old, new):
    scenario = roadef(tmp_path, old, new)
    assert scenario.demand.tolist() == [2, 1, 0] and scenario.names(scenario.rules.previous) == ["M3"]
    assert [order.number for order in scenario.orders_in(scenario.given)] == ["004", "003", "002"]
    # Two purges, two windows of the high rule, and one of the low.
    assert linesim.evaluate(scenario).objective == 2_002_001


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("1/2", "half", "ratios.txt, line 2, Ratio"),
        ("002;2;0", "002;2;7", "vehicles.txt, line 5, HPRC1"),
        ("003", "004", "vehicles.txt, line 4.*used twice"),
    ],
)
def test_roadef_faults_name_their_line(tmp_path, old, new, message):
    with pytest.raises(linesim.ScenarioError, match=message):
        roadef(tmp_path, old, new)
