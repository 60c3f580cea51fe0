"""`keep_mix`, counted model by model."""

from collections import Counter
from collections.abc import Iterator

import numpy as np

from linesim.scenario.scenario import Scenario
from linesim.study.validate.recount import Launched


def recount(scenario: Scenario, launched: Launched) -> Iterator[tuple[str, float]]:
    units, by_models = launched.units, scenario.spec.rules.keep_mix == "models"
    kinds = (
        np.array([unit.model.name for unit in units])
        if by_models
        else scenario.rules.mix_of[launched.sequence]
    )
    positions = np.arange(1, len(units) + 1)
    for kind, demand in Counter(kinds.tolist()).items():
        count, share = np.cumsum(kinds == kind), positions * demand / len(units)
        yield "mix_excess", np.abs(count - np.clip(count, np.floor(share), np.ceil(share))).sum()
