"""Registers the built-in methods. The published ones have their papers' parameters as defaults."""

import re
from typing import Any

from linesim.common.errors import shown, suggest
from linesim.scenario.fields import InvalidValue, amount, count, flag, items, positive, positive_count
from linesim.search.method import METHODS, Method, Parameter
from linesim.search.scope import ANY, WITHOUT_HALTS

ONLY_FROZEN = frozenset({"frozen"})
FROZEN_AND_MIX = frozenset({"frozen", "keep_mix"})
PAIRINGS = ("hc1", "hc2", "hc3", "hc4")
ONE_WORKER_EACH = WITHOUT_HALTS - {"turns"}
WIDEST_BEAM = 10_000


def _read_share(value: Any) -> float:
    if (number := amount(value)) > 1:
        raise InvalidValue(f"{number} is above 1", "Write it as a share: 25% is 0.25.")
    return float(number)


def _read_above_zero(value: Any) -> float:
    return float(positive(value))


def _read_width(value: Any) -> int:
    if (width := positive_count(value)) > WIDEST_BEAM:
        raise InvalidValue(f"{width:,} states are too many to compare", f"Keep it to {WIDEST_BEAM:,}.")
    return width


def _choice(default: str | None, *choices: str) -> Parameter:
    def read(value: Any) -> str:
        if (word := str(value).strip().lower()) not in choices:
            raise InvalidValue(f"{shown(value)} is unknown", suggest(word, choices))
        return word

    return Parameter(default, read)


def _several(default: tuple[Any, ...], read_one: Any) -> Parameter:
    """One value, a list, or values between commas."""

    def read(value: Any) -> tuple[Any, ...]:
        values = value if isinstance(value, list | tuple) else str(value).strip("[]").split(",")
        if not values:
            raise InvalidValue("the list is empty", f"Write it like {','.join(map(str, default))}.")
        return items(read_one, values)

    return Parameter(default, read)


def _read_stages(value: Any) -> frozenset[str]:
    """Names of stages: a collection, or text with commas or plus signs between them."""
    from linesim.search.default import stage_names

    known = stage_names()
    given = (
        value
        if isinstance(value, list | tuple | set | frozenset)
        else re.split("[,+]", str(value).strip("[]"))
    )
    names = [name for each in given if (name := str(each).strip())]
    for name in names:
        if name not in known:
            raise InvalidValue(f"there is no stage {shown(name)}", suggest(name, known))
    return frozenset(names)


def _published_method(
    entry: str, honours: frozenset[str] | None, *, stations: bool, **parameters: Parameter
) -> Method:
    return Method(
        f"linesim.methods.{entry}",
        parameters,
        honours,
        stations,
        geometry=ONE_WORKER_EACH if stations else ANY,
        keeps_start=False,
    )


_START = _choice(None, "given", "random", "goal-chasing", *PAIRINGS)

PUBLISHED: dict[str, Method] = {
    "goal-chasing": _published_method("goal_chasing:search", ONLY_FROZEN, stations=True),
    "annealing": _published_method(
        "annealing:search",
        ANY,
        stations=False,
        temperature=Parameter(2000.0, _read_above_zero),
        final_temperature=Parameter(0.1, _read_above_zero),
        cooling=Parameter(0.95, _read_share),
        patience=Parameter(100, positive_count),
        reset=Parameter(True, flag),
        steps=Parameter(16_000, count),
        start=_START,
    ),
    "tabu": _published_method(
        "tabu:search",
        ANY,
        stations=False,
        neighbours=Parameter(20, positive_count),
        tenure=Parameter(10, count),
        steps=Parameter(800, count),
        start=_START,
    ),
    "genetic": _published_method(
        "genetic:search",
        ONLY_FROZEN,
        stations=False,
        population=Parameter(40, positive_count),
        crossover=Parameter(0.9, _read_share),
        elites=Parameter(1, count),
        mutation=Parameter(0.09, _read_share),
        generations=Parameter(400, positive_count),
    ),
    "descent": _published_method(
        "descent:search",
        ANY,
        stations=False,
        neighbourhood=_choice("insertion", "2s", "3sa", "3sb", "2-3sb", "insertion"),
        segment=Parameter(10, positive_count),
        start=_START,
    ),
    "hyper-heuristic": _published_method(
        "hyper_heuristic:search",
        ONLY_FROZEN,
        stations=True,
        regeneration=_choice("1", "1", "2", "3"),
        replaced=Parameter(0.5, _read_share),
        diversifications=Parameter(6, count),
    ),
    **{name: _published_method(f"pairing:{name}", ONLY_FROZEN, stations=True) for name in PAIRINGS},
    "ls-approximate": _published_method("ls_approximate:search", ONLY_FROZEN, stations=True, start=_START),
    "ls-exact": _published_method("ls_exact:search", ONLY_FROZEN, stations=True, start=_START),
    "grasp": _published_method(
        "grasp:search", ONLY_FROZEN, stations=True, candidates=Parameter(7, positive_count)
    ),
    "random": _published_method("sampling:search", ONLY_FROZEN, stations=False),
    "grasp-lp": _published_method(
        "grasp_lp:search",
        FROZEN_AND_MIX,
        stations=True,
        admission=_several((0.25, 0.5, 1.0), _read_share),
        iterations=Parameter(10, positive_count),
    ),
    "bdp": _published_method(
        "bdp:search", FROZEN_AND_MIX, stations=True, widths=_several((1, 36, 81, 126), _read_width)
    ),
}

METHODS.add(
    "default",
    Method(
        "linesim.search.default:default_method",
        {"skip": Parameter(frozenset(), _read_stages)},
        ANY,
        has_stages=True,
    ),
)
METHODS.add(
    "exact",
    Method(
        "linesim.methods.exact:solve",
        {"hint": Parameter(True, flag)},
        ANY,
        needs_evaluator=True,
        enumerates=True,
        has_stages=True,
    ),
)
for _name, _record in PUBLISHED.items():
    METHODS.add(_name, _record)
