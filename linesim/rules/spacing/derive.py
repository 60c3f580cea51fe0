"""Spacing rules from operation times, by the formulas of the paper on setups and hired utility workers."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import compress
from typing import Any

import numpy as np
from numpy.typing import NDArray

from linesim.common.errors import ScenarioError, argument, shown, suggest
from linesim.common.numbers import plain
from linesim.rules.spacing.hires import timing_on
from linesim.rules.spacing.long_units import condition_for
from linesim.scenario.line import Line
from linesim.scenario.scenario import Scenario
from linesim.scenario.scenario_words import unit_words

KINDS = ("soft", "hard", "flexible")


@dataclass(frozen=True)
class DerivedRule:
    option: str
    at_most: int
    span: int
    station: int
    """From 0."""
    workers: int
    """Of a crew that is read as taking units in turn; 1 for one that works as one."""
    longest: int
    """With the option, in ticks and with the walk."""
    others: int
    """The longest time without it."""
    utility_time: int
    """The longest that a utility worker needs for a unit with the option."""
    is_condition: bool = False

    def room(self, positions: int) -> int:
        blocks, rest = divmod(positions, self.span)
        return blocks * self.at_most + min(rest, self.at_most)


@dataclass
class Derivation:
    scenario: Scenario
    line: Line
    kind: str
    rules: list[DerivedRule] = field(default_factory=list)
    new_options: dict[str, list[str]] = field(default_factory=dict)
    """Where no option marks a station's long models: a name for one, and the models that should carry it."""
    notes: list[str] = field(default_factory=list)

    def as_written(self, rule: DerivedRule) -> dict[str, Any]:
        """The rule as a scenario file holds it."""
        key = "when" if rule.is_condition else "option"
        written = {key: rule.option, "at_most": rule.at_most, "in": rule.span, "kind": self.kind}
        if self.kind == "flexible":
            written |= {"station": rule.station + 1, **timing_on(self.line, rule.station, rule.utility_time)}
        return written

    def basis(self, rule: DerivedRule) -> dict[str, Any]:
        line, station = self.line, rule.station
        ticks = {"with_option": rule.longest, "without": rule.others, "allowance": _allowance(line, station)}
        times = {name: plain(value / line.scale) for name, value in ticks.items()}
        workers = max(rule.workers, int(line.turns[station]))
        return {"station": line.stations[station], "workers": workers, **times}


def derive_spacing(scenario: Scenario, kind: str = "soft", *, crews_as_one: bool = False) -> Derivation:
    line = scenario.line
    if line is None:
        mend = "Add `stations` and each model's `times`."
        raise scenario.document.error(("stations",), "rules are derived from times, and there are none", mend)
    if kind not in KINDS:
        raise ScenarioError(f"there is no kind of rule {shown(kind)}", suggest(kind, KINDS), argument("kind"))
    derivation = Derivation(scenario, line, kind)
    built = scenario.demand > 0
    names = dict.fromkeys(option for options in scenario.options for option in options)
    carriers = {name: built & np.array([name in each for each in scenario.options]) for name in names}
    for station in range(len(line.stations)):
        workers = 1 if crews_as_one or line.turns[station] > 1 else int(line.workers[station])
        if rule := _rule_at(derivation, station, workers, carriers):
            derivation.rules.append(rule)
            if kind == "flexible":
                derivation.notes += _departures(derivation, rule, carriers[rule.option])
    if kind != "flexible":  # each flexible rule calls help to its own station
        derivation.rules = _tightest(derivation.rules)
    for rule in derivation.rules:
        if rule.option not in names and not rule.is_condition:
            derivation.new_options[rule.option] = list(compress(scenario.models, carriers[rule.option]))
        demand, room = int(scenario.demand[carriers[rule.option]].sum()), rule.room(scenario.units)
        if demand > room:
            outcome = "calls a utility worker" if kind == "flexible" else "breaks that rule"
            derivation.notes.append(
                f"{demand:,} units have {shown(rule.option)}, but {rule.at_most} in {rule.span} leaves room "
                f"for {room:,}: every sequence {outcome}."
            )
    if line.cv.any() and kind != "flexible":  # a flexible rule has a note of its own
        derivation.notes.append("This rests on the nominal times. Random times can overrun under any rule.")
    if line.timetable.shortens_last and derivation.rules:
        derivation.notes.append("The rules leave out that end_at_start shortens the last unit's windows.")
    if line.overlapping and derivation.rules:
        derivation.notes.append(
            "The rules take each station alone, so they leave out waits for the one before."
        )
    derivation.notes = list(dict.fromkeys(derivation.notes))  # stations may share a rule
    return derivation


def _allowance(line: Line, station: int) -> int:
    """How far a worker may fall behind and still finish within the window, his reach included."""
    return int(line.timetable.window[station] - line.timetable.slack[station])


def _rule_at(
    derivation: Derivation, station: int, workers: int, carriers: dict[str, NDArray[np.bool_]]
) -> DerivedRule | None:
    scenario, line = derivation.scenario, derivation.line
    built, name, turns = scenario.demand > 0, line.stations[station], int(line.turns[station])
    cycle = turns * line.cycle  # from one of a worker's units to his next
    times, allowance = line.times[:, station] + line.walk[station], _allowance(line, station)
    longest, long = int(times[built].max()), built & (times > workers * cycle)

    flexible, as_one = derivation.kind == "flexible", argument("crews_as_one", True)

    def no_rule(reason: str, *, calls: bool = True) -> None:
        uncounted = " Its utility workers will be missing from hires." if flexible and calls else ""
        derivation.notes.append(f"No rule for station {shown(name)}: {reason}.{uncounted}")

    if workers == 1 and longest - cycle > allowance:
        kind = int(np.where(built, times, -1).argmax())
        who = unit_words(scenario, np.array([kind]), 0) if scenario.orders else shown(scenario.models[kind])
        no_rule(f"{who} takes longer than the window, wherever it stands")
    elif not long.any():
        if longest > cycle:
            mend = f"if they do not, add {as_one}"
            no_rule(f"its {workers} workers keep up by taking units in turn; {mend}", calls=False)
    elif flexible and turns > 1:  # assumption 3
        no_rule(f"a flexible rule is for one worker, and {turns} take turns here")
    elif flexible and workers > 1:
        no_rule(f"a flexible rule is for one worker, and it has {workers}; if they work as one, add {as_one}")
    elif flexible and longest > 2 * cycle:  # assumption 4
        no_rule("a unit takes over two cycles, so one takeover does not let the worker catch up")
    elif (long == built).all():
        no_rule("every model takes longer than the station has, so it never catches up")
    else:
        if condition := condition_for(scenario, name, long):
            while condition in carriers and (carriers[condition] != long).any():
                condition = f"({condition})"  # a model or a colour has an option's name
            carriers[condition] = long
        option = condition or _option_of(long, scenario, carriers, f"long at {name}")
        others = int(times[built & ~carriers[option]].max())
        if workers > 1:
            at_most, span = workers, workers * scenario.units // int(scenario.demand[carriers[option]].sum())
        elif others < cycle:
            at_most = allowance // (longest - cycle)  # equation 5
            if flexible and at_most > (most := cycle // (longest - cycle)):  # assumption 4
                derivation.notes.append(
                    f"Station {shown(name)} has room for {at_most} in a row, but its rule allows {most}: "
                    "a takeover lets the worker catch up only if he is at most a cycle behind."
                )
                at_most = most
            span = at_most - (-at_most * (longest - cycle) // (cycle - others))  # equation 6
            if turns > 1:
                span = (span - 1) * turns + 1
                derivation.notes.append(
                    f"At station {shown(name)} only units {turns} apart meet the same worker. A rule cannot "
                    "tell them from the others, so it asks more than the station needs."
                )
        else:
            no_rule(
                f"a model without {shown(option)} takes the whole cycle, so the worker may never catch up"
            )
            return None
        if span > at_most:
            utility_time = int(line.utility_times[carriers[option], station].max())
            return DerivedRule(
                option, at_most, span, station, workers, longest, others, utility_time, bool(condition)
            )
        no_rule(f"too many units have {shown(option)} to space them")
    return None


def _departures(derivation: Derivation, rule: DerivedRule, has: NDArray[np.bool_]) -> Iterator[str]:
    """Why a flexible rule's calls are not the takeovers that its station needs."""
    line, built = derivation.line, derivation.scenario.demand > 0
    name, times = shown(line.stations[rule.station]), line.times[:, rule.station]
    needless = "so its rule may call a utility worker who is not needed."
    excess = rule.longest - line.cycle
    # The backlog of a unit with the option that comes one place too soon.
    too_soon = 2 * excess - (rule.span - 2) * (line.cycle - rule.others)
    if np.ptp(times[has]) or np.ptp(times[built & ~has]):  # assumption 1
        yield f"Station {name} has more than one time with or without the option, {needless}"
    elif rule.at_most > 1 or too_soon <= _allowance(line, rule.station):
        yield f"Station {name} can take some sequences that break {rule.at_most} in {rule.span}, {needless}"
    if line.cv[rule.station]:  # assumption 1
        yield f"Station {name} has random times, but its rule and hires rest on their means."
    if (crew := line.workers[rule.station]) > 1:  # assumption 3
        yield f"Station {name} has a crew of {crew}, but hires counts one utility worker for each call."


def _option_of(
    long: NDArray[np.bool_], scenario: Scenario, carriers: dict[str, NDArray[np.bool_]], fallback: str
) -> str:
    """The rarest option that all the long models carry and some other does not; else a new one."""
    units = {name: scenario.demand[has].sum() for name, has in carriers.items() if has[long].all()}
    known = {option for options in scenario.options for option in options}
    fitting = [name for name, count in units.items() if count < scenario.units and name in known]
    if fitting:
        return min(fitting, key=units.__getitem__)
    while fallback in carriers:
        fallback += "+"
    carriers[fallback] = long
    return fallback


def _tightest(rules: list[DerivedRule]) -> list[DerivedRule]:
    """Without the rules that another on the same option makes needless."""

    def overrules(one: DerivedRule, other: DerivedRule) -> bool:
        if one.option != other.option:
            return False
        if one.workers > 1 and other.workers > 1:
            return one.longest >= other.longest
        return one.room(other.span) <= other.at_most

    kept: list[DerivedRule] = []
    for rule in rules:
        if not any(overrules(each, rule) for each in kept):
            kept = [*(each for each in kept if not overrules(rule, each)), rule]
    return kept
