"""The banned changeovers in proofs that two rules clash."""

from collections.abc import Iterator

from linesim.rules.changeovers.keys import ChangeoverRule
from linesim.rules.changeovers.measure import banned, changes_at
from linesim.scenario.scenario import Scenario
from linesim.search.hard_rule import HardRule


def hard_rules(scenario: Scenario) -> Iterator[HardRule]:
    return (_hard_rule(scenario, ban, number) for number, ban in enumerate(banned(scenario)))


def _hard_rule(scenario: Scenario, ban: ChangeoverRule, number: int) -> HardRule:
    sides = {f"from{number}": ban.before, f"to{number}": ban.after}
    return HardRule(
        f"the banned changeover from {ban.wording}",
        {"changeovers": [dict(zip(("from", "to"), sides, strict=True))]},
        lambda model: [("options", option) for option, has in sides.items() if has[model]],
        lambda sequence: changes_at(ban, scenario.rules.previous, sequence).any(),
    )
