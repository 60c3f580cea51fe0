"""Programs written against a release keep working, and the files that it wrote open whole."""

import json
from pathlib import Path

import jsonschema
import pytest
import yaml
from released.asking import HERE, ask, lay_out, reads_stored_files, signature
from released.comparison import breaks
from released.folders import THEIRS

RELEASES = sorted(path.parent for path in HERE.glob("*/answers.jsonl"))
each_release = pytest.mark.parametrize("release", RELEASES, ids=lambda release: release.name)


def recorded():
    """Each question once, with the answers of all releases, unless it opens the files of one."""
    asked = {}
    for release in RELEASES:
        for line in (release / "answers.jsonl").read_text(encoding="utf-8").splitlines():
            question = json.loads(line)
            answer = question.pop("answer")
            key = json.dumps(question), reads_stored_files(question) and release
            asked.setdefault(key, (release, question, {}))[2][release.name] = answer
    for release, question, answers in asked.values():
        text = question.get("python") or question["commands"][0]
        yield pytest.param(release, question, answers, id=f"{' '.join(answers)} {text[:90]}")


RECORDED = list(recorded())
OVERWRITING = [case for case in RECORDED if "folder" in case.values[1]]


def faults(cli, release, question, answers):
    lay_out(release)
    present = ask(question, cli, release)
    found = [fault for name, answer in answers.items() for fault in breaks(answer, present, name)]
    if "replan" in json.dumps(question):
        # A corrected result: the release said that no unit had moved in a replan, beside its three moves.
        return [fault for fault in found if not fault.endswith(".moved was 0 and is 3")]
    return found


def test_every_release_is_replayed():
    assert {"1aeab96", "46fe146"} <= {release.name for release in RELEASES}


@pytest.mark.parametrize("release, question, answers", [case for case in RECORDED if case not in OVERWRITING])
def test_the_answer_stays(cli, release, question, answers):
    assert faults(cli, release, question, answers) == []


@pytest.mark.parametrize("release, question, answers", OVERWRITING)
def test_a_stored_folder_is_still_ours_and_a_strangers_file_is_not(cli, release, question, answers):
    assert faults(cli, release, question, answers) == []
    assert all(Path(question["folder"], name).read_bytes() == THEIRS for name in question["strangers"])


@each_release
def test_every_call_still_binds(release):
    for name, parameters in json.loads((release / "signatures.json").read_text()).items():
        present = signature(name)
        assert breaks(parameters, present, name) == []
        assert all("default" in present[added] for added in present.keys() - parameters.keys()), name


@each_release
def test_the_schema_accepts_stored_scenarios(cli, release):
    schema = cli("schema").json
    validator = jsonschema.validators.validator_for(schema)
    validator.check_schema(schema)
    for path in (release / "written").iterdir():
        if path.suffix in (".yaml", ".json") and path.name != "tasks.yaml":
            validator(schema).validate(yaml.safe_load(path.read_text(encoding="utf-8")))
