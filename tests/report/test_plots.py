import subprocess
import sys
import warnings
from concurrent.futures import ThreadPoolExecutor

import matplotlib as mpl
import numpy as np
import pytest
from matplotlib.colors import to_hex
from matplotlib.figure import Figure
from pictures import axes, bars, legend, named, pieces
from support import line_of

import linesim
from linesim.report import style
from linesim.report.convergence import plot_convergence
from linesim.report.sequence_plot import plot_sequence
from linesim.results.evaluation import Result
from linesim.rules.spacing.hires_exhibit import hiring_tables, plot_hiring
from linesim.scenario.policies import POLICIES
from linesim.scenario.sequence import level_sequence

pytestmark = pytest.mark.filterwarnings("error::UserWarning")


def tiny(policy="stop", **keys):
    """A stops the line at S1 from 12 to 14 and from 24 to 29, and B at S2 from 51 to 52."""
    mapping = line_of([[14, 8], [7, 13]], [2, 1], walk=1, time_unit="s", policy=policy, **keys)
    return linesim.simulate(linesim.load(mapping), "A,A,B")


def test_gantt_shows_work_stops_and_their_causes():
    ax = axes(linesim.plot_gantt, tiny())
    assert bars(ax, "work") == [(0, 14, 0), (15, 29, 0), (30, 37, 0), (14, 22, 1), (29, 37, 1), (39, 52, 1)]
    blue, orange = style.model_colors(2)
    assert [to_hex(color) for color in named(ax, "work")[0].get_facecolor()] == [blue, blue, orange] * 2
    assert [bar[:2] for bar in bars(ax, "stops")] == [(12, 14), (24, 29), (51, 52)]
    assert bars(ax, "overruns") == [(12, 14, 0), (24, 29, 0), (51, 52, 1)]
    assert [tick.get_text() for tick in ax.get_yticklabels()] == ["S1", "S2"]
    assert ax.get_xlabel().endswith("(s)")
    assert legend(ax) == ["A", "B", "Line stop", "Walk back", "Cause of the stop (s)"]


def test_gantt_marks_shed_work_with_its_amount():
    ax = axes(linesim.plot_gantt, tiny("forced"))
    assert named(ax, "shed")[0].get_xdata().tolist() == [12, 22, 44]
    assert [text.get_text() for text in ax.texts if text.get_color() == style.TROUBLE] == ["2", "5", "1"]
    assert not named(ax, "stops")


def test_a_unit_that_is_taken_over_is_the_utility_workers_alone():
    run = linesim.simulate(linesim.load(line_of([[12]], 3, policy="takeover")), "A,A,A")
    gantt, movement = axes(linesim.plot_gantt, run), axes(linesim.plot_movement, run)
    assert bars(gantt, "work") == [(0, 12, 0), (20, 32, 0)]
    assert bars(gantt, "stints") == [(10, 22, 0)]
    assert pieces(movement, "stints") == [[10, 0, 22, 12]]
    assert pieces(movement, "idle") == [[12, 0, 20, 0]]
    assert [named(ax, "shed")[0].get_xdata().tolist() for ax in (gantt, movement)] == [[16], [22]]


def test_andon_utility_workers_have_rows():
    run = tiny("andon", utility_workers=2)
    ax = axes(linesim.plot_gantt, run)
    assert [tick.get_text() for tick in ax.get_yticklabels()] == [
        "S1",
        "S2",
        "Utility worker 1",
        "Utility worker 2",
    ]
    assert len(run.trace.stints) == 3
    assert bars(ax, "pool") == [(one["start"], one["end"], 2 + one["helper"]) for one in run.trace.stints]


def test_an_operation_that_sheds_and_stops_the_line_bears_one_mark():
    run = linesim.simulate(linesim.load(line_of([[30]], policy="andon", utility_workers=1)), "A")
    ax = axes(linesim.plot_gantt, run)
    assert (run.metrics["overload"], run.metrics["stoppage"]) == (15, 3)
    assert (len(named(ax, "cause")), len(named(ax, "shed"))) == (1, 0)


def test_a_worker_drifts_stands_still_in_a_stop_walks_back_and_waits():
    ax = axes(linesim.plot_movement, tiny())
    work = [[0, 0, 12, 12], [12, 12, 14, 12], [15, 3, 24, 12], [24, 12, 29, 12], [30, 3, 37, 10]]
    assert pieces(ax, "work") == work
    assert pieces(ax, "walks") == [[14, 12, 15, 3], [29, 12, 30, 3], [37, 10, 38, 0]]
    assert pieces(ax, "idle", lane=1) == [[23, 0, 24, 0], [24, 0, 29, 0], [38, 0, 39, 0]]
    assert ax.get_ylabel().endswith("(s)")


def test_utility_workers_who_share_an_operation_are_counted_and_have_a_row_each():
    run = linesim.simulate(linesim.load(line_of([[30]], policy="side-by-side")), "A")
    ax = axes(linesim.plot_gantt, run)
    assert bars(ax, "pool") == [(3, 12, 1), (3, 12, 2)]
    assert "×2" in [text.get_text() for text in ax.texts]


def test_on_an_overlapping_line_a_worker_waits_beside_the_unit():
    run = linesim.simulate(linesim.load(line_of([[5, 5], [12, 5]], layout="overlapping")), "A,B")
    assert pieces(axes(linesim.plot_movement, run), "idle", lane=1) == [[15, 0, 20, 0], [20, 0, 22, 2]]


@pytest.mark.parametrize("plot", [linesim.plot_gantt, linesim.plot_movement])
@pytest.mark.parametrize("policy", POLICIES)
def test_a_long_line_shows_its_trouble_beside_the_legend(plot, policy):
    times, facts = np.random.default_rng(1).integers(6, 13, (3, 21)), POLICIES[policy]
    layout = "separate" if facts.takes_over or facts.minimises_utility_time else "overlapping"
    keys = {"utility_workers": 1} if facts.pooled else {}
    scenario = linesim.load(line_of(times.tolist(), 30, policy=policy, layout=layout, **keys))
    ax = axes(plot, linesim.simulate(scenario, level_sequence(scenario)))
    ax.figure.draw_without_rendering()
    assert named(ax, "shed" if facts.sheds else "cause")
    box = ax.get_legend().get_window_extent()
    assert ax.bbox.x1 <= box.x0 < box.x1 <= ax.figure.bbox.x1
    assert box.y0 >= 0
    assert len(ax.get_yticks()) <= 11


def test_the_legend_of_many_models_fits_beside_one_station():
    scenario = linesim.load(line_of([[14]] * 26, walk=1))
    ax = axes(linesim.plot_gantt, linesim.simulate(scenario, level_sequence(scenario)))
    ax.figure.draw_without_rendering()
    assert "and 12 more" in legend(ax)
    assert ax.get_legend().get_window_extent().y0 >= 0


def test_a_notebook_may_turn_interactive_during_its_first_plot():
    with mpl.rc_context({"interactive": False, "font.size": 20}):
        with style.styled():
            mpl.interactive(True)
        assert (mpl.is_interactive(), mpl.rcParams["font.size"]) == (True, 20)


def test_the_choice_sets_rows_time_and_colours():
    run = linesim.simulate(linesim.load(line_of([[9] * 4], 50)), ["A"] * 50)
    ax = axes(linesim.plot_gantt, run, stations="2-3", units="11-12")
    assert [tick.get_text() for tick in ax.get_yticklabels()] == ["S2", "S3"]
    assert ax.get_xlim() == pytest.approx((112, 146), abs=0.5)
    colors = map(to_hex, named(ax, "work")[0].get_facecolor())
    coloured = [bar for bar, color in zip(bars(ax, "work"), colors, strict=True) if color == style.PALETTE[0]]
    assert coloured == [(112, 121, 0), (122, 131, 0), (124, 133, 1), (134, 143, 1)]


def cars(sequence="Lux,Base,Base,Base,Lux,Van,Lux,Base,Van,Van,Base,Lux", names=("Base", "Lux", "Van")):
    order = sequence.split(",")
    kinds = zip(names, ("white", "red", "blue"), ([], ["roof", "navi"], ["navi"]), strict=True)
    spacing = [
        {"option": "roof", "at_most": 1, "in": 3},
        {"option": "navi", "at_most": 1, "in": 2, "kind": "flexible", "station": 2},
    ]
    models = [{"name": n, "demand": order.count(n), "color": c, "options": o} for n, c, o in kinds]
    rules = {"previous": [names[1]], "paint": {"batch_limit": 2}, "spacing": spacing}
    return linesim.load({"models": models, "rules": rules, "sequence": order})


def test_the_sequence_plot_shows_broken_windows_purges_and_calls():
    scenario = cars()
    ax = axes(plot_sequence, scenario, scenario.given)
    assert [bar[:2] for bar in bars(ax, "broken")] == [(0.5, 2.5), (4.5, 7.5)]
    assert (named(ax, "purges")[0].get_xdata() + 0.5).tolist() == [2, 5, 6, 7, 8, 9, 11, 12]
    assert named(ax, "past_limit")[0].get_xdata().tolist() == [4]
    navi = named(ax, "option")[1]
    cells = zip(navi.get_paths(), map(to_hex, navi.get_facecolor()), strict=True)
    assert [path.get_extents().x0 + 0.5 for path, color in cells if color == style.HELP] == [1, 6, 10]


def test_a_day_of_cars_wraps_and_loses_none():
    scenario = cars(",".join(["Base", "Lux", "Van", "Base"] * 325))
    ax = axes(plot_sequence, scenario, scenario.given)
    assert ax.get_xlim()[1] < 360
    assert sum(right - left for left, right, _ in bars(ax, "model")) == 1300
    purges = sum(len(marks.get_xdata()) for marks in named(ax, "purges"))
    assert purges == linesim.evaluate(scenario).metrics["purges"]


def test_the_hiring_plan_names_each_call_and_adds_up():
    scenario = cars()
    totals, calls = hiring_tables(scenario, scenario.given)
    assert calls.rows == [
        ("2–3", "2", "1", "Lux", "navi"),
        ("7–8", "2", "6", "Van", "navi"),
        ("11–12", "2", "10", "Van", "navi"),
    ]
    assert [row[1:] for row in totals.rows] == [("1–6", "1"), ("7–12", "1"), ("13–14", "0"), ("", "2")]
    assert linesim.evaluate(scenario).metrics["hires"] == 2
    ax = axes(plot_hiring, scenario, scenario.given)
    assert [bar[:2] for bar in bars(ax, "calls")] == [(1.5, 3.5), (6.5, 8.5), (10.5, 12.5)]
    assert [line.get_ydata()[0] for line in named(ax, "peak")] == [1, 1, 0]


def result_with(history, bound):
    rest = {"sequence": [], "metrics": {}, "objective": 5, "gap": 0.4, "method": "default", "seed": 0}
    rest |= {"scenario": tiny().scenario, "order": None}
    return Result(history=history, lower_bound=bound, status="feasible", evaluations=9, seconds=2, **rest)


@pytest.mark.parametrize("bound", [3, [3, 0]])
def test_convergence_steps_down_towards_the_bound(bound):
    ax = axes(plot_convergence, result_with([(0, 9), (0.5, 5)], bound), tiny().scenario)
    assert named(ax, "best")[0].get_xydata().tolist() == [[0, 9], [0.5, 5], [2, 5]]
    assert list(named(ax, "bound")[0].get_ydata()) == [3, 3]
    assert ax.get_ylabel() == "Stoppage (s)"


def test_convergence_says_when_nothing_feasible_was_found():
    ax = axes(plot_convergence, result_with([], 0), tiny().scenario)
    assert not named(ax, "best")
    assert any("feasible" in text.get_text() for text in ax.texts)


def test_users_text_stays_text(tmp_path):
    warnings.filterwarnings("ignore", "No installed font")
    names = (r"$\frac$", "_hidden", "車\tA")
    mapping = line_of([[14], [7], [7]], name="$a^$", time_unit="$")
    mapping["stations"][0]["name"] = r"\$x$"
    for model, name in zip(mapping["models"], names, strict=True):
        model["name"] = name
    run = linesim.simulate(linesim.load(mapping), names)
    plant = cars(",".join(names * 2), names)
    figures = [style.drawn(plot, run) for plot in (linesim.plot_gantt, linesim.plot_movement)]
    for figure in [*figures, style.drawn(plot_sequence, plant, plant.given)]:
        with mpl.rc_context({"svg.fonttype": "none"}):
            style.save_figure(figure, tmp_path / "plot.svg")
        drawing = (tmp_path / "plot.svg").read_text(encoding="utf-8")
        assert all(f">{name}<" in drawing for name in (r"$\frac$", "_hidden", "車 A"))


@pytest.mark.parametrize("name, head", [("a.png", b"\x89PNG"), ("a.SVG", b"<?xml"), ("a.pdf", b"%PDF")])
def test_the_suffix_picks_the_format(tmp_path, name, head):
    style.save_figure(style.new_figure(1, 1), tmp_path / name)
    assert (tmp_path / name).read_bytes().startswith(head)
    with pytest.raises(linesim.ScenarioError, match=r"\.png, \.svg or \.pdf"):
        style.save_figure(style.new_figure(1, 1), tmp_path / "a.bmp")
    assert [path.name for path in tmp_path.iterdir()] == [name]


def test_every_model_has_its_own_colour_and_none_is_troubles():
    assert len({*style.model_colors(200), style.TROUBLE, style.HELP}) == 202


def test_pyplot_gets_the_figure_and_keeps_the_users_settings():
    script = f"""
import sys, matplotlib, linesim
from linesim.report.style import drawn
run = linesim.simulate(linesim.load({line_of([[14]])}), "A")
drawn(linesim.plot_gantt, run)
assert "matplotlib.pyplot" not in sys.modules
matplotlib.use("pdf")
from matplotlib import pyplot
before = dict(matplotlib.rcParams)
assert linesim.plot_gantt(run).figure is pyplot.gcf()
figure, ax = pyplot.subplots(figsize=(3, 2))
assert linesim.plot_movement(run, ax) is ax and list(figure.get_size_inches()) == [3, 2]
assert len(pyplot.get_fignums()) == 2 and dict(matplotlib.rcParams) == before
"""
    subprocess.run([sys.executable, "-c", script], check=True)


def test_plots_in_threads_never_touch_the_users_settings():
    run, before = linesim.simulate(linesim.load(line_of([[14]])), "A"), dict(mpl.rcParams.copy())

    def plot(ax):
        ax.callbacks.connect("xlim_changed", lambda _: seen.append(dict(mpl.rcParams.copy())))
        linesim.plot_gantt(run, ax)

    seen = []
    with ThreadPoolExecutor(3) as pool:
        list(pool.map(style.drawn, [plot] * 3))
    assert seen and all(each == before for each in [*seen, dict(mpl.rcParams.copy())])


def test_a_plot_follows_the_users_style_and_size():
    from matplotlib import pyplot

    run = linesim.simulate(linesim.load(line_of([[14], [7]])), ["A", "B"])
    theirs = {"figure.figsize": (5, 4), "font.size": 14, "font.family": "serif"}
    with pyplot.style.context(["dark_background", theirs]):
        ax = linesim.plot_movement(run)
    pyplot.close(ax.figure)
    assert list(ax.figure.get_size_inches()) == [5, 4] and to_hex(ax.get_facecolor()) == "#000000"
    for text in (ax.xaxis.label, ax.get_xticklabels()[0], ax.get_legend().get_texts()[0]):
        assert (text.get_fontfamily(), to_hex(text.get_color())) == (["serif"], "#ffffff")
        assert text.get_fontsize() == pytest.approx(14, abs=1)
    assert to_hex(named(ax, "lanes")[0].get_facecolor()[0]) < "#40"


def test_a_character_comes_from_any_font_that_has_it_and_a_warning_names_the_others():
    # Of Matplotlib's own fonts, only STIX has the first. No font has the second, which is for private use.
    scenario = cars("⌖,B,C", ("⌖", "B", "C"))
    figure = style.drawn(plot_sequence, scenario, scenario.given)
    Figure.draw(figure, figure.canvas.get_renderer())  # Unlike ours, it warns of a missing character.
    assert b"/FontFile2" not in style.rendered(figure, "pdf")  # TrueType embedding blanks OpenType fonts.
    scenario = cars("\U0010abcd,B,C", ("\U0010abcd", "B", "C"))
    with pytest.warns(UserWarning, match="\U0010abcd"):
        style.drawn(plot_sequence, scenario, scenario.given)


def test_the_same_plot_gives_the_same_svg():
    scenario = cars()
    one, other = (style.rendered(style.drawn(plot_sequence, scenario, scenario.given), "svg") for _ in "ab")
    assert one == other


def test_of_many_rules_the_worst_are_shown_and_the_rest_are_counted():
    options = [f"o{number}" for number in range(190)]
    spacing = [{"option": name, "at_most": 1 + (at < 100), "in": 3} for at, name in enumerate(options)]
    spacing[-1]["kind"] = "hard"
    models = [{"name": "A", "demand": 2, "options": options}, {"name": "B", "demand": 2}]
    rules = {"spacing": spacing, "level": [{"when": name} for name in options[:10]]}
    scenario = linesim.load({"models": models, "rules": rules, "sequence": list("AABB")})
    ax = axes(plot_sequence, scenario, scenario.given)
    titles = [tick.get_text() for tick in ax.get_yticklabels()][1:]
    broken = sum("1 in 3" in title for title in titles)
    assert (len(titles), broken) == (40, 32) and any("o189" in title for title in titles)
    subtitle = named(ax, "subtitle")[0].get_text()
    assert "160" in subtitle and str(90 - broken) in subtitle
