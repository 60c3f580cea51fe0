"""Records what a release answers and writes, in a folder named after its commit.

    PYTHONPATH=path/to/a/checkout/of/the/release python tests/released/record.py

`test_promises.py` replays every such folder. A recording holds its own questions, so `questions.py` may grow
for the next release. Files in `inputs/` never change: add new ones. Edit a recorded value only where the
release was wrong. A question that an earlier recording holds with the same answer is not recorded again.
"""

import inspect
import io
import json
import re
import runpy
import shlex
import shutil
import subprocess
import sys
import tempfile
from contextlib import chdir, contextmanager, redirect_stderr, redirect_stdout
from pathlib import Path

sys.path.append(str(Path(__file__).resolve().parents[1]))

from released.asking import HERE, ask, lay_out, reads_stored_files, signature
from released.comparison import breaks, loosened
from released.contents import MARKS
from released.folders import pack
from released.questions import COMMANDS, FOLDERS, QUESTIONS, REFUSALS, STORING, WORDING, commands

import linesim


def cli(*arguments):
    sys.argv = ["linesim", *arguments]
    with redirect_stdout(io.StringIO()) as out, redirect_stderr(io.StringIO()) as err:
        try:
            runpy.run_module("linesim", run_name="__main__")
        except SystemExit as ended:
            return ended.code or 0, out.getvalue(), err.getvalue()
    return 0, out.getvalue(), err.getvalue()


@contextmanager
def empty_folder():
    with tempfile.TemporaryDirectory() as folder, chdir(folder):
        yield


def store(release):
    with empty_folder():
        shutil.copytree(HERE / "inputs", ".", dirs_exist_ok=True)
        for command in [*STORING, *FOLDERS.values()]:
            code, _, err = cli(*shlex.split(command))
            if code == 2:
                sys.exit(f"linesim {command}\n{err}")
        pictures = shutil.ignore_patterns("hiring.csv", *(f"*{suffix}" for suffix in MARKS))
        shutil.copytree("written", release / "written", ignore=pictures)
        pack(FOLDERS, release)


def every_flag(command):
    """Beside --help, a flag is refused only if it is unknown, or does not take a value as it did."""
    flags = []
    options = cli(*command.split(), "--help")[1].partition("Options:")[2]
    for names, value in re.findall(r"^  (-[\w-]+(?:(?:, | / )-[\w-]+)*)( \S)?", options, re.MULTILINE):
        flags += [name + "=1" * bool(value) for name in re.split(", | / ", names)]
    return commands(" ".join([*command.split(), *flags]))


def answered(question, release):
    with empty_folder():
        lay_out(release)
        answer = loosened(ask(question, cli, release), f"{question['loose']} {WORDING}".split())
    refused = "raises" in answer if "python" in question else {"exit": 2} in answer
    if refused != (question in REFUSALS):
        sys.exit(f"This was {'' if refused else 'not '}refused, so it would pin the wrong thing: {question}")
    return {key: value for key, value in question.items() if key != "loose"} | {"answer": answer}


def is_replayed(record, release):
    """Whether an earlier recording asks the same, of files with the same bytes, and pins no less."""
    question = {key: value for key, value in record.items() if key != "answer"}
    for answers in HERE.glob("*/answers.jsonl"):
        if reads_stored_files(question) and not same_files(question, answers.parent, release):
            continue
        for earlier in map(json.loads, answers.read_text(encoding="utf-8").splitlines()):
            answer = earlier.pop("answer")
            if earlier == question and not breaks(record["answer"], answer):
                return True
    return False


def same_files(question, *releases):
    if "folder" in question:
        return False
    for name in re.findall(r"written/[\w./-]+", json.dumps(question)):
        paths = [release / name for release in releases]
        if not all(path.is_file() for path in paths) or len({path.read_bytes() for path in paths}) > 1:
            return False
    return True


def main():
    checkout = Path(linesim.__file__).parents[1]
    commit = subprocess.check_output(["git", "rev-parse", "--short=7", "HEAD"], cwd=checkout, text=True)
    release = HERE / commit.strip()
    if release.exists():
        sys.exit(f"{release} is recorded already. Remove it to record it again.")
    store(release)
    # Results are not built by hand, and the questions try the keywords of a scenario and its parts.
    functions = [name for name in linesim.__all__ if inspect.isfunction(getattr(linesim, name))]
    signatures = {name: signature(name) for name in ["ScenarioError", "WriteError", *functions]}
    (release / "signatures.json").write_text(json.dumps(signatures) + "\n", encoding="utf-8")
    questions = [*map(every_flag, ["", *COMMANDS.split()]), *QUESTIONS, *REFUSALS]
    lines = [json.dumps(answered(each, release), separators=(",", ":")) + "\n" for each in questions]
    lines = [line for line in lines if not is_replayed(json.loads(line), release)]
    (release / "answers.jsonl").write_text("".join(lines), encoding="utf-8")
    print(f"Recorded {len(lines)} answers of {checkout} in {release}")
    print(f"Earlier recordings hold the other {len(questions) - len(lines)}")


if __name__ == "__main__":
    main()
