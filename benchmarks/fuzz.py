"""Feed each reader mutated files: every one must end in a result or a clear refusal.

python benchmarks/fuzz.py --seconds 600            every reader, a process each
python benchmarks/fuzz.py workbook --inputs 500    the same 500 inputs for the same seed
"""

import argparse
import datetime
import io
import itertools
import json
import random
import re
import shutil
import sys
import tempfile
import time
import traceback
import zipfile
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import NamedTuple

from openpyxl import Workbook

import linesim
from linesim.balancing.load_tasks import load_tasks

ROOT = Path(__file__).parents[1]
INPUTS = ROOT / "tests/released/inputs"
LONGEST_MESSAGE = 3000
SLOW = 5
"""Seconds of processor time for one input."""
Files = dict[str, bytes]

_WORDS = (
    "0|1|-1|2|00|1.5|1,5|1.250|1e9|1e999|1e-9|99999999999999999999|nan|inf|Inf|٣|²|1:10|24:10:00|0:00|"
    "9999:59|5 min|5%|=1+1|#N/A|-|null|~|true|[]|{}|[1, [2]]|{a: b}|&a|*a|<<|!!set|? |---|- |: |\"|'|#|\\|"
    '\t|\r|\n|\n\n|,|;| |\0|\ufeff|\xa0|é|😀|sep=;\n|sep="\n|sep= \n|Model|Station|Demand|Time|Task|'
    "Operation|Position|Order|Total|Max|Unit|Window|Workers|Cycle time|Setting|Colour|Notes|Price|Type|ID|"
    "(min)|_s|Base|Lux|Doors|name|times|models|tables|columns|sequence|rules|version|time_unit|cannot|<end>|"
    "<task times>|-1,-1|1/0|When|and|or|not|(|)|x|yes|From|To|In|Weight|Beside|Paint|banned|sunroof|“|when"
)
WORDS = _WORDS.split("|")
ROLES = ("ignore", "model", "station", "time", "demand", "task", "position", "order", "window", "setting")
ROLES += ("when", "options", "from", "beside")
MARKUP = (
    *(b'<row r="2" hidden="1"/>', b'<c r="C2"><f>1</f><v>0</v></c>', b'<c t="e"><v>#REF!</v></c>'),
    *(b'<c t="d"><v>2026-01-01</v></c>', b'<c s="1"><v>-1.5</v></c>', b'<c t="b"><v>1</v></c>'),
    *(b'<mergeCell ref="A1:XFD1048576"/>', b'<mergeCell ref="B:C"/>', b'<col min="1" max="3" hidden="1"/>'),
)
TASK_TABLES = (
    'No,Name,Base,Lux,Predecessors\n,Demand,4,2,\n1,Frame,30,36,-\n2,Fork,20,26,1\n3,Test,9,9,"1, 2"\n',
    "Cycle time;45\nTask;Time;Predecessors;Together with;Apart from;Only at\nA;12,5;none;;;1\nB;20;A;A;;\n"
    "C;15;A B;;A;2-3\n",
    "Task,Worker 1,Worker 2,Successors\nA,5,cannot,B\nB,7,4,\nTotal,12,4,\n",
)
TABLES = (
    "Plan (min)\nModel,Demand,Doors,Roof,Total,Note\nBase,2,55,48,103\nLux,1,68,78,146,a\nSum,3,123,126\n",
    "Station;Task;Seq;Base;Lux;cv\nDoors;a;1;30,5;0;0,1\n;b;1;20;1:08;0,1\nRoof;c;2;48;78;0,1\n",
    "variant_id,station_id,op_seq,time_s,qty\nBase,Doors,1,55,2\n,Roof,2,48,\nLux,Doors,1,68,1\nLux,Roof,2,78,1\n",
    "Station,Task,Time,Unit\nDoors,a,30,s\nDoors,b,45,s\nDoors,Total,75,s\nRoof,c,20,s\n",
    "Product\tDemand\nBase\t2\nLux\t1\n",
    "Station,Position,Window,Walk,Workers\nRoof,2,80,2,1\nDoors,1,75,2,2\n",
    "Setting,Value\nTime unit,s\nCycle time,1:00\nFrozen,0\nShift start,06:00\nBreak,09:00-09:15\n",
)
PLANT = (
    "Order,Model,Colour,sunroof,tow bar\n0071,Base,red,x,\n0072,Lux,white,0,1\n0073,Base,red,yes,no\n",
    "Station,Task,Time,Utility time,When\nDoors,a,40,,\nDoors,b,30,35,red and not Lux\nRoof,c,20,,tow bar\n",
    "Station,Beside,Reach,Turns,Buffer capacity\nDoors,,5,2,\nRoof,Doors,,,4\nRear,,,,\n",
    "When,At most,In,Kind,Station\nsunroof or Lux,1,2,hard,\nred,2,3,flexible,Roof\n",
    "When,Weight\nnot (red and Base),2\nLux,\n",
    "From,To,Cost\nred,white,40\nLux,Lux,\n",
    "Setting,Value\nPolicy,forced\nKeep mix,models\nMax ahead,2\nBatch limit,3\nObjective,purges: 2\n",
)
CONDITIONS = ("sunroof and not Lux", 'not (red or "tow bar") AND (Base or not not Lux)', '"a ""b""" or (red)')


def mutated_text(content: bytes, rng: random.Random) -> bytes:
    parts = re.findall(rb"[\w.]+|[^\w.]", content) or [b""]
    lines = content.split(b"\n")
    at, line = rng.randrange(len(parts)), rng.randrange(len(lines))
    values = [index for index, part in enumerate(parts) if part[:1].isalnum()] or [0]
    match rng.randrange(12):
        case 0 | 1 | 2 | 3:
            parts[rng.choice(values)] = rng.choice(WORDS).encode()
        case 4 | 5:
            parts[rng.choice(values)] = parts[rng.choice(values)]
        case 6:
            parts.insert(at, rng.choice([rng.choice(WORDS).encode(), rng.randbytes(rng.randint(1, 3))]))
        case 7:
            del parts[at : at + rng.choice([1, 1, 2, 5, len(parts)])]
        case 8:
            parts[at] *= rng.choice([2, 30, 5000])
        case 9:
            return b"\n".join(lines[:line] + lines[line + 1 :])
        case 10:
            return b"\n".join([*lines[:line], rng.choice(lines), *lines[line:]])
        case 11:
            return content.decode("utf-8", "replace").encode(
                rng.choice(["utf-16", "cp1252", "cp932"]), "replace"
            )
    return b"".join(parts)


def mutated_workbook(content: bytes, rng: random.Random) -> bytes:
    """Mostly mutate a file inside the zip archive, since a damaged archive just fails its checksums."""
    if rng.random() < 0.05:
        return mutated_text(content, rng)
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            parts = {name: archive.read(name) for name in archive.namelist()}
        name = rng.choice([name for name in parts if "sheets/" in name or rng.random() < 0.2])
    except Exception:  # an earlier mutation has broken the archive
        return content
    spots = list(re.finditer(rb'(?<=>)[^<>]+(?=<)|(?<==")[^"]{1,12}(?=")', parts[name]))
    if spots and rng.random() < 0.7:
        spot = rng.choice(spots)
        new = rng.choice([rng.choice(WORDS).encode(), rng.choice(spots)[0]])
        parts[name] = parts[name][: spot.start()] + new + parts[name][spot.end() :]
    elif ends := list(re.finditer(rb"</c>|</row>|</sheetData>", parts[name])):
        end = rng.choice(ends).end()
        parts[name] = parts[name][:end] + rng.choice(MARKUP) + parts[name][end:]
    else:
        parts[name] = mutated_text(parts[name], rng)
    with zipfile.ZipFile(result := io.BytesIO(), "w") as archive:
        for name, part in parts.items():
            archive.writestr(zipfile.ZipInfo(name), part)
    return result.getvalue()


def workbook_of(*tables: str) -> bytes:
    book = Workbook()
    for table in tables:
        sheet = book.create_sheet()
        for line in table.splitlines():
            cells = re.split(";" if ";" in line and "," not in line[:8] else "[,\t]", line)
            sheet.append([int(cell) if cell.isdigit() else cell or None for cell in cells])
        sheet["C3"].number_format, sheet.column_dimensions["F"].hidden = '0 "s"', True
        if sheet["A3"].value is None:
            sheet.merge_cells("A2:A3")
        if sheet["D3"].value == 48:
            sheet["D3"] = datetime.time(0, 48)
    book.save(content := io.BytesIO())
    return content.getvalue()


def stored(*patterns: str, within: Path = INPUTS) -> list[Files]:
    paths = sorted(path for pattern in patterns for path in within.glob(pattern))
    return [{path.name: path.read_bytes()} for path in paths]


def table_sets() -> list[list[str]]:
    times = (INPUTS / "times.csv").read_text()
    texts = [*TABLES, *(content.decode() for files in stored("*.csv") for content in files.values())]
    plants = [[*PLANT[:2], *more] for more in ([], *([text] for text in PLANT[3:]), PLANT[2:], [times])]
    return [*([text] for text in texts), *([times, TABLES[4], text] for text in texts[4:]), *plants]


def read_tables(paths: list[Path], rng: random.Random) -> object:
    names = [*WORDS, "A1", "B1", "H1", "hidden", "t0.csv!*", "Sheet1!*", "Roof", "cv"]
    columns = {rng.choice(names): rng.choice(ROLES) for _ in range(rng.choice([0, 0, 0, 1, 3]))}
    sequence = rng.choice([None, None, "Base,Lux,Base"])
    return linesim.load(paths, cycle_time=60, window=80, columns=columns, sequence=sequence)


def read_scenario(paths: list[Path], rng: random.Random) -> object:
    return linesim.load(paths[0])


def read_condition(paths: list[Path], rng: random.Random) -> object:
    when = paths[0].read_text("utf-8", "replace")
    keys = rng.choice(
        [
            {"work": [{"station": "S1", "time": 5, "when": when}]},
            {"rules": {"spacing": [{"when": when, "at_most": 1, "in": 2}], "level": [{"when": when}]}},
            {"rules": {"changeovers": [{"from": when, "to": when}]}},
        ]
    )
    models = [
        {"name": "Base", "demand": 2, "times": [50], "color": "red", "options": ["sunroof"]},
        {"name": "Lux", "demand": 1, "times": [65], "options": ["tow bar"]},
    ]
    return linesim.load({"cycle_time": 60, "stations": [{"window": 80}], "models": models, **keys})


def read_tasks(paths: list[Path], rng: random.Random) -> object:
    return load_tasks(paths[0], stations=rng.choice([None, 2]), cycle_time=rng.choice([None, None, 60]))


def read_sequence(paths: list[Path], rng: random.Random) -> object:
    keyword = rng.choice(["sequence", "previous"]) if paths[0].suffix == ".json" else "sequence"
    return linesim.load(INPUTS / rng.choice(["scenario-1.yaml", "tables.yaml"]), **{keyword: paths[0]})


class Target(NamedTuple):
    seeds: Callable[[], list[Files]]
    read: Callable[[list[Path], random.Random], object]
    mutated: Callable[[bytes, random.Random], bytes] = mutated_text


TARGETS = {
    "delimited": Target(
        lambda: [{f"t{n}.csv": text.encode() for n, text in enumerate(texts)} for texts in table_sets()],
        read_tables,
    ),
    "workbook": Target(
        lambda: [{"t.xlsx": workbook_of(*texts)} for texts in table_sets()], read_tables, mutated_workbook
    ),
    "scenario": Target(
        lambda: [
            *stored("c*.yaml", "line.yaml", "scenario-1.yaml"),
            *stored("starter.yaml", "car-plant.yaml", "plant.yaml", within=ROOT / "scenarios"),
            {"line.json": json.dumps(linesim.load(INPUTS / "line.yaml").to_json()).encode()},
            {name: (INPUTS / name).read_bytes() for name in ("tables.yaml", "times.csv", "orders.csv")},
        ],
        read_scenario,
    ),
    "condition": Target(lambda: [{"when.txt": text.encode()} for text in CONDITIONS], read_condition),
    "tasks": Target(
        lambda: stored("tasks.yaml") + stored("*.yaml", within=ROOT / "scenarios/tasks"), read_tasks
    ),
    "task-table": Target(lambda: [{"t.csv": text.encode()} for text in TASK_TABLES], read_tasks),
    "task-workbook": Target(
        lambda: [{"t.xlsx": workbook_of(text)} for text in TASK_TABLES], read_tasks, mutated_workbook
    ),
    "sequence": Target(
        lambda: [*stored("sequence*", "result-1.json"), {"s.txt": b"Base Lux\nLux\n"}], read_sequence
    ),
    "mix": Target(lambda: stored("line.mix"), read_scenario),
    "csplib": Target(lambda: stored("csplib.txt"), read_scenario),
    "roadef": Target(
        lambda: [{name: content for files in stored("roadef/*") for name, content in files.items()}],
        lambda paths, rng: linesim.load(paths[0].parent),
    ),
    "balancing": Target(lambda: stored("alwabp.txt", "tasks.IN2", "tasks.alb"), read_tasks),
}


class Tally(NamedTuple):
    results: int
    refusals: int
    faults: dict[str, tuple[Files, str]]
    """The first input for each place of failure, and its traceback."""
    slowest: tuple[float, Files]


def outcome(target: Target, paths: list[Path], rng: random.Random) -> bool:
    """Whether the files were accepted. Raises if the result is unusable, or the refusal is unclear."""
    try:
        result = target.read(paths, rng)
    except linesim.ScenarioError as refusal:
        assert refusal.problem and refusal.mend and refusal.place, f"unclear: {refusal}"
        assert len(str(refusal)) < LONGEST_MESSAGE, f"too long: {str(refusal)[:200]}"
        return False
    if isinstance(result, linesim.Scenario):
        assert all([*result.warnings, *result.read_as])
        assert linesim.load(result.to_json()).units == result.units
    return True


def fuzz(name: str, seed: int, inputs: int | None = None, seconds: float = float("inf")) -> Tally:
    target, end = TARGETS[name], time.monotonic() + seconds
    seeds, counts, faults, slowest = target.seeds(), [0, 0], {}, (0.0, {})
    with tempfile.TemporaryDirectory() as scratch:
        for number in itertools.islice(itertools.count(), inputs):
            if time.monotonic() > end:
                break
            rng = random.Random(f"{name} {seed} {number}")
            files = dict(rng.choice(seeds))
            for _ in range(rng.choice([1, 1, 1, 2, 2, 3, 6])):
                file = rng.choice(list(files))
                files[file] = target.mutated(files[file], rng)
            paths, began = written(files, Path(scratch, "input")), time.process_time()
            try:
                counts[outcome(target, paths, rng)] += 1
            except Exception as fault:
                frame = traceback.extract_tb(fault.__traceback__)[-1]
                place = f"{type(fault).__name__}-{Path(frame.filename).stem}-{frame.lineno}"
                faults.setdefault(place, (files, f"Input {number}\n{traceback.format_exc(-4)}"))
            slowest = max(slowest, (time.process_time() - began, files), key=lambda pair: pair[0])
    return Tally(counts[True], counts[False], faults, slowest)


def written(files: Files, folder: Path) -> list[Path]:
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir(parents=True)
    for name, content in files.items():
        (folder / name).write_bytes(content)
    return [folder / name for name in files]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("readers", nargs="*", default=list(TARGETS), help=", ".join(TARGETS))
    parser.add_argument("--seconds", type=float, default=60)
    parser.add_argument("--inputs", type=int)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--out", type=Path, default=Path("plots/fuzz"), help="where failing inputs go")
    asked = parser.parse_args()
    with ProcessPoolExecutor(len(asked.readers)) as pool:
        runs = {
            name: pool.submit(fuzz, name, asked.seed, asked.inputs, asked.seconds) for name in asked.readers
        }
    failed = False
    for name, run in runs.items():
        results, refusals, faults, (longest, slowest) = run.result()
        if longest > SLOW:
            faults["slow"] = slowest, f"It took {longest:.0f} s."
        print(
            f"{name}: {results:,} read, {refusals:,} refused, {len(faults)} faults; slowest {longest:.2f} s"
        )
        for place, (files, trace) in faults.items():
            written(files, folder := asked.out / f"{name}-{place}")
            print(f"{folder}\n{trace}")
            failed = True
    return int(failed)


if __name__ == "__main__":
    sys.exit(main())
