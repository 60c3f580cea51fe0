"""Reads the balancing benchmarks (ALWABP, `.IN2` and `.alb` files), keeping line numbers for errors."""

import re
from collections.abc import Callable
from typing import Any, NamedTuple

from linesim.balancing.task_spec import UNABLE
from linesim.common.errors import ScenarioError, shown, suggest
from linesim.scenario.document import Document, PlacedDict, PlacedList
from linesim.scenario.fields import InvalidValue, Number, amount, positive_count

_SECTIONS = (
    "<number of tasks>",
    "<number of stations>",
    "<cycle time>",
    "<task times>",
    "<precedence relations>",
)
_IGNORED_SECTIONS = ("<order strength>", "<optimal salbp-1 value>")
_TWO_SIDED_PROBLEM = "this is a two-sided line, which balancing does not solve"
_TWO_SIDED_MEND = "It balances one-sided lines only, and ignoring the sides would give a wrong answer."
_SIDES = re.compile("direction|side|mated")
_PAIR_GAP = re.compile(r"[\s,;]+")
_MAYBE_THOUSANDS = re.compile(r"[1-9][0-9]{0,2},[0-9]{3}")


class _Line(NamedTuple):
    """A line of the file that is not blank, without its comment."""

    source: str
    number: int
    text: str

    def error(self, problem: str, mend: str, field: str = "") -> ScenarioError:
        return ScenarioError(problem, mend, f"{self.source}, line {self.number}, {field}".removesuffix(", "))

    def read(self, read: Callable[[str], Any], word: str, field: str) -> Any:
        try:
            return read(word)
        except InvalidValue as invalid:
            raise self.error(invalid.problem, invalid.mend, field) from None

    def task(self, word: str, count: int) -> int:
        if not re.fullmatch("[0-9]{1,9}", word) or not 1 <= int(word) <= count:
            raise self.error(f"there is no task {shown(word)}", f"Use a number from 1 to {count}.")
        return int(word)


def parse_benchmark(text: str, source: str) -> Document | None:
    """The text as the keys of a task file, or None if it is in none of these formats."""
    stripped = (line.partition("#")[0].strip() for line in text.split("\n"))
    lines = [_Line(source, number, line) for number, line in enumerate(stripped, 1) if line]
    if lines and re.fullmatch("<[^<>]+>", lines[0].text):
        return _parse_sections(lines)
    return _parse_rows(lines) if lines and lines[0].text.isdecimal() else None


def _parse_rows(lines: list[_Line]) -> Document:
    """A count, a row per task, and pairs. An `.IN2` row has one time, and an ALWABP row one per worker."""
    count = lines[0].read(positive_count, lines[0].text, "number of tasks")
    rows = lines[1 : count + 1]
    if len(rows) < count:
        mend = f"Check the count on line {lines[0].number}, and that the file is whole."
        raise lines[-1].error(f"the file ends after {len(rows)} of {count} tasks", mend)
    if all(re.search(r"[0-9]\s+[LRE]$", row.text) for row in rows):
        raise rows[0].error(_TWO_SIDED_PROBLEM, _TWO_SIDED_MEND)
    workers = [str(number) for number in range(1, len(rows[0].text.split()) + 1)]
    tasks = PlacedList()
    for index, row in enumerate(rows):
        if len(words := row.text.split()) != len(workers):
            problem = f"this row has {len(words)} times, and the first has {len(workers)}"
            raise row.error(problem, f"Mend the row, or the number of tasks on line {lines[0].number}.")
        times = [row.read(_time_or_unable, word, f"time of task {index + 1}") for word in words]
        own = {"by_worker": dict(zip(workers, times, strict=True))} if len(times) > 1 else {"times": times[0]}
        tasks.append({"name": str(index + 1), **own})
        tasks.places[index] = row.number
    _add_predecessors(tasks, lines[count + 1 :])
    notes = () if lines[count + 1 :] or count == 1 else (_no_precedence_warning(lines[0].source),)
    return Document({"tasks": tasks, "workers": workers if len(workers) > 1 else []}, lines[0].source, notes)


def _no_precedence_warning(source: str) -> str:
    return f"{source} lacks its precedence relations, so the tasks may come in any order."


def _time_or_unable(word: str) -> Number | str:
    return UNABLE if word.lower() in ("inf", "infinity") else amount(word)


def _add_predecessors(tasks: PlacedList, lines: list[_Line]) -> None:
    for task in tasks:
        task["predecessors"] = PlacedList()
    for line in lines:
        words = _PAIR_GAP.split(line.text)
        if words[:2] == ["-1", "-1"]:
            return
        if len(words) != 2:
            mend = "Write two task numbers, the earlier first, and check the number of tasks at the top."
            raise line.error(f"{shown(line.text)} is not a precedence pair", mend)
        earlier, later = (line.task(word, len(tasks)) for word in words)
        predecessors = tasks[later - 1]["predecessors"]
        predecessors.places[len(predecessors)] = line.number
        predecessors.append(str(earlier))


def _parse_sections(lines: list[_Line]) -> Document:
    """An `.alb` file, whose sections start with titles such as `<task times>`."""
    sections = _sections(lines)
    for title in ("<number of tasks>", "<task times>"):
        if not sections.get(title):
            raise lines[-1].error(f"the section {title} is missing or empty", "Add it before <end>.")
    count = _only_count(sections["<number of tasks>"], "number of tasks")
    rows: dict[int, tuple[Number, int]] = {}
    notes: list[str] = []
    for line in sections["<task times>"]:
        if re.search(r"[0-9]\s+[LRE]$", line.text):
            raise line.error(_TWO_SIDED_PROBLEM, _TWO_SIDED_MEND)
        if len(words := line.text.replace(":", " ").split()) != 2:
            raise line.error(f"{shown(line.text)} is not a task and its time", "Write it like `7 54`.")
        if (task := line.task(words[0], count)) in rows:
            raise line.error(f"task {task} is repeated from line {rows[task][1]}", "Keep one of them.")
        rows[task] = line.read(amount, words[1].replace(",", "."), f"time of task {task}"), line.number
        if not notes and _MAYBE_THOUSANDS.fullmatch(words[1]):
            notes.append(
                f"{line.source}, line {line.number}: the comma in {words[1]} is read as a decimal mark."
            )
    if len(rows) < count:
        missing = next(task for task in range(1, count + 1) if task not in rows)
        raise line.error(f"task {missing} has no time", "Add it, or mend the number of tasks.")
    tasks = PlacedList({"name": str(task), "times": rows[task][0]} for task in sorted(rows))
    tasks.places = {task - 1: number for task, (_, number) in rows.items()}
    _add_predecessors(tasks, sections.get("<precedence relations>", []))
    data = PlacedDict({"tasks": tasks})
    if given := sections.get("<number of stations>"):
        data["stations"], data.places["stations"] = _only_count(given, "number of stations"), given[0].number
    if given := sections.get("<cycle time>"):  # checked only if it is used
        data["cycle_time"] = " ".join(line.text for line in given).replace(",", ".")
        data.places["cycle_time"] = given[0].number
    if "<precedence relations>" not in sections and count > 1:
        notes.append(_no_precedence_warning(lines[0].source))
    if "<end>" not in sections:
        notes.append(f"{lines[0].source} has no <end>. Check that the file is whole.")
    return Document(data, lines[0].source, tuple(notes))


def _sections(lines: list[_Line]) -> dict[str, list[_Line]]:
    sections: dict[str, list[_Line]] = {}
    for line in lines:
        if line.text.startswith("<"):
            title, heading = " ".join(line.text.lower().split()), line
            if title in sections:
                raise line.error(f"the section {shown(title)} is repeated", "Keep one of them.")
            sections[title] = []
            if title == "<end>":
                break
        elif title in _SECTIONS:
            sections[title].append(line)
        elif _SIDES.search(title):
            raise heading.error(_TWO_SIDED_PROBLEM, _TWO_SIDED_MEND)
        elif title not in _IGNORED_SECTIONS:
            mend = f"Without it, the answer may break its constraints. {suggest(title, _SECTIONS)}"
            raise heading.error(f"balancing cannot honour the section {shown(title)}", mend)
    return sections


def _only_count(lines: list[_Line], field: str) -> int:
    if len(lines) > 1:
        raise lines[1].error(f"{shown(lines[1].text)} is left over", "Keep one number here.", field)
    return int(lines[0].read(positive_count, lines[0].text, field))
