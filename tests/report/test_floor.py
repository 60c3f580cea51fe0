"""Orders, and stations with `beside`, `reach` and `turns`, in the plots and on the page."""

import numpy as np
import pytest
from matplotlib.colors import to_hex
from pictures import (
    axes,
    bars,
    clock,
    hover,
    legend,
    named,
    pieces,
    pixel,
    place,
    says,
    scrub,
    settle,
    situation_says,
)

import linesim
from linesim.report import style
from linesim.report.before import Before
from linesim.report.replan_words import changes_of, moves_table, moves_words
from linesim.report.sequence_plot import plot_sequence
from linesim.report.verdict import verdict_of
from linesim.results.evaluation import Result
from linesim.scenario.policies import POLICIES
from linesim.study.replan.old_plan import Move, plan_of

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

NUMBERS = ["071", "072", "073", "074", "075", "076"]
CAR_AND_VAN = style.colors_by_name(["Car", "Van"])
ROWS = ["Left", "Right\nbeside Left", "Pair\nworker 1 of 2", "Pair\nworker 2 of 2", "Rear\nreach 4 s"]


def floor(policy="forced", numbers=NUMBERS, option="roof", **keys):
    """Vans, and cars of which the first two have the option. It overruns at Right, Pair and Rear."""
    stations = [
        {"name": "Left", "window": 12},
        {"name": "Right", "window": 12, "beside": "Left"},
        {"name": "Pair", "window": 24, "turns": 2, "walk": 1},
        {"name": "Rear", "window": 12, "reach": 4},
    ]
    times = {"Left": (8, 0), "Right": (8, 5), "Pair": (16, 10), "Rear": (9, 8)}
    work = [{"station": name, "time": always} for name, (always, _) in times.items()]
    extra = {"when": f'"{option}"'} | ({"utility_time": 3} if policy == "takeover" else {})
    work += [{"station": name, "time": more} | extra for name, (_, more) in times.items() if more]
    orders = [
        {"number": number, "model": "Van" if n % 2 else "Car", "options": [option] * (n in (0, 2))}
        for n, number in enumerate(numbers)
    ]
    keys |= {"utility_workers": 1} if policy == "andon" else {}
    keys |= {"stations": stations, "work": work, "orders": orders, "policy": policy}
    return linesim.load(
        {"cycle_time": 10, "time_unit": "s", "models": [{"name": "Car"}, {"name": "Van"}]} | keys
    )


def run_of(policy="forced", **keys):
    return linesim.simulate(floor(policy, **keys), keys.get("numbers", NUMBERS))


def texts(ax, name=None):
    return [text.get_text() for text in ax.texts if text.get_gid() == name]


@pytest.mark.parametrize("policy", POLICIES)
def test_each_worker_has_a_gantt_row_with_his_own_operations(policy):
    run = run_of(policy)
    ax, trace = axes(linesim.plot_gantt, run), run.trace
    assert [tick.get_text() for tick in ax.get_yticklabels()][:5] == ROWS

    def row(unit, station):
        return (0, 1, 2 + unit % 2, 4)[station]

    own = np.argwhere(~trace.taken_over).tolist()
    assert sorted(bars(ax, "work")) == sorted((trace.start[t, k], trace.end[t, k], row(t, k)) for t, k in own)
    helped = [(one["start"], one["end"], row(one["unit"], one["station"])) for one in trace.stints]
    assert bars(ax, "stints") == helped
    assert named(ax, "beside")[0].get_ydata().round().tolist() == [0, 0, 1, 1]


@pytest.mark.parametrize("policy", POLICIES)
def test_workers_move_within_their_reach_and_their_window(policy):
    run = run_of(policy)
    ax, trace = axes(linesim.plot_movement, run), run.trace
    for station, length in enumerate((12, 12, 24, 16)):
        path = {
            (time, at) for piece in pieces(ax, "work", station, length) for time, at in (piece[:2], piece[2:])
        }
        for unit in np.flatnonzero(~trace.taken_over[:, station]):
            came = trace.conveyor_time(trace.arrival[unit, station])
            for time in (trace.start[unit, station], trace.end[unit, station]):
                assert (round(time, 6), round(float(trace.conveyor_time(time) - came), 6)) in path
    assert len(bars(ax, "reach")) == len(named(ax, "beside")) == 1
    assert texts(ax, "turn") == [str(unit % 2 + 1) for unit in np.flatnonzero(~trace.taken_over[:, 2])]


def test_a_worker_who_takes_turns_walks_back_to_his_own_next_unit():
    """He lets go of 071 at 36, at the border. 073 came at 32, so he meets it 5 s into the station."""
    assert [36, 24, 37, 5] in pieces(axes(linesim.plot_movement, run_of()), "walks", 2, 24)


def test_those_who_share_an_operation_are_counted_on_its_row():
    mapping = {"cycle_time": 10, "policy": "side-by-side"}
    mapping["stations"] = [{"name": "Pair", "window": 12, "turns": 2}]
    mapping["models"] = [{"name": "A", "demand": 1, "times": [5]}, {"name": "B", "demand": 1, "times": [30]}]
    ax = axes(linesim.plot_gantt, linesim.simulate(linesim.load(mapping), "A,B"))
    assert [int(text.get_position()[1]) for text in ax.texts if text.get_text() == "×2"] == [1]


def test_orders_go_by_their_number_and_have_their_models_colour():
    run = run_of()
    gantt, movement = axes(linesim.plot_gantt, run), axes(linesim.plot_movement, run)
    assert [to_hex(color) for color in named(gantt, "work")[0].get_facecolor()] == CAR_AND_VAN * 12
    assert legend(gantt)[:2] == legend(movement)[:2] == ["Car", "Van"]
    assert [text[:3] for text in texts(gantt) if text.startswith("07")] == NUMBERS * 4
    assert set(texts(movement, "order")) == set(NUMBERS)


def test_of_long_numbers_the_telling_end_is_shown():
    numbers = [f"WVW-2031-PLANT-7-{n}-0000" for n in range(6)]
    tags = [text for text in texts(axes(linesim.plot_gantt, run_of(numbers=numbers))) if "…" in text]
    assert {tag[-6:] for tag in tags} == {number[-6:] for number in numbers}


def test_the_sequence_plot_shows_an_order_books_rules():
    rules = {
        "spacing": [{"when": "Car and roof", "at_most": 1, "in": 2}],
        "level": [{"when": "Van"}],
        "changeovers": [{"from": "Van", "to": "Car", "cost": 3}, {"from": "Van", "to": "Van"}],
        "max_ahead": 1,
    }
    scenario = floor(rules=rules, sequence=NUMBERS)
    order = linesim.evaluate(scenario, ["071", "073", "072", "076", "074", "075"]).order
    ax = axes(plot_sequence, scenario, order)
    assert [tick.get_text() for tick in ax.get_yticklabels()] == [
        "Model",
        "Car and roof: 1 in 2",
        "Van: level, ±1",
        "'Van' to 'Car': costs 3",
        "'Van' to 'Van': banned",
        "Moved ahead: at most 1",
        "roof",
    ]
    assert ax.get_xticklabels()[1].get_text() == "073 (2)"
    assert [bar[:2] for bar in bars(ax, "broken")] == [(0.5, 2.5)]
    assert [bar[0] + 0.5 for bar in bars(ax, "changeover")] == [6, 4, 5]

    def heights(name):
        rises = np.array(
            [path.vertices[0, 1] - path.vertices[1, 1] for path in named(ax, name)[0].get_paths()]
        )
        return (rises / np.abs(rises).max()).round(6).tolist()

    assert heights("level") == [-0.5, -1, -0.5, 0, 0.5, 0]
    assert heights("ahead") == [0, 1, -1, 0, 1, -1]  # 074 and 076 are alike, and keep their order


def test_a_broken_rule_is_told_with_the_order_that_breaks_it():
    spacing = [{"option": "roof", "at_most": 1, "in": 2, "kind": "hard"}]
    scenario = floor(rules={"spacing": spacing, "changeovers": [{"from": "Van", "to": "Van"}]})
    run = linesim.simulate(scenario, ["071", "073", "072", "074", "075", "076"])
    sentences = verdict_of(run).sentences[:2]
    assert says(sentences, "'Van'", "'Van'", "position 4", "074 Van")
    assert says(sentences, "'roof'", "positions 1-2", "073 Car")


@pytest.mark.parametrize("rules", [{"keep_mix": "models"}, {"paint": {"batch_limit": 1}}])
def test_a_broken_mix_or_batch_is_told_with_the_order_that_breaks_it(rules):
    models = [{"name": name, "color": name} for name in ("Car", "Van")]
    orders = [{"number": n, "model": "Car" if n in "123" else "Van"} for n in "123456"]
    run = linesim.simulate(linesim.load({"models": models, "orders": orders, "rules": rules}), list("123456"))
    assert says(verdict_of(run).sentences[:1], "2 Car")


@pytest.mark.parametrize("policy", POLICIES)
def test_every_worker_of_the_replay_does_what_the_trace_says(show, policy):
    run = run_of(policy)
    page, trace = show(run), run.trace
    for name in ("arrival", "start", "end"):
        held = page.evaluate(f"report.run.{name}.map((row) => [...row])")
        assert np.array_equal(np.transpose(held), getattr(trace, name))
    units, stations = np.nonzero(~trace.taken_over)
    moments = trace.start[units, stations] + 0.5
    asked = list(
        zip(stations.tolist(), moments.tolist(), (units % 2 * (stations == 2)).tolist(), strict=True)
    )
    seen = page.evaluate("(asked) => asked.map((one) => report.run.worker(...one))", asked)
    assert [(one["activity"], one["unit"]) for one in seen] == [("working", unit) for unit in units]
    entries = np.array([0, 0, 12, 36])[stations]
    assert [one["depth"] for one in seen] == pytest.approx(
        trace.conveyor_time(moments) - 10 * units - entries
    )


def test_the_replay_stands_as_the_floor_does(show):
    page = show(run_of())
    scrub(page, 33)
    page.evaluate("report.replay.paintNow()")  # out of sight, it would wait
    spots = page.evaluate("report.replay.spots.map(({x, y, tip}) => [tip().title, x, y])")
    x, y = ({title: spot[n] for title, *spot in spots} for n in (0, 1))
    belt, entry = page.evaluate("((r) => [r.belts[0].y, r.x(r.belts[0], 36)])(report.replay)")
    assert y["Worker at Right"] < belt < y["Worker at Left"]
    assert x["Worker at Right"] == pytest.approx(x["Worker at Left"], abs=1)
    assert x["Worker 2 of 2 at Pair"] < x["Worker 1 of 2 at Pair"]
    assert x["Worker at Rear"] < entry

    shown = hover(page, "#gantt", middle := place(page, "gantt", 30, 3, 0.4))
    assert (shown["title"], shown["Model"], shown["Worker"]) == ("Order 072 at Pair", "Van", "2 of 2")
    assert pixel(page, "#gantt", place(page, "gantt", 23, 3)["x"], middle["y"]) == CAR_AND_VAN[1]
    assert hover(page, "#gantt", place(page, "gantt", 20, 2))["for roof"] == "10 s"


def test_the_page_opens_on_the_worst_stations_and_leads_to_them(show):
    """At Pair, 071 sheds 2 s, and 073, which starts 5 s late, 7 s."""
    page = show(run_of())
    assert page.locator("section").nth(1).get_attribute("id") == "hotspots"
    worst = page.locator("#hotspots tbody tr").first
    cells = [text.strip() for text in worst.locator("th, td").all_text_contents()]
    assert cells == ["Pair", "9 s", "4 s", "101.7%", "roof 100%", "Replay"]
    worst.locator("button").click()
    assert clock(page) == 56
    assert situation_says(page, "7 s", "073", "Pair")


def test_a_long_line_replays_the_part_that_is_chosen(show):
    stations = [{"name": f"S{k}", "window": 12} for k in range(90)]
    models = [{"name": "A", "demand": 2, "times": [15 if k == 60 else 5 for k in range(90)]}]
    scenario = linesim.load({"cycle_time": 10, "policy": "forced", "stations": stations, "models": models})
    page = show(linesim.simulate(scenario, "A,A"))
    for choice, wanted, unwanted in (("worst", {60}, {5}), ("5", {5}, {60}), ("all", set(range(90)), set())):
        page.select_option("#replay-stations select", choice)
        assert set(page.evaluate("report.replay.stations")) & (wanted | unwanted) == wanted

    # A chart that is far taller than the screen is painted where the reader has scrolled to.
    page.set_viewport_size({"width": 1280, "height": 600})
    page.evaluate("report.showAll()")
    for row in (0, 89):
        page.locator("#gantt").evaluate("(canvas, end) => canvas.scrollIntoView(!end)", row)
        settle(page)
        settle(page)
        assert pixel(page, "#gantt", **place(page, "gantt", 12 * row + 2, row, 0.6)) == style.PALETTE[0]


def test_a_replans_moves_are_listed_and_users_text_stays_text(show):
    option, numbers = "<img id=injected>$", [f"$<b id=injected>{n}$" for n in range(6)]
    scenario = floor(numbers=numbers, option=option, rules={"level": [{"when": f'"{option}"'}]})
    plan = plan_of(scenario, numbers, 1)
    moves = [Move(numbers[2], 3, 2), Move(numbers[3], 4, 3), Move(numbers[1], 2, 4)]
    run = linesim.simulate(scenario, [numbers[n] for n in (0, 2, 3, 1, 4, 5)])
    changes = changes_of(plan, moves, moves_table(plan, moves, scenario.orders), {}, {})
    page = show(run, against=Before("Plan", plan.sequence_in(scenario), moves_words(plan, moves), changes))
    rows = [row.locator("td").all_text_contents() for row in page.locator("#moves tbody tr").all()]
    assert rows == [
        [numbers[1], "Van", "2", "4", "later"],
        [numbers[2], "Car", "3", "2", "shifts"],
        [numbers[3], "Van", "4", "3", "shifts"],
    ]
    assert page.locator(".units b").all_text_contents() == run.order_numbers
    assert option in page.inner_text("#hotspots")
    shown = hover(page, "#gantt", place(page, "gantt", 5, 1))
    assert (shown["title"], shown[f'for "{option}"']) == (f"Order {numbers[0]} at Right", "5 s")
    assert page.locator("#injected").count() == 0


def test_numbers_and_conditions_stay_text_in_plots():
    numbers = [f"$^{n}^$" for n in range(6)]
    run = run_of(numbers=numbers, option="$^^$", rules={"level": [{"when": '"$^^$"'}]})
    plots = (
        (linesim.plot_gantt, run),
        (linesim.plot_movement, run),
        (plot_sequence, run.scenario, run.order),
    )
    for plot in plots:
        assert b"$^0^$" in style.rendered(style.drawn(*plot), "svg").replace(b"\\", b"")


def test_a_hold_that_the_search_missed_shows_as_a_broken_rule(show):
    run = run_of()
    search = {"status": "unknown", "method": "default", "evaluations": 3, "seconds": 1, "seed": 0}
    scored = {name: getattr(run, name) for name in ("sequence", "objective", "scenario", "order")}
    missed = Result(metrics=run.metrics | {"position_excess": 2}, lower_bound=4, gap=0.2, **scored, **search)
    page = show(run, result=missed)
    assert page.inner_text(".headline.bad").startswith("NOT FEASIBLE")
    assert page.locator(".cards span").all_inner_texts() == ["overload", "breaks a rule"]
    assert page.locator("#figures tr", has_text="position_excess").locator("td").last.inner_text() == "2"
