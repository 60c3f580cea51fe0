"""A model has one colour, in every picture and on every day."""

import pytest
from matplotlib.colors import to_hex
from pictures import axes, legend

import linesim
from linesim.report import style
from linesim.report.sequence_plot import plot_sequence
from linesim.report.yamazumi_plot import plot_yamazumi


def colors_in_legends(demands):
    """For each picture, the colour of each model that is built."""
    models = [{"name": name, "demand": demand, "times": [8]} for name, demand in demands.items()]
    scenario = linesim.load({"cycle_time": 10, "stations": [{"name": "S", "window": 12}], "models": models})
    run = linesim.simulate(scenario, [name for name, demand in demands.items() for _ in range(demand)])
    for plot in (linesim.plot_gantt, run), (plot_yamazumi, scenario), (plot_sequence, scenario, run.order):
        ax = axes(*plot)
        keys = zip(legend(ax), ax.get_legend().legend_handles, strict=True)
        yield {name: to_hex(key.get_facecolor()) for name, key in keys if name in demands}


def test_a_model_keeps_its_colour_whatever_else_is_built_or_listed():
    """M12 and M21 pick the same colour."""
    monday, *others = colors_in_legends({"Bus": 1, "M12": 1, "M21": 1, "Coupe": 1})
    assert len(set(monday.values())) == 4 and others == [monday, monday]
    for day in {"Coupe": 2, "M21": 1, "M12": 0, "Bus": 0}, {"Pickup": 0, "Coupe": 1, "Bus": 1}:
        for colors in colors_in_legends(day):
            assert colors == {name: monday[name] for name, demand in day.items() if demand}


@pytest.mark.parametrize("count", [12, 200])
def test_no_two_models_share_a_colour(count):
    names = [f"M{7 * number}" for number in range(count)]
    assert sorted(style.colors_by_name(names)) == sorted(style.model_colors(count))
