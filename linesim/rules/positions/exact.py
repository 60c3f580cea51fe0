"""The earliest and latest positions in the integer model."""

from linesim.search.exact.placement import Placement, RuleModel


def keep_due_positions(placement: Placement) -> None:
    rules = placement.scenario.rules
    for model in placement.built:
        placement.checkpoint()
        barred = placement.stands[: rules.earliest[model] - 1] + placement.stands[rules.latest[model] :]
        placement.model.add_bool_and(~row[model] for row in barred)


MODEL = RuleModel(keep=keep_due_positions)
