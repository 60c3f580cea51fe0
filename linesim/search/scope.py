"""The scenarios for which a bound, a proof or a method is known to hold.

It is skipped for all others, so a new key or rule starts with none.
"""

from collections.abc import Collection
from typing import NamedTuple

from linesim.common.frozen import derived
from linesim.scenario.rule_measures import constraints_of
from linesim.scenario.scenario import Scenario

ANY = None
SERIAL_LINE = frozenset({"layout", "end_at_start", "walk", "workers"})
"""The geometry of the papers' lines."""
PLANT = SERIAL_LINE | {"beside", "reach", "turns"}
"""With stations side by side, workers who reach upstream, and workers who take turns."""
WITHOUT_HALTS = PLANT | {"buffer", "outages"}
"""Also with buffers and outages, but only under a policy that never halts, where they cost nothing."""
_WHERE_IT_HALTS = {key: f"{key} on a line that halts" for key in WITHOUT_HALTS - PLANT}
WITH_HALTS = WITHOUT_HALTS.union(_WHERE_IT_HALTS.values())
"""Also with buffers and outages that halt the line."""

# Keys that leave the recurrences on the nominal times as they are. Every other key counts as geometry.
_NEUTRAL = {
    *(
        "version",
        "name",
        "time_unit",
        "tables",
        "shift",
        "objective",
        "sequence",
        "baseline",
        "rules",
        "policy",
    ),
    *("cycle_time", "conveyor", "window", "length", "stations", "models", "work", "orders"),
    *("utility_workers", "variability", "breakdowns"),
}


class Scope(NamedTuple):
    """The scenarios for which a claim holds. `Scope(ANY, ANY, ANY)` is all of them.

    `Scope(ANY, {"walk"}, ())` is lines with at most walks, and without constraints.
    """

    policies: Collection[str] | None
    """The names of the policies. A policy's own bounds give ANY, since no other policy uses them."""
    geometry: Collection[str] | None
    """The optional keys of the line and its stations that may be in use, such as `layout` and `turns`."""
    rules: Collection[str] | None
    """The constraints that may apply. A bound on all sequences holds under ANY."""

    def covers(self, scenario: Scenario) -> bool:
        return not self.lacks(scenario)

    def lacks(self, scenario: Scenario) -> list[str]:
        """The scenario's policy, keys and rules that lie outside the scope, in words."""
        parts = (
            ("the policy", {scenario.policy}, self.policies),
            ("the key", geometry_of(scenario), self.geometry),
            ("the rule", constraints_of(scenario), self.rules),
        )
        return [
            f"{noun} {name}"
            for noun, names, allowed in parts
            for name in sorted(names)
            if allowed is not ANY and name not in allowed
        ]


EVERYTHING = Scope(ANY, ANY, ANY)


@derived
def geometry_of(scenario: Scenario) -> frozenset[str]:
    """The keys of the line and its stations that the scenario uses and that change the recurrences."""
    return frozenset(
        _WHERE_IT_HALTS.get(key, key) if scenario.policy_facts.halts else key
        for section in (scenario.spec, *scenario.spec.stations)
        for key in section.model_fields_set - _NEUTRAL
        if getattr(section, key) != type(section).model_fields[key].default
    )
