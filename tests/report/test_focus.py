import pytest
from support import line_of

import linesim
from linesim.report.focus import check_choice, focus_of


def run_with_one_overrun(position, station, stations=21, units=120, time=15):
    heavy = [time if k == station else 5 for k in range(1, stations + 1)]
    scenario = linesim.load(line_of([[5] * stations, heavy], [units - 1, 1], policy="forced"))
    return linesim.simulate(scenario, ["B" if t == position else "A" for t in range(1, units + 1)])


@pytest.fixture(scope="module")
def run():
    return run_with_one_overrun(position=70, station=10)


@pytest.mark.parametrize("position, station", [(1, 1), (70, 10), (120, 21)])
@pytest.mark.parametrize("time", [15, 11], ids=["overrun", "close call"])
def test_the_default_is_where_the_trouble_is(position, station, time):
    focus = focus_of(run_with_one_overrun(position, station, time=time))
    assert station - 1 in focus.stations
    assert position - 1 in focus.units
    assert len(focus.stations) <= 8
    assert len(focus.units) == 20


def test_lone_trouble_lies_in_the_middle_between_its_neighbours(run):
    focus = focus_of(run)
    assert focus.stations == [8, 9, 10]
    assert focus.units.index(69) in (9, 10)


def test_a_small_run_is_shown_whole():
    focus = focus_of(run_with_one_overrun(2, 1, stations=4, units=25))
    assert (focus.stations, focus.units) == ([0, 1, 2, 3], range(25))


@pytest.mark.parametrize(
    "choice, stations",
    [
        ("S9,S10", [8, 9]),
        ("9-11", [8, 9, 10]),
        (" S11 – S9 , 2,", [1, 8, 9, 10]),
        ("20-", [19, 20]),
        ("1..2", [0, 1]),
        (["S3", 1], [0, 2]),
        (range(4, 6), [3, 4]),
        (7, [6]),
        ("ALL", list(range(21))),
    ],
)
def test_stations_by_name_number_and_range(run, choice, stations):
    assert focus_of(run, stations=choice).stations == stations


@pytest.mark.parametrize(
    "choice, first, last",
    [
        ("100-110", 100, 110),
        ("7", 7, 7),
        ("115-", 115, 120),
        ((3, 9), 3, 9),
        (range(5, 8), 5, 7),
        ("all", 1, 120),
    ],
)
def test_units_are_a_stretch_of_positions(run, choice, first, last):
    assert focus_of(run, units=choice).units == range(first - 1, last)


@pytest.mark.parametrize(
    "choice, stations",
    [
        ("A-1", [0]),
        ("A-1-B, left", None),
        ("B, left", [1]),
        ("1", [2]),
        ([1], [0]),
        ("all", [3]),
        ("A-1-1", [0, 1, 2]),
    ],
)
def test_a_name_wins_over_what_it_looks_like(choice, stations):
    mapping = line_of([[5] * 4])
    for station, name in zip(mapping["stations"], ["A-1", "B, left", "1", "all"], strict=True):
        station["name"] = name
    run = linesim.simulate(linesim.load(mapping), ["A"])
    if stations is None:
        with pytest.raises(linesim.ScenarioError, match="no station"):
            focus_of(run, choice)
    else:
        assert focus_of(run, choice).stations == stations


@pytest.mark.parametrize(
    "choice, words",
    [
        ({"stations": "s9"}, "'S9'"),
        ({"stations": "0"}, "from 1 to 21"),
        ({"stations": [22]}, "from 1 to 21"),
        ({"stations": "9-99"}, "'9-99'"),
        ({"stations": ""}, "no stations"),
        ({"units": []}, "no units"),
        ({"units": "100-140"}, "'100-140'.*outside"),
        ({"units": "0-5"}, "from 1 to 120"),
        ({"units": "9-3"}, "'9-3'.*backwards"),
        ({"units": "ten"}, "not a position"),
        ({"units": "-3"}, "not a position"),
        ({"units": 2.5}, "not a position"),
        ({"units": "²"}, "not a position"),
    ],
)
def test_a_bad_choice_is_refused_before_any_run(run, choice, words):
    with pytest.raises(linesim.ScenarioError, match=words) as refusal:
        check_choice(run.scenario, **choice)
    assert str(refusal.value).startswith(*choice)


def test_without_stations_there_is_nothing_to_plot():
    scenario = linesim.load({"models": [{"name": "A", "demand": 2}]})
    check_choice(scenario, units="1-2")
    with pytest.raises(linesim.ScenarioError, match="no stations to plot"):
        linesim.plot_gantt(linesim.simulate(scenario, "A,A"))


@pytest.mark.parametrize("time, shown", [(12.1, False), (15, True)])
def test_a_far_station_widens_the_view_only_for_real_trouble(time, shown):
    times = [5, 22, *[5] * 8, time, 5]
    run = linesim.simulate(linesim.load(line_of([times], policy="forced")), "A")
    assert (10 in focus_of(run).stations) == shown
