import errno
import hashlib
import io
import json
import os
import subprocess
import sys
import zipfile
from dataclasses import replace

import numpy as np
import pytest

from core.auction import Edits
from core.display.assumptions import assumption_pictures, curse_sentence
from core.display.checks import study_checks
from core.errors import ChangedOnDisk, InputError
from core.project import Project
from core.project.subject import subject_of
from core.storage import _archive, _project_format, export, open_project, save_project
from core.storage._migrations import STUDY_MIGRATIONS
from core.storage.results import json_of
from core.study import Settings
from tests.helpers import DATA, ROOT, read
from tests.projects import ODD_FOLDER, plain, whole_project

KEPT = DATA / "projects"
posix_only = pytest.mark.skipif(os.name != "posix", reason="it needs POSIX limits and users")


@pytest.fixture
def saved(tmp_path):
    save_project(whole_project(), path := tmp_path / ODD_FOLDER / f"{ODD_FOLDER}.stopout")
    return path


def python(code, *arguments):
    start = "import os, sys, dataclasses\nfrom core.storage import *\npath = sys.argv[1]\n"
    command = [sys.executable, "-X", "utf8", "-c", start + code, *map(str, arguments)]
    return subprocess.run(command, cwd=ROOT, capture_output=True, encoding="utf-8")


def save_again(path, *, first):
    code = "project = dataclasses.replace(open_project(path), title='new')\n"
    code += f"save_project(project, sys.argv[2])\n{first}\nsave_project(project, path)"
    return python(code, path, path.parent.parent / "warm-up.stopout")


def parts_of(path):
    with zipfile.ZipFile(path) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def rewrite(path, parts=(), **manifest):
    """With checksums that fit."""
    parts = parts_of(path) | dict(parts)
    sums = {name: hashlib.sha256(data).hexdigest() for name, data in parts.items()}
    tree = json.loads(parts["manifest.json"]) | {"sha256": sums} | manifest
    path.write_bytes(_archive._zipped(parts | {"manifest.json": json.dumps(tree).encode()}, 8))


def test_every_field_comes_back(saved):
    opened, original = open_project(saved), whole_project()
    assert plain(opened.scenarios) == plain(original.scenarios)
    for name in ("sources", "recipe", "book", "lines", "findings", "left_out", "awards"):
        assert plain(getattr(opened.readings[0], name)) == plain(
            getattr(original.readings[0], name)
        )


def test_a_new_process_finds_identical_results_without_computing(saved):
    code = (
        "import core.study.run as run; run.make_plan = None\n"
        "from main import main; main(['run', path, '--json'])"
    )
    assert python(code, saved).stdout == json_of(subject_of(whole_project()))


@pytest.mark.parametrize("version", range(1, _project_format.FORMAT_VERSION + 1))
def test_a_file_of_each_format_opens_whole(version):
    project = open_project(KEPT / f"format-{version}.stopout")
    expected = json.loads((KEPT / f"format-{version}.json").read_bytes())
    assert [each.name for each in project.scenarios] == list(expected)
    for name, document in expected.items():
        found = json.loads(json_of(subject_of(project.switched(name))))
        assert within(document, found) == document


def test_a_forecast_of_format_2_keeps_its_money_and_says_who_made_it():
    study = open_project(KEPT / "format-2.stopout").scenario.study
    whole = study.forecast.whole
    assert (whole.gain_in_all, whole.gain_a_year) == ((-5.6, -8.2, -3.2), (-2.8, -4.1, -1.6))
    first = study_checks(study)[0]
    assert ("made by Stopout 0.1.0" in first.text, first.remedy.page) == (True, "run-again")
    [market] = study.forecast.markets
    assert assumption_pictures(market, study.book) == {}
    assert "is left out" in curse_sentence(market, study.book)


def test_a_note_of_format_2_loses_the_groups_that_it_listed():
    study = open_project(KEPT / "format-2.stopout").scenario.study
    effect = study.forecast.policies[0]
    note = "The forecast has no such group, only Alder & Co. and Birch."
    refused = replace(effect, answer=replace(effect.answer, note=note))
    study = replace(study, forecast=replace(study.forecast, policies=(refused,)))
    [migrated] = STUDY_MIGRATIONS[2](study).forecast.policies
    assert migrated.answer.note == "The forecast has no such group."


def within(old, new):
    """`new` without the keys that were added since."""
    if isinstance(old, dict):
        return {key: within(own, new[key]) for key, own in old.items()}
    return [within(*pair) for pair in zip(old, new, strict=True)] if isinstance(old, list) else new


def test_the_saved_fields_change_only_with_the_format_version(saved):
    def keys(tree, path=""):
        if isinstance(tree, dict):
            return {path}.union(*(keys(own, f"{path}/{key}") for key, own in tree.items()))
        return {path}.union(*(keys(own, path) for own in (tree if isinstance(tree, list) else ())))

    def all_keys(path):
        trees = {n: json.loads(data) for n, data in parts_of(path).items() if n.endswith(".json")}
        return keys(trees)

    assert all_keys(saved) == all_keys(KEPT / f"format-{_project_format.FORMAT_VERSION}.stopout")


@pytest.mark.parametrize("moment", ["core.storage.atomic._reach_the_disk", "os.replace"])
def test_a_kill_during_a_save_leaves_the_previous_file(saved, moment):
    before = saved.read_bytes()
    done = save_again(saved, first=f"import core; {moment} = lambda *_: os.kill(os.getpid(), 9)")
    assert (done.returncode != 0, done.stderr) == (True, "")
    assert saved.read_bytes() == before


@posix_only
def test_a_write_that_runs_out_of_room_leaves_the_previous_file(saved):
    before = saved.read_bytes()
    limit = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (5000, 5000))"
    assert f"cannot be written: {os.strerror(errno.EFBIG)}" in save_again(saved, first=limit).stderr
    assert [path.read_bytes() for path in saved.parent.iterdir()] == [before]


@posix_only
def test_a_read_only_folder_leaves_the_previous_file(saved):
    before = saved.read_bytes()
    saved.parent.chmod(0o555)
    done = save_again(saved, first="os.geteuid() or os.seteuid(65534)")
    saved.parent.chmod(0o755)
    assert "cannot be written: Permission denied" in done.stderr
    assert [path.read_bytes() for path in saved.parent.iterdir()] == [before]


def test_a_file_that_has_changed_is_not_replaced(saved):
    checksum = hashlib.sha256(saved.read_bytes()).hexdigest()
    save_project(replace(whole_project(), title="first"), saved, replacing=checksum)
    with pytest.raises(ChangedOnDisk):
        save_project(replace(whole_project(), title="second"), saved, replacing=checksum)
    assert open_project(saved).title == "first"


def test_random_damage_is_refused_or_harmless(saved):
    data, random, refused = saved.read_bytes(), np.random.default_rng(0), 0
    for trial, place in enumerate(random.integers(2, len(data), 40)):
        flipped = data[:place] + bytes([data[place] ^ 0x55]) + data[place + 1 :]
        saved.write_bytes(flipped if trial % 4 else data[:place])
        try:
            opened = open_project(saved)
        except InputError as error:
            refused += f"{saved.name} is damaged" in str(error)
        else:
            assert plain(opened.scenarios) == plain(whole_project().scenarios)
    assert refused >= 35


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"format_version": 99}, "newer version of Stopout, in format 99"),
        ({"format": "other"}, "not a Stopout project"),
        ({"current": 7}, "no scenario at place 7"),
        ({"title": ["x"]}, "list where str belongs"),
        ({"parts": {"scenarios/1/arrays.bin": b""}}, "scenarios/1/results.json cannot be read"),
        ({"parts": {"padding": bytes(200 * 2**20)}}, "too large"),
    ],
)
def test_a_refusal_gives_its_cause(saved, changes, cause):
    rewrite(saved, **changes)
    with pytest.raises(InputError, match=cause):
        open_project(saved)


def test_a_file_over_the_limit_is_neither_opened_nor_written(saved, monkeypatch):
    monkeypatch.setattr(_archive, "MOST_BYTES", 1000)
    for deed in (open_project, lambda path: save_project(whole_project(), path)):
        with pytest.raises(InputError, match="too large"):
            deed(saved)


def test_arrays_of_objects_are_refused(saved):
    name = "scenarios/1/results.json"
    rewrite(saved, {name: parts_of(saved)[name].replace(b'"<f8"', b'"|O"')})
    with pytest.raises(InputError, match="unknown kind of array"):
        open_project(saved)


def test_opening_writes_and_runs_nothing(saved):
    rewrite(saved, {"../outside.py": b"raise SystemExit"})
    code = (
        "open_project(path); seen = []\n"
        "def watch(event, details):\n"
        "    writes = event == 'open' and details[2] & (os.O_WRONLY | os.O_RDWR)\n"
        "    if writes or event.startswith(('pickle', 'subprocess', 'socket', 'os.')):\n"
        "        seen.append(event)\n"
        "sys.addaudithook(watch); print(open_project(path).title, seen)"
    )
    assert python(code, saved).stdout == "Simulated bids []\n"


def test_another_zip_file_is_not_a_project(tmp_path):
    with zipfile.ZipFile(stream := io.BytesIO(), "w") as archive:
        archive.writestr("a", "b")
    (path := tmp_path / "a.stopout").write_bytes(stream.getvalue())
    with pytest.raises(InputError, match="not a Stopout project"):
        open_project(path)


@pytest.mark.parametrize("part", ["manifest.json", "imports/1/bids.json"])
def test_millions_of_tiny_objects_are_refused_unparsed(saved, monkeypatch, part):
    swarm = b"[" + b"{}," * 2_000_000 + b"{}]"
    rewrite(saved, {part: swarm} if part != "manifest.json" else {})
    saved.write_bytes(_archive._zipped(parts_of(saved) | {part: swarm}, 8))
    parsed, loads = [], json.loads
    monkeypatch.setattr(json, "loads", lambda text: parsed.append(len(text)) or loads(text))
    with pytest.raises(InputError, match=r"stopout is too large: it holds far more entries"):
        open_project(saved)
    assert len(swarm) not in parsed


def test_a_project_with_very_many_entries_is_saved_so_that_it_opens(tmp_path, monkeypatch):
    monkeypatch.setattr(_archive, "_FEW_VALUES", 0)
    save_project(whole_project(), path := tmp_path / "a.stopout")
    assert zipfile.Path(path).root.getinfo("manifest.json").compress_type == zipfile.ZIP_DEFLATED
    assert open_project(path).scenario.study
    same = Project(readings=[read("bidder,price,quantity\n" + "A,9,1\n" * 100)])
    same = replace(same, readings=[replace(same.readings[0], lines=same.readings[0].lines * 300)])
    save_project(same, path)
    assert len(open_project(path).readings[0].lines) == 30_000


def test_results_of_other_settings_open_as_stale_and_are_kept(saved):
    project = whole_project()
    other = replace(project.scenario.settings, cells=2)
    save_project(project.revised(settings=other, study=project.scenario.study), saved)
    for _ in range(2):
        opened = open_project(saved)
        assert (opened.scenario.study, opened.scenario.settings) == (None, other)
        assert opened.scenario.stale_study.settings.cells == 4
        assert opened.switched("Grouped").scenario.study
        save_project(opened, saved)
    threads = replace(project.scenario.settings, threads=7)
    save_project(project.revised(settings=threads, study=project.scenario.study), saved)
    assert open_project(saved).scenario.study


@pytest.mark.parametrize("edits", [Edits(groups={"=1+1": "x"}), Edits(excluded_auctions=["T1"])])
def test_results_of_other_edits_do_not_pass_for_current(saved, edits):
    project = whole_project()
    save_project(project.revised(edits=edits, study=project.scenario.study), saved)
    assert open_project(saved).scenario.study is None


def test_an_export_gives_the_settings_that_its_results_came_from(tmp_path, monkeypatch):
    project, seen = whole_project(), []
    monkeypatch.setattr(export, "json_of", lambda subject: seen.append(subject) or "")
    mixed = project.revised(settings=Settings(cells=2), study=project.scenario.study)
    export.export_project(mixed, tmp_path / "a.json")
    assert seen[0].scenario.settings == project.scenario.study._asked


def test_a_project_keeps_its_grid(tmp_path):
    old = open_project(DATA / "edge/format-1-shifted.stopout")
    save_project(old, path := tmp_path / "a.stopout")
    for project in (old, open_project(path)):
        assert project.book().tick == project.scenario.study.book.tick == 0.01
        assert project.book(Edits(excluded_bidders=["W"])).tick == 0.01
        result = project.scenario.study["A"]
        assert set(result.auction.scale.quote(result.auction.level)) == {99.01, 99.51}
        assert 99.51 in result.auction.scale.quote(result.stop_out.levels)
    for tick, kept in ((None, 0.5), (0.05, 0.05)):
        save_project(Project(readings=[read(old.readings[0].sources, tick=tick)]), path)
        assert open_project(path).book().tick == kept


def test_the_rounding_of_the_hybrids_mean_is_saved_and_belongs_to_the_rules(tmp_path):
    text = "Bidder,Price,Amount\nA,99.13,100\nB,99.12,200\n"
    exact, rounded = (
        Project(readings=[read(text, format="hybrid", supply=300, mean_decimals=decimals)])
        for decimals in (None, 0)
    )
    save_project(rounded, tmp_path / "a.stopout")
    opened = open_project(tmp_path / "a.stopout")
    assert opened.book().auctions[0].terms.mean_decimals == 0
    prints = [_project_format.fingerprint(each.book()) for each in (exact, rounded, opened)]
    assert prints[0] != prints[1] == prints[2]
