"""Prints the results of the studies: advise, balance, bench, compare, validate and yamazumi."""

import textwrap

import linesim
from linesim.cli.output import say, say_table
from linesim.common.words import figure

WIDTH = 100


def say_advice(advice: "linesim.Advice") -> None:
    from linesim.api.advise import tables_of
    from linesim.scenario.scenario_words import heading_of

    say("\n".join([heading_of(advice.scenario), "", *advice.summary]))
    for table in tables_of(advice):
        say(f"\n{table.title}:")
        say_table(table.columns, table.rows)
        if table.note:
            say(table.note)


def say_balance(balanced: "linesim.Balance") -> None:
    """Print a row for each station. Its list of tasks, in the last column, wraps."""
    from linesim.api.balance import balance_in_words

    heading, table, verdict = balance_in_words(balanced)
    say(heading)
    if not balanced.stations:
        return
    rows = [table.columns, *table.rows]
    *widths, load_width, _ = (max(map(len, column)) for column in zip(*rows, strict=True))
    say()
    for *cells, load, tasks in rows:
        head = "   ".join([*map(str.ljust, cells, widths), load.rjust(load_width), ""])
        first, *rest = textwrap.wrap(tasks, max(WIDTH - len(head), 40), break_on_hyphens=False)
        say("\n".join([head + first, *(" " * len(head) + more for more in rest)]))
    say(f"\n{verdict}")


def say_bench(done: "linesim.Bench") -> None:
    from linesim.api.bench import standings_table

    table = standings_table(done)
    say_table(table.columns, table.rows)
    if table.note:
        say(table.note)
    say(f"\n{done.resumed:,} of {done.runs:,} runs were in the table already." if done.resumed else "")


def say_comparison(comparison: "linesim.Comparison") -> None:
    from linesim.api.compare_result import tables_of

    for table in tables_of(comparison):
        say(table.title)
        say_table(table.columns, table.rows)
        say(f"{table.note}\n" if table.note else "")
    say(comparison.conclusion)


def say_validation(found: "linesim.Validation") -> None:
    from linesim.api.validate import checks_table

    say("\n".join(found.summary))
    if found.agree:
        table = checks_table(found)
        say()
        say_table(table.columns, table.rows)


def say_station_loads(chart: "linesim.Yamazumi") -> None:
    line, cycle = (
        chart.scenario.checked_line,
        f"{figure(chart.cycle_time)} {chart.scenario.time_unit}".strip(),
    )
    say(f"Work and walk per unit, against a cycle time of {cycle}:")
    say_table(("Station", "Lightest", "Average", "Heaviest"), ([*each.values()] for each in chart.stations))
    for name, turns in zip(line.stations, line.turns.tolist(), strict=True):
        if turns > 1:
            say(f"At {name}, {turns} workers take turns, so each has {turns} cycles for a unit.")
    say(f"\nWrote {chart.out}.")
