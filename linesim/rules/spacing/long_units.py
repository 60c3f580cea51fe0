"""Describes the units that take long at a station as a condition, such as `sunroof and diesel`."""

import numpy as np

from linesim.common.arrays import Mask
from linesim.scenario.conditions import LONGEST, Units, names_of, parsed, quoted
from linesim.scenario.scenario import Scenario


def condition_for(scenario: Scenario, station: str, long: Mask) -> str:
    """A condition that exactly the `long` ones of `scenario.models` meet.

    It is built from the conditions of the station's work. It is empty if that has none, or if it would get
    too long.
    """
    written = [task.when for task in scenario.work if task.station == station and task.when]
    if not written:
        return ""
    models = [scenario.models[base] for base in scenario.bases.tolist()]
    traits = zip(models, scenario.colors, scenario.options, strict=True)
    units = Units((model, color, *options) for model, color, options in traits)
    # Terms are dropped from a clause in this order, so that plain names stay and whole conditions go.
    names = (name for condition in written for name in names_of(parsed(condition)))
    meeting = {
        term: units.meeting(term) for term in (*written, *map(quoted, (*dict.fromkeys(models), *names)))
    }
    short, left, clauses = (scenario.demand > 0) & ~long, long.copy(), list[str]()
    tasks = np.sum(list(meeting.values()), axis=0)
    while left.any():
        # A unit of the same model with these tasks and more is long too.
        unit = np.flatnonzero(left)[tasks[left].argmin()]
        terms = [term for term, mask in meeting.items() if mask[unit]]
        for term in list(terms):
            others = [meeting[other] for other in terms if other != term]
            if others and not (np.all(others, axis=0) & short).any():
                terms.remove(term)
        left &= ~np.all([meeting[term] for term in terms], axis=0)
        clauses.append(" and ".join(map(_as_part, terms)) if len(terms) > 1 else terms[0])
        if len(" or ".join(clauses)) > LONGEST:
            return ""
    return " or ".join(clauses)


def _as_part(condition: str) -> str:
    """The condition, in brackets if it needs them beside `and`."""
    whole = parsed(condition)
    return condition if isinstance(whole, str) or whole.word != "or" else f"({condition})"
