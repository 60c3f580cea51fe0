"""Outages and breakdowns. They are checked under every policy, and count where the line halts."""

from collections.abc import Mapping

import numpy as np

from linesim.common.arrays import Floats, Ints
from linesim.scenario.document import Document
from linesim.scenario.fields import Number, exact
from linesim.scenario.policies import POLICIES, Policy
from linesim.scenario.spec import Outage, ScenarioSpec
from linesim.scenario.stations import station_index


def has_outages(spec: ScenarioSpec) -> bool:
    return bool(spec.outages) or any(station.breakdowns for station in spec.stations)


def breaks_down(spec: ScenarioSpec) -> bool:
    """Whether breakdowns are given and count under the policy."""
    return POLICIES[spec.policy].halts and any(station.breakdowns for station in spec.stations)


def facts_of(spec: ScenarioSpec) -> Policy:
    """The policy's record, with the metrics that it reports on this line."""
    has_buffers = any(station.buffer for station in spec.stations)
    return POLICIES[spec.policy].on_line(has_buffers, has_outages(spec))


def outages_in_effect(spec: ScenarioSpec) -> tuple[Outage, ...]:
    return tuple(spec.outages) if POLICIES[spec.policy].halts else ()


def check_outages(spec: ScenarioSpec, document: Document, units: int) -> None:
    index_of = station_index(spec, document)
    for index, outage in enumerate(spec.outages):
        index_of(outage.station, ("outages", index, "station"))
        if outage.position > units:
            problem = f"no unit stands at position {outage.position:,}"
            raise document.error(("outages", index, "position"), problem, f"Keep it to {units:,}.")


def outages_of(spec: ScenarioSpec, document: Document, ticks: Mapping[Number, int]) -> Ints:
    """A row of unit, station and length in ticks for each outage that counts under the policy."""
    index_of = station_index(spec, document)
    rows = [
        (outage.position - 1, index_of(outage.station, ("outages", index)), ticks[exact(outage.lasts)])
        for index, outage in enumerate(outages_in_effect(spec))
    ]
    return np.array(rows, dtype=np.int64).reshape(-1, 3)


def breakdowns_of(spec: ScenarioSpec, document: Document, cycle: Number, scale: int) -> tuple[Floats, Floats]:
    """Per station, the chance that an arrival brings a breakdown, and its mean length in ticks."""
    chance, lasts = np.zeros((2, len(spec.stations)))
    for index, station in enumerate(spec.stations):
        if station.breakdowns is None:
            continue
        if exact(station.breakdowns.every) < cycle:
            problem = "the station would break down more often than units arrive"
            mend = f"Give the mean time between two, in the cycle time's unit: at least {float(cycle):.12g}."
            raise document.error(("stations", index, "breakdowns", "every"), problem, mend)
        if POLICIES[spec.policy].halts:
            chance[index] = float(cycle) / float(station.breakdowns.every)
            lasts[index] = float(station.breakdowns.lasts) * scale
    return chance, lasts
