"""What a replan takes over from the run that made its plan: the previous units, and a warning of holds."""

from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from linesim.common.errors import argument, listed, shown
from linesim.formats.result_file import EarlierResult, PastUnit, read_result, with_past_units
from linesim.formats.sequence_in import names_file
from linesim.results.evaluation import Evaluation
from linesim.scenario.rule_keys import keys_in_use
from linesim.scenario.scenario import Scenario, build
from linesim.study.replan.old_plan import OldPlan

MOST_NAMED = 6
NOTHING = EarlierResult([], [], {}, {})


def earlier_result(scenario: Scenario, plan: Any) -> EarlierResult | None:
    """What is known of the run behind the plan. For a launch list that is in the result.json beside it.

    None for a file that has no result with it.
    """
    if isinstance(plan, Evaluation):
        return EarlierResult(
            _previous_of(plan.scenario), [], getattr(plan, "holds", {}), getattr(plan, "rushes", {})
        )
    if not names_file(plan, scenario.document):
        return NOTHING
    path = Path(plan)
    path = path.with_name("result.json") if path.name in ("sequence.csv", "sequence.xlsx") else path
    return (path.suffix.lower() == ".json" and path.is_file() and read_result(path)) or None


def with_previous_of(scenario: Scenario, earlier: EarlierResult | None) -> tuple[Scenario, list[str]]:
    """The scenario with the plan's previous units, if a rule looks back at them, and any warning."""
    looks_back = any(key.uses_previous for key, _ in keys_in_use(scenario.spec.rules))
    own, units = _previous_of(scenario), earlier.previous if earlier else []
    if earlier is None and looks_back and not own:
        mend = f"If a shift came before it, give {argument('previous', ...)}."
        return scenario, [f"The plan's file does not say which units were launched before it. {mend}"]
    if not (units and looks_back) or own[-len(units) :] == units:
        return scenario, []
    warnings = ["The plan's previous units replace the scenario's own, which differ."] if own else []
    return build(with_past_units(scenario.document, units, argument("plan"))), warnings


def _previous_of(scenario: Scenario) -> list[PastUnit]:
    return [
        PastUnit(scenario.models[model], scenario.colors[model], tuple(scenario.options[model]))
        for model in scenario.rules.previous.tolist()
    ]


def lifted(
    earlier: EarlierResult | None, plan: OldPlan, holds: Mapping[str, int], rushes: Mapping[str, int]
) -> Iterator[str]:
    """A warning of the earlier replan's holds, and one of its rushes, that are not given again."""
    if earlier is None:
        yield "The plan has no result.json with it, so any holds and rushes of an earlier replan are lifted."
        return
    waiting = {order.number for order in plan.orders}.difference(plan.numbers[: plan.launched])
    still_binding = {number: at for number, at in earlier.holds.items() if at > plan.launched + 1}
    for keyword, was, now in (("hold", still_binding, holds), ("rush", earlier.rushes, rushes)):
        if gone := [number for number in was if number in waiting and number not in now]:
            orders = listed((f"{shown(number)} (position {was[number]:,})" for number in gone), MOST_NAMED)
            yield (
                f"The plan was made with a {keyword} on {orders}, which this replan lifts. "
                f"To keep it, give {argument(keyword)} again."
            )
