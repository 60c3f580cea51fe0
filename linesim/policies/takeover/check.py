"""Refuses the lines that `takeover` cannot run."""

from collections.abc import Mapping

import numpy as np

from linesim.common.errors import listed, shown
from linesim.scenario.scenario import Scenario
from linesim.scenario.stations import shown_time


def check(scenario: Scenario) -> None:
    """Stations must be separate, and a utility worker must be able to do each operation within the window."""
    line, spec, document = scenario.checked_line, scenario.spec, scenario.document
    bases, demand = scenario.bases, scenario.demand
    if line.overlapping:
        problem = f"{spec.policy} needs separate stations, but {listed(line.stations, most=3)} overlap"
        raise document.error(("layout",), problem, "Use `layout: separate`, or another policy.")
    windows = line.timetable.window
    for variant, station in np.argwhere((line.utility_times > windows) & (demand > 0)[:, None])[:1].tolist():
        model, name = spec.models[bases[variant]], line.stations[station]
        key = "utility_times" if model.utility_times else "times"
        step = name if isinstance(getattr(model, key), Mapping) else station
        needed = shown_time(line, line.utility_times[variant, station])
        problem = (
            f"under {spec.policy}, a utility worker needs {needed} "
            f"at station {shown(name)}, whose window is {shown_time(line, windows[station])}"
        )
        mend = "Lengthen the window, give shorter utility times, or use another policy."
        path = ("stations", station, "window") if spec.work else ("models", int(bases[variant]), key, step)
        raise document.error(path, problem, mend)
