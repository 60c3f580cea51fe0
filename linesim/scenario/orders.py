"""An order list: each unit has a number, and may have its own colour, options and positions.

The engines know only models. So orders of one model that differ in something that a rule or a task looks at
become variants of it, listed behind the file's own. Orders of one variant launch in the order listed.
"""

from collections import Counter
from collections.abc import Hashable
from typing import NamedTuple

from linesim.common.errors import shown, suggest
from linesim.scenario.document import Document
from linesim.scenario.rule_keys import needs_colors, options_named
from linesim.scenario.rule_record import sees_all_traits
from linesim.scenario.spec import Model, Order, ScenarioSpec, names_in_conditions

LONGEST_LABEL = 30
"""A variant is named after its colour and options. If that is longer, its first order's number is used."""


class OrderedUnit(NamedTuple):
    """An order, with the colour and options that its model adds."""

    number: str
    model: str
    """As the user named it."""
    color: str | None
    options: tuple[str, ...]
    variant: int
    """Its index in the scenario's models."""


class _Traits(NamedTuple):
    color: str | None
    options: tuple[str, ...]
    earliest: int | None
    latest: int | None

    def label(self) -> str:
        bounds = (self.earliest and f"from {self.earliest}", self.latest and f"by {self.latest}")
        return " ".join(part for part in (self.color, *self.options, *bounds) if part) or "plain"


def with_demand(spec: ScenarioSpec, document: Document) -> ScenarioSpec:
    """The scenario with every model's demand filled in: as given, or else counted from the orders."""
    names = dict.fromkeys(model.name for model in spec.models)
    numbers: set[str] = set()
    for index, order in enumerate(spec.orders):
        if order.model not in names:
            problem = f"there is no model {shown(order.model)}"
            raise document.error(("orders", index, "model"), problem, suggest(order.model, names))
        if order.number in numbers:
            problem = f"the order number {shown(order.number)} is used twice"
            raise document.error(("orders", index, "number"), problem, "Give each unit its own.")
        numbers.add(order.number)
    ordered = Counter(order.model for order in spec.orders)
    for index, model in enumerate(spec.models):
        path, given = ("models", index, "demand"), "demand" in model.model_fields_set
        if not (given or spec.orders):
            raise document.error(path, "no demand is given", "Add the number of units, or an order list.")
        if given and spec.orders and model.demand != ordered[model.name]:
            problem = f"the demand is {model.demand}, but the order list has {ordered[model.name]}"
            raise document.error(path, problem, "Make them agree, or leave the demand out.")
    if not spec.orders:
        return spec
    if numbers == ordered.keys() and any(order.number != order.model for order in spec.orders):
        problem = "the order numbers are the names of the models, so a sequence could mean either"
        raise document.error(("orders",), problem, "Put a letter before each order number.")
    models = [model.model_copy(update={"demand": ordered[model.name]}) for model in spec.models]
    return spec.model_copy(update={"models": models})


def with_variants(
    spec: ScenarioSpec, document: Document
) -> tuple[ScenarioSpec, list[int], list[int], tuple[OrderedUnit, ...]]:
    """The scenario with its variants added as models, two numbers for each of those, and the checked orders.

    The first number is the variant's model. The second is equal where only a plug-in tells variants apart.
    """
    bases = list(range(len(spec.models)))
    if not spec.orders:
        return spec, bases, bases, ()
    index_of = {model.name: index for index, model in enumerate(spec.models)}
    named = names_in_conditions(spec)
    ruled, color_rule = options_named(spec.rules) | named, needs_colors(spec.rules)
    traits = [_traits(spec, document, n, spec.models[index_of[o.model]]) for n, o in enumerate(spec.orders)]
    sees_all = sees_all_traits(spec.rules)
    groups: dict[tuple[int, _Traits, Hashable], list[int]] = {}
    for number, (order, own) in enumerate(zip(spec.orders, traits, strict=True)):
        if color_rule and not own.color:
            problem = f"the {color_rule} rule needs a colour"
            raise document.error(("orders", number, "color"), problem, "Add one.")
        options = tuple(sorted(ruled.intersection(own.options)))
        telling = own._replace(color=own.color if color_rule or own.color in named else None, options=options)
        # A plug-in may see more than the built-in rules, which makes more variants but leaves the mix alone.
        more: Hashable = (
            order.number if document.orders_apart else (own.color, *sorted(own.options)) if sees_all else ()
        )
        if order.number in document.new_orders:
            more = ("new", more)
        groups.setdefault((index_of[order.model], telling, more), []).append(number)

    models, taken = list(spec.models), set(index_of)
    kinds = Counter(base for base, *_ in groups)
    mix_groups, firsts = list(bases), dict[tuple[int, _Traits], int]()
    orders: dict[int, OrderedUnit] = {}
    for (base, telling, more), members in groups.items():
        shared = _shared([traits[member] for member in members])
        model, index = spec.models[base], base
        # A previous unit of this model must not take on the colour of today's orders.
        if kinds[base] == 1 and (
            model.name not in spec.rules.previous
            or (_is_as_written(model, telling, ruled, named) and not more)
        ):
            models[base] = model.model_copy(update=shared)
        else:
            is_readable = (len(label := telling.label()) <= LONGEST_LABEL or not named) and not more
            name = unused_name(
                f"{model.name} {label if is_readable else spec.orders[members[0]].number}", taken
            )
            index, models[base] = len(models), model.model_copy(update={"demand": 0})
            models.append(model.model_copy(update={**shared, "name": name, "demand": len(members)}))
            bases.append(base)
            mix_groups.append(firsts.setdefault((base, telling), index))
        for member in members:
            own = traits[member]
            orders[member] = OrderedUnit(
                spec.orders[member].number, model.name, own.color, own.options, index
            )
    in_order = tuple(orders[number] for number in range(len(orders)))
    return spec.model_copy(update={"models": models}), bases, mix_groups, in_order


def _is_as_written(model: Model, telling: _Traits, ruled: set[str], named: set[str]) -> bool:
    """Whether the rules and tasks see no difference between these orders and the model itself."""
    same_color = telling.color == model.color or (telling.color is None and model.color not in named)
    return same_color and set(telling.options) == ruled.intersection(model.options)


def unused_name(wanted: str, taken: set[str]) -> str:
    """The name, with a number added if it is taken. The result is added to `taken`."""
    name, number = wanted, 1
    while name in taken:
        number += 1
        name = f"{wanted} ({number})"
    taken.add(name)
    return name


def _traits(spec: ScenarioSpec, document: Document, index: int, model: Model) -> _Traits:
    order: Order = spec.orders[index]
    earliest = max(filter(None, (order.earliest, model.earliest)), default=None)
    latest = min(filter(None, (order.latest, model.latest)), default=None)
    if earliest and latest and earliest > latest:
        problem = f"earliest ({earliest}) comes after latest ({latest})"
        raise document.error(("orders", index), problem, "Change one of them.")
    options = tuple(dict.fromkeys((*model.options, *order.options)))
    return _Traits(order.color or model.color, options, earliest, latest)


def _shared(traits: list[_Traits]) -> dict[str, object]:
    """The keys of a variant: the colour and options that all its orders have, and their positions."""
    first, common = traits[0], set(traits[0].options).intersection(*(other.options for other in traits))
    return {
        "color": first.color if all(other.color == first.color for other in traits) else None,
        "options": tuple(option for option in first.options if option in common),
        "earliest": first.earliest,
        "latest": first.latest,
    }
