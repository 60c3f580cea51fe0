"""What a replan has changed, in words and as a table."""

from bisect import bisect_left
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from linesim.common.errors import listed
from linesim.common.words import Table, counted
from linesim.scenario.spec import Order
from linesim.study.replan.old_plan import Move, OldPlan

MOVE_COLUMNS = ("Order number", "Model", "From", "To", "Change")
MOVED = ("earlier", "later")
MOST_NAMED = 4
MOST_LISTED = 2000
SHIFTS = "shifts"


class Changes(NamedTuple):
    """A replan as the page shows it."""

    tables: list[Table]
    notes: dict[str, str]
    """By order number, a few words on each order that is held, rushed, resequenced, new or dropped."""


def plan_name(plan: OldPlan) -> str:
    """What the summary calls the plan, whose cost is taken with any new orders put in."""
    return "Plan" if list(plan.numbers) == plan.completed else "Plan with today's orders"


def missed_words(plan: OldPlan, holds: Mapping[str, int], rushes: Mapping[str, int]) -> str:
    """The holds and rushes that the plan does not keep, such as "the hold on 0071"."""
    at = {number: position for position, number in enumerate(plan.completed, 1)}
    missed = {
        "hold": [number for number, first in holds.items() if at[number] < first],
        "rush": [number for number, last in rushes.items() if at[number] > last],
    }
    return " or ".join(f"the {kind} on {listed(who, MOST_NAMED)}" for kind, who in missed.items() if who)


def moves_words(plan: OldPlan, moves: Sequence[Move]) -> str:
    moved, new = [move for move in moves if move.from_], [move.order for move in moves if not move.from_]
    distance = sum(abs(move.to - (move.from_ or 0)) for move in moved)
    waiting, far = counted(len(plan.orders) - plan.launched, "order"), counted(distance, "position")
    sentences = [f"Of the {waiting} still to launch, {len(moved):,} moved, by {far} in all."]
    sentences = sentences if moved else ["No order has moved."]
    if 0 < (pulled := len(resequenced_orders(plan, moves))) < len(moved):
        sentences.append(f"It is enough to resequence {pulled:,}; the others close up or make room.")
    for label, numbers in (("New", new), ("Dropped", plan.dropped)):
        if numbers:
            sentences.append(f"{label}: {listed(numbers, MOST_NAMED)}.")
    return " ".join(sentences)


def moves_table(plan: OldPlan, moves: Sequence[Move], orders: Sequence[Order]) -> Table:
    models, pulled = {order.number: order.model for order in orders}, resequenced_orders(plan, moves)

    def change(move: Move) -> str:
        if move.from_ is None:
            return "new"
        return SHIFTS if move.order not in pulled else "later" if move.to > move.from_ else "earlier"

    rows = [
        [move.order, models[move.order], str(move.from_ or ""), str(move.to), change(move)] for move in moves
    ]
    planned = plan.positions
    rows += [[number, "", str(planned[number]), "", "dropped"] for number in plan.dropped]
    return Table("Moves", MOVE_COLUMNS, rows)


def changes_of(
    plan: OldPlan, moves: Sequence[Move], table: Table, holds: Mapping[str, int], rushes: Mapping[str, int]
) -> Changes:
    """The holds and rushes with what became of them, and then the moves, whose `table` is given."""
    models, planned = {order.number: order.model for order in plan.orders}, plan.positions
    now = planned | {move.order: move.to for move in moves}
    asked = [(number, f"held until {first}", now[number] >= first) for number, first in holds.items()]
    asked += [
        (number, f"rushed to {last} or earlier", now[number] <= last) for number, last in rushes.items()
    ]
    asked.sort(key=lambda each: (each[2], now[each[0]]))
    rows = [
        [
            number,
            models[number],
            words,
            str(planned.get(number, "")),
            str(now[number]),
            "yes" if met else "NO",
        ]
        for number, words, met in asked
    ]
    columns = ("Order number", "Model", "Position asked for", "From", "To", "Met")
    cut = f"These are {MOST_LISTED:,} of {len(rows):,}." if len(rows) > MOST_LISTED else ""
    notes: dict[str, list[str]] = {}
    for number, words, met in asked:
        notes.setdefault(number, []).append(words if met else f"{words} (NOT MET)")
    for number, _, was, _, change in table.rows:
        if change != SHIFTS:
            notes.setdefault(number, []).append(f"moved from {was}" if change in MOVED else change)
    tables = [Table("Holds and rushes", columns, rows[:MOST_LISTED], cut), _moves_for_page(table)]
    return Changes(
        [each for each in tables if each.rows], {number: ", ".join(words) for number, words in notes.items()}
    )


def _moves_for_page(table: Table) -> Table:
    """The table with the orders that someone must handle first, and then those that only shift."""
    rows = sorted(table.rows, key=lambda row: row[-1] == SHIFTS)
    note = f"An order that {SHIFTS} is not resequenced: it only closes up or makes room."
    if len(rows) > MOST_LISTED:
        note += f" These are {MOST_LISTED:,} of {len(rows):,}; moves.csv has them all."
    title = f"{counted(len(rows), 'order')} not where the plan had {'it' if len(rows) == 1 else 'them'}"
    return Table(title, table.columns, rows[:MOST_LISTED], note)


def resequenced_orders(plan: OldPlan, moves: Sequence[Move]) -> set[str]:
    """The fewest orders to take out so that the others are in the old plan's order.

    The others are a longest increasing subsequence of their old positions.
    """
    planned, taken = plan.positions, {move.to: move.from_ for move in moves}
    places = [place for to in range(1, len(plan.orders) + 1) if (place := taken.get(to, to))]
    ends: list[int] = []  # For each length, the least end of an increasing subsequence.
    before: dict[int, int] = {}
    for place in places:
        length = bisect_left(ends, place)
        ends[length : length + 1], before[place] = [place], ends[length - 1] if length else 0
    kept, place = set(), ends[-1] if ends else 0
    while place:
        kept.add(place)
        place = before[place]
    return {move.order for move in moves if move.from_ and planned[move.order] not in kept}
