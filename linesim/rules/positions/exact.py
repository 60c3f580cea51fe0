"""The earliest and latest positions in the integer model."""

from linesim.scenario.copies import last_positions
from linesim.search.exact.placement import Placement, RuleModel


def keep_due_positions(placement: Placement) -> None:
    rules, last = placement.scenario.rules, last_positions(placement.scenario)
    for model in placement.built:
        placement.checkpoint()
        barred = placement.stands[rules.frozen : rules.earliest[model] - 1] + placement.stands[last[model] :]
        placement.model.add_bool_and(~row[model] for row in barred)


MODEL = RuleModel(keep=keep_due_positions)
