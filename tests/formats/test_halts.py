"""Buffers, breakdowns, outages and teams, in scenario files and in tables."""

import re

import pytest
from workbooks import workbook

import linesim

TIMES = "Model,Demand,Doors,Roof,Seats\nBase,3,55,48,50\nLux,1,68,78,60\n"
STATIONS = (
    "Station,Buffer capacity,Breakdowns every,Breakdowns last\nDoors,3,7200,3:00\nRoof,,-,-\nSeats,,,\n"
)
OUTAGES = "Station,Position,Lasts\nRoof,2,5:00\nDoors,4,12.5\n"
TEAMS = 'Team,Utility workers,Stations served,Response\nFront,2,"Doors, Roof",0:08\nAll round,1,,\n'
LINE = """\
cycle_time: 60
window: 70
policy: andon
stations:
  - {name: Doors, buffer: {capacity: 3}, breakdowns: {every: "2:00:00", lasts: 3:00}}
  - {name: Roof}
  - {name: Seats}
models: [{name: Base, demand: 3, times: [55, 48, 50]}, {name: Lux, demand: 1, times: [68, 78, 60]}]
outages:
  - {station: Roof, position: 2, lasts: 5:00}
  - {station: Doors, position: 4, lasts: 12.5}
utility_workers:
  - {name: Front, count: 2, stations: [Doors, Roof], response: 0:08}
  - {name: All round, count: 1}
"""


@pytest.fixture
def line(read):
    return read(LINE, suffix=".yaml")


def halts_of(scenario):
    return scenario.stations, scenario.outages, scenario.teams


def test_tables_say_what_the_file_says(read, line):
    assert line.stations[0].breakdowns == linesim.Breakdowns(every=7200, lasts=180)
    assert line.outages[0] == linesim.Outage(station="Roof", position=2, lasts=300)
    assert line.teams[0] == linesim.Team("Front", count=2, stations=["Doors", "Roof"], response=8)
    scenario = read(TEAMS, OUTAGES, TIMES, STATIONS, policy="andon")
    assert halts_of(scenario) == halts_of(line) and scenario.warnings == ()
    facts = (
        "Buffers.* 3 .*Doors",
        "Breakdowns.*Doors.* 7,200 s.* 180 s",
        r"Outages.*Roof.* 2 .* 300 s.*Doors.* 4 .* 12\.5 s",
        "Teams.*Front.*2.*2.*All round.*1.*3",
    )
    for fact, line in zip(facts, scenario.read_as[-4:], strict=True):
        assert re.search(fact, line)


@pytest.mark.parametrize("name", ["line.yaml", "line.json", "line.xlsx"])
def test_they_come_back(tmp_path, line, name):
    linesim.save(line, tmp_path / name)
    back = linesim.load(tmp_path / name)
    assert halts_of(back) == halts_of(line) and back.warnings == ()


def test_odd_teams_come_back_from_a_workbook(tmp_path):
    names = ["Doors, left", "All", "010"]
    zones = [{"count": 1, "stations": zone} for zone in (names, names[:1], ["All"], ["010"])]
    scenario = linesim.Scenario(
        cycle_time=60,
        policy="andon",
        stations=[{"name": name, "window": 70} for name in names],
        models=[{"name": "A", "demand": 1, "times": [50, 60, 70]}],
        utility_workers=[*zones, {"count": 4}, {"name": "=A1", "count": 0}],
    )
    linesim.save(scenario, tmp_path / "line.xlsx")
    assert linesim.load(tmp_path / "line.xlsx").teams == scenario.teams


@pytest.mark.parametrize(
    "tables",
    [
        ["team;count;stations;response_s\nFront;2;Doors|Roof;8\nAll round;1;all;\nTotal;3;;"],
        ["Zone,Team name,Size,Response time (s)\nDoors; Roof,Front,2,8\n*,All round,1,-"],
        [TEAMS, "Setting,Value\nUtility workers,3"],
    ],
)
def test_teams_as_people_write_them(read, line, tables):
    scenario = read(TIMES, *tables, policy="andon")
    assert scenario.teams == line.teams and scenario.warnings == ()


def test_the_sum_of_the_teams_is_no_team(read, line):
    scenario = read(TIMES, TEAMS + ",3,,", policy="andon")
    assert scenario.teams == line.teams and "rows above" in scenario.warnings[0]


def test_only_the_title_makes_a_duration_an_outage(read):
    times = [row.split(",") for row in TIMES.split()]
    rows = [["Station", "Pos", "Duration (s)"], ["Roof", 2, 30], ["Total", None, 30]]
    roster = [["Team", "Leader"], ["Front", "Night shift"]]
    scenario = read(workbook(Times=times, Outages=rows, Teams=roster), suffix=".xlsx")
    assert (scenario.outages, scenario.teams) == ((linesim.Outage(station="Roof", position=2, lasts=30),), ())
    assert read("Station,Position,Duration\nRoof,2,30\nDoors,1,40").line.times.tolist() == [[40, 30]]


def test_mtbf_is_simulated_only_on_request(read):
    stations = "Station,Walk,MTBF,MTTR\nDoors,1,7200,180\nRoof,1,,\nSeats,1,,"
    scenario = read(TIMES, stations)
    assert not scenario.varies and "breakdowns every" in scenario.warnings[0]
    scenario = read(TIMES, stations, columns={"MTBF": "breakdowns every", "MTTR": "breakdowns last"})
    assert scenario.stations[0].breakdowns == linesim.Breakdowns(every=7200, lasts=180)


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("capacity: 3", "capacity: 0", r"line 5, stations\[Doors\].buffer.capacity"),
        ("capacity: 3", "capacity: 3, stock: 4", r"line 5, .*stock: a stock of 4 is above"),
        ("capacity: 3", "stock: 1", r"line 5, .*capacity: .*missing"),
        ("{capacity: 3}", "3", r"line 5, .*buffer: .* \{capacity"),
        ("name: Seats", "name: Seats, buffer: {capacity: 1}", r"line 7, .*no station follows"),
        ('"2:00:00"', "2", r"line 5, .*every: .* often"),
        (", lasts: 3:00", "", r"line 5, .*lasts: .*missing"),
        ("lasts: 3:00", "lasts: 0", r"line 5, .*breakdowns.lasts"),
        ("station: Roof", "station: Rof", r"line 10, outages\[1\].station: .*'Roof'"),
        ("position: 4", "position: 5", r"line 11, .*position 5"),
        ("position: 4", "position: 0", r"line 11, outages\[2\].position"),
        ("12.5", "-1", r"line 11, outages\[2\].lasts"),
        ("[Doors, Roof]", "[Doors, Rof]", r"line 13, utility_workers\[Front\].stations\[2\]: .*'Roof'"),
        ("[Doors, Roof]", "[]", r"line 13, .*serves no station"),
        ("0:08", "soon", r"line 13, utility_workers\[Front\].response"),
        ("count: 1", "count: 0.5", r"line 14, utility_workers\[All round\].count"),
        (", count: 1", "", r"line 14, .*count: .*missing"),
        ("count: 1", "cuont: 1", r"line 14, .*Did you mean 'count'"),
        ("All round", "Front", r"line 14, .*used twice"),
    ],
)
@pytest.mark.parametrize("policy", ["andon", "forced"])
def test_what_cannot_be_is_refused_at_its_line(read, old, new, words, policy):
    with pytest.raises(linesim.ScenarioError, match=words):
        read(LINE.replace(old, new), suffix=".yaml", policy=policy)


@pytest.mark.parametrize(
    ("tables", "words"),
    [
        ([STATIONS.replace("Seats,", "Seats,2")], "cell B4.*no station follows"),
        ([STATIONS.replace("Doors,3", "Doors,0")], "cell B2.*capacity"),
        (["Station,Buffer capacity,Buffer stock\nDoors,3,4"], "cell C2.*above the capacity"),
        (["Station,Buffer stock\nDoors,4"], "cell B2.*capacity: this is missing. .* 'Buffer capacity'"),
        ([STATIONS.replace("3:00", "")], "cell C2.*lasts: this is missing. .* 'Breakdowns last'"),
        ([STATIONS.replace("7200", "2")], "cell C2.*often"),
        (["Station,Breakdowns every (h),Breakdowns last (min)\nDoors,2,3"], "cell C1: .* in min, but"),
        ([OUTAGES.replace("Roof", "Rof")], "cell A2.*Did you mean 'Roof'"),
        ([OUTAGES.replace(",4,", ",5,")], "cell B3.*position 5"),
        ([OUTAGES.replace(",4,", ",9:30,")], "cell B3"),
        ([OUTAGES.replace("12.5", "")], "cell C3: nothing stands under 'Lasts'"),
        (["Station,Position,Lasts"], "cell A1: .*header"),
        ([OUTAGES, OUTAGES], "second table.* outages"),
        ([TEAMS.replace("Roof", "Rof")], "cell C2.*Did you mean 'Roof'"),
        ([TEAMS.replace("1,,", "1,-,")], "cell C3: .*dash"),
        ([TEAMS.replace("1,,", '1,",",')], "cell C3.*serves no station"),
        ([TEAMS.replace("1,,", ",Seats,")], "cell B3: nothing stands under 'Utility workers'"),
        ([TEAMS.replace("All round", "Front")], "cell A3.*used twice"),
        ([TEAMS, "Setting,Value\nUtility workers,2"], "cell B1: .* 3,.*cell B2.* 2"),
    ],
)
def test_what_cannot_be_is_refused_at_its_cell(read, tables, words):
    with pytest.raises(linesim.ScenarioError, match=words):
        read(TIMES, *tables)


@pytest.mark.parametrize("policy", ["forced", "free", "side-by-side"])
def test_other_policies_say_what_they_ignore(line, policy):
    sequence = ["Base", "Lux", "Base", "Base"]
    scored = linesim.evaluate(line, sequence, policy=policy)
    of_halts, of_teams = scored.warnings
    assert re.search(f"Outages.*ignored.*{policy}.*stop.*andon", of_halts)
    assert re.search(f"teams.*ignored.*{policy}.*andon", of_teams)
    plain = line.replace(stations=[{"name": each.name} for each in line.stations], outages=None)
    assert scored.metrics == linesim.evaluate(plain, sequence, policy=policy).metrics


def test_breakdowns_in_two_units_are_questioned(read):
    (warning,) = read(LINE.replace('"2:00:00"', "120"), suffix=".yaml").warnings
    assert "line 5" in warning and "longer" in warning


def test_a_number_replaces_the_teams_with_a_warning(read, line):
    sequence = ["Base", "Lux", "Base", "Base"]
    for pooled in (
        read(LINE, suffix=".yaml", utility_workers=0),
        linesim.load(line, utility_workers=2, sequence=sequence),
    ):
        (warning,) = pooled.warnings
        assert pooled.teams == () and "one pool" in warning
        back = linesim.load(pooled, utility_workers=line.teams)
        assert back.teams == line.teams and back.warnings == ()


def test_evaluate_takes_a_number_or_teams(cli, read):
    line = read(TIMES, policy="stop", sequence="Base,Lux,Base,Base")
    alone, elsewhere = 8, [linesim.Team(count=1, stations=["Seats"])]
    for workers, stoppage in ((0, alone), (1, 0), (elsewhere, alone), ([{"count": 1, "response": 3}], 0)):
        keywords = {"policy": "andon", "utility_workers": workers}
        assert linesim.evaluate(line, **keywords).objective == stoppage
        assert linesim.evaluate_many(line, [line.given], **keywords).tolist() == [stoppage]
    linesim.save(line, "line.yaml")
    assert (
        cli("evaluate", "line.yaml", "--policy", "andon", "--utility-workers", 1, "--json").json["objective"]
        == 0
    )
    assert "no effect" in cli("evaluate", "line.yaml", "--utility-workers", 1).err
